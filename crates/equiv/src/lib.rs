//! Decides whether an observer can tell two terms apart, whether a term leaks, and whether a pass
//! keeps meaning.
//!
//! Types are finite sets, so each question is one of satisfiability. The `machine` evaluates terms
//! on unknown inputs and gives a circuit, the `search` solves it, and a solution is written out as
//! a [`Witness`], which is checked and run before anyone sees it.

mod across;
mod answer;
mod circuit;
mod equivalence;
mod leaks;
mod machine;
mod meaning;
mod merge;
mod plain;
mod search;
mod shape;
mod standard;
mod subject;
mod table;
mod witness;

pub use across::correspondence;
pub use answer::{Answer, Verdict};
pub use equivalence::equivalence;
pub use leaks::{all_leaks, leaks, suspects};
pub use meaning::keeps_meaning;
pub use merge::merge;
pub use standard::is_decidable;
pub use subject::{has_equivalence, has_qualifiers, opens_by_protection};
pub use witness::Witness;
