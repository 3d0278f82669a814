//! A side condition with the real levels and types of one use of its rule, as people are shown it.

use crate::schema::{Condition, Index, Setting};
use crate::{Level, TypeId};

/// A side condition of one use of a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SideCondition {
    /// `l ⊑ m`
    Below(Level, Level),
    /// `l ⋢ m`
    NotBelow(Level, Level),
    /// `l ⪯ t`
    Protected(Level, TypeId),
    /// The type has the property of this name, perhaps at a level.
    Has(&'static str, Option<Level>, TypeId),
    /// The first two levels have the third as their join or meet, by this symbol.
    Bound(char, [Level; 3]),
    /// The two indices stand in the relation that has this symbol.
    Indices(Index, char, Index),
    /// The condition does not hold.
    Not(Box<SideCondition>),
    /// One of the conditions holds.
    Any(Vec<SideCondition>),
    /// Each of the conditions holds.
    All(Vec<SideCondition>),
    /// What the words say, of the term's place or of the poset.
    Other(&'static str),
}

/// What a side condition speaks of.
pub enum Mention {
    /// A level.
    Level(Level),
    /// A type.
    Type(TypeId),
}

/// A condition that holds at many indices is shown at no more than this many.
const MOST_SHOWN: usize = 4;

impl SideCondition {
    /// `condition`, with what its metavariables stand for in `setting`.
    pub fn of(condition: &Condition, setting: Setting<'_>) -> SideCondition {
        SideCondition::instance(condition, setting)
            .unwrap_or(SideCondition::Other("a join, a meet or an end that the levels lack"))
    }

    fn instance(condition: &Condition, at: Setting<'_>) -> Option<SideCondition> {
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
                let mut settings: Vec<_> =
                    at.place?.way().map(|place| Setting { place: Some(place), ..at }).collect();
                // Where the condition fails at some indices, only those are shown.
                let fails = |it: &Setting| inner.holds(*it, &mut Default::default()) != Some(true);
                if settings.iter().any(fails) {
                    settings.retain(fails);
                }
                all(settings.into_iter().map(|it| SideCondition::of(inner, it)))
            }
        })
    }

    /// The condition as a rule has it, given how to `write` what it mentions.
    pub fn show(&self, write: &mut dyn FnMut(Mention) -> String) -> String {
        use Mention::{Level, Type};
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

/// The conjunction of the first few distinct `conditions`.
fn all(conditions: impl Iterator<Item = SideCondition>) -> SideCondition {
    let mut distinct = Vec::new();
    for condition in conditions {
        if distinct.len() < MOST_SHOWN && !distinct.contains(&condition) {
            distinct.push(condition);
        }
    }
    match distinct.len() {
        0 => SideCondition::Other("nothing, for the empty set"),
        1 => distinct.remove(0),
        _ => SideCondition::All(distinct),
    }
}

/// The index of a judgement as text, given how to `write` a level.
pub fn show_index(index: &Index, write: &mut dyn FnMut(Mention) -> String) -> String {
    match index {
        _ if *index == Index::INFINITY => "⊤".to_owned(),
        Index::Count(count) => count.to_string(),
        Index::Level(level) => write(Mention::Level(*level)),
        Index::Set(members) => {
            let names = Vec::from_iter(members.iter().map(|&level| write(Mention::Level(level))));
            format!("{{{}}}", names.join(", "))
        }
    }
}
