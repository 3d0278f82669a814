//! The simply typed λ-calculus, with a base type of keys for each level.

use sealc_ir::{
    Calculus, Form, Meaning, Notation, ObserverUse, Operator, Reduction, Role, Security, Word,
};

use crate::file::from_file;

/// STLC: code may open a level if a key for it is in scope, so there is no observer and no side
/// condition on levels.
pub struct Stlc;

/// The one form of STLC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StlcOp {
    /// `alpha[l]`, the type of keys. It has no constants.
    Alpha,
}

impl Operator for StlcOp {
    const FORMS: &[(Self, Form<Self>)] = &[(
        Self::Alpha,
        Form::new("Alpha", Role::Type, Notation::Atom(Word::new("alpha").or("α"))),
    )];
}

impl Calculus for Stlc {
    type Op = StlcOp;

    from_file!("stlc");
    const ABOUT: &str = "the simply typed lambda calculus, with a key type per level";
    const MEANING: Meaning = Meaning::Stated;
    const SECURITY: Security = Security::Noninterference;
    const KEY: Option<StlcOp> = Some(StlcOp::Alpha);
    const OBSERVER: ObserverUse = ObserverUse::Absent;
    const REDUCTION: Reduction = Reduction::Commuting;
}
