//! What an observer sees: the levels below its own, and in some calculi their joins.

use rustc_hash::FxHashSet;
use sealc_ir::{Level, LevelSet, LevelSets, Module, Rules, rule_set};

use crate::calculus::{has_equivalence, has_qualifiers};
use crate::program::Capability;

/// Returns the levels of the program's observer: the declared ones, the level of each assumed key,
/// and the least level if everyone sees it. In a calculus whose observer is a single level, the
/// result is the join of those.
pub fn observer(module: &Module) -> Vec<Level> {
    let keys = module.assumptions().filter_map(|var| match Capability::of(module, var)? {
        Capability::Key(level) => Some(level),
        Capability::Coercion { .. } => None,
    });
    let is_one_level = Rules(module.dialect()).observer_is_one_level();
    // A type with no qualifier has the least level, so everyone sees that level. SLam is left out,
    // because it takes the observer of its translation.
    let is_qualified = has_qualifiers(module.dialect()) && has_equivalence(module.dialect());
    let is_least_public = is_one_level || is_qualified || rule_set(module).is_least_public;
    let public = module.levels.least().filter(|_| is_least_public);
    let (all, mut seen) =
        (module.observer.iter().copied().chain(keys).chain(public), FxHashSet::default());
    let levels = Vec::from_iter(all.filter(|&level| seen.insert(level)));
    if !is_one_level {
        return levels;
    }
    let mut sets = LevelSets::new(&module.levels);
    let declared = sets.visible_to(&levels);
    let visible = with_joins(module, &mut sets, declared);
    sets.maximal(visible).collect()
}

/// Closes the set `visible` under joins, in a calculus whose observer is a single level. In any
/// other calculus it returns `visible` as it is.
pub(crate) fn with_joins(module: &Module, sets: &mut LevelSets<'_>, visible: LevelSet) -> LevelSet {
    if !Rules(module.dialect()).observer_is_one_level() {
        return visible;
    }
    let join = sets.maximal(visible).reduce(|a, b| module.levels.join(a, b).unwrap_or(a));
    join.map_or(visible, |level| sets.raise(visible, level))
}

/// Returns the levels that are visible under a label at `level`, if `visible` are so outside it.
pub(crate) fn raise(
    module: &Module,
    sets: &mut LevelSets<'_>,
    visible: LevelSet,
    level: Level,
) -> LevelSet {
    let raised = sets.raise(visible, level);
    with_joins(module, sets, raised)
}
