//! Under subtyping, adjusting the metavariables of a premise so that an operand fits it.

use super::{Assignment, Bound, LevelSchema, Meta, RuleSet, TypeSchema, Variance, peel};
use crate::{Connective, Levels, Op, TypeId, Types};

/// The tables that are needed to compute the bound of two types.
type Tables<'t> = (&'t RuleSet, &'t mut Types, &'t Levels);

impl TypeSchema {
    /// Changes the `adjustable` metavariables in `assignment` just enough to make `found` a subtype
    /// of this schema. A metavariable is raised where it is covariant, and lowered where it is
    /// contravariant.
    pub(crate) fn widen(
        &self,
        tables: Tables<'_>,
        found: TypeId,
        adjustable: &[Meta],
        assignment: &mut Assignment,
    ) {
        let (rule_set, types, levels) = tables;
        let mut pending = vec![(self, found, Some(Bound::Upper))];
        while let Some((schema, found, bound)) = pending.pop() {
            let within = |variance| bound?.within(variance);
            let mut adjust = |types: &Types, schema: &LevelSchema, found, bound: Option<Bound>| {
                if let &LevelSchema::Meta(meta) = schema
                    && adjustable.contains(&meta)
                    && let Some(old) = assignment.level(schema, types, levels)
                    && let Some(new) =
                        bound.map_or(Some(found), |it| it.of_levels(levels, old, found))
                {
                    assignment.set_level(meta, new);
                }
            };
            match schema {
                &TypeSchema::Meta(meta) if adjustable.contains(&meta) => {
                    let both = assignment.get(meta).map(|old| [old, found]);
                    let new = match bound {
                        Some(bound) => {
                            both.and_then(|both| bound.of(rule_set, types, levels, both))
                        }
                        None => Some(found),
                    };
                    new.into_iter().for_each(|new| assignment.set(meta, new));
                }
                TypeSchema::Binary(connective, both)
                    if let Some([left, right]) = connective.split(types.view(found)) =>
                {
                    let is_argument = *connective == Connective::Fun;
                    let variance =
                        if is_argument { Variance::Contravariant } else { Variance::Covariant };
                    pending.extend([(&both[0], left, within(variance)), (&both[1], right, bound)]);
                }
                TypeSchema::Qualified(op, level, content)
                    if let Some((its, shape)) = peel(types, levels, *op, found) =>
                {
                    adjust(types, level, its, bound);
                    pending.push((content, shape, bound));
                }
                TypeSchema::Own(op, own_levels, parts)
                    if let Some(own) =
                        types.own::<Op>(types.view(found)).filter(|it| it.op == *op) =>
                {
                    let mut bounds = rule_set.of(*op).variances.iter().map(|&it| within(it));
                    for (level, its) in own_levels.iter().zip(own.levels) {
                        adjust(types, level, its, bounds.next().flatten());
                    }
                    for (part, its) in parts.iter().zip(own.parts) {
                        pending.push((part, its, bounds.next().flatten()));
                    }
                }
                _ => {}
            }
        }
    }
}
