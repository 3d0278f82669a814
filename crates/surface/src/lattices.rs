//! A powerset or a product stands for its levels, and a chain for each step between two of them.

use rustc_hash::FxHashMap;
use sealc_ir::sugar::{Joins, Link};
use sealc_ir::{EntityRef, Level, Levels, Names, Symbol};

/// The level that stands for the empty set where nothing comes before a powerset.
pub const BOTTOM: &str = "⊥";

/// The levels that a powerset or a product stands for.
pub struct Lattice {
    /// The names that each level is made from, lower levels first. The last is the greatest.
    pub levels: Vec<Vec<usize>>,
    /// How many of them have no other below.
    pub minimal: usize,
    /// Each level with one that is just above it, by their places.
    pub steps: Vec<[usize; 2]>,
}

/// The names in `link`, in order. A [`Lattice`] refers to them by their places.
pub fn names<L>(link: &Link<L>) -> Vec<&L> {
    match link {
        Link::Level(level) => vec![level],
        Link::Powerset(members) => members.iter().collect(),
        Link::Product(chains) => chains.iter().flatten().collect(),
    }
}

/// How many levels `link` stands for, up to `u64::MAX`.
pub fn size<L>(link: &Link<L>) -> u64 {
    match link {
        Link::Level(_) => 1,
        Link::Powerset(members) => 2u64.saturating_pow(members.len().min(64) as u32) - 1,
        Link::Product(chains) => {
            chains.iter().fold(1, |size, it| size.saturating_mul(it.len() as u64))
        }
    }
}

/// The name of the level that is made from these.
pub fn name<'n>(parts: impl Iterator<Item = &'n str>) -> String {
    // `⊥` and `⊤` are names only by themselves.
    match Vec::from_iter(parts)[..] {
        [only] => only.to_owned(),
        ref parts => parts.join("_").replace('⊥', "bot").replace('⊤', "top"),
    }
}

/// The spellings that `levels` start with, where `chains` declared them: each subset of a powerset
/// is the join of its members, since nobody chose its name.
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

/// The minimal levels among those above all `operands`. The operands have a join if there is just one.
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
    /// What `link` stands for. Ask for its [`size`] first.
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

    /// A level's place has one digit for each chain.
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
