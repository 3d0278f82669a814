//! The two spellings of tokens, and of names that the target calculus cannot take as they are.

use sealc_ir::{Dialect, Word};

use crate::lexer::Token;
use crate::vocabulary::reserves;

/// How tokens are spelled in output.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Spelling {
    /// `\x : bool -> bool. x`
    #[default]
    Ascii,
    /// `λx : bool → bool. x`
    Unicode,
}

impl Spelling {
    /// `word` in this spelling.
    #[inline]
    pub fn of(self, word: Word) -> &'static str {
        if self == Spelling::Ascii { word.ascii } else { word.unicode }
    }
}

/// What keeps `word` apart from a name: a space if it is spelled like one, and nothing for a sigil.
pub(super) fn space_beside(word: &str) -> &'static str {
    if Token::is_name(word) { " " } else { "" }
}

/// Whether `name` can name a term or a type in `dialect`.
pub(super) fn is_valid(dialect: &Dialect, name: &str) -> bool {
    Token::is_name(name) && !reserves(dialect, name)
}

/// A name as close to `hint` as the lexer allows, though it may still be reserved.
pub(super) fn stem(hint: &str) -> String {
    let spelled = hint.replace('⊥', "bot").replace('⊤', "top");
    if hint == "_" || !Token::is_name(&format!("{spelled}'")) { "x".to_owned() } else { spelled }
}

/// The variants of a stem: itself, then `x'`, `x2`, `x3` and so on.
pub(super) fn variant(stem: &str, number: usize) -> String {
    match number {
        0 => stem.to_owned(),
        1 => format!("{stem}'"),
        _ if stem.ends_with(char::is_numeric) => format!("{stem}_{number}"),
        _ => format!("{stem}{number}"),
    }
}
