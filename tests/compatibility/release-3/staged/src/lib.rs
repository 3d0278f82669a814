//! A two-stage binding-time calculus, added to sealc through its public crate alone.
//!
//! Read `staged.rs` first, which declares the forms. `staged_to_dccpc.rs` translates them to DCCpc,
//! and from there the built-in passes reach the other calculi:
//!
//! ```text
//! quote[Later] (not x~Later)  ↦  eta[Later] (not (bind code = x in code))
//! ```

mod staged;
mod staged_to_dccpc;

pub use staged::{Staged, StagedOp};
pub use staged_to_dccpc::StagedToDccpc;

/// Returns a compiler with the built-in calculi and passes, and with the staged calculus and its
/// pass.
pub fn compiler() -> sealc::Compiler {
    sealc::Compiler::new().with_pass::<StagedToDccpc>()
}
