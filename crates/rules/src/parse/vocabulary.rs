//! Finds forms by how they are written.

use sealc_ir::{Form, Notation, Piece, Pieces, Role, Word};

use super::cursor::Parser;
use crate::ast::{Declared, FormId, Sort};

pub(super) fn spells(word: Word, text: &str) -> bool {
    word.ascii == text || word.unicode == text
}

/// Every word of `form`, the first one first.
pub(super) fn words(form: &Declared) -> impl Iterator<Item = Word> {
    form.notation.word().into_iter().chain(Pieces::of(form.notation).words())
}

/// What follows the word, in a notation that starts with one and binds no type variable.
pub(crate) fn pieces(notation: Notation) -> Option<Pieces> {
    Some(Pieces(match notation {
        Notation::Prefix(_) => &[Piece::Level, Piece::Operand],
        Notation::Atom(_) => &[Piece::Level],
        Notation::Binding(_) => Piece::BINDING,
        Notation::Phrase(_, pieces) => pieces,
        _ => return None,
    }))
}

/// A form as an author would write it, with `…` for its operands.
pub(crate) fn sketch(notation: Notation) -> String {
    Form::new("", Role::Term, notation).sketch("l")
}

impl Parser<'_, '_> {
    fn find(&self, sort: Sort, is_wanted: impl Fn(Notation) -> bool) -> Option<FormId> {
        self.forms.iter().position(|form| form.sort == sort && is_wanted(form.notation)).map(FormId)
    }

    /// The form of this sort whose word is `text`.
    pub(super) fn spelled(&self, sort: Sort, text: &str) -> Option<FormId> {
        self.find(sort, |it| it.word().is_some_and(|word| spells(word, text)))
    }

    /// The form of this sort whose word is the next token.
    pub fn own(&self, sort: Sort) -> Option<(FormId, Notation)> {
        let form = self.spelled(sort, self.peek().text)?;
        Some((form, self.forms[form.0].notation))
    }

    /// The form of this sort that is written in a `notation` without a word.
    pub(super) fn wordless(&self, sort: Sort, notation: Notation) -> Option<FormId> {
        self.find(sort, |it| it == notation)
    }

    /// Whether the next token is a word of some term, and so no metavariable.
    pub(super) fn at_term_word(&self) -> bool {
        let (text, terms) =
            (self.peek().text, self.forms.iter().filter(|it| it.sort == Sort::Term));
        terms.flat_map(words).any(|word| spells(word, text))
    }

    /// The first words of the forms of this sort.
    pub fn first_words(&self, sort: Sort) -> impl Iterator<Item = &'static str> {
        let forms = self.forms.iter().filter(move |form| form.sort == sort);
        forms.filter_map(|form| Some(form.notation.word()?.ascii))
    }
}
