//! Whether the solver knows a calculus.

use sealc_ir::Module;
pub(crate) use sealc_ir::{Need, examine as require};

/// Whether the solver knows enough about the calculus of `module` to decide equivalence and leaks.
pub fn is_decidable(module: &Module) -> bool {
    crate::has_equivalence(module.dialect()) && require(module, Need::Contexts).is_ok()
}
