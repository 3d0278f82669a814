//! A program that the call names, read before any work starts.

use std::path::{Path, PathBuf};

use sealc_ir::{Diagnostic, Limits};
use sealc_loader::{Home, Loader, read_file, read_stream};
use sealc_syntax::Source;

use super::{is_standard, name};
use crate::{Console, Run};

/// One program of the call. Only a [`Ledger`](super::Ledger) makes one, so every file that the
/// call reads is protected from its outputs.
pub(crate) struct Input {
    pub path: PathBuf,
    /// The text without its imports, or why it could not be read.
    pub text: Result<Source, Diagnostic>,
}

impl Input {
    pub(super) fn read(path: &Path, limits: &Limits) -> Input {
        let text = match is_standard(path) {
            true => read_stream(&name(path), std::io::stdin(), limits),
            false => read_file(path, limits),
        };
        Input { path: path.to_owned(), text }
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

/// Where the imports of the input at `path` are looked for.
pub(crate) fn home(path: &Path) -> Home<'_> {
    if is_standard(path) { Home::CurrentDirectory } else { Home::File(path) }
}
