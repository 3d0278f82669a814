//! Writes certificates: Coq files that prove what sealc says about a program.
//!
//! A certificate is the *theory*, which is the same for every program, followed by the program and
//! its theorems. The theory is the `.v` files in `theory`. It holds checkers that are proved sound,
//! so each theorem about the program is proved by running a checker.
//!
//! | To show | Coq runs | sealc supplies |
//! |---|---|---|
//! | That a definition is well typed, and so noninterfering | `Checker.v` | Only the program |
//! | That a translation means the same | `Equality.v` | The steps of a proof, found by `equality` |
//! | That a definition leaks | `Leaks.v` | An experiment, which `leak` makes of the witness |
//!
//! Read `theory/Definitions.v` first, and then `conversion.rs`. Nothing in this crate has to be
//! trusted: a fault in it gives a file that Coq rejects, or one that is about another program.

mod calculus;
mod conversion;
mod coq;
mod equality;
mod interface;
mod leak;
mod program;
mod types;

pub use calculus::require_covered;
pub use conversion::{Certificate, Refusal, certify};
pub use equality::Unproved;
pub use leak::certify_leak;
