//! A calculus with recursion, and a pass into it, which use what the other calculi here do not.

use sealc::calculi::Stlc;
use sealc::ir::Piece::{Body, Level, Operand, Variable};
use sealc::ir::{Figure, Meaning, Piece, Query, Side, Term, TermId, Type, TypeId};
use sealc::pipeline::{Outcome, Pass, Rewriter, Translate, TypeMap};

super::phrases! {
    Looping "looping" [
        Partial: ty("Partial", &[Operand]);
        Guarded: ty("Guarded", &[Level, Operand]);
        Now: term("now", &[Operand]);
        Loop: term("loop", &[Variable, Piece::word("."), Body]);
        Guard: term("guard", &[Level, Operand]);
        Audit: term("audit", &[Level, Operand]);
        Twice: term("twice", &[Operand]);
        Apart: term("apart", &[Level, Level]);
        Nothing: term("nothing", &[]);
    ]

    const MEANING: Meaning = Meaning::Stated;
    const RULE_PREFIX: &str = "L-";
    const KEY: Option<Self> = None;

    fn figure(rules: &Figure<Self>) {
        let ([l, m], [t], [e, f, x]) = (rules.levels(), rules.types(), rules.terms());
        let (partial, guarded) = (rules.ty(Self::Partial, [], [t]), rules.ty(Self::Guarded, [l], [t]));
        let (now, guard) = (rules.term(Self::Now, [], [e]), rules.term(Self::Guard, [l], [e]));
        let (twice, audit) = (rules.term(Self::Twice, [], [f]), rules.term(Self::Audit, [l], [e]));
        let (apart, nothing) = (rules.term(Self::Apart, [l, m], []), rules.term(Self::Nothing, [], []));
        let recursion = rules.term(Self::Loop, [], [e.under(f)]);

        rules.typing([e.has(t)], now, partial);
        rules.typing([e.has(t).assuming(f, t), t.is("pointed", is_pointed)], recursion, t);
        rules.typing([e.has(t)], guard, guarded);
        rules.typing([e.has(t), t.is_at("guarded", l, is_guarded)], audit, t);
        rules.typing([f.has(t.to(t))], twice, t.to(t));
        rules.typing([l.not_below(m)], apart, rules.unit_type());
        rules.typing([], nothing, rules.unit_type().plus(rules.bool_type()));

        rules.unfolding(recursion, e.with(recursion, f));
        rules.reduction(audit, e);
        rules.reduction(twice, rules.lambda(x, t, f.apply(f.apply(x))));
        rules.reduction(apart, rules.unit());
        rules.reduction(nothing, rules.unit().inject(Side::Left));

        rules.partial_type_meaning(partial, t);
        rules.meaning(now, e);
    }
}

fn is_pointed(query: &mut Query<'_>, ty: Type) -> bool {
    match ty {
        Type::Fun(_, result) => query.holds(result),
        _ => query.types.own(ty).is_some_and(|own| Looping::Partial == own.op),
    }
}

fn is_guarded(query: &mut Query<'_>, ty: Type) -> bool {
    let own = query.types.own::<Looping>(ty).filter(|own| own.op == Looping::Guarded);
    own.zip(query.level).is_some_and(|(own, level)| query.levels.is_below(level, own.levels[0]))
}

/// Turns `unit` into `Partial unit`, and `()` into `now ()`.
pub(crate) struct Delay;

impl Pass for Delay {
    type From = Stlc;
    type To = Looping;

    const NAME: &str = "delay";
    const ABOUT: &str = "makes every unit a computation";

    fn ty(ty: Type, map: &mut TypeMap<'_>) -> TypeId {
        match ty {
            Type::Unit => map.out.types.own_type(Looping::Partial, &[], &[TypeId::UNIT]),
            _ => map.copy(ty),
        }
    }

    fn run(cx: &mut Rewriter<'_, Stlc, Looping>) -> Outcome<()> {
        cx.program(&mut Delay)
    }
}

impl Translate<Stlc, Looping> for Delay {
    fn term(&mut self, cx: &mut Rewriter<'_, Stlc, Looping>, id: TermId) -> Outcome<TermId> {
        if cx.input.term(id) != Term::Unit {
            return cx.copy(self, id);
        }
        let (ty, unit) = (cx.ty(TypeId::UNIT), cx.add(Term::Unit));
        Ok(cx.own_as(ty, Looping::Now, &[], &[], &[unit]))
    }
}
