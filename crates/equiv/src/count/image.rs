//! Counts the values in the image of a circuit, as all its inputs vary.

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use sealc_ir::descend;

use super::bounds::Bounds;
use super::cube::raise_by_cubes;
use super::enumeration::Enumeration;
use super::interval::narrow_to_interval;
use super::number::Count;
use super::queries::{Image, Share, inputs, with_share};
use super::simulation::swept;
use super::support::independent_support;
use crate::circuit::Bit;
use crate::fuel::Limited;
use crate::machine::Machine;

/// This many values are enumerated before any other method is tried.
const FEW: usize = 64;

/// At most this many values are enumerated before the image is split.
const MANY: usize = 1024;

/// Random inputs are tried only until this many values are known.
const MAX_SAMPLED: usize = 1 << 18;

/// Bounds the number of values in `image`, using that `share` of the fuel.
pub(super) fn count(machine: &mut Machine<'_>, image: &Image, share: Share) -> Bounds {
    let product = with_share(machine, share, |machine| {
        let literals = swept(machine, &image.literals())?;
        let (bits, given) = literals.split_at(image.bits.len());
        let groups = independent_groups(machine, &Image::new(bits, given))?;
        let mut product = Bounds::exactly(1);
        for (index, group) in groups.iter().enumerate() {
            let share = if index + 1 < groups.len() { Share::HALF } else { Share::ALL };
            product = product.combine(&count_group(machine, group, share), Count::times);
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

fn count_group(machine: &mut Machine<'_>, image: &Image, share: Share) -> Bounds {
    let mut bounds = Bounds::of_bits(image.bits.len());
    with_share(machine, share, |machine| descend(|| narrow(machine, image, &mut bounds)));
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
    let support =
        with_share(machine, Share::QUARTER, |machine| independent_support(machine, image, &[]));
    let (whole, image) =
        (image, &Image::new(support.as_ref().unwrap_or(&image.bits), &image.given));
    bounds.lower(Count::power_of_two(image.bits.len()));
    with_share(machine, Share::THIRD, |machine| raise_by_cubes(machine, image, bounds));
    if !bounds.have_met() && bounds.at_least <= Count::of(MANY) {
        enumeration.simulate(machine, MANY, bounds);
        enumeration.extend(machine, MANY, bounds)?;
    }
    if !bounds.have_met() {
        with_share(machine, Share::HALF, |machine| narrow_to_interval(machine, whole, bounds));
    }
    if !bounds.have_met() && bounds.at_least < Count::of(MAX_SAMPLED) {
        enumeration.simulate(machine, MAX_SAMPLED, bounds);
    }
    drop(enumeration);
    if let (false, Some((&first, rest))) = (bounds.have_met(), image.bits.split_first()) {
        // Where the values are the numbers up to some limit, the half without the highest bit is
        // full, and so is quick to count.
        let half = |literal| Image::new(rest, &[&image.given[..], &[literal]].concat());
        let low = count_group(machine, &half(!first), Share::HALF);
        bounds.meet(low.combine(&count_group(machine, &half(first), Share::ALL), Count::plus));
    }
    Ok(())
}
