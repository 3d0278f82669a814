//! A program or a calculus file that the call names, read before any work starts.

use std::path::{Path, PathBuf};

use sealc_driver::{Driver, Error};
use sealc_ir::{Diagnostic, Limits};
use sealc_loader::{Finder, Found, Home, Loader, Request, read_file, read_stream};
use sealc_syntax::Source;

use super::{is_standard, name};
use crate::{Console, Run};

/// One input of the call. Only a [`Ledger`](super::Ledger) makes one, so every file that the call
/// reads is protected from its outputs.
pub(crate) struct Input {
    pub path: PathBuf,
    /// The text without its imports, or why it could not be read.
    pub text: Result<Source, Diagnostic>,
    /// The calculi that the input and the call name. They depend on the folder of the input.
    pub calculi: Found,
}

impl Input {
    pub(super) fn read(
        (path, request): (&Path, &Request),
        finder: &mut Finder<'_>,
        limits: &Limits,
    ) -> Input {
        let text = match is_standard(path) {
            true => read_stream(&name(path), std::io::stdin(), limits),
            false => read_file(path, limits),
        };
        let calculi = finder.find(text.as_ref().ok(), home(path), request);
        Input { path: path.to_owned(), text, calculi }
    }

    /// The driver that knows the calculi of this input, and has the threads of `base`.
    pub fn try_driver(&self, base: &Driver) -> Result<Driver, Error> {
        Ok(Driver { threads: base.threads, ..self.calculi.driver.clone()? })
    }

    /// The driver for this input. A fault in a calculus file, or a warning about one, is shown.
    pub fn driver(&self, base: &Driver, console: &mut Console) -> Run<Driver> {
        console.report(None, &self.calculi.warnings)?;
        self.try_driver(base).map_err(|error| console.fail(error))
    }

    /// The program with its imports.
    pub fn with_imports(self, limits: &Limits) -> Result<Source, Diagnostic> {
        Ok(Loader::new(limits).load(self.text?, |_| home(&self.path)).source)
    }

    /// The program with its imports. A failure to read it, or a doubt about its encoding, is shown.
    pub fn open(self, limits: &Limits, console: &mut Console) -> Run<Source> {
        let source = self.with_imports(limits).map_err(|error| console.fail(error))?;
        console.warn_of_encoding(&source);
        Ok(source)
    }
}

/// Where the imports and the calculus files of the input at `path` are looked for.
pub(crate) fn home(path: &Path) -> Home<'_> {
    if is_standard(path) { Home::CurrentDirectory } else { Home::File(path) }
}
