//! Two published calculi and two common extensions, added to sealc through its public crate alone.

mod graded;
mod graded_to_dcc;
mod modal;

mod natural;
mod release;

pub use graded::{Graded, GradedOp};
pub use graded_to_dcc::GradedToDcc;
pub use modal::{Modal, ModalOp, ModalToStlc};

pub use natural::{Natural, NaturalOp};
pub use release::{Release, ReleaseOp};

/// The built-in calculi and passes, and ours.
pub fn compiler() -> sealc::Compiler {
    sealc::Compiler::new()
        .with_pass::<GradedToDcc>()
        .with_pass::<ModalToStlc>()
        .with_calculus::<Release>()
        .with_calculus::<Natural>()
}
