//! DCC with lifting and recursion, after Abadi, Banerjee, Heintze and Riecke (1999).

use sealc_ir::Piece::{self, Body, Operand, Variable};
use sealc_ir::{
    Calculus, Dialect, Figure, FlowRule, Form, LevelSet, LevelSets, Meaning, Notation, Operator,
    Role, Security, Type, TypeId, Word, include_rules,
};

use crate::Dcc;
use crate::file::from_file;

/// DCC with recursion. Its type `Lift t`, of computations that may loop, is protected at no level.
pub struct Dccfix;

/// The forms of DCC with recursion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DccfixOp {
    /// `T[l] t`
    T,
    /// `eta[l] e`
    Eta,
    /// `bind x = a in b`
    Bind,
    /// `Lift t`
    Lifted,
    /// `lift e`
    Lift,
    /// `seq x = a in b`
    Seq,
    /// `fix f : t. e`
    Fix,
}

impl Operator for DccfixOp {
    const FORMS: &[(Self, Form<Self>)] = &[
        (Self::T, Form::new("T", Role::Type, Notation::Prefix(Word::new("T")))),
        (
            Self::Eta,
            Form::new(
                "Eta",
                Role::Constructor(Self::T),
                Notation::Prefix(Word::new("eta").or("η")),
            ),
        ),
        (
            Self::Bind,
            Form::new("Bind", Role::Eliminator(Self::T), Notation::Binding(Word::new("bind"))),
        ),
        (Self::Lifted, Form::ty("Lifted", Word::new("Lift"), &[Operand])),
        (Self::Lift, Form::term("Lift", Word::new("lift"), &[Operand])),
        (Self::Seq, Form::term("Seq", Word::new("seq"), Piece::BINDING)),
        (Self::Fix, Form::term("Fix", Word::new("fix"), &[Variable, Piece::word("."), Body])),
    ];
}

impl Calculus for Dccfix {
    type Op = DccfixOp;

    from_file!("dccfix" extends Dcc);
    const ABOUT: &str = "DCC with lifting and recursion";
    const FLOW: FlowRule = FlowRule::Protected;
    const MEANING: Meaning = Meaning::Stated;
    const SECURITY: Security = Security::Protection;

    fn protection(
        sets: &mut LevelSets<'_>,
        ty: Type,
        part: &dyn Fn(TypeId) -> LevelSet,
    ) -> LevelSet {
        Dcc::protection(sets, ty, part)
    }

    fn figure(rules: &Figure<DccfixOp>) {
        include_rules(rules, Dialect::of::<Self>());
    }
}
