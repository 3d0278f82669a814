//! Defines a graded monad whose levels rise by subtyping, and whose `ret` has no written level.

use sealc::ir::Piece::{self, Level, Operand};
use sealc::ir::{
    Connective, Figure, Inference, Levels, Term, Type, TypeError, TypeId, Types, Typing,
};

crate::phrases! {
    Subsumed "subsumed" [
        M: ty("M", &[Level, Operand]);
        Ret: term("ret", &[Operand]);
        Taint: term("taint", &[Level, Operand]);
        Bind: term("bind", Piece::BINDING);
    ]

    const INFERENCE: Inference = Inference::Subtyping;

    fn check_levels(levels: &Levels) -> Result<(), String> {
        super::coarse::is_lattice(levels)
    }

    fn fits(types: &mut Types, levels: &Levels, found: TypeId, expected: TypeId) -> bool {
        bound(types, levels, true, [found, expected]) == Some(expected)
    }

    fn type_of(cx: &mut Typing<'_>, term: Term<Self>) -> Result<TypeId, TypeError> {
        let Term::Case(scrutinee, [left, right]) = term else {
            return cx.standard_rule(term.erase());
        };
        let summands = cx.split(scrutinee, Connective::Sum)?;
        cx.expect_var(left.var, scrutinee, summands[0])?;
        cx.expect_var(right.var, scrutinee, summands[1])?;
        let both = [cx.of(left.body), cx.of(right.body)];
        let mismatch = TypeError::Mismatch { at: right.body, expected: both[0] };
        bound(cx.types, cx.levels, true, both).ok_or(mismatch)
    }

    fn figure(rules: &Figure<Self>) {
        let ([l, m], [s, t], [a, b, e, x]) = (rules.levels(), rules.types(), rules.terms());
        let monad = |l, t| rules.ty(Self::M, [l], [t]);
        let (ret, taint) = (rules.term(Self::Ret, [], [e]), rules.term(Self::Taint, [l], [e]));
        let bind = |a| rules.term(Self::Bind, [], [a, b.under(x)]);

        rules.typing([e.has(t)], ret, monad(rules.least(), t));
        rules.typing([e.has(t)], taint, monad(l, t));
        let premises = [a.has(monad(l, s)), b.has(monad(m, t)).assuming(x, s)];
        rules.typing(premises, bind(a), monad(l.join(m), t));

        rules.reduction(bind(ret), b.with(e, x));
        rules.reduction(bind(taint), b.with(e, x));
    }
}

/// Returns the least common supertype if `is_upper`, or else the greatest common subtype.
fn bound(types: &mut Types, levels: &Levels, is_upper: bool, both: [TypeId; 2]) -> Option<TypeId> {
    let views = both.map(|ty| types.view(ty));
    let mut part = |is_upper, a, b| bound(types, levels, is_upper, [a, b]);
    let ty = match views {
        [Type::Unit, Type::Unit] => Type::Unit,
        [Type::Fun(a, b), Type::Fun(c, d)] => {
            Type::Fun(part(!is_upper, a, c)?, part(is_upper, b, d)?)
        }
        [Type::Pair(a, b), Type::Pair(c, d)] => {
            Type::Pair(part(is_upper, a, c)?, part(is_upper, b, d)?)
        }
        [Type::Sum(a, b), Type::Sum(c, d)] => {
            Type::Sum(part(is_upper, a, c)?, part(is_upper, b, d)?)
        }
        [Type::Labelled(op, l, s), Type::Labelled(_, m, t)] => {
            let level = if is_upper { levels.join(l, m) } else { levels.meet(l, m) };
            Type::Labelled(op, level?, part(is_upper, s, t)?)
        }
        _ => return None,
    };
    Some(types.intern(ty))
}
