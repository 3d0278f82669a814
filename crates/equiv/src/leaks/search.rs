//! The search for a leak: self-composition, repeated for each observer that matters.

use bumpalo::Bump;
use sealc_ir::{Level, Limits, Rules, Var};

use super::Analysis;
use super::observers::Observers;
use crate::answer::verdict_of;
use crate::calculus;
use crate::circuit::Bit;
use crate::fuel::{Fuel, Limited};
use crate::machine::{Comparison, Machine, Sight};
use crate::search::difference_where;
use crate::setting::{Inputs, OpeningRule, ProgramId, Setting};
use crate::witness::{Attempt, Builder, Failure};
use crate::{Verdict, Witness};

/// The cost of setting up a search, in steps.
const SETUP_COST: u64 = 64;

/// Makes a machine, and charges it for that.
pub(super) fn new_machine<'a>(
    setting: Setting<'a>,
    arena: &'a Bump,
    mut fuel: Fuel,
) -> Limited<Machine<'a>> {
    fuel.spend(SETUP_COST + setting.programs[0].module.levels.iter().len() as u64 / 16)?;
    Ok(Machine::new(setting, arena, fuel))
}

/// Evaluates `target` once in each run, and returns the comparison of the two results.
pub(super) fn self_composition(machine: &mut Machine<'_>, target: Var) -> Limited<Comparison> {
    let values =
        [machine.global(ProgramId::First, target)?, machine.global(ProgramId::Second, target)?];
    Ok(machine.comparison(values, machine.setting.programs[0].shape_of(target)))
}

impl Analysis<'_> {
    /// Returns the setting in which inputs look alike to `observer`.
    pub(super) fn setting<'a>(&'a self, observer: &'a [Level]) -> Setting<'a> {
        Setting {
            observer,
            inputs: Inputs::LowEquivalent,
            written: &self.program,
            ..Setting::new(&self.shapes, [&self.denotation; 2])
        }
    }

    /// Returns the tags of the values that the policies give on the inputs of the run of `program`.
    pub(super) fn released(
        &self,
        machine: &mut Machine<'_>,
        program: ProgramId,
    ) -> Limited<Vec<Bit>> {
        let mut tags = Vec::new();
        for &policy in self.policies {
            tags.extend(machine.result_tags(program, policy, Sight::Everything)?);
        }
        Ok(tags)
    }

    fn start<'a>(&'a self, target: Var, limits: &'a Limits) -> LeakSearch<'a> {
        let mut share = *limits;
        share.search /= 8;
        LeakSearch {
            analysis: self,
            target,
            limits,
            observer: self.observer.clone(),
            unwitnessed: Vec::new(),
            fuel: Fuel::new(limits),
            spare_fuel: Fuel::new(&share),
        }
    }

    /// Searches for a leak to the program's own observer, provided that no input of `target`
    /// contains a function.
    pub(super) fn search_on_data(&self, target: Var, limits: &Limits) -> Option<Witness> {
        let mut search = self.start(target, limits);
        (self.input_order(target) == 0).then(|| search.search(&self.observer).ok())??
    }

    /// Searches `target` for a leak to the declared observer or a higher one.
    pub(super) fn search(&self, target: Var, limits: &Limits) -> SearchOutcome {
        let mut search = self.start(target, limits);
        let attempt = search.run();
        // A function that is handed a key can tell runs apart in ways that no unknown covers.
        let order = self.input_order(target);
        let has_free_key = order > 0 && self.has_bare_key(target);
        // In a calculus with keys, an inexpressible input may be one that forges a key,
        // which is no leak.
        let has_keys = Rules(self.program.module.dialect()).key().is_some();
        let is_unrelated = matches!(attempt, Err(Failure::Inexpressible)) && !has_keys;
        let verdict = match verdict_of(attempt) {
            // The search is also incomplete for an input that takes a function,
            // which may itself leak.
            Verdict::Alike if order > 1 || has_free_key => Verdict::unknown(
                "no leak was found, but the search is not complete for an input that takes a \
                 function, or for a function beside a key inside a value",
            ),
            verdict => verdict,
        };
        SearchOutcome {
            verdict,
            observer: search.observer,
            unwitnessed: is_unrelated.then_some(search.unwitnessed),
        }
    }
}

