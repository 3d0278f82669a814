//! The index of a typing judgement: the `k` of `e :[k] t`.
//!
//! It flows from the top of a definition down. The shared forms pass it on unchanged, a rule may give
//! its premises another, and a binder records it on its variable.

use std::sync::Arc;

use super::{LevelSchema, Meta};
use crate::{Level, Levels};

/// What the index of a calculus's judgement is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndexKind {
    /// A level, such as a grade. A definition has the join of the observer's levels.
    Level,
    /// A count, such as a time. A definition has 0.
    Count,
    /// A set of levels. A definition has the observer's.
    Set,
}

/// The index at one place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Index {
    /// A level.
    Level(Level),
    /// A count.
    Count(u32),
    /// A set of levels, none of which lies below another.
    Set(Arc<[Level]>),
}

/// An index in a rule.
#[derive(Clone, Debug)]
pub enum IndexSchema {
    /// The index of the rule's conclusion.
    Current,
    /// The index that a variable's binder recorded on it.
    Recorded,
    /// An index that depends on nothing, such as the count 0.
    Constant(Index),
    /// A level of the rule.
    Level(LevelSchema),
    /// `n + 1`, or the `n` of a rule that concludes at `n + 1`.
    Shifted(Box<IndexSchema>, i64),
    /// The join of two levels, or the union of two sets.
    Join(Box<[IndexSchema; 2]>),
    /// The meet of two levels.
    Meet(Box<[IndexSchema; 2]>),
}

impl Index {
    /// The count that is greater than all others, which a rule writes `⊤`.
    pub const INFINITY: Index = Index::Count(u32::MAX);

    /// The index at which the definitions of a program with this `observer` are checked.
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

    /// This index in a judgement that has `other`. Among sets, a lone level is the set that holds it.
    pub(crate) fn like(self, other: &Index) -> Index {
        match (self, other) {
            (Index::Level(level), Index::Set(_)) => Index::Set([level].into()),
            (index, _) => index,
        }
    }

    /// The levels that it consists of. A count has none.
    pub fn levels(&self) -> &[Level] {
        match self {
            Index::Level(level) => std::slice::from_ref(level),
            Index::Set(members) => members,
            Index::Count(_) => &[],
        }
    }

    /// Whether it lies at or below `other`. A set does if each of its members lies below one of `other`.
    pub fn is_at_most(&self, other: &Index, levels: &Levels) -> bool {
        match (self, other) {
            (Index::Count(low), Index::Count(high)) => low <= high,
            _ => self.levels().iter().all(|&level| levels.is_visible(level, other.levels())),
        }
    }
}

impl IndexSchema {
    /// The index, given the current and the recorded one and the value of each `level`.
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

    /// Every metavariable for a level.
    pub fn metas(&self) -> Vec<Meta> {
        match self {
            IndexSchema::Level(level) => level.metas(),
            _ => self.parts().iter().flat_map(IndexSchema::metas).collect(),
        }
    }

    /// Whether it depends on the index of a judgement.
    pub fn is_relative(&self) -> bool {
        matches!(self, IndexSchema::Current | IndexSchema::Recorded)
            || self.parts().iter().any(IndexSchema::is_relative)
    }
}
