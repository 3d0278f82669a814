//! Calculi that are written in Rust, by the trait [`Calculus`].
//!
//! This layer lowers such a calculus to the [`Description`](crate::Description) that a calculus file
//! gives too. Its figure becomes rules. Its methods have no rule form, and become opaque hooks.

mod calculus;
mod examine;
mod figure;
mod lower;

pub use calculus::{AnyCalculus, Calculus};
pub use examine::{Need, examine};
pub use figure::{Figure, MetaLevel, MetaTerm, MetaType, Premise, include_rules};
