//! The poset that a generic definition is checked in: the declared levels, and a new level for each
//! parameter.
//!
//! If the rules of the calculus compute joins, the join of two parameters must not be some declared
//! level that merely happens to be their only upper bound. The poset then also gets a new level for
//! each join, as low as the conditions allow.

use std::sync::Arc;

use cranelift_entity::{EntityRef, PrimaryMap};
use rustc_hash::FxHashMap;
use sealc_ir::schema::LevelSchema;
use sealc_ir::sugar::{Generic, GenericLevel};
use sealc_ir::{Inference, Level, Levels, Module, Names, Rules, rename_level, rule_set};

use super::level_names::{LevelNames, LevelParameter, level_parameters};

/// Building a poset costs one unit of work for this many pairs of levels.
const PAIRS_PER_UNIT: u64 = 128;

/// A program's poset, extended with levels for the parameters of one definition.
#[derive(Clone)]
pub struct Extension {
    /// The declared levels, then the parameters, then any joins.
    pub levels: Arc<Levels>,
    /// What each new level stands for, in order.
    pub meanings: Arc<[(Level, GenericLevel)]>,
    /// Whether levels were added for the joins of the parameters.
    pub has_joins: bool,
}

/// The reason why a poset cannot be extended.
pub enum ExtensionError {
    /// The conditions put these levels in a cycle.
    Cycle(Vec<Level>),
    /// The poset would have more levels than the limit.
    TooLarge,
}

/// Extends the poset of one program for one generic definition after another.
///
/// A poset takes memory quadratic in its levels, so no definition keeps its own. Only the latest is
/// cached. It is reused for a definition whose parameters and conditions differ only in their
/// names.
#[derive(Default)]
pub struct Extender {
    latest: Option<(Brackets, Extension)>,
    work: u64,
}

/// The numbers of the level parameters, and the conditions on them.
type Brackets = (Vec<usize>, Vec<[Level; 2]>);

impl Extender {
    /// Returns the units of work that all extensions so far have cost.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Extends the poset of `module` with a level for each of `parameters`, up to `most` levels in
    /// all. In `conditions`, the parameters are numbered after the declared levels.
    pub fn extend(
        &mut self,
        module: &Module,
        parameters: &[LevelParameter<'_>],
        conditions: &[[Level; 2]],
        most: u64,
    ) -> Result<Extension, ExtensionError> {
        let declared = &module.levels;
        if parameters.is_empty() {
            return Ok(Extension {
                levels: declared.clone(),
                meanings: [].into(),
                has_joins: false,
            });
        }
        let brackets = (parameters.iter().map(|it| it.number).collect(), conditions.to_vec());
        let mut extension = match self.latest.take().filter(|(latest, _)| *latest == brackets) {
            Some((_, latest)) => {
                let count = latest.levels.iter().len() as u64;
                self.work += count.min(cost(count));
                latest
            }
            None => {
                let built = build(module, &brackets, most);
                self.work = self.work.saturating_add(match &built {
                    Ok(extension) => cost(extension.levels.iter().len() as u64),
                    Err(ExtensionError::Cycle(_)) => declared.iter().len() as u64,
                    Err(ExtensionError::TooLarge) => cost(most),
                });
                built?
            }
        };
        let (names, levels) =
            (LevelNames::new(declared, parameters), Arc::make_mut(&mut extension.levels));
        for level in declared.iter() {
            if levels.name(level) != names.declared(level) {
                rename_level(levels, level, names.declared(level).to_owned());
            }
        }
        for (level, meaning) in &*extension.meanings {
            rename_level(levels, *level, names.of(meaning));
        }
        self.latest = Some((brackets, extension.clone()));
        Ok(extension)
    }

    /// Returns the template of `generic` with the poset that it was checked in, so that it can be
    /// checked again. `names` is the program's table of names.
    pub fn template(&mut self, generic: &Generic<Module>, names: &Names) -> Module {
        let mut template = generic.template.clone();
        template.levels = self.levels_of(generic, names);
        template
    }

    /// Rebuilds the poset that `generic` was checked in. `names` is the program's table of names.
    pub fn levels_of(&mut self, generic: &Generic<Module>, names: &Names) -> Arc<Levels> {
        let parameters = level_parameters(&generic.parameters, names);
        match self.extend(&generic.template, &parameters, &generic.conditions, u64::MAX) {
            Ok(extension) => extension.levels,
            Err(_) => unreachable!("a definition is generic only once its poset has been built"),
        }
    }
}

fn cost(levels: u64) -> u64 {
    levels.saturating_pow(2) / PAIRS_PER_UNIT
}

/// Builds the extension for these parameters and conditions. Its levels have no names yet.
fn build(
    module: &Module,
    (numbers, conditions): &Brackets,
    most: u64,
) -> Result<Extension, ExtensionError> {
    let (declared, rules) = (&module.levels, Rules(module.dialect()));
    let own = declared.iter().map(|it| GenericLevel { declared: Some(it), parameters: Vec::new() });
    let new = numbers.iter().map(|&it| GenericLevel { declared: None, parameters: vec![it] });
    let mut meanings: PrimaryMap<Level, _> = own.chain(new).collect();
    if meanings.len() as u64 > most {
        return Err(ExtensionError::TooLarge);
    }
    let new = Vec::from_iter(meanings.keys().skip(declared.iter().len()));
    let order = |count, chains| {
        Levels::new(vec![String::new(); count], chains).map_err(ExtensionError::Cycle)
    };
    let mut chains =
        Vec::from_iter(declared.chains().iter().cloned().chain(conditions.iter().map(Vec::from)));
    let mut levels = order(meanings.len(), chains.clone())?;
    let is_lacking = rules.check_levels(&levels).is_err();
    if let (true, Some(least)) = (is_lacking, declared.least()) {
        chains.extend(new.iter().map(|&it| vec![least, it]));
        levels = order(meanings.len(), chains.clone())?;
    }
    let has_joins = is_lacking || works_out_joins(module);
    if has_joins {
        let joins = Joins { declared, extended: &levels, new: &new };
        for join in joins.complete(&mut chains, most)? {
            let numbers = join.parameters.iter().map(|&it| meanings[it].parameters[0]).collect();
            meanings.push(GenericLevel { declared: join.declared, parameters: numbers });
        }
        levels = order(meanings.len(), chains)?;
    }
    let meanings = meanings.into_iter().skip(declared.iter().len()).collect();
    Ok(Extension { levels: levels.into(), meanings, has_joins })
}

fn works_out_joins(module: &Module) -> bool {
    let rules = module.dialect().forms().filter_map(|(op, _)| rule_set(module).typing(op));
    let mut levels = rules.flat_map(|rule| rule.conclusion.levels());
    module.dialect().inference == Inference::Subtyping
        || levels.any(|it| matches!(it, LevelSchema::Join(_)))
}

/// A join in normal form: the greatest declared level below it, and all the parameters below it.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Join {
    declared: Option<Level>,
    parameters: Vec<Level>,
}

