//! Enumerates the observers that a definition must be checked for.

use rustc_hash::FxHashSet;
use sealc_ir::{Level, LevelSet, LevelSets, Var};

use super::Analysis;
use crate::fuel::{Fuel, Limited};
use crate::shape::Shape;
use crate::visibility;

/// Yields one observer from each class that the types of a definition distinguish, from the
/// declared observer upwards.
pub(super) struct Observers<'a> {
    analysis: &'a Analysis<'a>,
    sets: LevelSets<'a>,
    found: Vec<LevelSet>,
    seen: FxHashSet<LevelSet>,
    /// How many of `found` have been yielded.
    yielded: usize,
    /// The levels that are added to each yielded observer in order to find higher ones.
    raising_levels: Vec<Level>,
}

impl<'a> Observers<'a> {
    pub fn of(analysis: &'a Analysis<'a>, target: Var, fuel: &mut Fuel) -> Limited<Self> {
        let sets = LevelSets::new(&analysis.program.module.levels);
        // A function that a higher observer passes in can open more labels. So if an input is a
        // function, every observer counts, and not only those who see a tag of the result.
        let raising_levels =
            if analysis.input_order(target) > 0 { analysis.levels(target) } else { vec![] };
        let (found, seen) = Default::default();
        let mut observers = Observers { analysis, sets, found, seen, yielded: 0, raising_levels };
        observers.find_least_observers_of_tags(target, fuel)?;
        Ok(observers)
    }

    /// Also yields the observers who see several tags of the result of `target` at once. Whether it
    /// leaks does not depend on them, but how much does.
    pub fn with_unions(mut self, target: Var) -> Self {
        let (shapes, mut shape) = (&self.analysis.shapes, self.analysis.shape_of(target));
        let mut levels = std::mem::take(&mut self.raising_levels);
        loop {
            shape = match shapes.view(shape) {
                Shape::Label(level, content) => {
                    levels.push(level);
                    content
                }
                Shape::Thunk(result) | Shape::Fun(_, result) => result,
                _ => break,
            };
        }
        levels.extend(shapes.levels([shape]));
        Observers { raising_levels: levels, ..self }
    }

    /// Returns the levels of the next observer, or `None` after the last.
    pub fn next(&mut self, fuel: &mut Fuel) -> Limited<Option<Vec<Level>>> {
        if let Some(&last) = self.yielded.checked_sub(1).and_then(|last| self.found.get(last)) {
            for index in 0..self.raising_levels.len() {
                let higher = self.raise(last, self.raising_levels[index], fuel)?;
                self.found.extend(self.seen.insert(higher).then_some(higher));
            }
        }
        self.yielded += 1;
        Ok(self.found.get(self.yielded - 1).map(|&visible| self.sets.maximal(visible).collect()))
    }

    fn raise(&mut self, visible: LevelSet, level: Level, fuel: &mut Fuel) -> Limited<LevelSet> {
        let module = self.analysis.program.module;
        fuel.spend(Fuel::ENTRY + module.levels.iter().len() as u64 / 256)?;
        Ok(visibility::raise(module, &mut self.sets, visible, level))
    }

    /// Finds, for each tag in the result, the least observer who sees it. The lowest come first.
    fn find_least_observers_of_tags(&mut self, target: Var, fuel: &mut Fuel) -> Limited<()> {
        let (declared, mut visited) =
            (self.sets.visible_to(&self.analysis.observer), FxHashSet::default());
        let mut pending = vec![(self.analysis.shape_of(target), declared)];
        while let Some((shape, visible)) = pending.pop() {
            fuel.spend(Fuel::ENTRY)?;
            match self.analysis.shapes.view(shape) {
                _ if !visited.insert((shape, visible)) => {}
                Shape::Label(level, content) => {
                    pending.push((content, self.raise(visible, level, fuel)?))
                }
                Shape::Thunk(result) | Shape::Fun(_, result) => pending.push((result, visible)),
                Shape::Pair(a, b) => pending.extend([(b, visible), (a, visible)]),
                Shape::Sum(a, b) => {
                    self.seen.insert(visible);
                    pending.extend([(b, visible), (a, visible)]);
                }
                Shape::Unit | Shape::Key(_) | Shape::Opaque => {}
            }
        }
        self.found.extend(&self.seen);
        self.found.sort_by_cached_key(|&set| (self.sets.bits(set).count_ones(..), set.as_u32()));
        Ok(())
    }
}
