//! A program or a calculus file that the command line names, read before any work starts.

use std::path::{Path, PathBuf};

use sealc_driver::{Driver, Error};
use sealc_ir::{Diagnostic, Limits};
use sealc_loader::{
    CalculusFinder, FoundCalculi, Loader, Request, SearchBase, read_file, read_stream,
};
use sealc_syntax::Source;

use super::{is_standard, name};
use crate::{Console, Run};

/// One input of a command. Only a [`Ledger`](super::Ledger) makes one, so no output can overwrite a
/// file that the command reads.
pub(crate) struct Input {
    pub path: PathBuf,
    /// The text without its imports, or why it could not be read.
    pub text: Result<Source, Diagnostic>,
    /// The calculi that the input and the flags name. Inputs in different folders may find
    /// different files for one name.
    pub calculi: FoundCalculi,
}

impl Input {
    pub(super) fn read(
        (path, request): (&Path, &Request),
        finder: &mut CalculusFinder<'_>,
        limits: &Limits,
    ) -> Input {
        let text = match is_standard(path) {
            true => read_stream(&name(path), std::io::stdin(), limits),
            false => read_file(path, limits),
        };
        let calculi = finder.find(text.as_ref().ok(), search_base(path), request);
        Input { path: path.to_owned(), text, calculi }
    }

    /// Returns the driver that knows the calculi of this input, with the threads of `base`.
    pub fn try_driver(&self, base: &Driver) -> Result<Driver, Error> {
        Ok(Driver { threads: base.threads, ..self.calculi.driver.clone()? })
    }

    /// Returns the driver for this input, and shows any error or warning about a calculus file.
    pub fn driver(&self, base: &Driver, console: &mut Console) -> Run<Driver> {
        console.report(None, &self.calculi.warnings)?;
        self.try_driver(base).map_err(|error| console.fail(error))
    }

    /// Loads the imports of the program, and shows nothing.
    pub fn with_imports(self, limits: &Limits) -> Result<Source, Diagnostic> {
        Ok(Loader::new(limits).load(self.text?, |_| search_base(&self.path)).source)
    }

    /// Loads the imports of the program, and shows any failure to read it or warning about its
    /// encoding.
    pub fn open(self, limits: &Limits, console: &mut Console) -> Run<Source> {
        let source = self.with_imports(limits).map_err(|error| console.fail(error))?;
        console.warn_of_encoding(&source);
        Ok(source)
    }
}

/// Returns where to look for the imports and the calculus files of the input at `path`.
pub(crate) fn search_base(path: &Path) -> SearchBase<'_> {
    if is_standard(path) { SearchBase::CurrentDirectory } else { SearchBase::File(path) }
}
