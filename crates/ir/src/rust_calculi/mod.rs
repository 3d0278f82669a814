//! Calculi that are written in Rust, by implementing the trait [`Calculus`].
//!
//! Such a calculus is lowered to a [`Description`](crate::Description), just as a calculus file is.
//! Its [`Figure`] becomes a rule set. Its methods cannot be turned into rules, so they are kept as
//! opaque function pointers, called *hooks*.

mod calculus;
mod examine;
mod figure;
mod lower;

pub use calculus::{AnyCalculus, Calculus};
pub use examine::{SemanticsNeeded, check_known_semantics};
pub use figure::{Figure, MetaLevel, MetaTerm, MetaType, Premise, include_rules};
