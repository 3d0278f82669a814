//! Enumerates the observers that a definition must be checked for.

use rustc_hash::FxHashSet;
use sealc_ir::{Level, LevelSet, LevelSets, Var};

use super::Analysis;
use crate::shape::Shape;
use crate::sight;
use crate::table::{Fuel, Limited};

/// Yields one observer from each class that the types of a definition distinguish, from the
/// declared observer upwards.
pub(super) struct Observers<'a> {
    analysis: &'a Analysis<'a>,
    sets: LevelSets<'a>,
    found: Vec<LevelSet>,
    seen: FxHashSet<LevelSet>,
    /// How many of `found` have been yielded.
    given: usize,
    /// The levels that are added to each yielded observer in order to find higher ones.
    more: Vec<Level>,
}

impl<'a> Observers<'a> {
    pub fn of(analysis: &'a Analysis<'a>, target: Var, fuel: &mut Fuel) -> Limited<Self> {
        let sets = LevelSets::new(&analysis.subject.module.levels);
        // A function that a higher observer passes in can open more labels. So if an input is a
        // function, every observer counts, and not only those who see a tag of the result.
        let more = if analysis.input_order(target) > 0 { analysis.levels(target) } else { vec![] };
        let (found, seen) = Default::default();
        let mut observers = Observers { analysis, sets, found, seen, given: 0, more };
        observers.find_those_of_tags(target, fuel)?;
        Ok(observers)
    }

    /// Returns the levels of the next observer, or `None` after the last.
    pub fn next(&mut self, fuel: &mut Fuel) -> Limited<Option<Vec<Level>>> {
        if let Some(&last) = self.given.checked_sub(1).and_then(|last| self.found.get(last)) {
            for index in 0..self.more.len() {
                let higher = self.raise(last, self.more[index], fuel)?;
                self.found.extend(self.seen.insert(higher).then_some(higher));
            }
        }
        self.given += 1;
        Ok(self.found.get(self.given - 1).map(|&visible| self.sets.maximal(visible).collect()))
    }

    fn raise(&mut self, visible: LevelSet, level: Level, fuel: &mut Fuel) -> Limited<LevelSet> {
        let module = self.analysis.subject.module;
        fuel.spend(Fuel::ENTRY + module.levels.iter().len() as u64 / 256)?;
        Ok(sight::raise(module, &mut self.sets, visible, level))
    }

    /// Finds, for each tag in the result, the least observer who sees it. The lowest come first.
    fn find_those_of_tags(&mut self, target: Var, fuel: &mut Fuel) -> Limited<()> {
        let (declared, mut visited) =
            (self.sets.visible_to(&self.analysis.observer), FxHashSet::default());
        let mut later = vec![(self.analysis.shape_of(target), declared)];
        while let Some((shape, visible)) = later.pop() {
            fuel.spend(Fuel::ENTRY)?;
            match self.analysis.shapes.view(shape) {
                _ if !visited.insert((shape, visible)) => {}
                Shape::Label(level, content) => {
                    later.push((content, self.raise(visible, level, fuel)?))
                }
                Shape::Thunk(result) | Shape::Fun(_, result) => later.push((result, visible)),
                Shape::Pair(a, b) => later.extend([(b, visible), (a, visible)]),
                Shape::Sum(a, b) => {
                    self.seen.insert(visible);
                    later.extend([(b, visible), (a, visible)]);
                }
                Shape::Unit | Shape::Key(_) | Shape::Opaque => {}
            }
        }
        self.found.extend(&self.seen);
        self.found.sort_by_cached_key(|&set| (self.sets.bits(set).count_ones(..), set.as_u32()));
        Ok(())
    }
}
