//! Lists the values of an image. The solver finds them one by one, and a clause blocks each from
//! being found again.

use rustc_hash::FxHashSet;

use super::bounds::Bounds;
use super::number::Count;
use super::queries::{Image, Share, inputs, negated, sample, with_share};
use super::simulation::simulate;
use crate::circuit::Bit;
use crate::fuel::Limited;
use crate::machine::Machine;
use crate::search::Search;

pub(super) struct Enumeration<'i> {
    image: &'i Image,
    /// The literals that must keep their values on real inputs, if some input is a function.
    relevant: Vec<Bit>,
    pub input_count: usize,
    search: Search,
    /// The values that are blocked. Each has every bit of the image or its negation, whichever is
    /// true.
    blocked: FxHashSet<Vec<Bit>>,
    /// The values that simulation found, unless they are among those that are blocked.
    simulated: FxHashSet<u128>,
}

impl<'i> Enumeration<'i> {
    pub fn new(machine: &mut Machine<'_>, image: &'i Image) -> Limited<Self> {
        let (mut search, literals) = (Search::new(), image.literals());
        search.require_all(machine, &image.given)?;
        search.encode(machine, &image.bits)?;
        let (inputs, (blocked, simulated)) = (inputs(machine, &literals)?, Default::default());
        let relevant = if inputs.iter().all(|it| it.is_data) { Vec::new() } else { literals };
        Ok(Enumeration { image, relevant, input_count: inputs.len(), search, blocked, simulated })
    }

    /// Goes on until more than `most` values have been found, or `bounds` have met.
    pub fn extend(
        &mut self,
        machine: &mut Machine<'_>,
        most: usize,
        bounds: &mut Bounds,
    ) -> Limited<()> {
        while self.blocked.len().max(self.simulated.len()) <= most && !bounds.have_met() {
            if self.simulated.is_empty() {
                match sample(machine, &mut self.search, &[], [&self.image.bits, &self.relevant])? {
                    Some(value) => self.block(machine, value)?,
                    None => bounds.lower(Count::of(self.blocked.len())),
                }
            }
            for value in std::mem::take(&mut self.simulated) {
                let bits = self.image.bits.iter().zip(0..);
                self.block(
                    machine,
                    bits.map(|(bit, place)| bit.negated_if(value >> place & 1 == 0)).collect(),
                )?;
            }
            bounds.raise(Count::of(self.blocked.len()));
        }
        Ok(())
    }

    /// Finds values by simulation, up to about `most`. That leaves only the rare ones to the
    /// solver.
    pub fn simulate(&mut self, machine: &mut Machine<'_>, most: usize, bounds: &mut Bounds) {
        if self.relevant.is_empty() && self.image.bits.len() <= u128::BITS as usize {
            let (image, values) = (self.image, &mut self.simulated);
            let is_complete =
                with_share(machine, Share::HALF, |machine| simulate(machine, image, most, values));
            bounds.raise(Count::of(values.len()));
            if is_complete == Some(true) {
                bounds.lower(Count::of(values.len()));
            }
        }
    }

    /// Returns the most values found so far that agree on their first `prefix` bits.
    pub fn largest_group(&self, prefix: usize) -> usize {
        let mask = u128::MAX.checked_shl(prefix as u32).map_or(u128::MAX, |rest| !rest);
        let simulated = most_frequent(self.simulated.iter().map(|value| value & mask));
        simulated.max(most_frequent(self.blocked.iter().map(|value| &value[..prefix])))
    }

    fn block(&mut self, machine: &mut Machine<'_>, value: Vec<Bit>) -> Limited<()> {
        machine.fuel.spend(value.len() as u64)?;
        self.search.require_any(machine, &negated(&value))?;
        self.blocked.insert(value);
        Ok(())
    }
}

/// Returns how often the most frequent of `items` occurs.
fn most_frequent<T: Ord>(items: impl Iterator<Item = T>) -> usize {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items.chunk_by(T::eq).map(<[T]>::len).max().unwrap_or(0)
}