struct Joins<'a> {
    declared: &'a Levels,
    extended: &'a Levels,
    /// The levels of the parameters in `extended`.
    new: &'a [Level],
}

impl Joins<'_> {
    /// Returns the joins that are not yet levels, in the order of their new ids. Adds the edges
    /// that lead up to each to `chains`.
    fn complete(
        &self,
        chains: &mut Vec<Vec<Level>>,
        most: u64,
    ) -> Result<Vec<Join>, ExtensionError> {
        let none = Join { declared: None, parameters: Vec::new() };
        let mut worklist =
            Vec::from_iter(self.extended.iter().filter_map(|it| Some((self.with(&none, it)?, it))));
        let (mut known, mut added): (FxHashMap<_, _>, _) =
            (worklist.iter().cloned().collect(), Vec::new());
        let mut steps = FxHashMap::<_, Vec<_>>::default();
        for &[low, high] in self.declared.chains().iter().flat_map(|chain| chain.array_windows()) {
            steps.entry(Some(low)).or_default().push(high);
        }
        steps.insert(
            None,
            self.declared
                .iter()
                .filter(|&it| self.declared.below(it).count_ones(..) == 1)
                .collect(),
        );
        while let Some((join, level)) = worklist.pop() {
            for &more in self.new.iter().chain(steps.get(&join.declared).into_iter().flatten()) {
                let Some(larger) = self.with(&join, more).filter(|it| *it != join) else {
                    continue;
                };
                let next = Level::new(self.extended.iter().len() + added.len());
                let above = *known.entry(larger.clone()).or_insert(next);
                chains.push(vec![level, above]);
                if above == next {
                    worklist.push((larger.clone(), next));
                    added.push(larger);
                }
            }
            if known.len() as u64 > most {
                return Err(ExtensionError::TooLarge);
            }
        }
        Ok(added)
    }

    /// Returns the join of `join` and `level`, or `None` if two declared levels in it have no join.
    fn with(&self, join: &Join, level: Level) -> Option<Join> {
        let is_declared = |level: &Level| level.index() < self.declared.iter().len();
        let mut below = self.extended.below(level).ones().map(Level::new).take_while(is_declared);
        let raise = |sum: Option<Level>, it| {
            sum.map_or(Some(it), |sum| self.declared.join(sum, it)).map(Some)
        };
        let declared = match is_declared(&level) {
            true => raise(join.declared, level)?,
            false => below.try_fold(join.declared, raise)?,
        };
        let is_within = |&it: &Level| {
            join.parameters.contains(&it)
                || [level].into_iter().chain(declared).any(|top| self.extended.is_below(it, top))
        };
        Some(Join { declared, parameters: self.new.iter().copied().filter(is_within).collect() })
    }
}
