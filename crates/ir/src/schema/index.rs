//! The index of a typing judgement: the `k` of `e :[k] t`.
//!
//! The index is passed down from the root of a definition. The shared forms leave it unchanged, and
//! a rule may check its premises at another index. Each binder records an index on its variable,
//! which the rule for variables may compare with the index at a use.

use std::sync::Arc;

use super::{LevelSchema, Meta};
use crate::{Level, Levels};

/// The kind of value that indexes a calculus's typing judgement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndexKind {
    /// A level, such as a grade. A definition is checked at the join of the observer's levels.
    Level,
    /// A natural number, such as a time step. A definition is checked at 0.
    Count,
    /// A set of levels. A definition is checked at the observer's set.
    Set,
}

/// The value of the judgement's index at one place in a program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Index {
    /// An index of the kind [`IndexKind::Level`].
    Level(Level),
    /// An index of the kind [`IndexKind::Count`].
    Count(u32),
    /// A set of levels, none of which lies below another.
    Set(Arc<[Level]>),
}

/// An expression for an index, as a rule writes it.
#[derive(Clone, Debug)]
pub enum IndexSchema {
    /// The index of the rule's conclusion.
    Current,
    /// The index that a variable's binder recorded on it.
    Recorded,
    /// An index that depends on nothing, such as the count 0.
    Constant(Index),
    /// A level of the rule, used as an index.
    Level(LevelSchema),
    /// A count plus an offset. A rule that concludes at `n + 1` writes its `n` as the current index
    /// shifted by −1.
    Shifted(Box<IndexSchema>, i64),
    /// The join of two levels, or the union of two sets.
    Join(Box<[IndexSchema; 2]>),
    /// The meet of two levels.
    Meet(Box<[IndexSchema; 2]>),
}

impl Index {
    /// The count that is greater than all others, which a rule writes `⊤`.
    pub const INFINITY: Index = Index::Count(u32::MAX);

    /// Returns the index at which the definitions of a program with this `observer` are checked.
    pub fn initial(kind: IndexKind, levels: &Levels, observer: &[Level]) -> Option<Index> {
        Some(match kind {
            IndexKind::Count => Index::Count(0),
            IndexKind::Set => Index::set(levels, observer),
            IndexKind::Level => {
                let join = |all, &level| levels.join(all, level);
                Index::Level(observer.iter().try_fold(levels.least()?, join)?)
            }
        })
    }

    fn set(levels: &Levels, members: &[Level]) -> Index {
        let mut maximal = Vec::new();
        for &member in members {
            if !levels.is_visible(member, &maximal) {
                maximal.retain(|&other| !levels.is_below(other, member));
                maximal.push(member);
            }
        }
        Index::Set(maximal.into())
    }

    /// Converts this index to the kind of `other`: a level becomes a singleton if `other` is a set.
    pub(crate) fn into_kind_of(self, other: &Index) -> Index {
        match (self, other) {
            (Index::Level(level), Index::Set(_)) => Index::Set([level].into()),
            (index, _) => index,
        }
    }

    /// Returns the levels in the index. A count has none.
    pub fn levels(&self) -> &[Level] {
        match self {
            Index::Level(level) => std::slice::from_ref(level),
            Index::Set(members) => members,
            Index::Count(_) => &[],
        }
    }

    /// Returns whether this index is at or below `other`. A set is if each of its members is at or
    /// below some member of `other`.
    pub fn is_at_most(&self, other: &Index, levels: &Levels) -> bool {
        match (self, other) {
            (Index::Count(low), Index::Count(high)) => low <= high,
            _ => self.levels().iter().all(|&level| levels.is_visible(level, other.levels())),
        }
    }
}

impl IndexSchema {
    /// Evaluates the schema, given the `current` and `recorded` indices. `level` evaluates each
    /// level in it.
    pub(super) fn value(
        &self,
        levels: &Levels,
        known @ [current, recorded]: [Option<&Index>; 2],
        level: &dyn Fn(&LevelSchema) -> Option<Level>,
    ) -> Option<Index> {
        let part = |schema: &IndexSchema| schema.value(levels, known, level);
        Some(match self {
            IndexSchema::Current => current?.clone(),
            IndexSchema::Recorded => recorded?.clone(),
            IndexSchema::Constant(index) => index.clone(),
            IndexSchema::Level(schema) => Index::Level(level(schema)?),
            IndexSchema::Shifted(base, offset) => match part(base)? {
                Index::Count(count) if count < u32::MAX => {
                    Index::Count(u32::try_from(i64::from(count) + offset).ok()?)
                }
                infinite => infinite,
            },
            IndexSchema::Join(both) => match [part(&both[0])?, part(&both[1])?] {
                [Index::Level(a), Index::Level(b)] if !matches!(current, Some(Index::Set(_))) => {
                    Index::Level(levels.join(a, b)?)
                }
                [a, b] => Index::set(levels, &[a.levels(), b.levels()].concat()),
            },
            IndexSchema::Meet(both) => match [part(&both[0])?, part(&both[1])?] {
                [Index::Level(a), Index::Level(b)] => Index::Level(levels.meet(a, b)?),
                _ => return None,
            },
        })
    }

    fn parts(&self) -> &[IndexSchema] {
        match self {
            IndexSchema::Shifted(base, _) => std::slice::from_ref(base),
            IndexSchema::Join(both) | IndexSchema::Meet(both) => &both[..],
            _ => &[],
        }
    }

    /// Returns every level metavariable in the schema.
    pub fn metas(&self) -> Vec<Meta> {
        match self {
            IndexSchema::Level(level) => level.metas(),
            _ => self.parts().iter().flat_map(IndexSchema::metas).collect(),
        }
    }

    /// Returns whether the schema mentions the current index or a variable's recorded index.
    pub fn is_relative(&self) -> bool {
        matches!(self, IndexSchema::Current | IndexSchema::Recorded)
            || self.parts().iter().any(IndexSchema::is_relative)
    }
}
