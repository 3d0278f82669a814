//! λsec, after Tomé Cortiñas and Valliappan (2019).

use sealc_ir::Piece::{self, Level, Operand};
use sealc_ir::{Calculus, Dialect, Figure, Form, Meaning, Operator, Security, Word, include_rules};

use crate::file::from_file;

/// λsec: a `bind` stays at one level, and `up` raises a level.
pub struct Lsec;

/// The forms of λsec.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LsecOp {
    /// `S[l] t`
    S,
    /// `ret[l] e`
    Ret,
    /// `bind x = a in b`
    Bind,
    /// `up[m] e`
    Up,
}

impl Operator for LsecOp {
    const FORMS: &[(Self, Form<Self>)] = &[
        (Self::S, Form::ty("S", Word::new("S"), &[Level, Operand])),
        (Self::Ret, Form::term("Ret", Word::new("ret"), &[Level, Operand])),
        (Self::Bind, Form::term("Bind", Word::new("bind"), Piece::BINDING)),
        (Self::Up, Form::term("Up", Word::new("up"), &[Level, Operand])),
    ];
}

impl Calculus for Lsec {
    type Op = LsecOp;

    from_file!("lsec");
    const ABOUT: &str = "a monad for each level, with a form that raises it";
    const MEANING: Meaning = Meaning::Stated;
    const SECURITY: Security = Security::Protection;

    fn figure(rules: &Figure<LsecOp>) {
        include_rules(rules, Dialect::of::<Self>());
    }
}
