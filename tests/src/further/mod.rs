//! Calculi that try the parts of a figure which no built-in or example calculus needs.

mod circle;
mod coarse;
mod fitch;
mod lists;
mod subsumed;

/// The names of these calculi.
pub const NAMES: [&str; 5] = ["circle", "coarse", "fitch", "lists", "subsumed"];

/// The built-in calculi, those of release 2's example crate, and these.
pub fn compiler() -> sealc::Compiler {
    sealc_release_2_published::compiler()
        .with_pass::<circle::CircleToStlc>()
        .with_calculus::<coarse::Coarse>()
        .with_calculus::<fitch::Fitch>()
        .with_calculus::<lists::Lists>()
        .with_calculus::<subsumed::Subsumed>()
}
