//! Defines a calculus with its own data. It has constants whose type comes from the context, a form
//! with clauses that binds two variables, patterns on shared forms, guards, and a form that opens
//! or grants a level.

use sealc::ir::Piece::{self, Body, Level, Operand, Term, Variable};
use sealc::ir::{Figure, FlowRule, Meaning, Side};

const FOLD: &[Piece] = &[
    Term,
    Piece::word("of"),
    Piece::word("empty"),
    Piece::word("=>"),
    Term,
    Piece::word("|"),
    Variable,
    Variable,
    Piece::word("=>"),
    Body,
];

crate::phrases! {
    Lists "lists" [
        List: ty("List", &[Operand]);
        Either: ty("Either", &[Operand, Operand]);
        Locked: ty("Locked", &[Level, Operand]);
        Nil: term("nil", &[]);
        Cons: term("cons", &[Operand, Operand]);
        Fold: term("fold", FOLD);
        Pick: term("pick", &[Operand]);
        Sum: term("sum", &[Operand]);
        And: term("and", &[Operand]);
        Lock: term("lock", &[Level, Operand]);
        Unlock: term("unlock", &[Operand]);
        Flows: term("flows", &[Level, Level]);
    ]

    const FLOW: FlowRule = FlowRule::Visible;
    const MEANING: Meaning = Meaning::Stated;

    fn figure(rules: &Figure<Self>) {
        let ([l, m], [s, t]) = (rules.levels(), rules.types());
        let [a, b, e, h, n, r, x, z] = rules.terms();
        let (list, bool) = (rules.ty(Self::List, [], [s]), rules.bool_type());
        let either = rules.ty(Self::Either, [], [s, t]);
        let locked = rules.ty(Self::Locked, [l], [t]);
        let (nil, cons) = (rules.term(Self::Nil, [], []), rules.term(Self::Cons, [], [h, n]));
        let fold = |n| rules.term(Self::Fold, [], [n, z, b.under(x).under(r)]);
        let (pick, lock) = (rules.term(Self::Pick, [], [e]), rules.term(Self::Lock, [l], [e]));
        let [sum, and, unlock] =
            [Self::Sum, Self::And, Self::Unlock].map(|op| move |e| rules.term(op, [], [e]));
        let flows = rules.term(Self::Flows, [l, m], []);
        let [yes, no] = [true, false].map(|it| rules.boolean(it));

        rules.typing([], nil, list);
        rules.typing([h.has(s), n.has(list)], cons, list);
        rules.typing([n.has(list), z.has(t), b.has(t).assuming(x, s).assuming(r, t)], fold(n), t);
        rules.typing([e.has(s.plus(t))], pick, either);
        rules.typing([e.has(either)], sum(e), s.plus(t));
        rules.typing([e.has(bool.times(bool))], and(e), bool);
        rules.typing([e.has(t), l.is_granted()], lock, locked);
        rules.typing([e.has(locked), l.is_opened()], unlock(e), t);
        rules.typing([], flows, bool);

        rules.reduction(fold(nil), z);
        rules.reduction(fold(cons), b.with(h, x).with(fold(n), r));
        rules.reduction(sum(pick), e);
        rules.reduction(and(yes.pair(a)), a);
        rules.reduction(and(no.pair(a)), no);
        rules.reduction(unlock(lock), e);
        rules.reduction_if([l.below(m)], flows, yes);
        rules.reduction(flows, no);

        rules.type_meaning(either, s.plus(t));
        rules.type_meaning(locked, t.labelled(l));
        rules.meaning(and(e), e.project(Side::Left).case(e.project(Side::Right), no));
        for identity in [pick, sum(e), lock, unlock(e)] {
            rules.meaning(identity, e);
        }
    }
}
