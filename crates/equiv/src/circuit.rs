//! Boolean circuits. Gates are simplified and hash-consed, so one formula always has one literal.

use std::ops::Not;

use cranelift_entity::entity_impl;
use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::descend;

use crate::fuel::{Fuel, Limited};
use crate::interner::Interner;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct GateId(u32);
entity_impl!(GateId);

/// An input of the circuit: the result of one call of an uninterpreted function.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct CallId(u32);
entity_impl!(CallId);

/// A literal: the output of a gate, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Bit(u32);

impl Bit {
    pub const TRUE: Bit = Bit(0);
    pub const FALSE: Bit = Bit(1);

    pub fn gate(self) -> GateId {
        GateId(self.0 >> 1)
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn is_constant(self) -> bool {
        self.gate() == Bit::TRUE.gate()
    }

    /// Returns the output of this literal's gate.
    pub fn positive(self) -> Bit {
        self.negated_if(self.is_negated())
    }

    pub fn negated_if(self, negate: bool) -> Bit {
        Bit(self.0 ^ u32::from(negate))
    }
}

impl Not for Bit {
    type Output = Bit;

    fn not(self) -> Bit {
        self.negated_if(true)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Gate {
    True,
    Input(CallId),
    And(Bit, Bit),
    Xor(Bit, Bit),
    /// A multiplexer: `if` the first literal `then` the second `else` the third.
    Mux(Bit, Bit, Bit),
}

impl Gate {
    pub fn operands(self) -> impl Iterator<Item = Bit> {
        let (operands, count) = match self {
            Gate::True | Gate::Input(_) => ([Bit::TRUE; 3], 0),
            Gate::And(a, b) | Gate::Xor(a, b) => ([a, b, b], 2),
            Gate::Mux(condition, yes, no) => ([condition, yes, no], 3),
        };
        operands.into_iter().take(count)
    }
}

/// The literals that take the places of some gates. It also remembers each gate that was rebuilt.
#[derive(Default)]
pub(crate) struct Substitution(FxHashMap<GateId, Bit>);

impl Substitution {
    /// Replaces `old` by `new`, unless `old` is a constant.
    pub fn insert(&mut self, old: Bit, new: Bit) {
        if !old.is_constant() {
            self.0.insert(old.gate(), new.negated_if(old.is_negated()));
        }
    }
}

impl FromIterator<[Bit; 2]> for Substitution {
    /// Makes the substitution that replaces the first literal of each pair by the second.
    fn from_iter<I: IntoIterator<Item = [Bit; 2]>>(pairs: I) -> Substitution {
        let mut substitution = Substitution::default();
        pairs.into_iter().for_each(|[old, new]| substitution.insert(old, new));
        substitution
    }
}

pub(crate) struct Circuit(Interner<GateId, Gate>);

impl Circuit {
    pub fn new() -> Circuit {
        Circuit(Interner::of([Gate::True]))
    }

    pub fn gate(&self, id: GateId) -> Gate {
        self.0.get(id)
    }

    fn add(&mut self, gate: Gate) -> Bit {
        Bit(self.0.intern(gate).0 << 1)
    }

    pub fn input(&mut self, call: CallId) -> Bit {
        self.add(Gate::Input(call))
    }

    pub fn and(&mut self, a: Bit, b: Bit) -> Bit {
        match (a.min(b), a.max(b)) {
            (Bit::TRUE, other) => other,
            (Bit::FALSE, _) => Bit::FALSE,
            _ if a == b => a,
            _ if a == !b => Bit::FALSE,
            (low, high) => self.add(Gate::And(low, high)),
        }
    }

    pub fn or(&mut self, a: Bit, b: Bit) -> Bit {
        !self.and(!a, !b)
    }

    pub fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        let is_negated = a.is_negated() != b.is_negated();
        let [a, b] = [a, b].map(Bit::positive);
        let positive = match (a.min(b), a.max(b)) {
            _ if a == b => Bit::FALSE,
            (Bit::TRUE, other) => !other,
            (low, high) => self.add(Gate::Xor(low, high)),
        };
        positive.negated_if(is_negated)
    }

    pub fn mux(&mut self, condition: Bit, yes: Bit, no: Bit) -> Bit {
        match condition {
            Bit::TRUE => yes,
            _ if condition.is_negated() => self.mux(!condition, no, yes),
            _ if yes == no => yes,
            _ if yes == Bit::TRUE || yes == condition => self.or(condition, no),
            _ if yes == Bit::FALSE || yes == !condition => self.and(!condition, no),
            _ if no == Bit::FALSE || no == condition => self.and(condition, yes),
            _ if no == Bit::TRUE || no == !condition => self.or(!condition, yes),
            _ if yes == !no => self.xor(condition, no),
            _ if yes.is_negated() => !self.add(Gate::Mux(condition, !yes, !no)),
            _ => self.add(Gate::Mux(condition, yes, no)),
        }
    }

    /// Builds the literal that is true where the two lists differ.
    pub fn unequal(&mut self, ours: &[Bit], theirs: &[Bit], fuel: &mut Fuel) -> Limited<Bit> {
        fuel.spend(2 * Fuel::ENTRY * ours.len() as u64)?;
        Ok(ours.iter().zip(theirs).fold(Bit::FALSE, |so_far, (&a, &b)| {
            let here = self.xor(a, b);
            self.or(so_far, here)
        }))
    }

    /// Rebuilds and simplifies each of `bits` under `substitution`.
    pub fn substitute(
        &mut self,
        bits: &[Bit],
        substitution: &mut Substitution,
        fuel: &mut Fuel,
    ) -> Limited<Vec<Bit>> {
        fuel.spend(bits.len() as u64)?;
        bits.iter().map(|&bit| self.rebuild(bit, substitution, fuel)).collect()
    }

    fn rebuild(&mut self, bit: Bit, known: &mut Substitution, fuel: &mut Fuel) -> Limited<Bit> {
        if let Some(new) = known.0.get(&bit.gate()) {
            return Ok(new.negated_if(bit.is_negated()));
        }
        fuel.spend(Fuel::ENTRY)?;
        let (gate, mut operands) = (self.gate(bit.gate()), [Bit::TRUE; 3]);
        for (new, old) in operands.iter_mut().zip(gate.operands()) {
            *new = descend(|| self.rebuild(old, known, fuel))?;
        }
        let [a, b, c] = operands;
        let new = match gate {
            Gate::True | Gate::Input(_) => bit.positive(),
            Gate::And(..) => self.and(a, b),
            Gate::Xor(..) => self.xor(a, b),
            Gate::Mux(..) => self.mux(a, b, c),
        };
        known.0.insert(bit.gate(), new);
        Ok(new.negated_if(bit.is_negated()))
    }

    /// Returns the cone of `bits`: the outputs of the gates that they depend on, the oldest first.
    /// The constant gate is left out.
    pub fn cone(&self, bits: &[Bit], fuel: &mut Fuel) -> Limited<Vec<Bit>> {
        let (mut pending, mut seen) = (bits.to_vec(), FxHashSet::default());
        while let Some(bit) = pending.pop() {
            fuel.spend(1)?;
            if !bit.is_constant() && seen.insert(bit.positive()) {
                pending.extend(self.gate(bit.gate()).operands());
            }
        }
        let mut cone = Vec::from_iter(seen);
        cone.sort_unstable();
        Ok(cone)
    }

    /// Splits `bit` into literals whose disjunction it is, in the order in which they were built.
    pub fn disjuncts(&self, bit: Bit) -> Vec<Bit> {
        let (mut found, mut pending) = (Vec::new(), vec![bit]);
        let mut seen = FxHashSet::default();
        while let Some(bit) = pending.pop() {
            match self.gate(bit.gate()) {
                _ if bit == Bit::FALSE || !seen.insert(bit) => {}
                Gate::And(a, b) if bit.is_negated() => pending.extend([!a, !b]),
                _ => found.push(bit),
            }
        }
        found.sort_unstable();
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns the values of `bit` under all eight assignments to three inputs.
    fn truth_table(circuit: &Circuit, bit: Bit) -> u8 {
        let of = |bit| truth_table(circuit, bit);
        let positive = match circuit.gate(bit.gate()) {
            Gate::True => 0xFF,
            Gate::Input(call) => [0xAA, 0xCC, 0xF0][call.as_u32() as usize],
            Gate::And(a, b) => of(a) & of(b),
            Gate::Xor(a, b) => of(a) ^ of(b),
            Gate::Mux(condition, yes, no) => of(condition) & of(yes) | !of(condition) & of(no),
        };
        if bit.is_negated() { !positive } else { positive }
    }

    #[test]
    fn simplification_keeps_every_truth_table() {
        let mut circuit = Circuit::new();
        let inputs = [0, 1, 2].map(|call| circuit.input(CallId::from_u32(call)));
        let bits = || inputs.into_iter().chain([Bit::TRUE]).flat_map(|bit| [bit, !bit]);
        for (a, b) in bits().flat_map(|a| bits().map(move |b| (a, b))) {
            for c in bits() {
                let built = [circuit.and(a, b), circuit.xor(a, b), circuit.mux(a, b, c)];
                let [a, b, c] = [a, b, c].map(|bit| truth_table(&circuit, bit));
                let expected = [a & b, a ^ b, a & b | !a & c];
                assert_eq!(built.map(|bit| truth_table(&circuit, bit)), expected);
            }
        }
    }
}
