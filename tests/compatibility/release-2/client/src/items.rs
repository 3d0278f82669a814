//! The closed types, the signatures and the trait impls. To compile is most of the test.
#![allow(clippy::type_complexity, reason = "each signature is spelled out")]

use std::fmt::Debug;
use std::hash::Hash;

use sealc::calculi::*;
use sealc::equiv::Witness;
use sealc::ir::*;
use sealc::passes::*;
use sealc::pipeline::*;
use sealc::{Checked, Limits, Source};

/// A match with no wildcard, which stops compiling if the type gains a variant or a field.
macro_rules! closed {
    ($($ty:ty: $pattern:pat,)*) => { $(const _: fn($ty) = |value| match value { $pattern => {} };)* };
}

closed! {
    SdccOp: SdccOp::T | SdccOp::Eta | SdccOp::Map | SdccOp::Mu | SdccOp::Up | SdccOp::Com,
    LsecOp: LsecOp::S | LsecOp::Ret | LsecOp::Bind | LsecOp::Up,
    DccfixOp: DccfixOp::T | DccfixOp::Eta | DccfixOp::Bind | DccfixOp::Lifted | DccfixOp::Lift
        | DccfixOp::Seq | DccfixOp::Fix,
    (Sdcc, Lsec, Dccfix): (Sdcc, Lsec, Dccfix),
    (SdccToDcc, DccToSdcc, LsecToDcc): (SdccToDcc, DccToSdcc, LsecToDcc),
    (DccToDccfix, DccfixToDcc): (DccToDccfix, DccfixToDcc),
}

macro_rules! signatures {
    ($($item:expr => $ty:ty;)*) => { $(const _: $ty = $item;)* };
}

type Rules = Figure<SdccOp>;
type Cx<'m> = Rewriter<'m, Dcc, Sdcc>;

