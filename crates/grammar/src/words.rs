//! The words of a calculus's own forms, and how they are spelled in output.

use sealc_ir::{Dialect, Form, Notation, Pieces, Word};

use crate::{Lexer, Token};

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
    pub fn of(self, word: Word) -> &'static str {
        if self == Spelling::Ascii { word.ascii } else { word.unicode }
    }
}

/// Whether the word of `form` cannot be a name. That of a type is special only before `[`.
pub fn is_reserved(form: &Form) -> bool {
    !(form.is_type() && matches!(form.notation, Notation::Prefix(_) | Notation::Atom(_)))
}

/// The words of `form` that cannot be names, and would be in another calculus; and its own symbols.
pub fn reserved_words(form: &Form) -> impl Iterator<Item = Word> {
    let later = Pieces::of(form.notation).words().filter(|&word| token_of(word) == Token::Own);
    form.notation.word().filter(|_| is_reserved(form)).into_iter().chain(later)
}

/// The token that a later word of a phrase is: one of the shared grammar, or [`Token::Own`].
pub fn token_of(word: Word) -> Token {
    match Lexer::new(word.ascii).read() {
        Token::Name | Token::Sigil => Token::Own,
        shared => shared,
    }
}

/// Whether `dialect` keeps `word` from being a name.
pub fn reserves(dialect: &Dialect, word: &str) -> bool {
    dialect
        .forms()
        .any(|(_, form)| reserved_words(&form).any(|it| it.ascii == word || it.unicode == word))
}

/// Whether `text` is the word of `form`, in either spelling.
pub fn is_spelled(form: &Form, text: &str) -> bool {
    form.notation.word().is_some_and(|word| word.ascii == text || word.unicode == text)
}
