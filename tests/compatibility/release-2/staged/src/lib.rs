//! A two-stage binding-time calculus, added to sealc through its public crate alone.

mod staged;
mod staged_to_dccpc;

pub use staged::{Staged, StagedOp};
pub use staged_to_dccpc::StagedToDccpc;

/// The built-in calculi and passes, and ours.
pub fn compiler() -> sealc::Compiler {
    sealc::Compiler::new().with_pass::<StagedToDccpc>()
}
