//! The sealing calculus λ\[\] of Shikuma and Igarashi (2008).

use sealc_ir::{Calculus, FlowRule, Form, Meaning, Notation, Operator, Role, Security, Word};

use crate::file::from_file;

/// The sealing calculus: a value is unsealed only where its level is visible.
pub struct Seal;

/// The forms of the sealing calculus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SealOp {
    /// `[t]_l`
    Sealed,
    /// `[e]_l`
    Seal,
    /// `e^l`
    Unseal,
}

impl Operator for SealOp {
    const FORMS: &[(Self, Form<Self>)] = &[
        (Self::Sealed, Form::new("Sealed", Role::Type, Notation::Brackets)),
        (Self::Seal, Form::new("Seal", Role::Constructor(Self::Sealed), Notation::Brackets)),
        (
            Self::Unseal,
            Form::new("Unseal", Role::Eliminator(Self::Sealed), Notation::Postfix(Word::new("^"))),
        ),
    ];
}

impl Calculus for Seal {
    type Op = SealOp;

    from_file!("seal");
    const ABOUT: &str = "the sealing calculus";
    const MEANING: Meaning = Meaning::Stated;
    const SECURITY: Security = Security::Noninterference;
    const FLOW: FlowRule = FlowRule::Visible;
}
