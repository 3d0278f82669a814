//! DCC with lifting and recursion, after Abadi, Banerjee, Heintze and Riecke (1999).

use sealc_ir::Piece::{self, Body, Operand, Variable};
use sealc_ir::schema::Property;
use sealc_ir::{
    Calculus, Figure, FlowRule, Form, LevelSet, LevelSets, Meaning, Notation, Operator, Query,
    Role, Security, Type, TypeId, Word, bind_lazily,
};

use crate::Dcc;

/// DCC with a type of computations that may not end, which is protected at no level.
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

    const NAME: &str = "dccfix";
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
        let ([s, t], [a, b, e, f, v, x]) = (rules.types(), rules.terms());
        let lifted = |t| rules.ty(DccfixOp::Lifted, [], [t]);
        let lift = |e| rules.term(DccfixOp::Lift, [], [e]);
        let seq = |a| rules.term(DccfixOp::Seq, [], [a, b.under(x)]);
        let fix = rules.term(DccfixOp::Fix, [], [e.under(f)]);
        let pointed = t.is("pointed", is_pointed);
        let sequence = [a.has(lifted(s)), b.has(t).assuming(x, s), pointed];

        rules.typing([e.has(t)], lift(e), lifted(t));
        rules.typing(sequence, seq(a), t);
        rules.typing([e.has(t).assuming(f, t), pointed], fix, t);

        rules.reduction(seq(lift(v)), b.with(v, x));
        rules.unfolding(fix, e.with(fix, f));
        // `T[l] t` has the values of `t`, so a `bind` is an application. Only a pointed source loops.
        bind_lazily(rules, Property { name: "pointed", holds: is_pointed });

        // `fix` has no meaning among finite sets, and a loop is one more value of `Lift t`.
        rules.partial_type_meaning(lifted(t), t);
        rules.meaning(lift(e), e);
        rules.meaning(seq(a), b.with(a, x));
        rules.opening(sequence, seq(a));
    }
}

/// Whether the type has a least element, from which a recursion can start.
fn is_pointed(query: &mut Query<'_>, ty: Type) -> bool {
    match ty {
        Type::Pair(first, second) => query.holds(first) && query.holds(second),
        Type::Fun(_, result) | Type::Labelled(_, _, result) => query.holds(result),
        _ => query.types.own(ty).is_some_and(|own| DccfixOp::Lifted == own.op),
    }
}
