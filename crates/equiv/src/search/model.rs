//! A solution of the solver, and the calls that its difference rests on.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{Side, descend};

use super::solver::Solver;
use crate::circuit::{Bit, Gate, GateId};
use crate::machine::{Arguments, CallId, Machine, Print, PrintId, Trace};
use crate::table::Limited;

/// How a function tells the arguments of two calls apart.
#[derive(Clone)]
pub(crate) struct Probe {
    /// The argument that it looks at, from the first.
    pub argument: usize,
    pub trace: Trace,
}

pub(crate) struct Model {
    pub(super) solver: Solver,
    /// The calls whose results matter. All others may give anything.
    pub calls: Vec<CallId>,
    /// The probes for calls whose arguments differ only within a function.
    pub(super) probes: FxHashMap<[CallId; 2], Probe>,
    values: FxHashMap<GateId, bool>,
    relied_on: FxHashSet<GateId>,
}

impl Model {
    /// The last solution of `solver`.
    pub(super) fn new(solver: Solver) -> Model {
        let (calls, probes, values, relied_on) = Default::default();
        Model { solver, calls, probes, values, relied_on }
    }

    /// Whether `bit` is set. An input that the solver does not know of is.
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

    /// The summand that the tag `bit` selects.
    pub fn side(&mut self, machine: &mut Machine<'_>, bit: Bit) -> Limited<Side> {
        Ok(if self.holds(machine, bit)? { Side::Left } else { Side::Right })
    }

    /// The summand that `call` gives.
    pub fn result(&mut self, machine: &mut Machine<'_>, call: CallId) -> Limited<Side> {
        self.side(machine, machine.unknowns.calls[call].bit)
    }

    /// Adds the calls that are enough to give `bits` their values.
    pub(super) fn rely_on(&mut self, machine: &mut Machine<'_>, bits: &[Bit]) -> Limited<()> {
        let mut later = bits.to_vec();
        while let Some(bit) = later.pop() {
            machine.fuel.spend(1)?;
            match machine.circuit.gate(bit.gate()) {
                _ if !self.relied_on.insert(bit.gate()) => {}
                Gate::True => {}
                Gate::Input(call) => self.calls.push(call),
                Gate::And(a, _) if !self.holds(machine, a)? => later.push(a),
                Gate::And(_, b) if !self.holds(machine, b)? => later.push(b),
                Gate::And(a, b) | Gate::Xor(a, b) => later.extend([b, a]),
                Gate::Mux(condition, yes, no) => {
                    later.extend([self.side(machine, condition)?.pick([yes, no]), condition]);
                }
            }
        }
        Ok(())
    }

    /// The tags that the arguments with this `key` have outside their functions, which now matter.
    pub(super) fn signature(
        &mut self,
        machine: &mut Machine<'_>,
        key: PrintId,
    ) -> Limited<Vec<Side>> {
        let (mut signature, mut later) = (Vec::new(), vec![key]);
        while let Some(print) = later.pop() {
            machine.fuel.spend(1)?;
            match machine.print(print) {
                Print::Pair(halves) => later.extend(halves),
                Print::Sum(tag, summands) => {
                    let side = self.side(machine, tag)?;
                    self.rely_on(machine, &[tag])?;
                    signature.push(side);
                    later.push(side.pick(summands));
                }
                Print::Blank | Print::Function(..) | Print::Choice(..) | Print::Atom(..) => {}
            }
        }
        Ok(signature)
    }

    /// For each argument in which two calls differ on `arguments`, a probe that shows it.
    pub(super) fn probes_on(
        &mut self,
        machine: &mut Machine<'_>,
        calls: [CallId; 2],
        arguments: Arguments,
    ) -> Limited<Vec<Probe>> {
        let mut probes = Vec::new();
        for (argument, comparison) in
            machine.compare_calls(calls, arguments)?.into_iter().enumerate()
        {
            let trace = machine.trace(comparison, |machine, bit| self.holds(machine, bit))?;
            probes.extend(trace.map(|trace| Probe { argument, trace }));
        }
        Ok(probes)
    }

    /// Probes that tell apart two calls that matter and give different results, the older one first.
    pub fn probes(&mut self, machine: &mut Machine<'_>, calls: [CallId; 2]) -> Limited<Vec<Probe>> {
        match self.probes.get(&calls) {
            Some(probe) => Ok(vec![probe.clone()]),
            None => self.probes_on(machine, calls, Arguments::None),
        }
    }
}
