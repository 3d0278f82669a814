//! The verifier. It infers nothing, and takes nobody's word for a scope, a type or a flow.

mod forms;
mod problem;
mod scope;
mod strict;
#[cfg(test)]
mod tests;
mod types;

use crate::{Code, Diagnostic, Flows, Module, ShowType, TermId, Var, breaches};
pub use forms::{is_acyclic, verify_forms};
pub use strict::{fits_strictly, keeps_its_rule};
pub use types::verify_simple_types;

/// What the verifier found wrong with a program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fault {
    /// The declaration that is wrong.
    pub declaration: Option<Var>,
    /// The term that is wrong.
    pub at: Option<TermId>,
    /// What is wrong.
    pub diagnostic: Box<Diagnostic>,
}

/// A fault in a declaration as a whole.
pub fn fault_in(module: &Module, declaration: Var, code: Code, message: String) -> Fault {
    let error = Diagnostic::error(code, message).with_label(module[declaration].span, "here");
    Fault { declaration: Some(declaration), ..error.into() }
}

impl From<Diagnostic> for Fault {
    /// A fault in the program as a whole.
    fn from(diagnostic: Diagnostic) -> Fault {
        Fault { declaration: None, at: None, diagnostic: Box::new(diagnostic) }
    }
}

/// Checks the form of every node and type, and the scopes, types, side conditions and flows of
/// every declaration.
pub fn verify(module: &Module, show: ShowType<'_>) -> Result<(), Fault> {
    verify_forms(module).and_then(|()| verify_rules(module, show))
}

/// The steps of [`verify`] after [`verify_forms`].
pub fn verify_rules(module: &Module, show: ShowType<'_>) -> Result<(), Fault> {
    verify_simple_types(module, show)?;
    if let Some(breach) = breaches(module).into_iter().next() {
        let diagnostic = Box::new(breach.diagnose(module, show));
        return Err(Fault {
            declaration: Some(breach.definition),
            at: Some(breach.at),
            diagnostic,
        });
    }
    let Some(violation) = Flows::of(module).violations().into_iter().next() else { return Ok(()) };
    let diagnostic = Box::new(violation.diagnose(module, show));
    Err(Fault { declaration: Some(violation.definition), at: Some(violation.at), diagnostic })
}

/// Each definition of a simply typed program that breaks a level condition or another side condition,
/// or whose types match only up to their levels.
pub fn rule_breakers(module: &Module) -> impl Iterator<Item = Var> + use<> {
    let in_flows = Flows::of(module).violations().into_iter().map(|it| it.definition);
    in_flows
        .chain(breaches(module).into_iter().map(|it| it.definition))
        .chain(strict::mismatched(module))
}
