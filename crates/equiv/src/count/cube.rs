//! Lower bounds. A *cube* lets some inputs vary, and fixes the others as they are at a base point.
//! If the circuit is injective on a cube of `n` dimensions, its outputs take at least 2ⁿ values.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bounds::Bounds;
use super::number::Count;
use super::queries::{Image, Input, Outcome, find, inputs, negated, sample_by_wishes, substitute};
use crate::circuit::Bit;
use crate::fuel::Limited;
use crate::machine::Machine;
use crate::search::Search;

/// Raises the lower bound on `image` by the largest cube that is found. The base points are one
/// that makes many outputs true, the least, and the greatest.
pub(super) fn raise_by_cubes(
    machine: &mut Machine<'_>,
    image: &Image,
    bounds: &mut Bounds,
) -> Limited<()> {
    let inputs = inputs(machine, &image.literals())?;
    let (ones, mut search) = (Vec::from_iter(inputs.iter().map(|it| it.bit)), Search::new());
    search.require_all(machine, &image.given)?;
    let zeros = negated(&ones);
    for wishes in [&zeros, &ones, &[&image.bits[..], &zeros].concat()] {
        let Some(base) = sample_by_wishes(machine, &mut search, &ones, wishes)? else { break };
        let values = base.iter().map(|literal| Bit::TRUE.negated_if(literal.is_negated()));
        let point = BasePoint { image, inputs: inputs.iter().copied().zip(values).collect() };
        for candidates in point.candidates(machine)? {
            let dimensions = point.grow(machine, candidates, bounds.at_least.width())?;
            dimensions.inspect(|&it| bounds.raise(Count::power_of_two(it)));
            if bounds.at_least.plus(&bounds.at_least) > bounds.at_most {
                return Ok(());
            }
        }
    }
    Ok(())
}

/// A constant for each input of an image, at which its conditions hold.
struct BasePoint<'i> {
    image: &'i Image,
    inputs: Vec<(Input, Bit)>,
}

impl BasePoint<'_> {
    /// Returns two guesses at which inputs may vary. The second has each input whose flip changes
    /// an output and keeps the conditions. The first has only one such input for each lowest output
    /// that changes, as a triangular matrix has one column for each pivot.
    fn candidates(&self, machine: &mut Machine<'_>) -> Limited<Vec<Vec<Bit>>> {
        let (literals, count) = (self.image.literals(), self.image.bits.len());
        let mut evaluate = |flipped: Option<Bit>| {
            let point = self.inputs.iter();
            let point =
                point.map(|&(it, value)| [it.bit, value.negated_if(Some(it.bit) == flipped)]);
            substitute(machine, &literals, point)
        };
        let base = evaluate(None)?;
        let (mut pivots, mut triangular, mut all) = (FxHashSet::default(), Vec::new(), Vec::new());
        for (input, _) in self.inputs.iter().rev().filter(|(input, _)| input.is_data) {
            let values = evaluate(Some(input.bit))?;
            if values[count..] == base[count..]
                && let Some(pivot) = (0..count).rfind(|&index| values[index] != base[index])
            {
                all.push(input.bit);
                triangular.extend(pivots.insert(pivot).then_some(input.bit));
            }
        }
        let mut guesses = vec![triangular, all];
        guesses.dedup();
        Ok(guesses)
    }

    /// Builds a cube from `candidates`, the last first, and returns its number of dimensions. It
    /// gives up once that cannot reach `wanted`.
    ///
    /// An input is taken if no two points collide that differ in it and agree on the candidates
    /// that are still to come. Any two points of the final cube are such a pair for some input. The
    /// two runs share the gates that depend only on those candidates, which keeps each query easy.
    fn grow(
        &self,
        machine: &mut Machine<'_>,
        mut candidates: Vec<Bit>,
        wanted: usize,
    ) -> Limited<Option<usize>> {
        let (literals, count) = (self.image.literals(), self.image.bits.len());
        let varying = FxHashSet::from_iter(candidates.iter().copied());
        // This holds what each input stands for in the two runs. A function may give any result.
        let mut runs = FxHashMap::default();
        for &(Input { bit, call, is_data, .. }, value) in &self.inputs {
            let both = match is_data {
                true if varying.contains(&bit) => [bit; 2],
                true => [value; 2],
                false => [bit, machine.free_call(call)?],
            };
            runs.insert(bit, both);
        }
        let mut dimensions = 0;
        while dimensions + candidates.len() >= wanted {
            let Some(bit) = candidates.pop() else {
                return Ok((dimensions > 0).then_some(dimensions));
            };
            runs.insert(bit, [Bit::TRUE, Bit::FALSE]);
            let mut run = |side: usize| {
                substitute(machine, &literals, runs.iter().map(|(&old, new)| [old, new[side]]))
            };
            let (left, right) = (run(0)?, run(1)?);
            let Machine { circuit, fuel, .. } = machine;
            let differ = circuit.unequal(&left[..count], &right[..count], fuel)?;
            let conditions = left[count..].iter().chain(&right[count..]);
            let is_fine = conditions.fold(differ, |all, &condition| circuit.and(all, condition));
            let is_taken = find(machine, &mut Search::new(), &[!is_fine], &[])? == Outcome::Refuted;
            for &(input, value) in self.inputs.iter().filter(|(input, _)| input.bit == bit) {
                let both =
                    if is_taken { [bit, machine.free_call(input.call)?] } else { [value; 2] };
                runs.insert(bit, both);
            }
            dimensions += usize::from(is_taken);
        }
        Ok(None)
    }
}
