//! Decides whether an observer can tell two terms apart, whether a term leaks, and whether a pass
//! keeps meaning.
//!
//! A question names definitions of a typed program. Its [`Answer`] is that there is no difference,
//! that there is one, or that the solver cannot tell. A difference comes with a [`Witness`]: a
//! program that shows it to anyone who runs it.
//!
//! ```
//! use sealc_ir::{Dialect, Limits};
//! # use {sealc_calculi::Seal, sealc_elaborate::Frontend, sealc_syntax::Source};
//!
//! let text = "levels H  def yes = [true]_H  def no = [false]_H";
//! let frontend = Frontend::new(Dialect::of::<Seal>());
//! let mut module = frontend.elaborate(&Source::new("", text)).module;
//! let both = ["yes", "no"].map(|name| module.definition(name).unwrap().0);
//! let limits = Limits::default();
//! assert_eq!(sealc_equiv::equivalence(&module, both, &limits).unwrap().word(), "equivalent");
//!
//! module.observer.extend(module.levels.find("H"));
//! assert_eq!(sealc_equiv::equivalence(&module, both, &limits).unwrap().word(), "different");
//! ```
//!
//! Every question asks whether two values are related by the observer's logical relation. Types are
//! finite sets, so the question whether they are *not* related is one of satisfiability:
//!
//! 1. `denotation` replaces each own form of the calculus by its stated meaning, and `program`
//!    gives each type a `shape`, which is the same in every calculus.
//! 2. The `machine` evaluates both terms symbolically, with uninterpreted functions for the unknown
//!    inputs. It builds a `circuit` that is true where the relation fails. Numbers stay `words`,
//!    which are polynomials in normal form, until their bits are needed.
//! 3. `search` gives that circuit to a SAT solver, and adds Ackermann lemmas on demand.
//! 4. `witness` writes a model out as a program, which is checked and run before anyone sees it.
//!
//! Read `equivalence.rs` first: its first function takes these four steps. `correspondence` takes
//! them for two programs, `leaks` for two runs of one definition, and `meaning` for the input and
//! output of a pass. `count` puts many queries to the same search, to find how much leaks.
//! `syntactic` stands apart, and only compares normal forms.
//!
//! `docs/solver.md` works through an example, and says why the search is complete and why it ends.

mod answer;
mod calculus;
mod circuit;
mod correspondence;
mod count;
mod denotation;
mod equivalence;
mod erasure;
mod fuel;
mod interner;
mod leaks;
mod machine;
mod meaning;
mod merge;
mod name_matching;
mod operators;
mod program;
mod quantifiers;
mod search;
mod semantics;
mod setting;
mod shape;
mod simulation;
mod syntactic;
mod translated;
mod visibility;
mod witness;
mod words;

pub use answer::{Answer, Verdict, dialect_of, with_evidence, with_foreign_evidence, with_note};
pub use calculus::{
    can_host_comparison, has_equivalence, has_qualifiers, is_decidable, opens_by_protection,
};
pub use correspondence::{correspondence, same_levels};
pub use count::{Count, Measure};
pub use denotation::ill_typed_meaning;
pub use equivalence::equivalence;
pub use leaks::{
    Excerpts, Inquiry, Refutation, Trust, all_leaks, inquire, leak_answer, leaks,
    measured_by_verdict, suspects, test_claim, with_own_evidence,
};
pub use meaning::{keeps_meaning, keeps_meaning_of};
pub use merge::merge;
pub use name_matching::match_declarations;
pub use program::Capability;
pub use syntactic::{NormalForms, compare_normal_forms};
pub use visibility::observer;
pub use witness::{Leak, Released, Results, Witness, leak_of, released_by, results_of};
