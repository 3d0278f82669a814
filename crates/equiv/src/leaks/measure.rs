//! The size of a leak: the most results that any one observer can tell apart, among inputs that
//! look alike to that observer.

use bumpalo::Bump;
use sealc_ir::{Level, Limits, Rules, Var};

use super::Analysis;
use super::observers::Observers;
use super::search::new_machine;
use crate::count::{self, Bounds, Channel, Count, Measure};
use crate::fuel::{Fuel, Limited};
use crate::machine::Sight;
use crate::setting::ProgramId;

/// The size of a leak, with what the user should know about it.
pub(super) struct Measurement {
    pub measure: Measure,
    /// The first observer who was shown to reach the lower bound, if that is more than two.
    pub observer: Option<Vec<Level>>,
    /// Why the bounds do not meet, if they do not.
    pub obstacle: Option<String>,
}

impl Measurement {
    /// Returns what is known of any leak: that it has at least two results.
    pub fn of_leak() -> Measurement {
        Measurement { measure: Measure::at_least(2), observer: None, obstacle: None }
    }
}

impl Analysis<'_> {
    /// Bounds the number of results of `target`, which is known to leak.
    pub(super) fn measure(&self, target: Var, limits: &Limits) -> Measurement {
        let mut found = Measurement::of_leak();
        let (_, result) = self.program.signature(target);
        let result = self.shapes.facts(self.program.shape(result));
        if result.order > 0 {
            return Measurement {
                obstacle: Some("the result holds a function".to_owned()),
                ..found
            };
        }
        let mut reason = self.obstacle(target);
        if reason.is_none() {
            found.measure.at_most = self.narrow_for_all(target, &mut found, limits).ok();
            let limit = format!("`--max-search` allows only {} steps", limits.search);
            let function = self.find_input(target, |it| it.order > 0);
            let untried =
                function.map(|it| format!(", and not every value of {it} may have been tried"));
            reason = Some(limit + &untried.unwrap_or_default());
        }
        // No observer sees more results than their type has values.
        let values = (result.values < u32::MAX).then(|| Count::of(result.values as usize));
        found.measure.at_most = found.measure.at_most.into_iter().chain(values).min();
        Measurement { obstacle: reason.filter(|_| found.measure.exact().is_none()), ..found }
    }

    /// Says why the unknowns may not be exactly the inputs that can be written, if that is so.
    fn obstacle(&self, target: Var) -> Option<String> {
        let is_built_in = Rules(self.program.module.dialect()).is_built_in();
        let describe = |input: Option<String>, fault| Some(format!("{} {fault}", input?));
        let function = self.find_input(target, |it| it.order > 0 && !is_built_in);
        describe(self.find_input(target, |it| it.order > 1), "takes a function")
            .or(describe(self.find_input(target, |it| it.has_bare_key), "holds a key"))
            .or(describe(function, "holds a function, in a calculus that is not built in"))
            .or((self.has_bare_key(target) && self.input_order(target) > 0)
                .then(|| "an input is a function, and the result holds a key".to_owned()))
    }

    /// Raises the lower bound of `found` to what each observer is shown to tell apart, and returns a
    /// bound that no observer exceeds.
    fn narrow_for_all(
        &self,
        target: Var,
        found: &mut Measurement,
        limits: &Limits,
    ) -> Limited<Count> {
        let (mut fuel, at_least) = (Fuel::new(limits), &mut found.measure.at_least);
        let mut observers = Observers::of(self, target, &mut fuel)?.with_unions(target);
        let (mut next, mut at_most) = (observers.next(&mut fuel)?, at_least.clone());
        while let Some(observer) = next {
            next = observers.next(&mut fuel)?;
            // Some fuel is kept for later observers, since the bound must cover them too.
            let mut share = fuel.lend(fuel.left() - next.as_ref().map_or(0, |_| fuel.left() / 4));
            let bounds = self.narrow(target, &observer, at_least, &mut share)?;
            fuel.restore(share);
            if bounds.at_least > *at_least {
                found.observer = Some(observer);
            }
            (*at_least, at_most) = (bounds.at_least, at_most.max(bounds.at_most));
        }
        Ok(at_most)
    }

    /// Bounds the greater of `known` and the number of results that `observer` can tell apart.
    fn narrow(
        &self,
        target: Var,
        observer: &[Level],
        known: &Count,
        fuel: &mut Fuel,
    ) -> Limited<Bounds> {
        let arena = Bump::new();
        let mut machine = new_machine(self.setting(observer), &arena, *fuel)?;
        let results = machine.result_tags(ProgramId::First, target, Sight::Observer)?;
        let released = self.released(&mut machine, ProgramId::First)?;
        let bounds = count::capacity(&mut machine, Channel { results, released }, known)?;
        *fuel = machine.fuel;
        Ok(bounds)
    }
}
