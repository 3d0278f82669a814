//! The library's error.

use std::fmt;

use sealc_ir::{Code, Diagnostic, Limit};
use sealc_pipeline::Failure;
use sealc_syntax::Source;

use crate::render::Renderer;

/// Why a job could not be done: one or more diagnostics.
#[derive(Clone, Debug)]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
    file: Option<Box<Source>>,
}

/// Builds an error from one or more `diagnostics`.
pub fn error_of(diagnostics: Vec<Diagnostic>) -> Error {
    Error { diagnostics, file: None }
}

/// Builds an error from a `diagnostic` whose spans refer to the calculus file `file`.
pub fn error_in(file: &Source, diagnostic: Diagnostic) -> Error {
    Error { diagnostics: vec![diagnostic], file: Some(file.clone().into()) }
}

/// Returns the diagnostics of `error` in a form that can be shown beside a program. Spans in a
/// calculus file mean nothing there, so they become text, as in "in a.calculus, line 3: …".
pub fn self_contained_diagnostics(error: &Error) -> Vec<Diagnostic> {
    let mut diagnostics = error.diagnostics.clone();
    let Some(file) = error.calculus_file() else { return diagnostics };
    for diagnostic in &mut diagnostics {
        let line = file.position(diagnostic.span().unwrap_or_default().start).line;
        diagnostic.message = format!("in {}, line {line}: {diagnostic}", file.name());
        diagnostic.labels.clear();
    }
    diagnostics
}

impl Error {
    /// Returns the diagnostics, in source order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Returns the calculus file that the diagnostics point into, if the error is in such a file.
    pub fn calculus_file(&self) -> Option<&Source> {
        self.file.as_deref()
    }

    /// Draws the diagnostics as the command does, with excerpts of `source` and no colour.
    ///
    /// An error in a [calculus file](Error::calculus_file) has excerpts of that file instead.
    pub fn render(&self, source: &Source) -> String {
        Renderer::default().all(self.calculus_file().or(Some(source)), &self.diagnostics)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            &self.diagnostics.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n"),
        )
    }
}

impl std::error::Error for Error {}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Error {
        error_of(vec![diagnostic])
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
