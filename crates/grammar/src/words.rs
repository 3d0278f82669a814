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
    /// Picks the ASCII or the Unicode text of `word`.
    pub fn of(self, word: Word) -> &'static str {
        if self == Spelling::Ascii { word.ascii } else { word.unicode }
    }
}

/// Whether the first word of `form` is reserved. The word of a type such as `T[l] t` is not: it is
/// special only before `[`.
pub fn is_reserved(form: &Form) -> bool {
    !(form.is_type() && matches!(form.notation, Notation::Prefix(_) | Notation::Atom(_)))
}

/// The words and symbols that `form` reserves. Keywords that all calculi share are left out, unless
/// the form starts with one.
pub fn reserved_words(form: &Form) -> impl Iterator<Item = Word> {
    let later = Pieces::of(form.notation).words().filter(|&word| token_of(word) == Token::Own);
    form.notation.word().filter(|_| is_reserved(form)).into_iter().chain(later)
}

/// The token to expect for `word`, a word inside a phrase: a shared token such as `in`, or else
/// [`Token::Own`].
pub fn token_of(word: Word) -> Token {
    match Lexer::new(word.ascii).read() {
        Token::Name | Token::Sigil => Token::Own,
        shared => shared,
    }
}

/// Whether `word` is reserved in `dialect`, and so cannot be a name.
pub fn reserves(dialect: &Dialect, word: &str) -> bool {
    dialect
        .forms()
        .any(|(_, form)| reserved_words(&form).any(|it| it.ascii == word || it.unicode == word))
}

/// Whether `text` is the first word of `form`, in ASCII or in Unicode.
pub fn is_spelled(form: &Form, text: &str) -> bool {
    form.notation.word().is_some_and(|word| word.ascii == text || word.unicode == text)
}
