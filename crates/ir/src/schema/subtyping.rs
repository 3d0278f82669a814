//! Subtyping by declared variances, and the qualifier of a calculus in which every type has a
//! level.

use super::RuleSet;
use crate::{Level, Levels, Op, Type, TypeId, Types, is_quantifier};

/// How subtyping treats a level or an operand of an own type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variance {
    /// A subtype must have the same level or operand.
    Invariant,
    /// A subtype may have a lower level, or a subtype as its operand.
    Covariant,
    /// A subtype may have a higher level, or a supertype as its operand.
    Contravariant,
}

/// The three forms of a qualifier: a level that every type carries, such as SLam's `t@k`.
///
/// `t@⊥` is stored as plain `t`, so that each type has one id.
#[derive(Clone, Copy, Debug)]
pub struct Qualifier {
    /// The type, `t@k`.
    pub former: Op,
    /// The term that gives a constructor its level, `e@k`.
    pub constructor: Op,
    /// The term that raises the level of any term, `protect[k] e`.
    pub eliminator: Op,
}

/// Splits `ty` into the level of its qualifier `former` and the type under it. A type with no
/// qualifier has the least level.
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

/// Joins `level` into the qualifier `former` of `ty`, so that `t@m` becomes `t@(m ⊔ level)`.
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

/// Which bound to compute: the least common supertype, or the greatest common subtype.
#[derive(Clone, Copy)]
pub(crate) enum Bound {
    Upper,
    Lower,
}

impl Bound {
    /// Returns the bound to compute for a part with this `variance`, or `None` if the part must be
    /// equal in both types.
    pub fn within(self, variance: Variance) -> Option<Bound> {
        match (variance, self) {
            (Variance::Invariant, _) => None,
            (Variance::Covariant, _) => Some(self),
            (Variance::Contravariant, Bound::Upper) => Some(Bound::Lower),
            (Variance::Contravariant, Bound::Lower) => Some(Bound::Upper),
        }
    }

    /// Returns the join or the meet of `a` and `b`, if the poset has it.
    pub fn of_levels(self, levels: &Levels, a: Level, b: Level) -> Option<Level> {
        match self {
            Bound::Upper => levels.join(a, b),
            Bound::Lower => levels.meet(a, b),
        }
    }

    /// Returns the least common supertype or the greatest common subtype of `a` and `b`, if there
    /// is one.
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

    /// Computes the bound part by part, for two different types that have no outer qualifier.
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
