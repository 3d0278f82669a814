//! Ackermann lemmas: two calls of one function have unrelated arguments, or the same result.
//!
//! Two arguments that are functions are unrelated if they differ on a Skolem argument. Applying
//! them to it can make new calls, which need lemmas in turn. So that this ends, the supply of
//! Skolem arguments is finite. If a function has `n` possible argument lists and `n` lemmas have
//! had fresh Skolem arguments, its later lemmas try all `n` lists from a shared pool.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use sealc_ir::Side;

use super::Model;
use super::solver::Solver;
use crate::circuit::{Bit, CallId};
use crate::fuel::{Fuel, Limited};
use crate::machine::{Machine, NormalFormId, Row, Skolems};

/// If arguments can differ in at least this many bits, the solver first tries to prove them equal
/// bit by bit, as in SAT sweeping.
const WIDE: usize = 8;

/// A pool with at most this many argument lists is used straight away, with no fresh arguments.
const SMALL_POOL: u32 = 2;

/// The Ackermann lemma for one pair of rows.
struct Lemma {
    skolems: Vec<Skolems>,
    /// The literal that is true when the two rows' arguments differ on one of `skolems`.
    differ: Bit,
    /// Whether building `differ` made new calls of unknown functions, which may need more lemmas.
    makes_calls: bool,
    is_added: bool,
}

#[derive(Default)]
pub(super) struct Lemmas {
    by_rows: FxHashMap<[Row; 2], Lemma>,
    /// For each row, the fresh Skolem arguments of the lemmas that were added about it.
    tried: FxHashMap<Row, Vec<Skolems>>,
    /// How many lemmas have had fresh Skolem arguments.
    fresh_count: u32,
}

impl Lemmas {
    /// Returns the violations of congruence: pairs of relevant calls that have different results,
    /// although the model does not tell their arguments apart.
    pub fn violations(
        &self,
        machine: &mut Machine<'_>,
        model: &mut Model,
    ) -> Limited<Vec<[CallId; 2]>> {
        let mut violations = Vec::new();
        // Only calls whose arguments have equal first-order parts can violate congruence. Number
        // each class of such arguments, and group the calls by position, class and result.
        let mut numbers = FxHashMap::<Vec<Side>, usize>::default();
        let mut classes = FxHashMap::default();
        let mut alike = FxHashMap::<_, Vec<CallId>>::default();
        let mut next = 0;
        while let Some(&id) = model.calls.get(next) {
            next += 1;
            machine.fuel.spend(Fuel::ENTRY)?;
            let call = machine.unknowns.calls[id];
            if call.is_free {
                continue;
            }
            let class = match classes.get(&call.row.arguments) {
                Some(&known) => known,
                None => {
                    let count = numbers.len();
                    *numbers
                        .entry(model.first_order_value(machine, call.row.arguments)?)
                        .or_insert(count)
                }
            };
            classes.insert(call.row.arguments, class);
            let (group, result) =
                ((call.position, call.row.run, class), model.holds(machine, call.bit)?);
            for &other in alike.get(&(group, !result)).into_iter().flatten() {
                machine.fuel.spend(Fuel::ENTRY)?;
                let calls = [id.min(other), id.max(other)];
                if !self.tell_apart(machine, model, calls)? {
                    violations.push(calls);
                    if machine.argument_lists(id)? == 1 {
                        break;
                    }
                }
            }
            alike.entry((group, result)).or_default().push(id);
        }
        Ok(violations)
    }

