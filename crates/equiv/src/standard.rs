//! Whether the solver knows a calculus.

use sealc_ir::Module;
pub(crate) use sealc_ir::{Need, examine as require};

/// Whether programs in the calculus of `module` can be asked about, with a verdict other than unknown.
pub fn is_decidable(module: &Module) -> bool {
    crate::has_equivalence(module.dialect()) && require(module, Need::Contexts).is_ok()
}
