//! Hash-consed sets of levels, so that a set per node costs four bytes however many levels exist.

use cranelift_entity::{EntityRef, entity_impl};
use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::{Level, Levels};

/// A set of levels in a [`LevelSets`]. Equal sets have equal ids.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct LevelSet(u32);
entity_impl!(LevelSet, "set");

impl LevelSet {
    /// The set of no levels.
    pub const EMPTY: LevelSet = LevelSet(0);
}

/// An operation on sets with its arguments, as a key for memoisation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Single(Level),
    Below(Level),
    Union(LevelSet, LevelSet),
    Intersection(LevelSet, LevelSet),
    Difference(LevelSet, LevelSet),
}

/// A table of interned sets of levels from one poset. Every operation is memoised.
pub struct LevelSets<'l> {
    levels: &'l Levels,
    sets: IndexSet<FixedBitSet, FxBuildHasher>,
    memo: FxHashMap<Operation, LevelSet>,
    all: LevelSet,
}

impl<'l> LevelSets<'l> {
    /// Creates a table for sets of `levels`.
    pub fn new(levels: &'l Levels) -> Self {
        let mut sets = IndexSet::default();
        let mut bits = FixedBitSet::with_capacity(levels.iter().len());
        sets.insert(bits.clone());
        bits.insert_range(..);
        let all = LevelSet::new(sets.insert_full(bits).0);
        LevelSets { levels, sets, memo: FxHashMap::default(), all }
    }

    /// Returns the set of all levels.
    pub fn all(&self) -> LevelSet {
        self.all
    }

    /// Returns the set that contains only `level`.
    pub fn single(&mut self, level: Level) -> LevelSet {
        self.make(Operation::Single(level))
    }

    /// Returns the levels at or below `level`.
    pub fn below(&mut self, level: Level) -> LevelSet {
        self.make(Operation::Below(level))
    }

    /// Returns `visible` together with `level` and every level below it.
    pub fn raise(&mut self, visible: LevelSet, level: Level) -> LevelSet {
        let below = self.below(level);
        self.union(visible, below)
    }

    /// Returns the levels that `observer` sees.
    pub fn visible_to(&mut self, observer: &[Level]) -> LevelSet {
        observer.iter().fold(LevelSet::EMPTY, |visible, &level| self.raise(visible, level))
    }

    /// Returns the levels in either set.
    #[inline]
    pub fn union(&mut self, a: LevelSet, b: LevelSet) -> LevelSet {
        match (a, b) {
            (LevelSet::EMPTY, other) | (other, LevelSet::EMPTY) => other,
            _ if a == b => a,
            _ => self.make(Operation::Union(a, b)),
        }
    }

    /// Returns the levels in both sets.
    #[inline]
    pub fn intersection(&mut self, a: LevelSet, b: LevelSet) -> LevelSet {
        match (a, b) {
            (LevelSet::EMPTY, _) | (_, LevelSet::EMPTY) => LevelSet::EMPTY,
            _ => self.make(Operation::Intersection(a, b)),
        }
    }

    /// Returns the levels in `a` but not in `b`.
    #[inline]
    pub fn difference(&mut self, a: LevelSet, b: LevelSet) -> LevelSet {
        match (a, b) {
            (LevelSet::EMPTY, _) | (_, LevelSet::EMPTY) => a,
            _ => self.make(Operation::Difference(a, b)),
        }
    }

    /// Returns whether `level` is in `set`.
    pub fn contains(&self, set: LevelSet, level: Level) -> bool {
        self.bits(set).contains(level.index())
    }

    /// Returns the members of `set`, as a set of indices.
    pub fn bits(&self, set: LevelSet) -> &FixedBitSet {
        &self.sets[set.index()]
    }

    /// Returns the members of `set` that lie below no other member, in the order of declaration.
    pub fn maximal(&self, set: LevelSet) -> impl Iterator<Item = Level> {
        let bits = self.bits(set);
        let is_maximal =
            move |&level: &Level| self.levels.above(level).intersection_count(bits) == 1;
        // Levels are mostly declared upward, so going backward rules out most members cheaply.
        let (mut covered, mut candidates) = (FixedBitSet::with_capacity(bits.len()), Vec::new());
        for level in bits.ones().rev().map(Level::new) {
            if !covered.contains(level.index()) {
                covered.union_with(self.levels.below(level));
                candidates.push(level);
            }
        }
        candidates.into_iter().rev().filter(is_maximal)
    }

    fn make(&mut self, operation: Operation) -> LevelSet {
        if let Some(&known) = self.memo.get(&operation) {
            return known;
        }
        let mut bits = FixedBitSet::with_capacity(self.levels.iter().len());
        match operation {
            Operation::Single(level) => bits.insert(level.index()),
            Operation::Below(level) => bits.union_with(self.levels.below(level)),
            Operation::Union(a, b) => bits = self.bits(a) | self.bits(b),
            Operation::Intersection(a, b) => bits = self.bits(a) & self.bits(b),
            Operation::Difference(a, b) => {
                bits.union_with(self.bits(a));
                bits.difference_with(self.bits(b));
            }
        }
        let set = LevelSet::new(self.sets.insert_full(bits).0);
        self.memo.insert(operation, set);
        set
    }
}
