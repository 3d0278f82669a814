//! The search for inputs on which two values differ.
//!
//! The solver starts with every call of an unknown function free. Where a solution gives different
//! results for equal arguments, a lemma rules that out, and the solver tries again.

mod lemmas;
mod model;
mod solver;

use crate::circuit::Bit;
use crate::machine::{Comparison, Machine, Trace};
use crate::table::Limited;
use lemmas::Lemmas;
pub(crate) use model::{Model, Probe};
use solver::Solver;

/// Inputs on which two values differ, and where.
pub(crate) struct Difference {
    pub model: Model,
    pub trace: Trace,
}

/// A difference between the two values, or `None` if there is none.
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
    // One output at a time: each that is shown equal helps with the next.
    for output in machine.circuit.disjuncts(differ) {
        while solver.can_set(output, &machine.circuit, &mut machine.fuel)? {
            let mut model = Model::new(solver);
            let trace = machine.trace(comparison, |machine, bit| model.holds(machine, bit))?;
            let trace = trace.expect("the solver made the values differ");
            model.rely_on(machine, trace.tags.as_flattened())?;
            let clashes = lemmas.clashes(machine, &mut model)?;
            if clashes.is_empty() {
                return Ok(Some(Difference { model, trace }));
            }
            solver = model.solver;
            lemmas.rule_out(machine, &mut solver, &clashes)?;
        }
    }
    Ok(None)
}
