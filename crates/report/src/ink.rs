//! The colours of tokens. Only a level has a hue, which it lends to the form that it is written in.

use std::fmt::Write;

use sealc_grammar::{Lexer, TokenClass, canonical_name, highlight};
use sealc_ir::{Level, Module};

use crate::html::{Hue, Text};

/// The class of a token that has no colour. The style sheet lets no line break inside one with a class.
const SYMBOL: &str = "symbol";

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Ink {
    pub class: &'static str,
    pub level: Option<Level>,
}

impl Ink {
    fn of(class: TokenClass, word: &str, module: &Module) -> Ink {
        let find = |name: &str| module.levels.find(&canonical_name(name));
        let class = match class {
            // The printer primes a level whose name the calculus reserves.
            TokenClass::Level => {
                let level = find(word).or_else(|| find(word.trim_end_matches('\'')));
                return Ink { class: "level", level };
            }
            TokenClass::Comment => "comment",
            TokenClass::Keyword => "keyword",
            TokenClass::Own => "own",
            TokenClass::Type | TokenClass::Constant | TokenClass::Number | TokenClass::Quoted => {
                "builtin"
            }
            TokenClass::Name => "name",
            _ if word.len() > 1 => SYMBOL,
            _ => "",
        };
        Ink { class, level: None }
    }

    /// Writes `text` in this ink, with the further class `mark`.
    pub fn write(self, out: &mut String, mark: &str, text: &str) {
        let classes = format!("{} {mark}", self.class);
        out.push_str("<span");
        if classes != " " {
            _ = write!(out, " class=\"{}\"", classes.trim());
        }
        if let Some(level) = self.level {
            _ = write!(out, "{}", Hue(level));
        }
        _ = write!(out, ">{}</span>", Text(text));
    }
}

/// The ink of each byte of `text`.
pub(crate) fn inks(text: &str, module: &Module) -> Vec<Ink> {
    let tokens = highlight(text, module.dialect());
    let mut inks = vec![Ink::default(); text.len()];
    // The tokens that open brackets, and the one that was closed last.
    let (mut open, mut closed) = (Vec::new(), None);
    for (index, &(span, class)) in tokens.iter().enumerate() {
        let word = &text[span.range()];
        let ink = Ink::of(class, word, module);
        inks[span.range()].fill(ink);
        match word {
            "[" => open.push(index),
            "]" | "]_" => closed = open.pop(),
            _ => {}
        }
        if ink.level.is_none() {
            continue;
        }
        let before = |count| tokens.get(index.checked_sub(count)?).map(|it| &text[it.0.range()]);
        let form = match before(1) {
            Some("]_") => [Some(index - 1), closed],
            Some("[") => [index.checked_sub(2), None],
            _ => [index.checked_sub(1), None],
        };
        for (span, class) in form.into_iter().flatten().map(|index| tokens[index]) {
            if class == TokenClass::Own {
                inks[span.range()].fill(Ink { class: "own", ..ink });
            }
        }
    }
    inks
}

/// The same for a text whose calculus is not known, so that it has tokens but no colours.
pub(crate) fn plain_inks(text: &str) -> Vec<Ink> {
    let (mut inks, mut lexer) = (vec![Ink::default(); text.len()], Lexer::new(text));
    while lexer.next().is_some() {
        if lexer.span().len() > 1 {
            inks[lexer.span()].fill(Ink { class: SYMBOL, level: None });
        }
    }
    inks
}

/// A type on one line, with its levels in colour.
pub(crate) fn snippet(text: &str, module: &Module) -> String {
    let (mut out, mut start) = (String::new(), 0);
    for run in inks(text, module).chunk_by(Ink::eq) {
        let word = &text[start..start + run.len()];
        match run[0] {
            Ink { class: "", .. } => _ = write!(out, "{}", Text(word)),
            Ink { level: None, .. } => Ink { class: SYMBOL, level: None }.write(&mut out, "", word),
            ink => ink.write(&mut out, "", word),
        }
        start += run.len();
    }
    out
}