    /// Whether the model makes two calls differ in a function argument, on the Skolem arguments of
    /// an earlier lemma about either call. If so, records the observation in `model`.
    fn tell_apart(
        &self,
        machine: &mut Machine<'_>,
        model: &mut Model,
        calls: [CallId; 2],
    ) -> Limited<bool> {
        let rows = calls.map(|call| machine.unknowns.calls[call].row);
        let tried = rows.iter().filter_map(|row| self.tried.get(row)).flatten();
        let own = self.by_rows.get(&rows).filter(|lemma| lemma.is_added);
        for &skolems in own.into_iter().flat_map(|lemma| &lemma.skolems).chain(tried) {
            if let Some(observation) =
                model.observations_on(machine, calls, skolems)?.into_iter().next()
            {
                model.justify(machine, observation.trace.tags.as_flattened())?;
                model.observations.insert(calls, observation);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Adds lemmas that rule out `violations`: all that make no new calls, or one that does if
    /// there is no other kind.
    pub fn refine(
        &mut self,
        machine: &mut Machine<'_>,
        solver: &mut Solver,
        violations: &[[CallId; 2]],
    ) -> Limited<()> {
        let mut waiting = Vec::new();
        for &calls in violations {
            if self.lemma(machine, calls)?.makes_calls {
                waiting.push(calls);
            } else {
                self.add(machine, solver, calls)?;
            }
        }
        if waiting.len() == violations.len() {
            // Prefer the oldest calls, which come most directly from the terms under comparison.
            let oldest = waiting.into_iter().min_by_key(|&[older, newer]| (newer, older));
            oldest.into_iter().try_for_each(|calls| self.add(machine, solver, calls))?;
        }
        Ok(())
    }

    fn lemma(&mut self, machine: &mut Machine<'_>, calls: [CallId; 2]) -> Limited<&mut Lemma> {
        let rows = calls.map(|call| machine.unknowns.calls[call].row);
        let vacancy = match self.by_rows.entry(rows) {
            Entry::Occupied(known) => return Ok(known.into_mut()),
            Entry::Vacant(vacancy) => vacancy,
        };
        let lists = machine.argument_lists(calls[0])?;
        let skolems = if lists <= self.fresh_count.max(SMALL_POOL) {
            (0..lists).map(Skolems::Pooled).collect()
        } else {
            self.fresh_count += 1;
            vec![Skolems::Fresh(self.fresh_count)]
        };
        let (mut differ, known) = (Bit::FALSE, machine.unknowns.calls.len());
        for &list in &skolems {
            for comparison in machine.compare_calls(calls, list)? {
                let in_argument = machine.differ(comparison)?;
                differ = machine.circuit.or(differ, in_argument);
            }
        }
        let new = &machine.unknowns.calls.as_values_slice()[known..];
        let makes_calls = lists > SMALL_POOL
            && new.iter().any(|call| call.row.arguments != NormalFormId::TRIVIAL);
        Ok(vacancy.insert(Lemma { skolems, differ, makes_calls, is_added: false }))
    }

    /// Adds the lemma for two calls. The first time that it is used, it is added at every position
    /// that has calls with the same two rows.
    fn add(
        &mut self,
        machine: &mut Machine<'_>,
        solver: &mut Solver,
        calls: [CallId; 2],
    ) -> Limited<()> {
        let rows = calls.map(|call| machine.unknowns.calls[call].row);
        let lemma = self.lemma(machine, calls)?;
        let (differ, is_new) = (lemma.differ, !std::mem::replace(&mut lemma.is_added, true));
        if let (true, &[fresh @ Skolems::Fresh(_)]) = (is_new, &lemma.skolems[..]) {
            rows.into_iter().for_each(|row| self.tried.entry(row).or_default().push(fresh));
        }

        let Machine { circuit, fuel, unknowns, .. } = machine;
        let bits = circuit.disjuncts(differ);
        if is_new && bits.len() >= WIDE {
            for bit in bits {
                if solver.is_satisfiable(&[bit], circuit, fuel)? {
                    break;
                }
            }
        }
        for &sibling in if is_new { &unknowns.rows[&rows[0]][..] } else { &calls[..1] } {
            fuel.spend(1)?;
            let ours = unknowns.calls[sibling];
            if let Some(&theirs) = unknowns.cells.get(&(ours.position, rows[1])) {
                let (a, b) = (ours.bit, unknowns.calls[theirs].bit);
                solver.add_clause(&[differ, !a, b], circuit, fuel)?;
                solver.add_clause(&[differ, a, !b], circuit, fuel)?;
            }
        }
        Ok(())
    }
}
