//! Subtyping by declared variances, and the qualifier of a calculus in which every type has a level.

use super::RuleSet;
use crate::{Level, Levels, Op, Type, TypeId, Types, is_quantifier};

/// How subtyping treats a level or an operand of an own type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variance {
    /// A subtype has the same.
    Invariant,
    /// A subtype may have a smaller one.
    Covariant,
    /// A subtype may have a larger one.
    Contravariant,
}

/// The forms of a level that every type has, such as SLam's `t@k`. The least level is stored as no
/// label, so that each type has one id.
#[derive(Clone, Copy, Debug)]
pub struct Qualifier {
    /// The type, `t@k`.
    pub former: Op,
    /// The term that gives a constructor its level, `e@k`.
    pub constructor: Op,
    /// The term that raises the level of any term, `protect[k] e`.
    pub eliminator: Op,
}

/// The level that the qualifier `former` gives `ty`, and the type under it.
pub(crate) fn peel(
    types: &Types,
    levels: &Levels,
    former: Op,
    ty: TypeId,
) -> Option<(Level, TypeId)> {
    match types.view(ty) {
        Type::Labelled(op, level, shape) if op == former => Some((level, shape)),
        _ => Some((levels.least()?, ty)),
    }
}

/// `ty` with `level` joined into its qualifier `former`.
pub(crate) fn qualify(
    types: &mut Types,
    levels: &Levels,
    (former, level): (Op, Level),
    ty: TypeId,
) -> TypeId {
    let Some((outer, shape)) = peel(types, levels, former, ty) else { return ty };
    match levels.join(outer, level) {
        Some(joined) if joined != outer => types.labelled(former, joined, shape),
        _ => ty,
    }
}

/// The least common supertype of two types, or their greatest common subtype.
#[derive(Clone, Copy)]
pub(crate) enum Bound {
    Upper,
    Lower,
}

impl Bound {
    /// The bound that a part with `variance` needs, unless it must be the same in both types.
    pub fn within(self, variance: Variance) -> Option<Bound> {
        match (variance, self) {
            (Variance::Invariant, _) => None,
            (Variance::Covariant, _) => Some(self),
            (Variance::Contravariant, Bound::Upper) => Some(Bound::Lower),
            (Variance::Contravariant, Bound::Lower) => Some(Bound::Upper),
        }
    }

    /// This bound of two levels, if the poset has it.
    pub fn of_levels(self, levels: &Levels, a: Level, b: Level) -> Option<Level> {
        match self {
            Bound::Upper => levels.join(a, b),
            Bound::Lower => levels.meet(a, b),
        }
    }

    /// This bound of two types, if they have one.
    pub fn of(
        self,
        rule_set: &RuleSet,
        types: &mut Types,
        levels: &Levels,
        [a, b]: [TypeId; 2],
    ) -> Option<TypeId> {
        if a == b {
            return Some(a);
        }
        let relation = if let Bound::Upper = self { "supertype" } else { "subtype" };
        types.memoised(relation, [a, b], |types| {
            let Some(Qualifier { former, .. }) = rule_set.qualifier else {
                return self.of_shapes(rule_set, types, levels, [a, b]);
            };
            let ((k, s), (m, t)) =
                (peel(types, levels, former, a)?, peel(types, levels, former, b)?);
            let level = self.of_levels(levels, k, m)?;
            let shape = if s == t { s } else { self.of_shapes(rule_set, types, levels, [s, t])? };
            Some(qualify(types, levels, (former, level), shape))
        })
    }

    /// This bound of two different types that have no outer qualifier.
    fn of_shapes(
        self,
        rule_set: &RuleSet,
        types: &mut Types,
        levels: &Levels,
        both: [TypeId; 2],
    ) -> Option<TypeId> {
        use Variance::{Contravariant, Covariant};
        let part = |types: &mut Types, variance, a: TypeId, b| match self.within(variance) {
            Some(bound) => bound.of(rule_set, types, levels, [a, b]),
            None => (a == b).then_some(a),
        };
        let shape = match both.map(|ty| types.view(ty)) {
            [Type::Fun(a, b), Type::Fun(c, d)] => {
                Type::Fun(part(types, Contravariant, a, c)?, part(types, Covariant, b, d)?)
            }
            [Type::Pair(a, b), Type::Pair(c, d)] => {
                Type::Pair(part(types, Covariant, a, c)?, part(types, Covariant, b, d)?)
            }
            [Type::Sum(a, b), Type::Sum(c, d)] => {
                Type::Sum(part(types, Covariant, a, c)?, part(types, Covariant, b, d)?)
            }
            [view @ Type::Binder(op, a), Type::Binder(its, b)]
                if is_quantifier(view) && op == its =>
            {
                let body = part(types, Covariant, a, b)?;
                return Some(types.binder(op, types.hint(both[0]), body));
            }
            [a, b] => {
                let (mut a, b) = (types.own::<Op>(a)?, types.own::<Op>(b)?);
                (a.op == b.op).then_some(())?;
                let declared = rule_set.of(a.op).variances.iter().copied();
                let mut variances = declared.chain(std::iter::repeat(Variance::Invariant));
                for ((level, other), variance) in
                    a.levels.iter_mut().zip(b.levels).zip(&mut variances)
                {
                    *level = match self.within(variance) {
                        Some(bound) => bound.of_levels(levels, *level, other)?,
                        None => (*level == other).then_some(other)?,
                    };
                }
                for ((ty, other), variance) in a.parts.iter_mut().zip(b.parts).zip(variances) {
                    *ty = part(types, variance, *ty, other)?;
                }
                return Some(types.own_type(a.op, &a.levels, &a.parts));
            }
        };
        Some(types.intern(shape))
    }
}
