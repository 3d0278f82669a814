//! The lemmas that make an unknown a function: two calls differ in an argument, or agree.
//!
//! Arguments that are functions differ on an unknown of their own, a *probe*. Running a probe can
//! make new calls, which need lemmas in turn. So that this ends, lemmas turn to a fixed pool of
//! probes once they have had as many of their own as the pool needs.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use sealc_ir::Side;

use super::{Model, Solver};
use crate::circuit::Bit;
use crate::machine::{Arguments, CallId, Machine, PrintId, Row};
use crate::table::{Fuel, Limited};

/// From this many bits on, arguments are shown equal bit by bit before their lemma is added.
const WIDE: usize = 8;

struct Lemma {
    probes: Vec<Arguments>,
    /// Whether the arguments differ.
    differ: Bit,
    /// Whether its probes made new calls of unknown functions.
    makes_calls: bool,
    is_added: bool,
}

#[derive(Default)]
pub(super) struct Lemmas {
    by_rows: FxHashMap<[Row; 2], Lemma>,
    /// The probes of every lemma on a row that was added.
    tried: FxHashMap<Row, Vec<Arguments>>,
    own_probes: u32,
}

impl Lemmas {
    /// Pairs of calls that matter and give different results, with nothing to tell them apart.
    pub fn clashes(
        &self,
        machine: &mut Machine<'_>,
        model: &mut Model,
    ) -> Limited<Vec<[CallId; 2]>> {
        let mut clashes = Vec::new();
        // Each signature gets a number, and the calls with one are kept by site and result.
        let mut numbers = FxHashMap::<Vec<Side>, usize>::default();
        let mut signatures = FxHashMap::default();
        let mut alike = FxHashMap::<_, Vec<CallId>>::default();
        let mut next = 0;
        while let Some(&id) = model.calls.get(next) {
            next += 1;
            machine.fuel.spend(Fuel::ENTRY)?;
            let call = machine.unknowns.calls[id];
            let signature = match signatures.get(&call.row.key) {
                Some(&known) => known,
                None => {
                    let count = numbers.len();
                    *numbers.entry(model.signature(machine, call.row.key)?).or_insert(count)
                }
            };
            signatures.insert(call.row.key, signature);
            let (group, result) =
                ((call.site, call.row.run, signature), model.holds(machine, call.bit)?);
            for &other in alike.get(&(group, !result)).into_iter().flatten() {
                machine.fuel.spend(Fuel::ENTRY)?;
                let calls = [id.min(other), id.max(other)];
                if !self.tell_apart(machine, model, calls)? {
                    clashes.push(calls);
                    if machine.argument_lists(id)? == 1 {
                        break;
                    }
                }
            }
            alike.entry((group, result)).or_default().push(id);
        }
        Ok(clashes)
    }

    /// Looks for a function argument in which two calls differ. Any earlier probe of either will do.
    fn tell_apart(
        &self,
        machine: &mut Machine<'_>,
        model: &mut Model,
        calls: [CallId; 2],
    ) -> Limited<bool> {
        let rows = calls.map(|call| machine.unknowns.calls[call].row);
        let tried = rows.iter().filter_map(|row| self.tried.get(row)).flatten();
        let own = self.by_rows.get(&rows).filter(|lemma| lemma.is_added);
        for &arguments in own.into_iter().flat_map(|lemma| &lemma.probes).chain(tried) {
            if let Some(probe) = model.probes_on(machine, calls, arguments)?.into_iter().next() {
                model.rely_on(machine, probe.trace.tags.as_flattened())?;
                model.probes.insert(calls, probe);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Adds lemmas against `clashes`: those that make no new calls, or else one that does.
    pub fn rule_out(
        &mut self,
        machine: &mut Machine<'_>,
        solver: &mut Solver,
        clashes: &[[CallId; 2]],
    ) -> Limited<()> {
        let mut waiting = Vec::new();
        for &calls in clashes {
            if self.lemma(machine, calls)?.makes_calls {
                waiting.push(calls);
            } else {
                self.add(machine, solver, calls)?;
            }
        }
        if waiting.len() == clashes.len() {
            // The oldest calls are the nearest to the question.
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
        let probes = if lists <= self.own_probes.max(2) {
            (0..lists).map(Arguments::Pooled).collect()
        } else {
            self.own_probes += 1;
            vec![Arguments::Probe(self.own_probes)]
        };
        let (mut differ, known) = (Bit::FALSE, machine.unknowns.calls.len());
        for &probe in &probes {
            for comparison in machine.compare_calls(calls, probe)? {
                let in_argument = machine.differ(comparison)?;
                differ = machine.circuit.or(differ, in_argument);
            }
        }
        let new = &machine.unknowns.calls.as_values_slice()[known..];
        let makes_calls = lists > 2 && new.iter().any(|call| call.row.key != PrintId::BLANK);
        Ok(vacancy.insert(Lemma { probes, differ, makes_calls, is_added: false }))
    }

    /// Adds the lemma for two calls, and at first for all calls with the same arguments as theirs.
    fn add(
        &mut self,
        machine: &mut Machine<'_>,
        solver: &mut Solver,
        calls: [CallId; 2],
    ) -> Limited<()> {
        let rows = calls.map(|call| machine.unknowns.calls[call].row);
        let lemma = self.lemma(machine, calls)?;
        let (differ, is_new) = (lemma.differ, !std::mem::replace(&mut lemma.is_added, true));
        if let (true, [probe @ Arguments::Probe(_)]) = (is_new, &lemma.probes[..]) {
            let probe = *probe;
            rows.into_iter().for_each(|row| self.tried.entry(row).or_default().push(probe));
        }

        let Machine { circuit, fuel, unknowns, .. } = machine;
        let bits = circuit.disjuncts(differ);
        if is_new && bits.len() >= WIDE {
            for bit in bits {
                if solver.can_set(bit, circuit, fuel)? {
                    break;
                }
            }
        }
        for &sibling in if is_new { &unknowns.rows[&rows[0]][..] } else { &calls[..1] } {
            fuel.spend(1)?;
            let ours = unknowns.calls[sibling];
            if let Some(&theirs) = unknowns.cells.get(&(ours.site, rows[1])) {
                let (a, b) = (ours.bit, unknowns.calls[theirs].bit);
                solver.require(&[differ, !a, b], circuit, fuel)?;
                solver.require(&[differ, a, !b], circuit, fuel)?;
            }
        }
        Ok(())
    }
}
