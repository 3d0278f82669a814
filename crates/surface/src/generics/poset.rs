//! The poset that a generic definition is checked in: the declared levels, and a new one for each
//! parameter.
//!
//! A calculus whose rules work out joins must not find one by accident, such as the only common
//! upper bound. So there the poset also gets a new level for each join, which is as low as it can
//! be.

use std::sync::Arc;

use cranelift_entity::{EntityRef, PrimaryMap};
use rustc_hash::FxHashMap;
use sealc_ir::schema::LevelSchema;
use sealc_ir::sugar::GenericLevel;
use sealc_ir::{Inference, Level, Levels, Module, Rules, book};

/// A poset with levels for parameters.
pub struct Extension {
    /// The declared levels, then the parameters, then any joins.
    pub levels: Arc<Levels>,
    /// What each stands for.
    pub meanings: PrimaryMap<Level, GenericLevel>,
    /// Whether it has the joins.
    pub has_joins: bool,
}

/// Why there is no extension.
pub enum Flaw {
    /// The conditions put these levels in a circle.
    Cycle(Vec<Level>),
    /// It would have more levels than the limit.
    TooLarge,
}

/// The poset of `module` with the level `parameters`, each with its name and its number among all
/// parameters. In `conditions` they follow the declared levels.
pub fn extend(
    module: &Module,
    parameters: &[(String, usize)],
    conditions: &[[Level; 2]],
    most: u64,
) -> Result<Extension, Flaw> {
    let (declared, rules) = (&module.levels, Rules(module.dialect()));
    let own = declared.iter().map(|it| GenericLevel { declared: Some(it), parameters: Vec::new() });
    let new = parameters
        .iter()
        .map(|&(_, number)| GenericLevel { declared: None, parameters: vec![number] });
    let mut meanings: PrimaryMap<Level, _> = own.chain(new).collect();
    if parameters.is_empty() {
        return Ok(Extension { levels: declared.clone(), meanings, has_joins: false });
    }
    if meanings.len() as u64 > most {
        return Err(Flaw::TooLarge);
    }
    let new = Vec::from_iter(meanings.keys().skip(declared.iter().len()));
    let mut names = Vec::from_iter(declared.iter().map(|it| declared.name(it).to_owned()));
    names.extend(parameters.iter().map(|(name, _)| name.clone()));
    let mut chains =
        Vec::from_iter(declared.chains().iter().cloned().chain(conditions.iter().map(Vec::from)));
    let mut levels = Levels::new(names.clone(), chains.clone()).map_err(Flaw::Cycle)?;
    let is_lacking = rules.check_levels(&levels).is_err();
    if let (true, Some(least)) = (is_lacking, declared.least()) {
        chains.extend(new.iter().map(|&it| vec![least, it]));
        levels = Levels::new(names.clone(), chains.clone()).map_err(Flaw::Cycle)?;
    }
    let has_joins = is_lacking || works_out_joins(module);
    if has_joins {
        let joins = Joins { declared, extended: &levels, new: &new };
        for join in joins.complete(&mut chains, most)? {
            let bound = join.declared.filter(|&it| Some(it) != declared.least());
            let parts = join.parameters.iter().copied().chain(bound).map(|it| levels.name(it));
            names.push(format!("({})", Vec::from_iter(parts).join(" + ")));
            let numbers = join.parameters.iter().map(|&it| meanings[it].parameters[0]).collect();
            meanings.push(GenericLevel { declared: join.declared, parameters: numbers });
        }
        levels = Levels::new(names, chains).map_err(Flaw::Cycle)?;
    }
    Ok(Extension { levels: levels.into(), meanings, has_joins })
}

fn works_out_joins(module: &Module) -> bool {
    let rules = module.dialect().forms().filter_map(|(op, _)| book(module).typing(op));
    let mut levels = rules.flat_map(|rule| rule.conclusion.levels());
    module.dialect().inference == Inference::Subtyping
        || levels.any(|it| matches!(it, LevelSchema::Join(_)))
}

/// A join, with all that the conditions put below it.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Join {
    declared: Option<Level>,
    parameters: Vec<Level>,
}

struct Joins<'a> {
    declared: &'a Levels,
    extended: &'a Levels,
    /// The parameters.
    new: &'a [Level],
}

impl Joins<'_> {
    /// The joins that are no level yet, in order. The steps up to each are added to `chains`.
    fn complete(&self, chains: &mut Vec<Vec<Level>>, most: u64) -> Result<Vec<Join>, Flaw> {
        let none = Join { declared: None, parameters: Vec::new() };
        let mut later =
            Vec::from_iter(self.extended.iter().filter_map(|it| Some((self.with(&none, it)?, it))));
        let (mut known, mut added): (FxHashMap<_, _>, _) =
            (later.iter().cloned().collect(), Vec::new());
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
        while let Some((join, level)) = later.pop() {
            for &more in self.new.iter().chain(steps.get(&join.declared).into_iter().flatten()) {
                let Some(larger) = self.with(&join, more).filter(|it| *it != join) else {
                    continue;
                };
                let next = Level::new(self.extended.iter().len() + added.len());
                let above = *known.entry(larger.clone()).or_insert(next);
                chains.push(vec![level, above]);
                if above == next {
                    later.push((larger.clone(), next));
                    added.push(larger);
                }
            }
            if known.len() as u64 > most {
                return Err(Flaw::TooLarge);
            }
        }
        Ok(added)
    }

    /// The join of `join` and `level`, unless that needs one that the declared levels lack.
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
