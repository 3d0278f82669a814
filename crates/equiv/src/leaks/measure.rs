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

impl Analysis<'_> {
    /// Bounds the number of results of `target`, which is known to leak. If the bounds do not meet,
    /// also returns the reason.
    pub(super) fn measure(&self, target: Var, limits: &Limits) -> (Measure, Option<String>) {
        let mut measure = Measure::at_least(2);
        let (_, result) = self.program.signature(target);
        let result = self.shapes.facts(self.program.shape(result));
        if result.order > 0 {
            return (measure, Some("the result holds a function".to_owned()));
        }
        let mut reason = self.obstacle(target);
        if reason.is_none() {
            measure.at_most = self.narrow_for_all(target, &mut measure.at_least, limits).ok();
            let limit = format!("`--max-search` allows only {} steps", limits.search);
            let function = self.find_input(target, |it| it.order > 0);
            let untried =
                function.map(|it| format!(", and not every value of {it} may have been tried"));
            reason = Some(limit + &untried.unwrap_or_default());
        }
        // No observer sees more results than their type has values.
        let values = (result.values < u32::MAX).then(|| Count::of(result.values as usize));
        measure.at_most = measure.at_most.into_iter().chain(values).min();
        let reason = reason.filter(|_| measure.exact().is_none());
        (measure, reason)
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

    /// Raises `at_least` to what each observer is shown to tell apart, and returns a bound that no
    /// observer exceeds.
    fn narrow_for_all(&self, target: Var, at_least: &mut Count, limits: &Limits) -> Limited<Count> {
        let mut fuel = Fuel::new(limits);
        let mut observers = Observers::of(self, target, &mut fuel)?.with_unions(target);
        let (mut next, mut at_most) = (observers.next(&mut fuel)?, at_least.clone());
        while let Some(observer) = next {
            next = observers.next(&mut fuel)?;
            // Some fuel is kept for later observers, since the bound must cover them too.
            let mut share = fuel.lend(fuel.left() - next.as_ref().map_or(0, |_| fuel.left() / 4));
            let bounds = self.narrow(target, &observer, at_least, &mut share)?;
            fuel.restore(share);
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
