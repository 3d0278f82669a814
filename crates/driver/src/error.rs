//! The library's error.

use std::fmt;

use sealc_ir::{Code, Diagnostic, Limit};
use sealc_pipeline::Failure;
use sealc_syntax::Source;

use crate::render::Renderer;

/// Why a job could not be done: one or more diagnostics.
#[derive(Clone, Debug)]
pub struct Error(Vec<Diagnostic>);

/// The error that consists of `diagnostics`, of which there is at least one.
pub fn error_of(diagnostics: Vec<Diagnostic>) -> Error {
    Error(diagnostics)
}

impl Error {
    /// The diagnostics, in the order of the source.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }

    /// The diagnostics as the command shows them, with excerpts of `source` and no colour.
    pub fn render(&self, source: &Source) -> String {
        Renderer::default().all(Some(source), &self.0)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n"))
    }
}

impl std::error::Error for Error {}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Error {
        Error(vec![diagnostic])
    }
}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Error {
        Diagnostic::from(limit).into()
    }
}

impl From<Box<Failure>> for Error {
    fn from(failure: Box<Failure>) -> Error {
        let mut diagnostic = *failure.fault.diagnostic;
        if failure.is_internal {
            diagnostic.code = Code::Internal;
            diagnostic.message =
                format!("the pass `{}` is faulty: {diagnostic}", failure.pass.name);
        }
        diagnostic.into()
    }
}
