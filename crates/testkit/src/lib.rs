//! The standard laws of a calculus and its passes, over generated programs.
//!
//! `sealc::testkit` exports what an author needs. The rest serves the command and sealc's own tests.

mod canonical;
mod generate;
mod laws;
mod observe;
mod shrink;

pub use canonical::{Keys, canonical};
pub use generate::{Generator, follow_secrets};
pub use laws::Laws;
pub use observe::observe;
pub use shrink::shrink;
