//! Finds forms by how they are written.

use sealc_ir::{Ending, Form, Notation, Piece, Pieces, Role, Word};

use super::cursor::Parser;
use crate::ast::{DeclaredForm, FormId, Sort};

pub(super) fn spells(word: Word, text: &str) -> bool {
    word.ascii == text || word.unicode == text
}

/// Returns every word of `form`, in order.
pub(super) fn words(form: &DeclaredForm) -> impl Iterator<Item = Word> {
    form.notation.word().into_iter().chain(Pieces::of(form.notation).words())
}

/// Returns the pieces after the first word, if `notation` starts with a word and binds no type
/// variable.
pub(crate) fn pieces(notation: Notation) -> Option<Pieces> {
    Some(Pieces(match notation {
        Notation::Prefix(_) => &[Piece::Level, Piece::Operand],
        Notation::Atom(_) => &[Piece::Level],
        Notation::Binding(_) => Piece::BINDING,
        Notation::Phrase(_, pieces) => pieces,
        _ => return None,
    }))
}

/// Shows `notation` for a message, with `…` for its operands, as in `eta[l] …`.
pub(crate) fn sketch(notation: Notation) -> String {
    Form::new("", Role::Term, notation).sketch("l")
}

impl Parser<'_, '_> {
    fn find(&self, sort: Sort, is_wanted: impl Fn(Notation) -> bool) -> Option<FormId> {
        self.forms.iter().position(|form| form.sort == sort && is_wanted(form.notation)).map(FormId)
    }

    /// Returns the form of this `sort` whose first word is `text`.
    pub(super) fn form_with_word(&self, sort: Sort, text: &str) -> Option<FormId> {
        self.find(sort, |it| it.word().is_some_and(|word| spells(word, text)))
    }

    /// Returns the own form of this `sort` whose first word is the next token.
    pub fn peek_form(&self, sort: Sort) -> Option<(FormId, Notation)> {
        let form = self.form_with_word(sort, self.peek().text)?;
        Some((form, self.forms[form.0].notation))
    }

    /// Returns the form of this `sort` that the next token starts, if it has this `ending`.
    pub(super) fn peek_phrase(&self, sort: Sort, ending: Ending) -> Option<(FormId, Pieces)> {
        let (form, notation) = self.peek_form(sort)?;
        pieces(notation).filter(|it| it.ending() == ending).map(|pieces| (form, pieces))
    }

    /// Returns the form of this `sort` that has `notation`. It finds wordless forms such as
    /// `[e]_l`.
    pub(super) fn form_with_notation(&self, sort: Sort, notation: Notation) -> Option<FormId> {
        self.find(sort, |it| it == notation)
    }

    /// Returns whether the next token is a word of some term form, and so not a metavariable.
    pub(super) fn at_term_word(&self) -> bool {
        let (text, terms) =
            (self.peek().text, self.forms.iter().filter(|it| it.sort == Sort::Term));
        terms.flat_map(words).any(|word| spells(word, text))
    }

    /// Returns the first word of each form of this `sort`.
    pub fn first_words(&self, sort: Sort) -> impl Iterator<Item = &'static str> {
        let forms = self.forms.iter().filter(move |form| form.sort == sort);
        forms.filter_map(|form| Some(form.notation.word()?.ascii))
    }
}
