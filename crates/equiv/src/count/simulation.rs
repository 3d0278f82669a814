//! Counting by simulation, which finds values, and gates that vary, far faster than the solver does.

use rustc_hash::FxHashSet;

use super::queries::{Image, Outcome, Share, find, with_share};
use crate::circuit::{Bit, Substitution};
use crate::fuel::{Fuel, Limited};
use crate::machine::Machine;
use crate::search::Search;
use crate::simulation::Simulation;

/// Sampling stops after this many rounds in a row without a new value, and one more for every 8
/// values so far. The last of `n` equally likely values takes about `n` tries to find.
const PATIENCE: usize = 8;

/// Six words whose 64 lanes have every assignment to six inputs.
const LANES: [u64; 6] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];

/// Adds to `values` those that `image` takes, and returns whether they are sure to be all.
///
/// If there are few enough inputs, it tries them all. Otherwise it tries random ones, until no new
/// values turn up or there are more than `most`. A value has one binary digit for each bit of the
/// image, the first lowest. So the image must have at most 128 bits, and its inputs must be data.
pub(super) fn simulate(
    machine: &mut Machine<'_>,
    image: &Image,
    most: usize,
    values: &mut FxHashSet<u128>,
) -> Limited<bool> {
    let mut simulation = Simulation::of(&machine.circuit, &image.literals(), &mut machine.fuel)?;
    let [bits, given] = [&image.bits, &image.given]
        .map(|it| Vec::from_iter(it.iter().map(|&bit| simulation.wire(bit))));
    let lane_cost = 1 + bits.len() as u64 / 32;
    let rounds = 2_u64.saturating_pow(simulation.inputs.len().saturating_sub(LANES.len()) as u32);
    let is_exhaustive =
        rounds.saturating_mul(simulation.cost() + 64 * lane_cost) <= machine.fuel.left() / 2;
    let (mut round, mut last_found) = (0, 0);
    while match is_exhaustive {
        true => round < rounds,
        false => values.len() <= most && round - last_found < (PATIENCE + values.len() / 8) as u64,
    } {
        simulation.run(&mut machine.fuel, |index, random| match LANES.get(index) {
            _ if !is_exhaustive => random,
            Some(&lanes) => lanes,
            None => (round >> (index - LANES.len()) & 1).wrapping_neg(),
        })?;
        round += 1;
        let valid = given.iter().fold(u64::MAX, |valid, &wire| valid & simulation.word(wire));
        let (words, known) =
            (Vec::from_iter(bits.iter().map(|&it| simulation.word(it))), values.len());
        let value =
            |lane| words.iter().rfold(0, |high, word| high << 1 | u128::from(word >> lane & 1_u64));
        values.extend((0..64).filter(|lane| valid >> lane & 1 == 1).map(value));
        let new = (values.len() - known) as u64;
        machine.fuel.spend(u64::from(valid.count_ones()) * lane_cost + Fuel::ENTRY * new)?;
        last_found = if new > 0 { round } else { last_found };
    }
    Ok(is_exhaustive)
}

/// Rebuilds `bits` without the gates that prove to be constant, as in SAT sweeping. Most gates of a
/// division by a small number are, and they would slow every later query.
pub(super) fn swept(machine: &mut Machine<'_>, bits: &[Bit]) -> Limited<Vec<Bit>> {
    let mut constants = Substitution::default();
    with_share(machine, Share::QUARTER, |machine| find_constants(machine, bits, &mut constants));
    machine.circuit.substitute(bits, &mut constants, &mut machine.fuel)
}

fn find_constants(
    machine: &mut Machine<'_>,
    bits: &[Bit],
    constants: &mut Substitution,
) -> Limited<()> {
    let mut simulation = Simulation::of(&machine.circuit, bits, &mut machine.fuel)?;
    let mut search = Search::new();
    simulation.run(&mut machine.fuel, |_, random| random)?;
    // For each gate, this has the one value that it has been seen with, if there is just one.
    let mut seen =
        Vec::from_iter(simulation.words.iter().map(|&it| matches!(it, 0 | u64::MAX).then_some(it)));
    for index in 0..simulation.cone.len() {
        // Every gate is rebuilt in its turn, since a cut is sought in the order of the gates.
        let bit = simulation.cone[index];
        let new = machine.circuit.substitute(&[bit], constants, &mut machine.fuel)?[0];
        let Some(word) = seen[index] else { continue };
        match find(machine, &mut search, &[new.negated_if(word != 0)], &simulation.inputs)? {
            Outcome::Refuted => constants.insert(bit, Bit::TRUE.negated_if(word == 0)),
            Outcome::Undecided => {}
            Outcome::Found(point) => {
                // The first lane has the solver's input, and each other flips a few of its bits.
                simulation.run(&mut machine.fuel, |input, random| {
                    let flips = random & random.rotate_left(7) & random.rotate_left(19) & !1;
                    if point[input].is_negated() { flips } else { !flips }
                })?;
                for (seen, &word) in seen.iter_mut().zip(&simulation.words) {
                    *seen = seen.filter(|&it| it == word);
                }
            }
        }
    }
    Ok(())
}
