//! DCC with declassification. Its well-typed programs can leak, so it claims no security.

use sealc::calculi::Dcc;
use sealc::ir::Piece::{Level, Operand};
use sealc::ir::{
    Calculus, Figure, FlowRule, Form, LevelSet, LevelSets, Meaning, Notation, Operator, Role, Type,
    TypeId, Word,
};

/// DCC, and a form that gives a value any level.
pub struct Release;

/// DCC's forms, and one more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReleaseOp {
    /// `T[l] t`
    T,
    /// `eta[l] e`
    Eta,
    /// `bind x = a in b`
    Bind,
    /// `declassify[h, l] e`
    Declassify,
}

impl Operator for ReleaseOp {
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
        (
            Self::Declassify,
            Form::term("Declassify", Word::new("declassify"), &[Level, Level, Operand]),
        ),
    ];
}

impl Calculus for Release {
    type Op = ReleaseOp;

    const NAME: &str = "release";
    const ABOUT: &str = "DCC with declassification";
    const FLOW: FlowRule = FlowRule::Protected;
    const MEANING: Meaning = Meaning::Stated;

    fn protection(
        sets: &mut LevelSets<'_>,
        ty: Type,
        part: &dyn Fn(TypeId) -> LevelSet,
    ) -> LevelSet {
        Dcc::protection(sets, ty, part)
    }

    fn figure(rules: &Figure<ReleaseOp>) {
        let ([h, l], [s, t], [a, b, e, v, x]) = (rules.levels(), rules.types(), rules.terms());
        let monad = |l, t| rules.ty(ReleaseOp::T, [l], [t]);
        let eta = |l, e| rules.term(ReleaseOp::Eta, [l], [e]);
        let declassify = |e| rules.term(ReleaseOp::Declassify, [h, l], [e]);

        rules.typing([e.has(monad(h, t))], declassify(e), monad(l, t));
        rules.reduction(declassify(eta(h, v)), eta(l, v));
        rules.meaning(declassify(e), e);

        // A context may declassify too.
        let bind = rules.term(ReleaseOp::Bind, [], [declassify(a), b.under(x)]);
        rules.opening([a.has(monad(h, s)), b.has(monad(l, t)).assuming(x, s)], bind);
    }
}
