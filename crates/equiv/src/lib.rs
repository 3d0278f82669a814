//! Equivalence and leaks.

use sealc_ir::{Code, Diagnostic, Limits, Module};

/// Decides whether each definition that is in both programs means the same.
pub fn keeps_meaning(_: &Module, _: &Module, _: &Limits) -> Result<(), Box<Diagnostic>> {
    Err(Box::new(Diagnostic::error(Code::Limit, "deciding meaning is not built yet")))
}
