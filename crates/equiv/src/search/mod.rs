//! The search for inputs on which two values differ: SAT, with lemmas on demand.
//!
//! The solver starts with every call of an uninterpreted function free. Where a model gives
//! different results for related arguments, an Ackermann lemma rules that out,
//! and the solver tries again.

mod lemmas;
mod model;
mod solver;
#[cfg(test)]
mod tests;

use crate::circuit::{Bit, Substitution};
use crate::fuel::Limited;
use crate::machine::{Comparison, Machine, Trace};
use crate::simulation::Simulation;
use lemmas::Lemmas;
pub(crate) use model::{Model, Observation};

/// A circuit with fewer gates is not simulated. The SAT solver is quick on it, and its models make
/// plainer witnesses than random ones do.
const MIN_SIMULATED_GATES: usize = 2048;

/// A model in which two values differ, and the path to the difference.
pub(crate) struct Difference {
    pub model: Model,
    pub trace: Trace,
}

/// Searches for inputs on which the values of `comparison` differ.
/// `None` means that there are none.
pub(crate) fn difference(
    machine: &mut Machine<'_>,
    comparison: Comparison,
) -> Limited<Option<Difference>> {
    difference_where(machine, comparison, &[])
}

/// Searches for inputs on which the values of `comparison` differ, although the two literals of
/// each pair in `equal` agree.
pub(crate) fn difference_where(
    machine: &mut Machine<'_>,
    comparison: Comparison,
    equal: &[[Bit; 2]],
) -> Limited<Option<Difference>> {
    machine.first_then_whole(|machine| solve(machine, comparison, equal))
}

fn solve(
    machine: &mut Machine<'_>,
    comparison: Comparison,
    equal: &[[Bit; 2]],
) -> Limited<Option<Difference>> {
    let mut differ = machine.differ(comparison)?;
    if differ == Bit::FALSE {
        return Ok(None);
    }
    let read = |machine: &mut Machine<'_>, model: &mut Model| {
        let trace = machine.trace(comparison, |machine, bit| model.holds(machine, bit))?;
        let trace = trace.expect("the model makes the values differ");
        model.justify(machine, trace.tags.as_flattened())?;
        model.justify(machine, equal.as_flattened())?;
        Ok(trace)
    };
    let mut search = Search::new();
    if let Some(mut model) = random_model(machine, differ, equal)? {
        let trace = read(machine, &mut model)?;
        if search.lemmas.violations(machine, &mut model)?.is_empty() {
            return Ok(Some(Difference { model, trace }));
        }
    }
    if !equal.is_empty() {
        let mut merged = search.equate(machine, equal)?;
        differ = machine.circuit.substitute(&[differ], &mut merged, &mut machine.fuel)?[0];
    }
    // Solve one disjunct at a time: each that is refuted becomes a fact that helps with the next.
    for output in machine.circuit.disjuncts(differ) {
        let found = search.model(machine, &[output], read)?;
        if let Some(trace) = found {
            return Ok(Some(Difference { model: search.model, trace }));
        }
    }
    Ok(None)
}

/// Runs a large circuit on random inputs. Returns one on which `differ` is true and the literals
/// of each pair in `equal` agree, if there is one.
///
/// Two wide products that differ do so on most inputs, yet the SAT solver can take seconds to find
/// a single input that is consistent with their gates.
fn random_model(
    machine: &mut Machine<'_>,
    differ: Bit,
    equal: &[[Bit; 2]],
) -> Limited<Option<Model>> {
    let outputs = [&[differ], equal.as_flattened()].concat();
    let mut simulation = Simulation::of(&machine.circuit, &outputs, &mut machine.fuel)?;
    if simulation.cone.len() < MIN_SIMULATED_GATES {
        return Ok(None);
    }
    // A bit is set in 1 of 2 inputs, then 1 of 8, then 1 of 32, so that small numbers are tried too.
    for halvings in [1, 3, 5] {
        simulation.run(&mut machine.fuel, |_, random| {
            (0..halvings).fold(random, |word, turn| word & random.rotate_left(11 * turn))
        })?;
        let word = |bit| simulation.word(simulation.wire(bit));
        let lanes = equal.iter().fold(word(differ), |lanes, &[a, b]| lanes & !(word(a) ^ word(b)));
        if lanes != 0 {
            let in_lane = |&bit: &Bit| bit.negated_if(word(bit) >> lanes.trailing_zeros() & 1 == 0);
            return Ok(Some(Model::of(simulation.inputs.iter().map(in_lane))));
        }
    }
    Ok(None)
}

/// An incremental search: what it requires and what it learns holds for all its later queries.
pub(crate) struct Search {
    model: Model,
    lemmas: Lemmas,
}

impl Search {
    pub fn new() -> Search {
        Search { model: Model::new(), lemmas: Lemmas::default() }
    }

    /// Gives the solver the circuits of `bits` now, so that no later query pays for that.
    pub fn encode(&mut self, machine: &mut Machine<'_>, bits: &[Bit]) -> Limited<()> {
        self.model.solver.literals(bits, &machine.circuit, &mut machine.fuel).map(drop)
    }

    /// Requires at least one of `bits` to be true.
    pub fn require_any(&mut self, machine: &mut Machine<'_>, bits: &[Bit]) -> Limited<()> {
        self.model.solver.add_clause(bits, &machine.circuit, &mut machine.fuel)
    }

    /// Requires all of `bits` to be true.
    pub fn require_all(&mut self, machine: &mut Machine<'_>, bits: &[Bit]) -> Limited<()> {
        bits.iter().try_for_each(|&bit| self.require_any(machine, &[bit]))
    }

    /// Requires the two literals of each pair to agree, and returns the substitution of each first
    /// for its second. That merges what is computed alike from both, which the solver would be slow
    /// to find equal.
    pub fn equate(
        &mut self,
        machine: &mut Machine<'_>,
        pairs: &[[Bit; 2]],
    ) -> Limited<Substitution> {
        for &[a, b] in pairs {
            self.require_any(machine, &[a, !b])?;
            self.require_any(machine, &[!a, b])?;
        }
        Ok(pairs.iter().map(|&[a, b]| [b, a]).collect())
    }

    /// Searches for a model in which all of `assumed` are true, and returns what `read` finds in
    /// it. The calls that `read` marks as relevant keep the Ackermann lemmas.
    pub fn model<T>(
        &mut self,
        machine: &mut Machine<'_>,
        assumed: &[Bit],
        read: impl Fn(&mut Machine<'_>, &mut Model) -> Limited<T>,
    ) -> Limited<Option<T>> {
        let Search { model, lemmas } = self;
        while model.solver.is_satisfiable(assumed, &machine.circuit, &mut machine.fuel)? {
            model.reset();
            let found = read(machine, model)?;
            let violations = lemmas.violations(machine, model)?;
            if violations.is_empty() {
                return Ok(Some(found));
            }
            lemmas.refine(machine, &mut model.solver, &violations)?;
        }
        Ok(None)
    }
}
