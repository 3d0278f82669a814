//! Standard output for results, and standard error for messages.

use std::io::{self, Write};

use sealc_driver::{Error, Renderer};
use sealc_ir::Diagnostic;
use sealc_loader::cannot;
use sealc_syntax::Source;

use super::confinement::Confinement;
use super::{Exit, Run};

/// The standard streams, with the settings for what is written to them.
pub(super) struct Console {
    pub renderer: Renderer,
    /// Whether results on standard output may have colour.
    pub colours_results: bool,
    /// The messages that are buffered for standard error. If `None`, they are written at once.
    held: Option<String>,
    /// Whether the reader of standard output has gone, so that a long job can stop.
    pub is_closed: bool,
    /// The results that are kept from standard output. If `None`, they are written at once.
    captured: Option<Vec<u8>>,
    /// The first error that was shown.
    first_error: Option<Diagnostic>,
    /// What keeps the command from writing files, if it runs for an expectation.
    pub confinement: Option<Confinement>,
    /// Who is told how far a long job has got. If `None`, that is shown on standard error.
    pub on_progress: Option<OnProgress>,
}

/// A function that is told how many parts of a job are done, and how many there are in all.
pub type OnProgress = fn(done: u64, total: u64);

/// All that a command wrote to a [capturing](Console::capturing) console.
pub(super) struct Transcript {
    pub results: String,
    pub messages: String,
    pub first_error: Option<Diagnostic>,
}

impl Console {
    pub fn new(renderer: Renderer, colours_results: bool) -> Console {
        let (held, is_closed, captured, first_error, confinement, on_progress) = Default::default();
        Console {
            renderer,
            colours_results,
            held,
            is_closed,
            captured,
            first_error,
            confinement,
            on_progress,
        }
    }

    /// Creates a console that keeps a command's results and messages for
    /// [`Console::into_transcript`].
    pub fn capturing(renderer: Renderer) -> Console {
        Console { captured: Some(Vec::new()), ..Console::holding(renderer) }
    }

    /// Creates a [capturing](Console::capturing) console for a command that may write no file.
    pub fn confined(confinement: Confinement) -> Console {
        Console { confinement: Some(confinement), ..Console::capturing(Renderer::default()) }
    }

    pub fn into_transcript(self) -> Transcript {
        Transcript {
            results: String::from_utf8_lossy(&self.captured.unwrap_or_default()).into_owned(),
            messages: self.held.unwrap_or_default(),
            first_error: self.first_error,
        }
    }

    /// Creates a console for a parallel job, which buffers its messages until [`Console::release`].
    pub fn holding(renderer: Renderer) -> Console {
        Console { held: Some(String::new()), ..Console::new(renderer, false) }
    }

    /// Shows the messages that `other` has buffered.
    pub fn release(&mut self, other: Console) {
        self.note(&other.held.unwrap_or_default());
    }

    /// Writes a result to standard output. A closed pipe, as in `sealc … | head`, is not an error.
    pub fn print(&mut self, result: &(impl AsRef<[u8]> + ?Sized)) -> Run {
        self.try_print(result.as_ref()).map_err(|error| self.fail(error))
    }

    /// Writes a result to standard output, and returns any failure without showing it.
    pub fn try_print(&mut self, result: &[u8]) -> Result<(), Diagnostic> {
        if let Some(captured) = &mut self.captured {
            captured.extend_from_slice(result);
            return Ok(());
        }
        if self.is_closed {
            return Ok(());
        }
        let mut stdout = io::stdout().lock();
        match stdout.write_all(result).and_then(|()| stdout.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(cannot("write to", "standard output", &error))
            }
            outcome => {
                self.is_closed = outcome.is_err();
                Ok(())
            }
        }
    }

    /// Writes to standard error. A failure is ignored, since there is nowhere left to report it.
    pub fn note(&mut self, text: &str) {
        match &mut self.held {
            Some(held) => held.push_str(text),
            None => _ = io::stderr().write_all(text.as_bytes()),
        }
    }

    /// Shows `diagnostics`, and fails if any is an error.
    pub fn report(&mut self, source: Option<&Source>, diagnostics: &[Diagnostic]) -> Run {
        if !diagnostics.is_empty() {
            self.note(&self.renderer.all(source, diagnostics));
        }
        if self.first_error.is_none() {
            self.first_error = diagnostics.iter().find(|it| it.is_error()).cloned();
        }
        Exit::of(diagnostics).map_or(Ok(()), Err)
    }

    /// Shows the warning that decoding `source` gave, if any.
    pub fn warn_of_encoding(&mut self, source: &Source) {
        _ = self.report(Some(source), source.warning().map_or(&[], std::slice::from_ref));
    }

    /// Shows an error without excerpts of a program, and returns its exit code.
    pub fn fail(&mut self, error: impl Into<Error>) -> Exit {
        self.fail_in(None, error)
    }

    /// Shows an error, and returns its exit code. The excerpts are of `source`, unless the error
    /// lies in a calculus file.
    pub fn fail_in<'s>(
        &mut self,
        source: impl Into<Option<&'s Source>>,
        error: impl Into<Error>,
    ) -> Exit {
        let error = error.into();
        let source = error.calculus_file().or(source.into());
        self.report(source, error.diagnostics()).err().unwrap_or(Exit::Fault)
    }
}
