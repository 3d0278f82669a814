//! The paper's theorems, and the project's own, as seeded property tests.

mod derivations;
mod equivalence;
mod formatting;
mod laws;
mod reduction;
