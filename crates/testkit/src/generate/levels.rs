//! Small posets, most of them with incomparable levels and many of them no lattices.

use fastrand::Rng;
use sealc_ir::{Dialect, EntityRef, Level, Levels, Rules};

const NAMES: [&str; 5] = ["A", "B", "C", "D", "E"];
const ATTEMPTS: usize = 1000;

/// The smallest posets of each shape that a rule can tell apart, as chains. Most faults show in the first.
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

/// A random poset that the calculus accepts. It is empty if none is found.
pub(super) fn poset(dialect: &Dialect, rng: &mut Rng) -> Levels {
    let random = std::iter::repeat_with(|| candidate(rng)).take(ATTEMPTS);
    let mut candidates = random.chain(SMALL.iter().map(|chains| of_chains(chains))).flatten();
    candidates.find(|levels| Rules(dialect).check_levels(levels).is_ok()).unwrap_or_default()
}

/// A poset with so few levels that a few programs try every choice of them.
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
