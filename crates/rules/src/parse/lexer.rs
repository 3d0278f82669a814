//! Splits the text of a calculus file into tokens.

use std::borrow::Cow;

use sealc_grammar::{Lexer, Token as ProgramToken, canonical_name};
use sealc_ir::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// An identifier: a metavariable, the word of a form, or a keyword of calculus files.
    Name,
    /// A symbol that can be the word of a form, such as `^` or `@`.
    Sigil,
    /// A keyword of programs, or any other symbol.
    Fixed,
    Number,
    Quoted,
    /// The line between the premises and the conclusion of a rule.
    Bar,
    Invalid,
    /// The end of a declaration, or of the part of it that a parser was given.
    End,
}

/// A word or symbol with its source position.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'t> {
    pub kind: Kind,
    /// The token's text, in the ASCII spelling if it has two spellings.
    pub text: &'t str,
    pub span: Span,
    /// The token's column, if it is the first token of its line.
    pub indentation: Option<usize>,
}

impl Token<'_> {
    /// Returns whether the token could be the first word of a form.
    pub fn is_word(&self) -> bool {
        matches!(self.kind, Kind::Name | Kind::Sigil)
    }
}

/// The symbols that the lexer of programs lacks or reads differently, each with the spelling that
/// the parser sees.
const SYMBOLS: &[(&str, &str)] = &[
    ("</=", "</="),
    ("⋢", "</="),
    ("|-", "|-"),
    ("⊢", "|-"),
    ("~>", "~>"),
    ("⇝", "~>"),
    (":=", ":="),
    ("≔", ":="),
    ("<:", "<:"),
    ("]_", "]_"),
    ("⊑", "<="),
    ("≤", "<="),
    ("≠", "!="),
    ("↦", "=>"),
    ("⪯", "⪯"),
    ("⊓", "⊓"),
    ("⊥", "⊥"),
    ("⊤", "⊤"),
];

/// A tab moves to the next multiple of this many columns.
const TAB: usize = 8;

/// Returns the tokens in the range `within` of `text`.
pub(crate) fn tokens(text: &str, within: Span) -> Vec<Token<'_>> {
    let (mut tokens, mut end) = (Vec::new(), within.start as usize);
    for line in text[within.range()].split_inclusive('\n') {
        end += line.len();
        let line = line.trim_start_matches('\u{feff}');
        let (start, line) = (end - line.len(), line.trim_end());
        let mut rest = line.trim_start();
        let widen = |column, c| if c == '\t' { column + TAB - column % TAB } else { column + 1 };
        let mut indentation = Some(line[..line.len() - rest.len()].chars().fold(0, widen));
        while !rest.is_empty() {
            let (kind, text, length) = match rest {
                bar if indentation > Some(0) && is_bar(bar) => (Kind::Bar, bar, bar.len()),
                _ if rest.starts_with("--") => break,
                rest => first_token(rest),
            };
            let offset = start + line.len() - rest.len();
            let span = Span::from(offset..offset + length);
            tokens.push(Token { kind, text, span, indentation: indentation.take() });
            rest = rest[length..].trim_start();
        }
    }
    tokens
}

fn is_bar(line: &str) -> bool {
    line.chars().all(|c| matches!(c, '-' | '─')) && line.chars().count() >= 3
}

/// Returns the kind, the spelling and the length in bytes of the first token of `text`.
fn first_token(text: &str) -> (Kind, &str, usize) {
    if let Some(&(symbol, spelling)) = SYMBOLS.iter().find(|it| text.starts_with(it.0)) {
        return (Kind::Fixed, spelling, symbol.len());
    }
    let mut lexer = Lexer::new(text);
    let (token, written) = (lexer.read(), lexer.slice());
    if lexer.span().start > 0 || written.is_empty() {
        let length = text.chars().next().map_or(0, char::len_utf8);
        return (Kind::Invalid, &text[..length], length);
    }
    let (kind, spelling) = match token {
        ProgramToken::Name | ProgramToken::Import => match canonical_name(written) {
            Cow::Owned(name) if name != written => (Kind::Name, &*name.leak()),
            _ => (Kind::Name, written),
        },
        ProgramToken::Sigil => (Kind::Sigil, written),
        ProgramToken::Number => (Kind::Number, written),
        ProgramToken::Quoted => (Kind::Quoted, written),
        ProgramToken::Invalid => (Kind::Invalid, written),
        fixed => (Kind::Fixed, fixed.word().ascii),
    };
    (kind, spelling, written.len())
}
