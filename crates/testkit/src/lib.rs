//! The standard laws of a calculus and its passes, over generated programs.
//!
//! `sealc::testkit` exports what an author needs. The rest serves the command and sealc's own tests.

mod canonical;
mod generate;
mod laws;
mod observe;
mod shrink;

pub use canonical::{Keys, canonical};
use generate::suspect;
pub use generate::{Generator, aimed_at_rules, follow_secrets};
pub use laws::{Counterexample, Doubt, Law, Laws, PassTally, Replay, Search, Tally};
pub use observe::observe;
pub use shrink::shrink;
