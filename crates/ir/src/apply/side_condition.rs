//! Side conditions with actual levels and types filled in, for messages and derivations.

use crate::schema::{Condition, ConditionContext, Index};
use crate::{Level, TypeId};

/// A side condition of one use of a rule, with its metavariables replaced by their values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SideCondition {
    /// `l ⊑ m`
    Below(Level, Level),
    /// `l ⋢ m`
    NotBelow(Level, Level),
    /// `l ⪯ t`
    Protected(Level, TypeId),
    /// The type has the named property, at the given level if the property takes one.
    Has(&'static str, Option<Level>, TypeId),
    /// `l ⊔ m = n` or `l ⊓ m = n`, as the symbol and `[l, m, n]`.
    Bound(char, [Level; 3]),
    /// Two indices, with the symbol of the relation between them.
    Indices(Index, char, Index),
    /// The inner condition does not hold.
    Not(Box<SideCondition>),
    /// At least one of the conditions holds.
    Any(Vec<SideCondition>),
    /// Each of the conditions holds.
    All(Vec<SideCondition>),
    /// A condition that is described only in words, such as one on the term's place.
    Other(&'static str),
}

/// A level or a type in a side condition, which the caller of [`SideCondition::show`] prints.
pub enum LevelOrType {
    /// A level to print.
    Level(Level),
    /// A type to print.
    Type(TypeId),
}

/// The most conjuncts that are shown, when a condition applies at many levels or indices.
const MAX_CONJUNCTS_SHOWN: usize = 4;

impl SideCondition {
    /// Fills in `condition` with what its metavariables stand for in `context`.
    pub fn of(condition: &Condition, context: ConditionContext<'_>) -> SideCondition {
        SideCondition::instance(condition, context)
            .unwrap_or(SideCondition::Other("a join, a meet or an end that the levels lack"))
    }

    fn instance(condition: &Condition, at: ConditionContext<'_>) -> Option<SideCondition> {
        use SideCondition::*;
        Some(match condition {
            Condition::Below(low, high) => Below(at.level(low)?, at.level(high)?),
            Condition::NotBelow(low, high) => NotBelow(at.level(low)?, at.level(high)?),
            Condition::AtMost(low, high) => match (at.index(low)?, at.index(high)?) {
                (Index::Level(low), Index::Level(high)) => Below(low, high),
                (low @ Index::Count(_), high) => Indices(low, '≤', high),
                (low, high) => Indices(low, '⊑', high),
            },
            Condition::Same(a, b) => Indices(at.index(a)?, '=', at.index(b)?),
            Condition::Protected(level, ty) => Protected(at.level(level)?, at.assignment.get(*ty)?),
            Condition::Has(property, None, ty) => Has(property.name, None, at.assignment.get(*ty)?),
            Condition::Has(property, Some(index), ty) => {
                let (index, ty) = (at.index(index)?, at.assignment.get(*ty)?);
                all(index.levels().iter().map(|&level| Has(property.name, Some(level), ty)))
            }
            Condition::Placed(placement) => Other(placement.text),
            Condition::Not(inner) => match SideCondition::instance(inner, at)? {
                Below(low, high) => NotBelow(low, high),
                Indices(a, '=', b) => Indices(a, '≠', b),
                inner => Not(inner.into()),
            },
            Condition::Any(choices) => {
                Any(choices.iter().map(|choice| SideCondition::of(choice, at)).collect())
            }
            Condition::Throughout(inner) => {
                let places = Vec::from_iter(at.place?.at_each_index());
                let mut contexts: Vec<_> = places
                    .iter()
                    .map(|place| ConditionContext { place: Some(place), ..at })
                    .collect();
                // Where the condition fails at some indices, only those are shown.
                let fails =
                    |it: &ConditionContext| inner.holds(*it, &mut Default::default()) != Some(true);
                if contexts.iter().any(fails) {
                    contexts.retain(fails);
                }
                all(contexts.into_iter().map(|it| SideCondition::of(inner, it)))
            }
        })
    }

    /// Prints the condition in the notation of rules. `write` prints each level and type in it.
    pub fn show(&self, write: &mut dyn FnMut(LevelOrType) -> String) -> String {
        use LevelOrType::{Level, Type};
        match *self {
            SideCondition::Below(low, high) => {
                format!("{} ⊑ {}", write(Level(low)), write(Level(high)))
            }
            SideCondition::NotBelow(low, high) => {
                format!("{} ⋢ {}", write(Level(low)), write(Level(high)))
            }
            SideCondition::Protected(at, ty) => {
                format!("{} ⪯ {}", write(Level(at)), write(Type(ty)))
            }
            SideCondition::Has(name, None, ty) => format!("{} is {name}", write(Type(ty))),
            SideCondition::Has(name, Some(at), ty) => {
                format!("{} is {name} at {}", write(Type(ty)), write(Level(at)))
            }
            SideCondition::Bound(symbol, levels) => {
                let [left, right, result] = levels.map(|level| write(Level(level)));
                format!("{left} {symbol} {right} = {result}")
            }
            SideCondition::Indices(ref a, symbol, ref b) => {
                format!("{} {symbol} {}", show_index(a, write), show_index(b, write))
            }
            SideCondition::Not(ref inner) => format!("not ({})", inner.show(write)),
            SideCondition::Any(ref parts) => {
                Vec::from_iter(parts.iter().map(|part| part.show(write))).join(" or ")
            }
            SideCondition::All(ref parts) => {
                Vec::from_iter(parts.iter().map(|part| part.show(write))).join(" and ")
            }
            SideCondition::Other(text) => text.to_owned(),
        }
    }
}

/// Returns the conjunction of the first few distinct `conditions`.
fn all(conditions: impl Iterator<Item = SideCondition>) -> SideCondition {
    let mut distinct = Vec::new();
    for condition in conditions {
        if distinct.len() < MAX_CONJUNCTS_SHOWN && !distinct.contains(&condition) {
            distinct.push(condition);
        }
    }
    match distinct.len() {
        0 => SideCondition::Other("nothing, for the empty set"),
        1 => distinct.remove(0),
        _ => SideCondition::All(distinct),
    }
}

/// Prints the index of a judgement. `write` prints each level in it.
pub fn show_index(index: &Index, write: &mut dyn FnMut(LevelOrType) -> String) -> String {
    match index {
        _ if *index == Index::INFINITY => "⊤".to_owned(),
        Index::Count(count) => count.to_string(),
        Index::Level(level) => write(LevelOrType::Level(*level)),
        Index::Set(members) => {
            let names =
                Vec::from_iter(members.iter().map(|&level| write(LevelOrType::Level(level))));
            format!("{{{}}}", names.join(", "))
        }
    }
}