signatures! {
    |it| it.warnings => fn(Checked) -> Vec<Diagnostic>;
    |it, limits, read| it.with_imports(limits, read) => fn(Source, &Limits, fn(&Source, &str) -> Result<Source, Diagnostic>) -> Source;
    Source::file_at => fn(&Source, u32) -> &Source;
    |source, text| source.encoding().store(text) => fn(&Source, &str) -> Result<Vec<u8>, String>;
    Witness::calculus => fn(&Witness) -> &'static str;

    (Sdcc::MEANING, Sdcc::SECURITY) => (Meaning, Security);
    (Stlc::KEY, Dccpc::RULE_PREFIX) => (Option<StlcOp>, &str);
    Sdcc::figure => fn(&Rules);
    [Meaning::Unstated, Meaning::Stated, meaning_by::<SdccToDcc>()] => [Meaning; 3];
    Meaning::Translated => fn(Translation) -> Meaning;
    [Security::Unclaimed, Security::Noninterference, Security::Protection] => [Security; 3];
    [Form::ty, Form::term] => [fn(&'static str, Word, &'static [Piece]) -> Form<SdccOp>; 2];
    [Piece::Level, Piece::Operand, Piece::Term, Piece::Variable, Piece::Body] => [Piece; 5];
    [Piece::word("of"), Piece::Word(Word::new("of"))] => [Piece; 2];
    Notation::Phrase(Word::new("bind"), Piece::BINDING) => Notation;
    Role::Term => Role;
    |at, expected, found| [TypeError::Level { at, expected, found }, TypeError::NoBound { at }] => fn(TermId, Level, Level) -> [TypeError; 2];

    |it, id| it.own(id) => fn(Program<'_, Sdcc>, TermId) -> Option<OwnTerm<SdccOp>>;
    |it| (it.op, it.levels, it.variables, it.operands) => fn(OwnTerm) -> (Op, Vec<Level>, Vec<Var>, Vec<TermId>);
    Types::own::<SdccOp> => fn(&Types, Type) -> Option<OwnType<SdccOp>>;
    |it| (it.op, it.levels, it.parts) => fn(OwnType) -> (Op, Vec<Level>, Vec<TypeId>);
    |it, op, levels, parts| it.own_type(op, levels, parts) => fn(&mut Types, SdccOp, &[Level], &[TypeId]) -> TypeId;
    |cx, op, levels, variables, operands| cx.own(op, levels, variables, operands) => fn(&mut Cx<'_>, SdccOp, &[Level], &[Var], &[TermId]) -> TermId;
    |cx, ty, op, levels, variables, operands| cx.own_as(ty, op, levels, variables, operands) => fn(&mut Cx<'_>, TypeId, SdccOp, &[Level], &[Var], &[TermId]) -> TermId;

    |it| (it.inside(SdccOp::Map), it.forms().next()) => fn(&Place<'_>) -> (usize, Option<SdccOp>);
    |it| [it.is_bound_by(LsecOp::Bind), it.is_closed_definition()] => fn(&Place<'_>) -> [bool; 2];
    |it, ty| (it.holds(ty), it.level) => fn(&mut Query<'_>, TypeId) -> (bool, Option<Level>);
    |it| (it.types, it.levels) => for<'q> fn(&Query<'q>) -> (&'q Types, &'q Levels);

    Rules::levels => fn(&Rules) -> [MetaLevel<'_>; 2];
    Rules::types => fn(&Rules) -> [MetaType<'_>; 2];
    Rules::terms => fn(&Rules) -> [MetaTerm<'_>; 2];
    [Rules::least, Rules::greatest] => [fn(&Rules) -> MetaLevel<'_>; 2];
    [Rules::unit_type, Rules::bool_type] => [fn(&Rules) -> MetaType<'_>; 2];
    Rules::unit => fn(&Rules) -> MetaTerm<'_>;
    Rules::boolean => fn(&Rules, bool) -> MetaTerm<'_>;
    Rules::ty => for<'f> fn(&'f Rules, SdccOp, [MetaLevel<'_>; 1], [MetaType<'_>; 2]) -> MetaType<'f>;
    Rules::term => for<'f> fn(&'f Rules, SdccOp, [MetaLevel<'_>; 1], [MetaTerm<'_>; 2]) -> MetaTerm<'f>;
    Rules::lambda => for<'f> fn(&'f Rules, MetaTerm<'_>, MetaType<'_>, MetaTerm<'_>) -> MetaTerm<'f>;
    Rules::open => for<'f> fn(&'f Rules, MetaTerm<'_>, MetaTerm<'_>, MetaTerm<'_>) -> MetaTerm<'f>;
    Rules::placed => for<'f> fn(&'f Rules, &'static str, fn(&Place<'_>) -> bool) -> Premise<'f>;
    Rules::typing => fn(&Rules, [Premise<'_>; 2], MetaTerm<'_>, MetaType<'_>);
    [Rules::reduction, Rules::unfolding, Rules::meaning] => [fn(&Rules, MetaTerm<'_>, MetaTerm<'_>); 3];
    Rules::reduction_if => fn(&Rules, [Premise<'_>; 1], MetaTerm<'_>, MetaTerm<'_>);
    [Rules::frozen, Rules::escape] => [fn(&Rules, SdccOp); 2];
    Rules::variables => fn(&Rules, &'static str, fn(&Place<'_>) -> bool);
    [Rules::type_meaning, Rules::partial_type_meaning] => [fn(&Rules, MetaType<'_>, MetaType<'_>); 2];
    Rules::least_is_public => fn(&Rules);
    Rules::opening => fn(&Rules, [Premise<'_>; 2], MetaTerm<'_>);

    |l, m| [l.join(m), l.meet(m)] => for<'f> fn(MetaLevel<'f>, MetaLevel<'_>) -> [MetaLevel<'f>; 2];
    |l, m| [l.below(m), l.not_below(m), l.is_opened(), l.is_granted()] => for<'f> fn(MetaLevel<'f>, MetaLevel<'_>) -> [Premise<'f>; 4];
    |s, t, l| [s.to(t), s.times(t), s.plus(t), s.labelled(l)] => for<'f> fn(MetaType<'f>, MetaType<'_>, MetaLevel<'_>) -> [MetaType<'f>; 4];
    |t, l, holds| [t.is_protected_at(l), t.is("a", holds), t.is_at("b", l, holds)] => for<'f> fn(MetaType<'f>, MetaLevel<'_>, fn(&mut Query<'_>, Type) -> bool) -> [Premise<'f>; 3];
    |a, b| [a.under(b), a.with(b, b), a.apply(b), a.pair(b), a.case(b, b)] => for<'f> fn(MetaTerm<'f>, MetaTerm<'_>) -> [MetaTerm<'f>; 5];
    |e, side| [e.project(side), e.inject(side)] => fn(MetaTerm<'_>, Side) -> [MetaTerm<'_>; 2];
    |e, t, x| e.has(t).assuming(x, t) => for<'f> fn(MetaTerm<'f>, MetaType<'_>, MetaTerm<'_>) -> Premise<'f>;
}

macro_rules! implement {
    ($([$($bound:tt)*] $($ty:ty),*;)*) => {
        $(const _: () = { const fn holds<T: $($bound)*>() {} $(holds::<$ty>();)* };)*
    };
}

implement! {
    [Copy] MetaLevel<'static>, MetaTerm<'static>, MetaType<'static>, Premise<'static>;
    [Copy + Debug + Send + Sync] Meaning, Translation;
    [Copy + Debug + Eq + Send + Sync] Piece, Security;
    [Clone + Debug + Eq + Send + Sync] OwnTerm, OwnType;
    [Debug + Operator] SdccOp, LsecOp, DccfixOp;
    [Hash] Connective;
    [Calculus<Op = SdccOp>] Sdcc;
    [Calculus<Op = LsecOp>] Lsec;
    [Calculus<Op = DccfixOp>] Dccfix;
    [Pass<From = Sdcc, To = Dcc>] SdccToDcc;
    [Pass<From = Dcc, To = Sdcc>] DccToSdcc;
    [Pass<From = Lsec, To = Dcc>] LsecToDcc;
    [Pass<From = Dcc, To = Dccfix>] DccToDccfix;
    [Pass<From = Dccfix, To = Dcc>] DccfixToDcc;
}

#[test]
fn every_code_keeps_its_name() {
    use Code::*;
    let codes =
        [NotBelow, SideCondition, BadNumber, MissingCase, UnreachableArm, SameShape, Import];
    assert!(codes.iter().all(|code| Code::ALL.contains(code)));
    assert_eq!(
        codes.map(Code::name).join(" "),
        "not-below side-condition bad-number missing-case unreachable-arm same-shape import"
    );
}
