//! Upper bounds. Outputs take no more values than any bits that determine them do, and no more than
//! there are secrets in a cover.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::queries::{Image, Outcome, find, inputs, rerun, sample, substitute};
use crate::circuit::{Bit, Gate};
use crate::fuel::{Fuel, Limited};
use crate::machine::Machine;
use crate::search::Search;

/// Returns an independent support of `image`: some of its bits which determine all the others, once
/// the values of `known` are given.
///
/// By Padoa's method, a bit is determined if no two runs differ in it and agree on the rest. That
/// covers a bit that is fixed, or that copies or negates another. The first bits are tried first,
/// since the high bits of a sum or a product often follow from the low ones.
pub(super) fn independent_support(
    machine: &mut Machine<'_>,
    image: &Image,
    known: &[Bit],
) -> Limited<Vec<Bit>> {
    let (mut search, count) = (Search::new(), image.bits.len());
    let copy = rerun(machine, &mut search, &image.literals(), known)?;
    search.require_all(machine, &[&image.given, &copy[count..]].concat())?;
    let pairs = image.bits.iter().zip(copy);
    let agreements =
        Vec::from_iter(pairs.map(|(&ours, theirs)| !machine.circuit.xor(ours, theirs)));
    let (mut support, mut kept) = (Vec::new(), Vec::new());
    for (index, &agrees) in agreements.iter().enumerate() {
        let assumed = [&[!agrees], &kept[..], &agreements[index + 1..]].concat();
        if find(machine, &mut search, &assumed, &[])? != Outcome::Refuted {
            support.push(image.bits[index]);
            kept.push(agrees);
        }
    }
    Ok(support)
}

/// Returns a narrow cut: gates through which every path passes from a secret input to `outputs`.
/// With the public data, these gates determine the outputs.
///
/// The cut starts at the outputs and moves back past one gate at a time, the newest first. It
/// passes all the gates that read public data before any other, since those can only add values.
pub(super) fn narrow_cut(machine: &mut Machine<'_>, outputs: &[Bit]) -> Limited<Vec<Bit>> {
    let (mut secret, mut public) = (FxHashSet::default(), FxHashSet::default());
    for input in inputs(machine, outputs)? {
        if input.is_public && input.is_data { &mut public } else { &mut secret }.insert(input.bit);
    }
    let Machine { circuit, fuel, .. } = machine;
    let mut cone = circuit.cone(outputs, fuel)?;
    for &bit in &cone {
        for reached in [&mut secret, &mut public] {
            if circuit.gate(bit.gate()).operands().any(|it| reached.contains(&it.positive())) {
                reached.insert(bit);
            }
        }
    }
    cone.sort_by_key(|bit| public.contains(bit));
    let is_secret = |bit: &Bit| secret.contains(bit);
    let mut cut = BTreeSet::from_iter(outputs.iter().map(|bit| bit.positive()).filter(is_secret));
    let mut narrowest = cut.clone();
    for bit in cone.iter().rev() {
        let gate = circuit.gate(bit.gate());
        fuel.spend(Fuel::ENTRY)?;
        if !matches!(gate, Gate::Input(_)) && cut.remove(bit) {
            cut.extend(gate.operands().map(Bit::positive).filter(is_secret));
            if cut.len() < narrowest.len() + usize::from(public.contains(bit)) {
                fuel.spend(cut.len() as u64)?;
                narrowest.clone_from(&cut);
            }
        }
    }
    Ok(narrowest.into_iter().rev().collect())
}

/// Returns the size of a *cover*, if one of at most `most` is found: a set of secrets such that,
/// with any public data, every secret gives the `outputs` that one of the set gives. All inputs
/// must be data.
pub(super) fn cover(
    machine: &mut Machine<'_>,
    outputs: &[Bit],
    most: usize,
) -> Limited<Option<usize>> {
    let secret = inputs(machine, outputs)?.into_iter().filter(|input| !input.is_public);
    let (secret, mut search) = (Vec::from_iter(secret.map(|input| input.bit)), Search::new());
    for size in 0..=most {
        let Some(uncovered) = sample(machine, &mut search, &[], [&secret, &[]])? else {
            return Ok(Some(size));
        };
        let theirs = substitute(machine, outputs, uncovered.into_iter().map(|it| [it, Bit::TRUE]))?;
        let differ = machine.circuit.unequal(outputs, &theirs, &mut machine.fuel)?;
        search.require_all(machine, &[differ])?;
    }
    Ok(None)
}
