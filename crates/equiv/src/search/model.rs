//! A model from the solver, and its relevant calls: those that justify the difference.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{Side, descend};

use super::solver::Solver;
use crate::circuit::{Bit, CallId, Gate, GateId};
use crate::fuel::Limited;
use crate::machine::{Machine, NormalForm, NormalFormId, Skolems, Trace};

/// A test that tells the arguments of two calls apart: a path into one argument, down to a tag.
#[derive(Clone)]
pub(crate) struct Observation {
    /// The index of the argument that is tested, counted from the first.
    pub argument: usize,
    pub trace: Trace,
}

pub(crate) struct Model {
    pub(super) solver: Solver,
    /// The relevant calls. The results of all other calls do not affect the difference.
    pub calls: Vec<CallId>,
    /// The observations for calls whose arguments differ only within a function.
    pub(super) observations: FxHashMap<[CallId; 2], Observation>,
    values: FxHashMap<GateId, bool>,
    justified: FxHashSet<GateId>,
}

impl Model {
    /// Makes the model that follows the solutions of a new solver.
    pub(super) fn new() -> Model {
        let (calls, observations, values, justified) = Default::default();
        Model { solver: Solver::new(), calls, observations, values, justified }
    }

    /// Makes the model in which each of the literals `inputs` is true.
    pub(super) fn of(inputs: impl Iterator<Item = Bit>) -> Model {
        Model {
            values: inputs.map(|bit| (bit.gate(), !bit.is_negated())).collect(),
            ..Model::new()
        }
    }

    /// Forgets what was worked out for the solver's previous solution.
    pub(super) fn reset(&mut self) {
        (self.calls, self.observations, self.values, self.justified) = Default::default();
    }

    /// Whether `bit` is true in the model. An input that the solver has never seen counts as true.
    pub fn holds(&mut self, machine: &mut Machine<'_>, bit: Bit) -> Limited<bool> {
        let gate = bit.gate();
        if let Some(known) = self.solver.value(gate).or_else(|| self.values.get(&gate).copied()) {
            return Ok(known != bit.is_negated());
        }
        machine.fuel.spend(2)?;
        let view = machine.circuit.gate(gate);
        let mut holds = |bit| descend(|| self.holds(machine, bit));
        let value = match view {
            Gate::True | Gate::Input(_) => true,
            Gate::And(a, b) => holds(a)? && holds(b)?,
            Gate::Xor(a, b) => holds(a)? != holds(b)?,
            Gate::Mux(condition, yes, no) => {
                let chosen = if holds(condition)? { yes } else { no };
                holds(chosen)?
            }
        };
        self.values.insert(gate, value);
        Ok(value != bit.is_negated())
    }

    /// Returns the summand that the tag `bit` selects in the model.
    pub fn side(&mut self, machine: &mut Machine<'_>, bit: Bit) -> Limited<Side> {
        Ok(if self.holds(machine, bit)? { Side::Left } else { Side::Right })
    }

    /// Returns the summand that `call` gives in the model.
    pub fn result(&mut self, machine: &mut Machine<'_>, call: CallId) -> Limited<Side> {
        self.side(machine, machine.unknowns.calls[call].bit)
    }

    /// Marks as relevant a set of calls that is enough to give `bits` their values.
    pub fn justify(&mut self, machine: &mut Machine<'_>, bits: &[Bit]) -> Limited<()> {
        let mut pending = bits.to_vec();
        while let Some(bit) = pending.pop() {
            machine.fuel.spend(1)?;
            match machine.circuit.gate(bit.gate()) {
                _ if !self.justified.insert(bit.gate()) => {}
                Gate::True => {}
                Gate::Input(call) => self.calls.push(call),
                Gate::And(a, _) if !self.holds(machine, a)? => pending.push(a),
                Gate::And(_, b) if !self.holds(machine, b)? => pending.push(b),
                Gate::And(a, b) | Gate::Xor(a, b) => pending.extend([b, a]),
                Gate::Mux(condition, yes, no) => {
                    pending.extend([self.side(machine, condition)?.pick([yes, no]), condition]);
                }
            }
        }
        Ok(())
    }

    /// Returns the tags in the arguments `list` that lie outside any function,
    /// and marks them relevant.
    pub(super) fn first_order_value(
        &mut self,
        machine: &mut Machine<'_>,
        list: NormalFormId,
    ) -> Limited<Vec<Side>> {
        let (mut tags, mut pending) = (Vec::new(), vec![list]);
        while let Some(normal_form) = pending.pop() {
            machine.fuel.spend(1)?;
            match machine.normal_form_at(normal_form) {
                NormalForm::Pair(halves) => pending.extend(halves),
                NormalForm::Sum(tag, summands) => {
                    let side = self.side(machine, tag)?;
                    self.justify(machine, &[tag])?;
                    tags.push(side);
                    pending.push(side.pick(summands));
                }
                NormalForm::Trivial
                | NormalForm::Function(..)
                | NormalForm::Choice(..)
                | NormalForm::Neutral(..) => {}
            }
        }
        Ok(tags)
    }

    /// Returns an observation for each argument in which two calls differ on `skolems`.
    pub(super) fn observations_on(
        &mut self,
        machine: &mut Machine<'_>,
        calls: [CallId; 2],
        skolems: Skolems,
    ) -> Limited<Vec<Observation>> {
        let mut observations = Vec::new();
        for (argument, comparison) in machine.compare_calls(calls, skolems)?.into_iter().enumerate()
        {
            let trace = machine.trace(comparison, |machine, bit| self.holds(machine, bit))?;
            observations.extend(trace.map(|trace| Observation { argument, trace }));
        }
        Ok(observations)
    }

    /// Returns observations that tell apart two relevant calls with different results. The older
    /// call must come first in `calls`.
    pub fn observations(
        &mut self,
        machine: &mut Machine<'_>,
        calls: [CallId; 2],
    ) -> Limited<Vec<Observation>> {
        match self.observations.get(&calls) {
            Some(observation) => Ok(vec![observation.clone()]),
            None => self.observations_on(machine, calls, Skolems::None),
        }
    }
}
