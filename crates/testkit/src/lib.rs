//! Property-based testing of a calculus and its passes.
//!
//! A [`Generator`] runs the typing rules of any calculus to make random well-typed programs. A
//! [`Search`] checks each [`Law`] on them, such as preservation, progress and noninterference, and
//! [`shrink()`] minimises a program that breaks one. The result is a [`Counterexample`], or else a
//! [`Tally`] of what was tested. [`Laws`] wraps the search for use in a `#[test]`.
//!
//! For example, suppose that the rule for `bind` lacks its side condition on levels. Then the
//! search reports that noninterference fails, with a program such as:
//!
//! ```text
//! levels L < H
//! def d0 (s : M[H] bool) : M[L] bool = bind x = s in ret[L] x
//! ```
//!
//! Read `laws/search.rs` first, and then `generate/mod.rs`. `sealc::testkit` re-exports what the
//! author of a calculus needs. The rest serves the command and sealc's own tests.

mod canonical;
mod generate;
mod laws;
mod observe;
mod shrink;

pub use canonical::{Keys, are_alpha_equivalent, canonical};
use generate::likely_leak;
pub use generate::{Generator, aimed_at_rules, follow_secrets};
pub use laws::{Counterexample, Law, Laws, PassTally, Replay, Search, Tally, UntestedClaim};
pub use observe::observe;
pub use shrink::shrink;
