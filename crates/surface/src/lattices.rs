//! Expands a powerset or a product in a `levels` line into its levels and their order.

use rustc_hash::FxHashMap;
use sealc_ir::sugar::{Joins, Link};
use sealc_ir::{EntityRef, Level, Levels, Names, Symbol};

/// The name of the empty set's level, where no level is written before a powerset.
pub const BOTTOM: &str = "⊥";

/// The levels that a powerset or a product stands for. A powerset leaves out the empty set.
pub struct Lattice {
    /// For each level, the indices in [`names`] of the names that it is made from. Lower levels
    /// come first, and the last is the greatest.
    pub levels: Vec<Vec<usize>>,
    /// How many levels, at the start of `levels`, have no other level below them.
    pub minimal: usize,
    /// The covering relation: pairs of indices in `levels`, where the second is just above the
    /// first.
    pub steps: Vec<[usize; 2]>,
}

/// Returns the names that are written in `link`, in order.
pub fn names<L>(link: &Link<L>) -> Vec<&L> {
    match link {
        Link::Level(level) => vec![level],
        Link::Powerset(members) => members.iter().collect(),
        Link::Product(chains) => chains.iter().flatten().collect(),
    }
}

/// Returns how many levels `link` stands for, saturating at about `u64::MAX`.
pub fn size<L>(link: &Link<L>) -> u64 {
    match link {
        Link::Level(_) => 1,
        Link::Powerset(members) => 2u64.saturating_pow(members.len().min(64) as u32) - 1,
        Link::Product(chains) => {
            chains.iter().fold(1, |size, it| size.saturating_mul(it.len() as u64))
        }
    }
}

/// Returns the name of the level that is made from `parts`, such as `Alice_Bob`.
pub fn name<'n>(parts: impl Iterator<Item = &'n str>) -> String {
    // `⊥` and `⊤` cannot be part of a longer name.
    match Vec::from_iter(parts)[..] {
        [only] => only.to_owned(),
        ref parts => parts.join("_").replace('⊥', "bot").replace('⊤', "top"),
    }
}

/// Spells each subset of a powerset in `chains` as the join of its members. Nobody chose a name
/// such as `Alice_Bob`, so `Alice + Bob` is printed instead.
pub fn subsets(chains: &[Vec<Link<Symbol>>], names: &Names, levels: &Levels) -> Joins {
    let by_name = FxHashMap::from_iter(levels.iter().map(|level| (levels.name(level), level)));
    let mut joins = Joins::default();
    for link in chains.iter().flatten() {
        let Link::Powerset(members) = link else { continue };
        for subset in Lattice::of(link).levels.iter().filter(|subset| subset.len() > 1) {
            let members = subset.iter().map(|&place| &names[members[place]]);
            let operands = Vec::from_iter(members.clone().map(|member| by_name[member]));
            joins.note_subset(by_name[name(members).as_str()], &operands);
        }
    }
    joins
}

/// Returns the minimal upper bounds of `operands`. The operands have a join if there is just one.
pub fn least_upper_bounds(levels: &Levels, operands: &[Level]) -> Vec<Level> {
    if let Some(join) =
        operands[1..].iter().try_fold(operands[0], |join, &it| levels.join(join, it))
    {
        return vec![join];
    }
    let mut common = levels.above(operands[0]).clone();
    operands.iter().for_each(|&it| common.intersect_with(levels.above(it)));
    common
        .ones()
        .map(Level::new)
        .filter(|&it| levels.below(it).intersection_count(&common) == 1)
        .collect()
}

impl Lattice {
    /// Expands `link`. The result may be exponentially large, so check its [`size`] first.
    pub fn of<L>(link: &Link<L>) -> Lattice {
        match link {
            Link::Level(_) => Lattice::powerset(1),
            Link::Powerset(members) => Lattice::powerset(members.len()),
            Link::Product(chains) => Lattice::product(&Vec::from_iter(chains.iter().map(Vec::len))),
        }
    }

    fn powerset(count: usize) -> Lattice {
        let members =
            |set: usize| Vec::from_iter((0..count).filter(|member| set >> member & 1 == 1));
        let mut sets = Vec::from_iter(1usize..1 << count);
        sets.sort_by_cached_key(|&set| (set.count_ones(), members(set)));
        let mut places = vec![0; 1 << count];
        sets.iter().enumerate().for_each(|(place, &set)| places[set] = place);
        let larger = |set: usize| {
            (0..count).map(move |member| set | 1 << member).filter(move |&it| it != set)
        };
        let steps = sets.iter().flat_map(|&set| larger(set).map(move |it| [set, it]));
        let steps = steps.map(|step| step.map(|set| places[set])).collect();
        Lattice { levels: sets.into_iter().map(members).collect(), minimal: count, steps }
    }

    /// Expands a product of chains. A level's index is a mixed-radix number with a digit for each
    /// chain.
    fn product(lengths: &[usize]) -> Lattice {
        let size = lengths.iter().product();
        let (mut levels, mut steps) = (vec![Vec::new(); size], Vec::new());
        for (place, names) in levels.iter_mut().enumerate() {
            let (mut stride, mut first_name) = (size, 0);
            for &length in lengths {
                stride /= length;
                let digit = place / stride % length;
                names.push(first_name + digit);
                steps.extend((digit + 1 < length).then_some([place, place + stride]));
                first_name += length;
            }
        }
        Lattice { levels, minimal: 1, steps }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spelled(link: &Link<&str>) -> String {
        let (lattice, names) = (Lattice::of(link), names(link));
        assert_eq!(lattice.levels.len() as u64, size(link));
        let level = |place: usize| name(lattice.levels[place].iter().map(|&it| *names[it]));
        Vec::from_iter(lattice.steps.iter().map(|step| step.map(level).join("<"))).join(" ")
    }

    #[test]
    fn a_powerset_steps_by_one_member() {
        assert_eq!(
            spelled(&Link::Powerset(vec!["A", "B", "C"])),
            "A<A_B A<A_C B<A_B B<B_C C<A_C C<B_C A_B<A_B_C A_C<A_B_C B_C<A_B_C"
        );
    }

    #[test]
    fn a_product_steps_in_one_chain() {
        assert_eq!(
            spelled(&Link::Product(vec![vec!["P", "S"], vec!["⊥", "U"]])),
            "P_bot<S_bot P_bot<P_U P_U<S_U S_bot<S_U"
        );
    }
}
