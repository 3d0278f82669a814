//! What an observer sees: the levels below its own, and in some calculi their joins.

use rustc_hash::FxHashSet;
use sealc_ir::{Level, LevelSet, LevelSets, Module, Rules, rule_set};

use crate::subject::{Authority, has_equivalence, has_qualifiers};

/// The declared observer, with the level of each assumed key, and any that everyone sees. Where an
/// observer is one level, it is the join of those, and the least level if there are none.
pub fn observer(module: &Module) -> Vec<Level> {
    let keys = module.assumptions().filter_map(|var| match Authority::of(module, var)? {
        Authority::Key(level) => Some(level),
        Authority::Coercion { .. } => None,
    });
    let is_one_level = Rules(module.dialect()).observer_is_one_level();
    // A type with no qualifier has the least level. SLam's own observer is that of its image.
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

/// All that is seen by whoever sees `visible`. An observer who is one level also sees its join.
pub(crate) fn with_joins(module: &Module, sets: &mut LevelSets<'_>, visible: LevelSet) -> LevelSet {
    if !Rules(module.dialect()).observer_is_one_level() {
        return visible;
    }
    let join = sets.maximal(visible).reduce(|a, b| module.levels.join(a, b).unwrap_or(a));
    join.map_or(visible, |level| sets.raise(visible, level))
}

/// All that is seen under a label at `level` by whoever sees `visible` outside it.
pub(crate) fn raise(
    module: &Module,
    sets: &mut LevelSets<'_>,
    visible: LevelSet,
    level: Level,
) -> LevelSet {
    let raised = sets.raise(visible, level);
    with_joins(module, sets, raised)
}
