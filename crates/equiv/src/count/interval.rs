//! Bounds from reading the outputs as one binary number, which are exact if its values are an
//! interval, as those of a quotient are.
//!
//! There are no more values than lie between the least and the greatest. And if the number never
//! rises by more than one as an input counts up, it takes every value from its first to its
//! greatest.

use indexmap::IndexMap;

use super::bounds::Bounds;
use super::number::Count;
use super::queries::{Image, Outcome, find, inputs, negated, sample_by_wishes, substitute};
use crate::circuit::{Bit, Circuit};
use crate::fuel::{Fuel, Limited};
use crate::machine::Machine;
use crate::search::Search;

/// Narrows the `bounds` on `image`, if it has no conditions, and its inputs are data.
pub(super) fn narrow_to_interval(
    machine: &mut Machine<'_>,
    image: &Image,
    bounds: &mut Bounds,
) -> Limited<()> {
    let (bits, inputs) = (&image.bits[..], inputs(machine, &image.bits)?);
    if bits.len() >= u128::BITS as usize
        || !image.given.is_empty()
        || inputs.iter().any(|it| !it.is_data)
    {
        return Ok(());
    }
    let all_ones = (1 << bits.len()) - 1;
    let least = all_ones - greatest(machine, &negated(bits))?;
    bounds.lower(Count::of_u128(greatest(machine, bits)? - least + 1));

    // Each unknown serves as the counter in turn, while the others are zero.
    let mut counters = IndexMap::<_, Vec<Bit>>::new();
    for input in &inputs {
        let mut root = machine.unknowns.calls[input.call].position;
        while let Some(parent) = machine.unknowns.positions[root].parent {
            machine.fuel.spend(1)?;
            root = parent;
        }
        counters.entry(root).or_default().push(input.bit);
    }
    let zero = |bit| [bit, Bit::FALSE];
    let first =
        number(&substitute(machine, bits, inputs.iter().map(|it| zero(it.bit)))?, |_| Bit::TRUE);
    for counter in counters.values() {
        let varying = counter.iter().map(|&bit| [bit; 2]);
        let line = substitute(machine, bits, inputs.iter().map(|it| zero(it.bit)).chain(varying))?;
        if !bounds.have_met()
            && rises_by_ones(machine, &line, counter)?
            && let Some(top) = sample_by_wishes(machine, &mut Search::new(), &line, &line)?
        {
            let top = number(&top, |index| line[index]);
            bounds.raise(Count::of_u128(top.saturating_sub(first) + 1));
        }
    }
    Ok(())
}

/// Returns the number that has a 1 at each index where `literals` has the literal that `one` gives.
fn number(literals: &[Bit], one: impl Fn(usize) -> Bit) -> u128 {
    let digits = literals.iter().enumerate().map(|(index, &literal)| literal == one(index));
    digits.fold(0, |high, digit| high << 1 | u128::from(digit))
}

/// Returns a number that `bits` never exceed. A digit is 0 only if it is proved that it must be,
/// given the higher ones.
fn greatest(machine: &mut Machine<'_>, bits: &[Bit]) -> Limited<u128> {
    let (mut search, mut digits) = (Search::new(), Vec::new());
    for &bit in bits {
        let outcome = find(machine, &mut search, &[&digits[..], &[bit]].concat(), &[])?;
        digits.push(bit.negated_if(outcome == Outcome::Refuted));
    }
    Ok(number(&digits, |index| bits[index]))
}

/// Whether it is proved that the number `bits` rises by at most one whenever `counter` does.
///
/// There is a query for each place at which the carry may stop. The two values of the counter agree
/// above that place and are constant below it, so the two circuits share most of their gates.
fn rises_by_ones(machine: &mut Machine<'_>, bits: &[Bit], counter: &[Bit]) -> Limited<bool> {
    let mut search = Search::new();
    for place in (0..counter.len()).rev() {
        let mut at = |digit: Bit| {
            let lower = counter[place + 1..].iter().map(|&bit| [bit, !digit]);
            substitute(machine, bits, lower.chain([[counter[place], digit]]))
        };
        let (before, after) = (at(Bit::FALSE)?, at(Bit::TRUE)?);
        machine.fuel.spend(4 * Fuel::ENTRY * bits.len() as u64)?;
        let leaps = exceeds_successor(&mut machine.circuit, &after, &before);
        if find(machine, &mut search, &[leaps], &[])? != Outcome::Refuted {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Builds the literal that is true where `after > before + 1`.
fn exceeds_successor(circuit: &mut Circuit, after: &[Bit], before: &[Bit]) -> Bit {
    let (mut carry, mut exceeds) = (Bit::TRUE, Bit::FALSE);
    for (&after, &before) in after.iter().zip(before).rev() {
        let successor = circuit.xor(before, carry);
        let differs = circuit.xor(after, successor);
        (carry, exceeds) = (circuit.and(before, carry), circuit.mux(differs, after, exceeds));
    }
    circuit.and(exceeds, !carry)
}
