//! Errors for names that are not in scope, with the spelling that was probably meant.

use sealc_grammar::is_spelled;
use sealc_ir::{Code, Diagnostic, Notation, Pieces, Span, Symbol};
use sealc_syntax::ast::Name;
use sealc_syntax::{Space, foreign_word};

use super::{Elaborator, Failure};

/// A search through every name is made for only this many errors, and names this long.
const MOST_SEARCHES: usize = 50;
const LONGEST_NAME: usize = 64;

impl Elaborator<'_> {
    pub(super) fn unknown(&self, space: Space, name: Name) -> Failure {
        // The file that could not be imported may declare it.
        if self.lacks_import {
            return Failure(None);
        }
        let text = &self.parser.names[name.symbol];
        if space == Space::Term
            && let Some(error) =
                foreign_word(text, name.span, self.reader.dialect, self.reader.others).or_else(
                    || self.parser.near_miss(name.span).filter(|it| it.code == Code::Syntax),
                )
        {
            return error.into();
        }
        let (noun, declare) = match space {
            Space::Term => {
                ("name", "declare it above with `def` or `assume`; definitions are not recursive")
            }
            Space::Type if self.levels.get(name.symbol).is_some() => {
                ("type", "a level has this name, and a level is no type")
            }
            Space::Type => ("type", "declare it above with `type`; types are not recursive"),
            Space::Field => (
                "field",
                "declare it above in a record type, as in `type Point = {x : u8, y : u8}`",
            ),
            Space::Level => ("level", "declare it above in a `levels` line"),
        };
        let help = match self.bracketed(text).or_else(|| self.similar(space, text)) {
            _ if name.symbol == Symbol::WILDCARD => {
                "`_` binds nothing: give the binder a name".to_owned()
            }
            Some(meant) => format!("did you mean `{meant}`?"),
            None => declare.to_owned(),
        };
        let error = Diagnostic::error(Code::UnknownName, format!("unknown {noun} `{text}`"));
        error.with_label(name.span, "not declared before this point").with_help(help).into()
    }

    /// The error for the type `name`, which starts the text at `whole`.
    pub(super) fn unknown_type(&self, name: Name, whole: Span) -> Failure {
        let text = &self.parser.names[name.symbol];
        let is_like_number =
            text.strip_prefix(['u', 'i']).is_some_and(|bits| bits.parse::<u64>().is_ok());
        let mut failure = self
            .parser
            .near_miss(whole)
            .filter(|_| whole != name.span)
            .map_or_else(|| self.unknown(Space::Type, name), Failure::from);
        if let Some(error) =
            failure.0.as_mut().filter(|_| is_like_number || matches!(text, "int" | "nat"))
        {
            error.help = Some("the number types are `u1` to `u128`".to_owned());
        }
        failure
    }

    /// `eta[H]` for `eta_H`, and the like.
    fn bracketed(&self, text: &str) -> Option<String> {
        let (word, level) = text.split_once('_').unwrap_or((text, "l"));
        let mut forms = self.reader.dialect.forms().map(|(_, form)| form);
        let form = forms.find(|form| is_spelled(form, word))?;
        (matches!(form.notation, Notation::Prefix(_) | Notation::Atom(_))
            || Pieces::of(form.notation).levels() > 0)
            .then(|| form.sketch(level))
    }

    fn similar(&self, space: Space, text: &str) -> Option<String> {
        if self.errors.len() >= MOST_SEARCHES {
            return None;
        }
        let (declared, built_in): (Vec<_>, &[_]) = match space {
            Space::Term => (
                self.terms.names().chain(self.constructors()).collect(),
                &["true", "false", "fst", "snd", "inl", "inr", "not", "resize"],
            ),
            Space::Type => (self.types.names().collect(), &["bool", "unit"]),
            Space::Level => (self.levels.names().collect(), &[]),
            Space::Field => (self.fields().collect(), &[]),
        };
        self.nearest(text, declared, built_in)
    }

    /// The name among `declared` and `built_in` that `text` may be a slip for.
    pub(super) fn nearest(
        &self,
        text: &str,
        declared: Vec<Symbol>,
        built_in: &[&str],
    ) -> Option<String> {
        if text.len() > LONGEST_NAME {
            return None;
        }
        let declared = declared.into_iter().map(|name| &self.parser.names[name]);
        let folded = text.to_lowercase();
        let is_close = |name: &&str| *name != text && name.len().abs_diff(text.len()) <= 3;
        let distance = |name: &str| strsim::osa_distance(&folded, &name.to_lowercase());
        let nearest = built_in
            .iter()
            .copied()
            .chain(declared)
            .filter(is_close)
            .min_by_key(|name| distance(name))?;
        let is_longer_word =
            folded.starts_with(nearest) && built_in.contains(&nearest) && nearest != "not";
        (distance(nearest) <= text.chars().count() / 3 || is_longer_word)
            .then(|| nearest.to_owned())
    }
}