/// The result of a search for a leak.
pub(super) struct SearchOutcome {
    pub verdict: Verdict,
    /// The observer who sees the leak, or else the declared observer.
    pub observer: Vec<Level>,
    /// An observer for whom the solver found a real leak, though no witness could be written.
    pub unwitnessed: Option<Vec<Level>>,
}

struct LeakSearch<'a> {
    analysis: &'a Analysis<'a>,
    target: Var,
    limits: &'a Limits,
    /// The declared observer, until one is found who sees a leak.
    observer: Vec<Level>,
    /// The last observer for whom the solver found a difference that could not be written as a
    /// witness.
    unwitnessed: Vec<Level>,
    fuel: Fuel,
    /// The fuel for extra searches, whose failure decides nothing.
    spare_fuel: Fuel,
}

impl LeakSearch<'_> {
    fn run(&mut self) -> Attempt<Option<Witness>> {
        let mut observers = Observers::of(self.analysis, self.target, &mut self.fuel)?;
        let mut outcome = Ok(None);
        while let Some(observer) = observers.next(&mut self.fuel)? {
            match self.search(&observer) {
                Ok(None) => {}
                Ok(leak) => {
                    self.observer = observer;
                    return Ok(leak);
                }
                Err(Failure::Inexpressible) => {
                    (self.unwitnessed, outcome) = (observer, Err(Failure::Inexpressible))
                }
                Err(limit) => return Err(limit),
            }
        }
        outcome
    }

    fn search(&mut self, observer: &[Level]) -> Attempt<Option<Witness>> {
        let (analysis, target, limits) = (self.analysis, self.target, self.limits);
        let dialect = analysis.program.module.dialect();
        let mut setting = analysis.setting(observer);
        let is_built_in = Rules(dialect).is_built_in();
        // Only the calculus's claim says that an input opens less than its observer sees. Do not
        // rely on the claim for a well-typed definition, since a leak there would refute it.
        let is_claimed = calculus::is_secure(dialect) && analysis.rejected.contains(&target);
        if !is_built_in && !is_claimed {
            setting.opening = OpeningRule::Visible;
        }
        let attempt = search_in(analysis, setting, target, &mut self.fuel, limits);
        let may_find_more = match attempt {
            Ok(None) => setting.opening == OpeningRule::Protected,
            Err(Failure::Inexpressible) => true,
            Ok(Some(_)) | Err(Failure::Limit(_)) => false,
        };
        if is_built_in || !may_find_more || analysis.input_order(target) == 0 {
            return attempt;
        }
        // Any inputs that can be written make a valid witness, so try the other opening rule too.
        let other = Setting { opening: setting.opening.other(), ..setting };
        match search_in(analysis, other, target, &mut self.spare_fuel, limits) {
            leak @ Ok(Some(_)) => leak,
            _ => attempt,
        }
    }
}

fn search_in(
    analysis: &Analysis<'_>,
    setting: Setting<'_>,
    target: Var,
    fuel: &mut Fuel,
    limits: &Limits,
) -> Attempt<Option<Witness>> {
    let arena = Bump::new();
    // The fuel is put back below, so a search that passes the limit leaves none.
    let mut machine = new_machine(setting, &arena, fuel.take())?;
    let left = analysis.released(&mut machine, ProgramId::First)?;
    let right = analysis.released(&mut machine, ProgramId::Second)?;
    let equal = Vec::from_iter(left.into_iter().zip(right).map(<[Bit; 2]>::from));
    machine.algebra().assume_equal(&equal)?;
    let comparison = self_composition(&mut machine, target)?;
    let witness = difference_where(&mut machine, comparison, &equal)?.map(|found| {
        Builder::write(&mut machine, found, |it| {
            it.leak(target, analysis.policies)?.confirm(limits)
        })
    });
    *fuel = machine.fuel;
    witness.transpose()
}
