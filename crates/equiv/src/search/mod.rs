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

use crate::circuit::Bit;
use crate::fuel::Limited;
use crate::machine::{Comparison, Machine, Trace};
use lemmas::Lemmas;
pub(crate) use model::{Model, Observation};
use solver::Solver;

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
    machine.first_then_whole(|machine| solve(machine, comparison))
}

fn solve(machine: &mut Machine<'_>, comparison: Comparison) -> Limited<Option<Difference>> {
    let differ = machine.differ(comparison)?;
    if differ == Bit::FALSE {
        return Ok(None);
    }
    let (mut solver, mut lemmas) = (Solver::new(), Lemmas::default());
    // Solve one disjunct at a time: each that is refuted becomes a fact that helps with the next.
    for output in machine.circuit.disjuncts(differ) {
        while solver.is_satisfiable(output, &machine.circuit, &mut machine.fuel)? {
            let mut model = Model::new(solver);
            let trace = machine.trace(comparison, |machine, bit| model.holds(machine, bit))?;
            let trace = trace.expect("the solver made the values differ");
            model.justify(machine, trace.tags.as_flattened())?;
            let violations = lemmas.violations(machine, &mut model)?;
            if violations.is_empty() {
                return Ok(Some(Difference { model, trace }));
            }
            solver = model.solver;
            lemmas.refine(machine, &mut solver, &violations)?;
        }
    }
    Ok(None)
}
