//! The sealing calculus with unbounded numbers. They are no finite set, so they get no meaning.

use sealc::ir::Piece::Operand;
use sealc::ir::{
    Calculus, Figure, FlowRule, Form, Meaning, Notation, Operator, Role, Security, Word,
};

/// The sealing calculus, and the iterator of Gödel's System T.
pub struct Natural;

/// The forms of the sealing calculus, and those of numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NaturalOp {
    /// `[t]_l`
    Sealed,
    /// `[e]_l`
    Seal,
    /// `e^l`
    Unseal,
    /// `nat`
    Nat,
    /// `zero`
    Zero,
    /// `succ e`
    Succ,
    /// `iter n f z`
    Iter,
}

impl Operator for NaturalOp {
    const FORMS: &[(Self, Form<Self>)] = &[
        (Self::Sealed, Form::new("Sealed", Role::Type, Notation::Brackets)),
        (Self::Seal, Form::new("Seal", Role::Constructor(Self::Sealed), Notation::Brackets)),
        (
            Self::Unseal,
            Form::new("Unseal", Role::Eliminator(Self::Sealed), Notation::Postfix(Word::new("^"))),
        ),
        (Self::Nat, Form::ty("Nat", Word::new("nat"), &[])),
        (Self::Zero, Form::term("Zero", Word::new("zero"), &[])),
        (Self::Succ, Form::term("Succ", Word::new("succ"), &[Operand])),
        (Self::Iter, Form::term("Iter", Word::new("iter"), &[Operand, Operand, Operand])),
    ];
}

impl Calculus for Natural {
    type Op = NaturalOp;

    const NAME: &str = "natural";
    const ABOUT: &str = "the sealing calculus with unbounded numbers";
    const FLOW: FlowRule = FlowRule::Visible;
    const MEANING: Meaning = Meaning::Stated;
    const SECURITY: Security = Security::Noninterference;

    fn figure(rules: &Figure<NaturalOp>) {
        let ([t], [f, n, z]) = (rules.types(), rules.terms());
        let nat = rules.ty(NaturalOp::Nat, [], []);
        let zero = rules.term(NaturalOp::Zero, [], []);
        let succ = |n| rules.term(NaturalOp::Succ, [], [n]);
        let iter = |n| rules.term(NaturalOp::Iter, [], [n, f, z]);

        rules.typing([], zero, nat);
        rules.typing([n.has(nat)], succ(n), nat);
        rules.typing([n.has(nat), f.has(t.to(t)), z.has(t)], iter(n), t);

        rules.reduction(iter(zero), z);
        rules.reduction(iter(succ(n)), f.apply(iter(n)));
    }
}
