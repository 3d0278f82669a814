//! Small posets, most of them with incomparable levels and many of them no lattices.

use fastrand::Rng;
use sealc_ir::{Dialect, EntityRef, Level, Levels, Rules};

const NAMES: [&str; 5] = ["A", "B", "C", "D", "E"];
const ATTEMPTS: usize = 1000;

pub(super) fn poset(dialect: &Dialect, rng: &mut Rng) -> Levels {
    let candidates = std::iter::repeat_with(|| candidate(rng)).take(ATTEMPTS);
    let accepted = candidates.flatten().find(|levels| Rules(dialect).check_levels(levels).is_ok());
    accepted.unwrap_or_else(|| panic!("{} accepts none of the generated posets", dialect.name))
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
