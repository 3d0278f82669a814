//! Counts the values in the image of a circuit, as all its inputs vary.

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashSet;
use sealc_ir::descend;

use super::bounds::Bounds;
use super::cube::raise_by_cubes;
use super::number::Count;
use super::queries::{Image, inputs, negated, sample, with_share};
use super::simulation::{sample_at_random, swept};
use super::support::independent_support;
use crate::circuit::Bit;
use crate::fuel::Limited;
use crate::machine::Machine;
use crate::search::Search;

/// This many values are enumerated before any other method is tried.
const FEW: usize = 64;

/// At most this many values are enumerated before the image is split.
const MANY: usize = 1024;

/// Random inputs are not tried once this many values are known to exist.
const MAX_SAMPLED: usize = 1 << 17;

/// Bounds the number of values in `image`, using one of `parts` equal parts of the fuel.
pub(super) fn count(machine: &mut Machine<'_>, image: &Image, parts: u64) -> Bounds {
    let product = with_share(machine, parts, |machine| {
        let literals = swept(machine, &image.literals())?;
        let (bits, given) = literals.split_at(image.bits.len());
        let groups = independent_groups(machine, &Image::new(bits, given))?;
        let mut product = Bounds::exactly(1);
        for (index, group) in groups.iter().enumerate() {
            let parts = if index + 1 < groups.len() { 2 } else { 1 };
            product = product.combine(&count_group(machine, group, parts), Count::times);
        }
        Ok(product)
    });
    product.unwrap_or_else(|| Bounds::of_bits(image.bits.len()))
}

/// Divides `image` into groups that share no input, so that its count is the product of theirs. The
/// smallest come first.
fn independent_groups(machine: &mut Machine<'_>, image: &Image) -> Limited<Vec<Image>> {
    let literals = image.literals();
    // The circuit does not show how the calls of a function depend on each other.
    if inputs(machine, &literals)?.iter().any(|input| !input.is_data) {
        return Ok(vec![image.clone()]);
    }
    let cone = machine.circuit.cone(&literals, &mut machine.fuel)?;
    let place = |bit: Bit| cone.binary_search(&bit.positive()).unwrap_or(cone.len());
    let mut components = UnionFind::new(cone.len() + 1);
    for (index, bit) in cone.iter().enumerate() {
        for operand in machine.circuit.gate(bit.gate()).operands() {
            components.union(index, place(operand));
        }
    }
    let mut groups = IndexMap::new();
    for (index, &bit) in literals.iter().enumerate() {
        let group = groups.entry(components.find_mut(place(bit))).or_insert(Image::new(&[], &[]));
        if index < image.bits.len() { &mut group.bits } else { &mut group.given }.push(bit);
    }
    let mut groups = Vec::from_iter(groups.into_values());
    groups.sort_by_key(|group| group.bits.len());
    Ok(groups)
}

fn count_group(machine: &mut Machine<'_>, image: &Image, parts: u64) -> Bounds {
    let mut bounds = Bounds::of_bits(image.bits.len());
    with_share(machine, parts, |machine| descend(|| narrow(machine, image, &mut bounds)));
    bounds
}

/// Narrows the `bounds` on `image` until they meet.
fn narrow(machine: &mut Machine<'_>, image: &Image, bounds: &mut Bounds) -> Limited<()> {
    let mut enumeration = Enumeration::new(machine, image)?;
    bounds.lower(Count::power_of_two(enumeration.input_count));
    enumeration.extend(machine, FEW, bounds)?;
    if bounds.have_met() {
        return Ok(());
    }
    let support = with_share(machine, 4, |machine| independent_support(machine, image, &[]));
    let image = &Image::new(support.as_ref().unwrap_or(&image.bits), &image.given);
    bounds.lower(Count::power_of_two(image.bits.len()));
    with_share(machine, 3, |machine| raise_by_cubes(machine, image, bounds));
    if !bounds.have_met() && bounds.at_least < Count::of(MAX_SAMPLED) {
        enumeration.extend_at_random(machine, bounds)?;
    }
    if bounds.at_least <= Count::of(MANY) {
        enumeration.extend(machine, MANY, bounds)?;
    }
    drop(enumeration);
    if let (false, Some((&first, rest))) = (bounds.have_met(), image.bits.split_first()) {
        // Where the values are the numbers up to some limit, the half without the highest bit is
        // full, and so is quick to count.
        let half = |literal| Image::new(rest, &[&image.given[..], &[literal]].concat());
        let low = count_group(machine, &half(!first), 2);
        bounds.meet(low.combine(&count_group(machine, &half(first), 1), Count::plus));
    }
    Ok(())
}

/// Finds the values of an image one by one. A clause blocks each from being found again.
struct Enumeration<'i> {
    image: &'i Image,
    /// The literals that must keep their values on real inputs, if some input is a function.
    relevant: Vec<Bit>,
    input_count: usize,
    search: Search,
    /// The values so far. Each has every bit of the image or its negation, whichever is true.
    found: FxHashSet<Vec<Bit>>,
}

impl<'i> Enumeration<'i> {
    fn new(machine: &mut Machine<'_>, image: &'i Image) -> Limited<Self> {
        let (mut search, literals) = (Search::new(), image.literals());
        search.require_all(machine, &image.given)?;
        search.encode(machine, &image.bits)?;
        let (inputs, found) = (inputs(machine, &literals)?, FxHashSet::default());
        let relevant = if inputs.iter().all(|it| it.is_data) { Vec::new() } else { literals };
        Ok(Enumeration { image, relevant, input_count: inputs.len(), search, found })
    }

    /// Goes on until more than `most` values have been found, or `bounds` have met.
    fn extend(
        &mut self,
        machine: &mut Machine<'_>,
        most: usize,
        bounds: &mut Bounds,
    ) -> Limited<()> {
        while self.found.len() <= most && !bounds.have_met() {
            match sample(machine, &mut self.search, &[], [&self.image.bits, &self.relevant])? {
                Some(value) => self.block(machine, value)?,
                None => bounds.lower(Count::of(self.found.len())),
            }
            bounds.raise(Count::of(self.found.len()));
        }
        Ok(())
    }

    /// Raises `bounds` by the values that random inputs give. If those are not too many, the solver
    /// then has only the rare ones left to find.
    fn extend_at_random(&mut self, machine: &mut Machine<'_>, bounds: &mut Bounds) -> Limited<()> {
        let (image, mut values) = (self.image, FxHashSet::default());
        if self.relevant.is_empty() && image.bits.len() <= u128::BITS as usize {
            with_share(machine, 2, |machine| sample_at_random(machine, image, &mut values));
        }
        bounds.raise(Count::of(values.len()));
        if values.len() > MANY {
            return Ok(());
        }
        values.into_iter().try_for_each(|value| {
            let bits = image.bits.iter().zip(0..);
            self.block(
                machine,
                bits.map(|(bit, place)| bit.negated_if(value >> place & 1 == 0)).collect(),
            )
        })
    }

    fn block(&mut self, machine: &mut Machine<'_>, value: Vec<Bit>) -> Limited<()> {
        machine.fuel.spend(value.len() as u64)?;
        self.search.require_any(machine, &negated(&value))?;
        self.found.insert(value);
        Ok(())
    }
}
