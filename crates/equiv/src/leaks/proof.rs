//! Noninterference without the theorem: the fundamental lemma, proved for one definition at a time.
//!
//! A definition is *proved* if, for each observer, the solver shows it related to itself. It then
//! counts as one more unknown input of the definitions that use it, so a whole program takes linear
//! time. A failed proof shows nothing, since an unknown may do what the definition never would.

use bumpalo::Bump;
use sealc_ir::{EntitySet, Limits, Var, sizes};

use super::Analysis;
use super::observers::Observers;
use super::search::{new_machine, self_composition};
use crate::fuel::{Fuel, Limited};
use crate::search::difference;
use crate::setting::{Inputs, OpeningRule, Setting};

/// The steps that a quick proof may take for any definition.
const QUICK_STEPS: u64 = 100_000;

/// The further steps that a quick proof may take for each node of the definition.
const QUICK_STEPS_PER_NODE: u64 = 500;

impl Analysis<'_> {
    /// Returns the definitions that a quick proof shows not to leak, among `targets` and what they
    /// depend on. A proof is tried only for a definition that keeps the level rules and
    /// `is_described`.
    pub(super) fn prove_quickly(
        &self,
        targets: &[Var],
        is_described: impl Fn(Var) -> bool,
        limits: &Limits,
    ) -> EntitySet<Var> {
        let module = self.denotation.module;
        let (needed, sizes) = (self.denotation.reach(targets), sizes(module));
        let mut proved = EntitySet::new();
        for (var, body) in module.definitions().filter(|(var, _)| needed.contains(var)) {
            let (mut share, nodes) = (*limits, u64::from(sizes[body]));
            share.search = limits.search.min(QUICK_STEPS + QUICK_STEPS_PER_NODE * nodes);
            if is_described(var) && self.prove(var, &proved, &share) == Ok(true) {
                proved.insert(var);
            }
        }
        proved
    }

    /// Whether `target` keeps the level rules and is related to itself, given that the definitions
    /// in `proved` are.
    pub(super) fn prove(
        &self,
        target: Var,
        proved: &EntitySet<Var>,
        limits: &Limits,
    ) -> Limited<bool> {
        if self.rejected.contains(&target) || self.has_bare_key(target) {
            return Ok(false);
        }
        if !self.has_label(target) {
            return Ok(true);
        }
        let mut fuel = Fuel::new(limits);
        let mut observers = Observers::of(self, target, &mut fuel)?;
        while let Some(observer) = observers.next(&mut fuel)? {
            let setting = Setting {
                observer: &observer,
                opening: OpeningRule::Visible,
                inputs: Inputs::Related(proved),
                ..Setting::new(&self.shapes, [&self.denotation; 2])
            };
            let arena = Bump::new();
            let mut machine = new_machine(setting, &arena, fuel)?;
            let whole = self_composition(&mut machine, target)?;
            for comparison in machine.with_obligations(whole)? {
                if difference(&mut machine, comparison)?.is_some() {
                    return Ok(false);
                }
            }
            fuel = machine.fuel;
        }
        Ok(true)
    }
}
