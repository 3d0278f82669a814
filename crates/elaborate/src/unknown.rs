//! Errors for names that are not in scope, with the name that was probably meant.

use sealc_grammar::{Bound, is_spelled, plain_text};
use sealc_ir::{
    Advice, Code, Diagnostic, Edit, Notation, Pieces, SOME_LEVEL, Span, Suggestion, Symbol,
};
use sealc_syntax::ast::{Expr, ExprId, Name};
use sealc_syntax::{Namespace, Pasted, foreign_word};

use super::{Elaborator, Failure};

/// After this many errors, no further error searches the program for what was meant.
const MAX_SEARCHES: usize = 50;
/// A longer name is not compared with others for typos.
const MAX_NAME_BYTES: usize = 64;
/// The amount of text after an unknown name that is searched for its declaration.
const MAX_LOOKAHEAD_BYTES: usize = 1 << 16;

impl Elaborator<'_> {
    /// Returns the error for `name`, which is not in scope in the namespace `space`.
    pub(super) fn unknown(&self, space: Namespace, name: Name) -> Failure {
        // The file that could not be imported may declare it.
        if self.lacks_import {
            return Failure::Echo;
        }
        if let Some(error) = self.not_imported(space, name) {
            return error.into();
        }
        let text = &self.parser.names[name.symbol];
        if space == Namespace::Term
            && let Some(error) =
                foreign_word(text, name.span, self.frontend.dialect, self.frontend.others).or_else(
                    || self.parser.near_miss(name.span).filter(|it| it.code == Code::Syntax),
                )
        {
            return error.into();
        }
        let noun = match space {
            Namespace::Term => "name",
            Namespace::Type => "type",
            Namespace::Field => "field",
            Namespace::Level => "level",
        };
        let error = Diagnostic::error(Code::UnknownName, format!("unknown {noun} `{text}`"))
            .with_label(name.span, "not declared before this point");
        Failure::from(error).advised([self.advice_on_unknown(space, name)])
    }

    fn advice_on_unknown(&self, space: Namespace, name: Name) -> Advice {
        if name.symbol == Symbol::WILDCARD {
            return Advice::new("`_` binds nothing: give the binder a name");
        }
        let (known, declare) = match space {
            Namespace::Term => {
                (self.advice_on_term(name), "declare it above with `def` or `assume`")
            }
            Namespace::Type => {
                (self.advice_on_type(name), "declare it above with `type`; types are not recursive")
            }
            Namespace::Field => {
                (None, "declare it above in a record type, as in `type Point = {x : u8, y : u8}`")
            }
            Namespace::Level => (None, "declare it above in a `levels` line, as in `levels L < H`"),
        };
        let variable = || self.advice_on_type_variable(name).filter(|_| space == Namespace::Type);
        self.on_pasted_character(space, name)
            .or_else(|| self.on_later_declaration(space, name))
            .or(known)
            .or_else(|| self.on_missing_brackets(name))
            .or_else(|| self.on_similar_name(space, name))
            .or_else(variable)
            .unwrap_or_else(|| Advice::new(declare))
    }

    /// Returns the error for the unknown type `name`, which is the head of the type at `whole`.
    pub(super) fn unknown_type(&self, name: Name, whole: Span) -> Failure {
        let is_level = |word: &str| self.module.levels.find(word).is_some();
        let second = self.files.text()[whole.range()].split_whitespace().nth(1);
        // `T H bool` lacks brackets, and `T Point` lacks a level.
        let is_near = |it: &Diagnostic| {
            it.code != Code::Syntax || name.span.range().len() > 1 || second.is_some_and(is_level)
        };
        let near_miss = self.parser.near_miss(whole).filter(|it| whole != name.span && is_near(it));
        near_miss.map_or_else(|| self.unknown(Namespace::Type, name), Failure::from)
    }

    /// Whether `bound` is a pattern that starts with a name which is no constructor, as in `f x`.
    #[inline]
    pub(super) fn has_unknown_constructor(&self, bound: Bound<ExprId, Name>) -> bool {
        let Bound::Pattern(pattern) = bound else { return false };
        let (pattern, _) = self.parser.ast.exprs[pattern];
        matches!(pattern, Expr::Constructor(name, _) if !self.is_constructor(name))
    }

    /// Returns the error for a `name` that stands before a pattern but is not a constructor.
    pub(super) fn unknown_constructor(&self, name: Name) -> Failure {
        if self.lacks_import {
            return Failure::Echo;
        }
        if let Some(error) = self.not_imported(Namespace::Term, name) {
            return error.into();
        }
        let text = &self.parser.names[name.symbol];
        let mut constructors = self.names_in_scope(Namespace::Term);
        constructors.retain(|&symbol| self.is_constructor(Name { symbol, ..name }));
        let advice = (self.on_pasted_character(Namespace::Term, name))
            .or_else(|| self.did_you_mean((Namespace::Term, name), constructors, &[]))
            .unwrap_or_else(|| self.advice_on_constructor(name));
        let error = Diagnostic::error(Code::UnknownName, format!("unknown constructor `{text}`"))
            .with_label(name.span, "a name before a pattern is a constructor");
        Failure::from(error).advised([advice])
    }

    /// Recognises a lookalike or invisible character in `name`, or in a declared name that looks
    /// equal.
    fn on_pasted_character(&self, space: Namespace, name: Name) -> Option<Advice> {
        let (pasted, names) = (Pasted::at(self.files.text(), name.span), &self.parser.names);
        let plain = pasted.as_ref().map_or(&names[name.symbol], |it| &it.plain);
        let is_lookalike = |it: &&str| !it.is_ascii() && plain_text(it) == plain;
        let Some(lookalike) =
            self.names_in_scope(space).into_iter().map(|it| &names[it]).find(is_lookalike)
        else {
            // A word in another alphabet is not a typo, although some of its letters look Latin.
            let is_word = |it: &Pasted| {
                it.plain.chars().filter(|c| !c.is_ascii() && c.is_alphabetic()).count() < 2
            };
            return pasted.filter(is_word).map(|it| it.advice());
        };
        let cause = Pasted::at(lookalike, (0..lookalike.len()).into())?.cause();
        Some(Advice::new(format!(
            "the name that is declared only looks the same, since {cause}: write `{plain}` in \
             plain characters everywhere"
        )))
    }

    fn may_search(&self) -> bool {
        self.errors.len() + self.faults.errors.len() < MAX_SEARCHES
    }

    /// Recognises a `name` that is declared further down in its file.
    fn on_later_declaration(&self, space: Namespace, name: Name) -> Option<Advice> {
        let keywords: &[_] = match space {
            _ if !self.may_search() => return None,
            Namespace::Term => &["def", "assume"],
            Namespace::Type => &["type"],
            Namespace::Field | Namespace::Level => return None,
        };
        let (start, file) = self.files.at(name.span.start);
        let rest = file.text().get((name.span.end - start) as usize..)?;
        let declares = |line: &str| {
            let mut words = line.split(|c: char| c.is_whitespace() || "([:=".contains(c));
            words.next().is_some_and(|it| keywords.contains(&it))
                && words.next() == Some(&self.parser.names[name.symbol])
        };
        let is_later = rest[..rest.floor_char_boundary(MAX_LOOKAHEAD_BYTES)].lines().any(declares);
        is_later.then(|| Advice::new("it is declared further down: move that above its first use"))
    }

    /// Recognises `eta_H` and a bare `eta`, where `eta[H]` is meant.
    fn on_missing_brackets(&self, name: Name) -> Option<Advice> {
        let text = &self.parser.names[name.symbol];
        let (word, level) = text.split_once('_').map_or((text, None), |it| (it.0, Some(it.1)));
        let mut forms = self.frontend.dialect.forms().map(|(_, form)| form);
        let form = forms.find(|form| is_spelled(form, word))?;
        (matches!(form.notation, Notation::Prefix(_) | Notation::Atom(_))
            || Pieces::of(form.notation).levels() > 0)
            .then(|| {
                let meant = format!("{word}[{}]", level.unwrap_or(SOME_LEVEL));
                Advice::new(format!("did you mean `{}`?", form.sketch(level.unwrap_or("l"))))
                    .with_edits([Edit::new(name.span, meant)])
            })
    }

    /// Returns the names of `space` that are in scope, or none after [`MAX_SEARCHES`] errors.
    fn names_in_scope(&self, space: Namespace) -> Vec<Symbol> {
        match space {
            _ if !self.may_search() => Vec::new(),
            Namespace::Term => self.terms.names().chain(self.constructors()).collect(),
            Namespace::Type => self.types.names().collect(),
            Namespace::Level => self.levels.names().collect(),
            Namespace::Field => self.fields().collect(),
        }
    }

    /// Recognises a typo for a declared or built-in name of `space`.
    pub(super) fn on_similar_name(&self, space: Namespace, name: Name) -> Option<Advice> {
        let built_in: &[_] = match space {
            _ if !self.may_search() => return None,
            Namespace::Term => &["true", "false", "fst", "snd", "inl", "inr", "not", "resize"],
            Namespace::Type => &["bool", "unit"],
            Namespace::Level | Namespace::Field => &[],
        };
        self.did_you_mean((space, name), self.names_in_scope(space), built_in)
    }

    /// Returns "did you mean …?", if `name` may be a typo for one of `declared` and `built_in`.
    fn did_you_mean(
        &self,
        (space, name): (Namespace, Name),
        declared: Vec<Symbol>,
        built_in: &[&str],
    ) -> Option<Advice> {
        let nearest = self.nearest_names(&self.parser.names[name.symbol], declared, built_in);
        let meant = *nearest.first()?;
        let (text, suggestion) =
            (&self.parser.names[name.symbol], Suggestion::Edits(vec![Edit::new(name.span, meant)]));
        // An edit is suggested only for a difference of case or of one letter. Other digits often
        // mean another name, and a similarly named level may lie anywhere in the order.
        let digits = |word: &str| String::from_iter(word.chars().filter(|c| c.is_numeric()));
        let is_typo = match strsim::osa_distance(&text.to_lowercase(), &meant.to_lowercase()) {
            0 => true,
            1 => space != Namespace::Level && digits(text) == digits(meant),
            _ => false,
        };
        let is_certain = is_typo && nearest.iter().all(|&it| it == meant);
        let advice = Advice::new(format!("did you mean `{meant}`?"))
            .with_suggestions(is_certain.then_some(suggestion));
        Some(match space {
            Namespace::Level if !is_certain => advice.and("if not, declare it in a `levels` line"),
            _ => advice,
        })
    }

    /// Returns the first of the [`nearest_names`](Self::nearest_names).
    pub(super) fn nearest_name(
        &self,
        text: &str,
        declared: Vec<Symbol>,
        built_in: &[&str],
    ) -> Option<String> {
        self.nearest_names(text, declared, built_in).first().map(|&it| it.to_owned())
    }

    /// Returns the names among `declared` and `built_in` at the least edit distance from `text`, if
    /// they are near enough for `text` to be a typo.
    fn nearest_names<'n>(
        &'n self,
        text: &str,
        declared: Vec<Symbol>,
        built_in: &[&'n str],
    ) -> Vec<&'n str> {
        if text.len() > MAX_NAME_BYTES {
            return Vec::new();
        }
        let declared = declared.into_iter().map(|name| &self.parser.names[name]);
        let folded = text.to_lowercase();
        let is_close = |name: &&str| *name != text && name.len().abs_diff(text.len()) <= 3;
        let measure = |name: &'n str| (strsim::osa_distance(&folded, &name.to_lowercase()), name);
        let all =
            Vec::from_iter(built_in.iter().copied().chain(declared).filter(is_close).map(measure));
        let least = all.iter().map(|it| it.0).min();
        let is_typo = |&(distance, name): &(usize, &str)| {
            let is_longer_word =
                folded.starts_with(name) && built_in.contains(&name) && name != "not";
            Some(distance) == least && (distance <= text.chars().count() / 3 || is_longer_word)
        };
        all.into_iter().filter(is_typo).map(|it| it.1).collect()
    }
}
