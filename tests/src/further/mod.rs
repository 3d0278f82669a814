//! These calculi exercise the features of `Figure` that no built-in or example calculus uses.

mod circle;
mod coarse;
mod fitch;
mod lists;
mod subsumed;

/// Lists the calculi of this module by name.
pub const NAMES: [&str; 5] = ["circle", "coarse", "fitch", "lists", "subsumed"];

/// Returns a compiler with the built-in calculi, those of release 2's example crate, and those of
/// this module.
pub fn compiler() -> sealc::Compiler {
    sealc_release_2_published::compiler()
        .with_pass::<circle::CircleToStlc>()
        .with_calculus::<coarse::Coarse>()
        .with_calculus::<fitch::Fitch>()
        .with_calculus::<lists::Lists>()
        .with_calculus::<subsumed::Subsumed>()
}
