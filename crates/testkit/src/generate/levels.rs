//! Generates small posets of levels. Most have incomparable levels, and many are not lattices.

use sealc_ir::{Dialect, EntityRef, Level, Levels, Rules};

use super::random::Rng;

const NAMES: [&str; 5] = ["A", "B", "C", "D", "E"];
const ATTEMPTS: usize = 1000;

/// The smallest poset of each shape that a rule can distinguish, as a list of chains. `L < H` is
/// repeated to make it more likely, since it reveals most bugs.
const SMALL: &[&[&[&str]]] = &[
    &[&["L", "H"]],
    &[&["L", "H"]],
    &[&["L", "H"]],
    &[&["L", "H"]],
    &[&["L", "M", "H"]],
    &[&["L", "A", "H"], &["L", "B", "H"]],
    &[&["L", "A", "H"], &["L", "B", "H"]],
    &[&["A"], &["B"]],
    &[&["L", "A"], &["L", "B"]],
    &[&["A", "H"], &["B", "H"]],
];

/// Generates a random poset that `dialect` accepts, or the empty poset if none is found.
pub(super) fn poset(dialect: &Dialect, rng: &mut Rng) -> Levels {
    let random = std::iter::repeat_with(|| candidate(rng)).take(ATTEMPTS);
    let mut candidates = random.chain(SMALL.iter().map(|chains| of_chains(chains))).flatten();
    candidates.find(|levels| Rules(dialect).check_levels(levels).is_ok()).unwrap_or_default()
}

/// Picks a poset so small that a few programs cover every choice of levels. Falls back on [`poset`]
/// if `dialect` accepts none of those that are tried.
pub(super) fn small_poset(dialect: &Dialect, rng: &mut Rng) -> Levels {
    let small = (0..SMALL.len()).filter_map(|_| of_chains(SMALL[rng.usize(..SMALL.len())]));
    let accepted = { small }.find(|levels| Rules(dialect).check_levels(levels).is_ok());
    accepted.unwrap_or_else(|| poset(dialect, rng))
}

fn of_chains(chains: &[&[&str]]) -> Option<Levels> {
    let mut names = Vec::<String>::new();
    let mut level = |name: &&str| {
        Level::new(names.iter().position(|it| it == name).unwrap_or_else(|| {
            names.push((*name).to_owned());
            names.len() - 1
        }))
    };
    let chains = chains.iter().map(|chain| chain.iter().map(&mut level).collect()).collect();
    Levels::new(names, chains).ok()
}

fn candidate(rng: &mut Rng) -> Option<Levels> {
    let count = rng.usize(1..=NAMES.len());
    let mut chains = Vec::new();
    for high in (0..count).map(Level::new) {
        let below = (0..high.index()).map(Level::new).filter(|_| rng.bool());
        let steps: Vec<_> = below.map(|low| vec![low, high]).collect();
        chains.extend(if steps.is_empty() { vec![vec![high]] } else { steps });
    }
    Levels::new(NAMES[..count].iter().map(ToString::to_string).collect(), chains).ok()
}
