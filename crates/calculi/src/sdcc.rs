//! The simplified dependency core calculus, after Algehed (2018).

use sealc_ir::Piece::{Level, Operand};
use sealc_ir::{Calculus, Dialect, Figure, Form, Meaning, Operator, Security, Word, include_rules};

use crate::file::from_file;

/// SDCC: the primitives `map`, `mu`, `up` and `com` replace DCC's `bind` and its protection rules.
pub struct Sdcc;

/// The forms of SDCC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SdccOp {
    /// `T[l] t`
    T,
    /// `eta[l] e`
    Eta,
    /// `map f e`
    Map,
    /// `mu e`
    Mu,
    /// `up[m] e`
    Up,
    /// `com e`
    Com,
}

impl Operator for SdccOp {
    const FORMS: &[(Self, Form<Self>)] = &[
        (Self::T, Form::ty("T", Word::new("T"), &[Level, Operand])),
        (Self::Eta, Form::term("Eta", Word::new("eta").or("η"), &[Level, Operand])),
        (Self::Map, Form::term("Map", Word::new("map"), &[Operand, Operand])),
        (Self::Mu, Form::term("Mu", Word::new("mu").or("μ"), &[Operand])),
        (Self::Up, Form::term("Up", Word::new("up"), &[Level, Operand])),
        (Self::Com, Form::term("Com", Word::new("com"), &[Operand])),
    ];
}

impl Calculus for Sdcc {
    type Op = SdccOp;

    from_file!("sdcc");
    const ABOUT: &str = "the simplified DCC, with primitives in place of bind";
    const MEANING: Meaning = Meaning::Stated;
    const SECURITY: Security = Security::Protection;

    fn figure(rules: &Figure<SdccOp>) {
        include_rules(rules, Dialect::of::<Self>());
    }
}
