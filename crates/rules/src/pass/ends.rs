//! The two calculi of a pass, and which forms of one are written like those of the other.

use sealc_ir::{Dialect, Notation, Op, Piece, resolved};

use crate::ast::{Declared, FormId, Sort};
use crate::parse::pieces;

/// The source or the target of a pass.
#[derive(Debug)]
pub(super) struct End {
    pub dialect: &'static Dialect,
    /// Its forms, as the parser of patterns takes them.
    pub forms: Vec<Declared>,
    ops: Vec<Op>,
}

impl End {
    pub fn new(dialect: &'static Dialect) -> End {
        let declared = |(op, form): (Op, sealc_ir::Form)| {
            let sort = if form.is_type() { Sort::Type } else { Sort::Term };
            (op, Declared { name: form.name, sort, notation: form.notation })
        };
        let (ops, forms) = dialect.forms().map(declared).unzip();
        End { dialect: resolved(dialect), forms, ops }
    }

    pub fn op(&self, form: FormId) -> Op {
        self.ops[form.0]
    }

    /// The form that is written like `form`, which is one of another calculus.
    pub fn counterpart(&self, form: &Declared) -> Option<Op> {
        let is_alike =
            |own: &Declared| own.sort == form.sort && is_written_alike(own.notation, form.notation);
        self.forms.iter().position(is_alike).map(|place| self.ops[place])
    }
}

/// Whether two notations give the same text in ASCII.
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
