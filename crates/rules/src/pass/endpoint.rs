//! The source and target of a pass, and which of their forms have the same notation.

use sealc_ir::{Dialect, Notation, Op, Piece, resolve_dialect};

use crate::ast::{DeclaredForm, FormId, Sort};
use crate::parse::pieces;

/// The source or the target of a pass.
#[derive(Debug)]
pub(super) struct Endpoint {
    pub dialect: &'static Dialect,
    /// The calculus's forms, in the representation that the parser takes.
    pub forms: Vec<DeclaredForm>,
    ops: Vec<Op>,
}

impl Endpoint {
    pub fn new(dialect: &'static Dialect) -> Endpoint {
        let declared = |(op, form): (Op, sealc_ir::Form)| {
            let sort = if form.is_type() { Sort::Type } else { Sort::Term };
            (op, DeclaredForm { name: form.name, sort, notation: form.notation })
        };
        let (ops, forms) = dialect.forms().map(declared).unzip();
        Endpoint { dialect: resolve_dialect(dialect), forms, ops }
    }

    pub fn op(&self, form: FormId) -> Op {
        self.ops[form.0]
    }

    /// Returns this calculus's form with the same notation as `form`, a form of another calculus.
    pub fn counterpart(&self, form: &DeclaredForm) -> Option<Op> {
        let is_alike = |own: &DeclaredForm| {
            own.sort == form.sort && is_written_alike(own.notation, form.notation)
        };
        self.forms.iter().position(is_alike).map(|place| self.ops[place])
    }
}

/// Returns whether two notations give the same text in ASCII.
fn is_written_alike(one: Notation, other: Notation) -> bool {
    let word = |notation: Notation| notation.word().map(|word| word.ascii);
    let plain =
        |&piece| if let Piece::Word(word) = piece { Piece::word(word.ascii) } else { piece };
    word(one) == word(other)
        && match (pieces(one), pieces(other)) {
            (Some(one), Some(other)) => one.0.iter().map(plain).eq(other.0.iter().map(plain)),
            _ => std::mem::discriminant(&one) == std::mem::discriminant(&other),
        }
}
