//! The verifier, which checks a finished program from scratch.
//!
//! It runs on the output of every pass. It infers nothing and trusts nothing that is recorded in
//! the program. It works in three steps, each of which relies on the one before:
//!
//! 1. [`verify_forms`]: every term and type is well formed, and every id refers to something.
//! 2. [`verify_simple_types`]: every variable is in scope, and every term has its recorded type.
//! 3. The rest of [`verify_rules`]: every side condition holds, and every flow is allowed.

mod forms;
mod problem;
mod scope;
mod strict;
#[cfg(test)]
mod tests;
mod types;

use crate::{Code, Diagnostic, Flows, Module, ShowType, TermId, Var, broken_conditions};
pub use forms::{is_acyclic, verify_forms};
pub use strict::{fits_strictly, satisfies_typing_rule};
pub use types::verify_simple_types;

/// What the verifier found wrong with a program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fault {
    /// The declaration that contains the fault, if the verifier can name one.
    pub declaration: Option<Var>,
    /// The term to blame, if the verifier can name one.
    pub at: Option<TermId>,
    /// The error message that describes the fault.
    pub diagnostic: Box<Diagnostic>,
}

/// Reports a fault in `declaration` as a whole, rather than in one of its terms.
pub fn fault_in(module: &Module, declaration: Var, code: Code, message: String) -> Fault {
    let error = Diagnostic::error(code, message).with_label(module[declaration].span, "here");
    Fault { declaration: Some(declaration), ..error.into() }
}

impl From<Diagnostic> for Fault {
    /// Reports a fault in the program as a whole.
    fn from(diagnostic: Diagnostic) -> Fault {
        Fault { declaration: None, at: None, diagnostic: Box::new(diagnostic) }
    }
}

/// Checks the form of every node and type, and the scopes, types, side conditions and flows of
/// every declaration.
pub fn verify(module: &Module, show: ShowType<'_>) -> Result<(), Fault> {
    verify_forms(module).and_then(|()| verify_rules(module, show))
}

/// Runs the steps of [`verify`] that follow [`verify_forms`], which `module` must have passed.
pub fn verify_rules(module: &Module, show: ShowType<'_>) -> Result<(), Fault> {
    verify_simple_types(module, show)?;
    if let Some(broken) = broken_conditions(module).into_iter().next() {
        let diagnostic = Box::new(broken.diagnose(module, show));
        return Err(Fault {
            declaration: Some(broken.definition),
            at: Some(broken.at),
            diagnostic,
        });
    }
    let Some(violation) = Flows::of(module).violations().into_iter().next() else { return Ok(()) };
    let diagnostic = Box::new(violation.diagnose(module, show));
    Err(Fault { declaration: Some(violation.definition), at: Some(violation.at), diagnostic })
}

/// Returns the definitions of a simply typed program that are not well typed under the full rules.
/// Each breaks the flow rule or a side condition, or has types that match only if levels are
/// ignored. A definition may be listed more than once.
pub fn definitions_breaking_rules(module: &Module) -> impl Iterator<Item = Var> + use<> {
    let in_flows = Flows::of(module).violations().into_iter().map(|it| it.definition);
    in_flows
        .chain(broken_conditions(module).into_iter().map(|it| it.definition))
        .chain(strict::mismatched(module))
}
