//! The words of a calculus's own forms, and how they are spelled in output.

use sealc_ir::{Dialect, Form, Notation, Word};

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

/// Whether `dialect` keeps `word` from being a name.
pub fn reserves(dialect: &Dialect, word: &str) -> bool {
    dialect.forms().any(|(_, form)| is_reserved(&form) && is_spelled(&form, word))
}

/// Whether `text` is the word of `form`, in either spelling.
pub fn is_spelled(form: &Form, text: &str) -> bool {
    form.notation.word().is_some_and(|word| word.ascii == text || word.unicode == text)
}
