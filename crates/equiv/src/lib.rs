//! Decides whether an observer can tell two terms apart, whether a term leaks, and whether a pass
//! keeps meaning. `docs/solver.md` works through an example, and says why the search is complete
//! and why it ends.
//!
//! Each question is whether two values are related by the observer's logical relation. Types are
//! finite sets, so its negation is one of satisfiability:
//!
//! 1. `subject` reads each type as a `shape`, which is the same in every calculus. Where a figure states
//!    what forms mean, `denotation` first puts that in their place.
//! 2. The `machine` evaluates both terms symbolically. An unknown input is a family of uninterpreted
//!    functions. The result is a `circuit` that is true where the relation fails.
//! 3. The `search` solves that circuit, and adds Ackermann lemmas on demand.
//! 4. `witness` writes a model out as a program, which is checked and run before anyone sees it.
//!
//! `equivalence`, `across`, `leaks` and `meaning` each put one kind of question to these.
//! `leaks` also proves noninterference, where no theorem may be trusted.
//! `syntactic` compares normal forms, and asks `equivalence` only to avoid writing out a circuit.

mod across;
mod answer;
mod circuit;
mod denotation;
mod equivalence;
mod leaks;
mod machine;
mod meaning;
mod merge;
mod namesakes;
mod plain;
mod quantifiers;
mod search;
mod sense;
mod setting;
mod shape;
mod sight;
mod standard;
mod subject;
mod syntactic;
mod table;
mod translated;
mod witness;

pub use across::correspondence;
pub use answer::{Answer, Verdict, with_evidence, with_foreign_evidence, with_note};
pub use denotation::ill_typed_meaning;
pub use equivalence::equivalence;
pub use leaks::{
    Excerpts, Refutation, Trust, all_leaks, leak_answer, leaks, suspects, test_claim,
    with_own_evidence,
};
pub use meaning::keeps_meaning;
pub use merge::merge;
pub use namesakes::namesakes;
pub use sight::observer;
pub use standard::is_decidable;
pub use subject::{has_equivalence, has_qualifiers, lends_contexts, opens_by_protection};
pub use syntactic::{NormalForms, compare_normal_forms};
pub use witness::{Results, Witness, results_of};
