//! Keeps the command of an expectation from writing files and from waiting for input.

use std::sync::{Arc, OnceLock};

use sealc_driver::usage;
use sealc_ir::Diagnostic;

/// Marks a command as confined, and remembers the first thing that it was refused.
///
/// The ledger makes the refusals, since every file that a command reads or writes is entered there.
/// They are remembered so that a refused command cannot pass for one that is expected to fail.
#[derive(Clone, Default)]
pub(super) struct Confinement(Arc<OnceLock<String>>);

impl Confinement {
    /// Records a refusal, and returns it as an error.
    pub fn refuse(&self, reason: String) -> Diagnostic {
        usage(self.0.get_or_init(|| reason))
    }

    /// Returns the reason for the first refusal, if there was one.
    pub fn refusal(&self) -> Option<&str> {
        self.0.get().map(String::as_str)
    }
}
