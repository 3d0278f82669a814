//! The styles of tokens. Each level has a hue, which the form that it is written in shares.

use std::fmt::Write;

use sealc_grammar::{Lexer, TokenClass, canonical_name, highlight};
use sealc_ir::{Level, Module};

use crate::html::{Hue, Text};

/// The CSS class of a symbol of several bytes. It has no colour, but keeps a line from breaking
/// inside the symbol.
const SYMBOL: &str = "symbol";

/// The CSS class of a token, and the level that gives it a hue.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Style {
    pub class: &'static str,
    pub level: Option<Level>,
}

impl Style {
    fn of(class: TokenClass, word: &str, module: &Module) -> Style {
        let find = |name: &str| module.levels.find(&canonical_name(name));
        let class = match class {
            // The printer adds a `'` to a level whose name the calculus reserves.
            TokenClass::Level => {
                let level = find(word).or_else(|| find(word.trim_end_matches('\'')));
                return Style { class: "level", level };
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
        Style { class, level: None }
    }

    /// Writes `text` as a `span` in this style, with the further CSS class `mark`.
    pub fn write(self, out: &mut String, mark: &str, text: &str) {
        out.push_str("<span");
        match (self.class, mark) {
            ("", "") => {}
            (class, "") | ("", class) => out.extend([" class=\"", class, "\""]),
            (class, mark) => out.extend([" class=\"", class, " ", mark, "\""]),
        }
        if let Some(level) = self.level {
            _ = write!(out, "{}", Hue(level));
        }
        out.push('>');
        _ = Text(text).write(out);
        out.push_str("</span>");
    }
}

/// Returns the style of each byte of `text`.
pub(crate) fn styles(text: &str, module: &Module) -> Vec<Style> {
    let tokens = highlight(text, module.dialect());
    let mut styles = vec![Style::default(); text.len()];
    // The indices of the `[` tokens that are still open, and of the one that was closed last.
    let (mut open, mut closed) = (Vec::new(), None);
    for (index, &(span, class)) in tokens.iter().enumerate() {
        let word = &text[span.range()];
        let style = Style::of(class, word, module);
        styles[span.range()].fill(style);
        match word {
            "[" => open.push(index),
            "]" | "]_" => closed = open.pop(),
            _ => {}
        }
        if style.level.is_none() {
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
                styles[span.range()].fill(Style { class: "own", ..style });
            }
        }
    }
    styles
}

/// A stretch of a program that the page's style sheet shows in one way.
pub struct StyledText<'a> {
    /// The text of the stretch.
    pub text: &'a str,
    /// Its CSS class, which may be empty.
    pub class: &'static str,
    /// The value of its CSS property `--hue`, if it has the colour of a level.
    pub hue: Option<usize>,
}

/// Cuts the program `text` into stretches, so that an editor can show it as the report does.
pub fn styled<'a>(mut text: &'a str, module: &Module) -> Vec<StyledText<'a>> {
    let styles = styles(text, module);
    let stretch = |run: &[Style]| {
        let (Style { class, level }, (first, rest)) = (run[0], text.split_at(run.len()));
        text = rest;
        StyledText { text: first, class, hue: level.map(|level| Hue(level).degrees()) }
    };
    styles.chunk_by(Style::eq).map(stretch).collect()
}

/// Returns the style of each byte of a `text` whose calculus is unknown, and which has no colours.
pub(crate) fn plain_styles(text: &str) -> Vec<Style> {
    let (mut styles, mut lexer) = (vec![Style::default(); text.len()], Lexer::new(text));
    while lexer.next().is_some() {
        if lexer.span().len() > 1 {
            styles[lexer.span()].fill(Style { class: SYMBOL, level: None });
        }
    }
    styles
}

/// Writes the type `text` as HTML, with its levels in colour.
pub(crate) fn highlight_type(text: &str, module: &Module) -> String {
    let (mut out, mut start) = (String::new(), 0);
    for run in styles(text, module).chunk_by(Style::eq) {
        let word = &text[start..start + run.len()];
        match run[0] {
            Style { class: "", .. } => _ = write!(out, "{}", Text(word)),
            Style { level: None, .. } => {
                Style { class: SYMBOL, level: None }.write(&mut out, "", word)
            }
            style => style.write(&mut out, "", word),
        }
        start += run.len();
    }
    out
}
