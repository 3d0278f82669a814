//! The SAT solver, with metered work. A gate is encoded only when a query first depends on it.

use std::cell::Cell;

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, Theory, TheoryArg, lbool};
use rustc_hash::FxHashMap;
use sealc_ir::{check_interrupt, descend};

use crate::circuit::{Bit, Circuit, Gate, GateId};
use crate::fuel::{Fuel, Limited};

/// The cost of a gate's clauses, in steps. An assignment costs one step.
const GATE_COST: u64 = 16;
/// The cost of a conflict, in steps.
const CONFLICT_COST: u64 = 64;

pub(super) struct Solver {
    sat: batsat::Solver<Meter>,
    variables: FxHashMap<GateId, Lit>,
    clause: Vec<Lit>,
}

impl Solver {
    pub fn new() -> Solver {
        let sat = batsat::Solver::new(SolverOpts::default(), Meter::default());
        Solver { sat, variables: FxHashMap::default(), clause: Vec::new() }
    }

    /// Adds the clause that at least one of `bits` is true.
    pub fn add_clause(&mut self, bits: &[Bit], circuit: &Circuit, fuel: &mut Fuel) -> Limited<()> {
        fuel.spend(Fuel::ENTRY)?;
        let clause = self.literals(bits, circuit, fuel)?;
        self.add(&clause);
        Ok(())
    }

    /// Whether the clauses allow all of `bits` to be true. If they do not, that fact is added as a
    /// clause.
    pub fn is_satisfiable(
        &mut self,
        bits: &[Bit],
        circuit: &Circuit,
        fuel: &mut Fuel,
    ) -> Limited<bool> {
        let literals = self.literals(bits, circuit, fuel)?;
        let meter = self.sat.cb_mut();
        meter.allowed = fuel.left();
        let mut trail = Trail { spent: meter.spent.clone(), length: 0, levels: Vec::new() };
        let answer = self.sat.solve_limited_th(&mut trail, &literals);
        fuel.spend(trail.spent.take() + bits.len().max(1) as u64)?;
        if answer == lbool::UNDEF {
            return Err(fuel.limit());
        }
        if answer == lbool::FALSE {
            self.add(&Vec::from_iter(literals.into_iter().map(|literal| !literal)));
        }
        Ok(answer == lbool::TRUE)
    }

    /// Returns the output of `gate` in the last solution, if the gate was encoded.
    pub fn value(&self, gate: GateId) -> Option<bool> {
        let value = self.sat.value_lit(*self.variables.get(&gate)?);
        (value != lbool::UNDEF).then_some(value == lbool::TRUE)
    }

    fn add(&mut self, clause: &[Lit]) {
        self.clause.clear();
        self.clause.extend(clause);
        self.sat.add_clause_reuse(&mut self.clause);
    }

    /// Returns the solver's literal for each of `bits`, encoding the gates that are new to it.
    pub fn literals(
        &mut self,
        bits: &[Bit],
        circuit: &Circuit,
        fuel: &mut Fuel,
    ) -> Limited<Vec<Lit>> {
        bits.iter().map(|&bit| self.literal(bit, circuit, fuel)).collect()
    }

    fn literal(&mut self, bit: Bit, circuit: &Circuit, fuel: &mut Fuel) -> Limited<Lit> {
        let output = match self.variables.get(&bit.gate()) {
            Some(&known) => known,
            None => descend(|| self.encode(bit.gate(), circuit, fuel))?,
        };
        Ok(if bit.is_negated() { !output } else { output })
    }

    /// Adds the clauses of Tseitin's encoding for `gate`, and returns the literal of its output.
    fn encode(&mut self, gate: GateId, circuit: &Circuit, fuel: &mut Fuel) -> Limited<Lit> {
        fuel.spend(GATE_COST)?;
        let out = Lit::new(self.sat.new_var_default(), true);
        let mut literal = |bit| self.literal(bit, circuit, fuel);
        let clauses: &[&[Lit]] = match circuit.gate(gate) {
            Gate::True => &[&[out]],
            Gate::Input(_) => &[],
            Gate::And(a, b) => {
                let (a, b) = (literal(a)?, literal(b)?);
                &[&[!out, a], &[!out, b], &[out, !a, !b]]
            }
            Gate::Xor(a, b) => {
                let (a, b) = (literal(a)?, literal(b)?);
                &[&[!out, a, b], &[!out, !a, !b], &[out, !a, b], &[out, a, !b]]
            }
            Gate::Mux(condition, yes, no) => {
                let (c, a, b) = (literal(condition)?, literal(yes)?, literal(no)?);
                &[
                    &[!out, !c, a],
                    &[!out, c, b],
                    &[out, !c, !a],
                    &[out, c, !b],
                    &[!out, a, b],
                    &[out, !a, !b],
                ]
            }
        };
        clauses.iter().for_each(|clause| self.add(clause));
        self.variables.insert(gate, out);
        Ok(out)
    }
}

/// Counts conflicts, and stops the solver when the steps are used up.
#[derive(Default)]
struct Meter {
    spent: std::rc::Rc<Cell<u64>>,
    allowed: u64,
}

impl Callbacks for Meter {
    fn on_new_clause(&mut self, clause: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            self.spent.update(|spent| spent + CONFLICT_COST + clause.len() as u64);
        }
    }

    fn stop(&self) -> bool {
        check_interrupt();
        self.spent.get() > self.allowed
    }
}

/// Counts assignments. It poses as a theory, since only a theory is shown the solver's trail.
struct Trail {
    spent: std::rc::Rc<Cell<u64>>,
    length: usize,
    /// The length of the trail at each decision.
    levels: Vec<usize>,
}

impl Theory for Trail {
    fn partial_check(&mut self, solver: &mut TheoryArg<'_>) {
        let before = std::mem::replace(&mut self.length, solver.model().len());
        if !self.levels.is_empty() {
            self.spent.update(|spent| spent + self.length.saturating_sub(before) as u64);
        }
    }

    fn final_check(&mut self, _: &mut TheoryArg<'_>) {}

    fn create_level(&mut self) {
        self.levels.push(self.length);
    }

    fn pop_levels(&mut self, count: usize) {
        let kept = self.levels.len() - count;
        self.length = self.levels.drain(kept..).next().unwrap_or(self.length);
    }

    fn n_levels(&self) -> usize {
        self.levels.len()
    }

    fn explain_propagation(&mut self, _: Lit) -> &[Lit] {
        unreachable!("counting propagates nothing")
    }
}
