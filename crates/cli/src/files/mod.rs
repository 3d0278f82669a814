//! The files of a call. Nothing else in the command writes or removes one.
//!
//! A command enters its inputs in a [`Ledger`] and claims each output there, before it does any
//! work. Only a claim that collides with nothing gives an [`Output`], and only that can be written.

mod imports;
mod ledger;
mod place;
mod read;
mod replace;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use sealc_ir::Diagnostic;

use crate::io_error::cannot;
use place::Place;

pub(super) use imports::{read_program, with_imports};
pub(super) use ledger::{Ledger, Output, Role};
pub(super) use read::read;

/// Whether `path` stands for standard input or output.
pub(super) fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call the input at `path`.
pub(super) fn name(path: &Path) -> String {
    if is_standard(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// Where a new text for the input `path` goes. A descriptor stands for the file that it is open on,
/// and a stream, which cannot be rewritten, for standard output.
pub(super) fn rewriting(path: &Path) -> PathBuf {
    match Place::of(path, place::STANDARD_INPUT) {
        Place::Path(_) if path.is_file() || !path.exists() => path.to_owned(),
        _ if is_standard(path) || !path.is_file() => "-".into(),
        _ => path.canonicalize().unwrap_or_else(|_| "-".into()),
    }
}

pub(super) fn create_directory(path: &Path) -> Result<(), Diagnostic> {
    let outcome = std::fs::create_dir_all(path);
    outcome.map_err(|error| cannot("create the directory", path.display(), &error))
}

/// Saves what `text` gives for its path in a new file of the temporary directory.
pub(super) fn save_temporary(
    [prefix, suffix]: [&str; 2],
    text: impl FnOnce(&Path) -> String,
) -> io::Result<PathBuf> {
    let mut file = tempfile::Builder::new().prefix(prefix).suffix(suffix).tempfile()?;
    let text = text(file.path());
    file.write_all(text.as_bytes())?;
    Ok(file.keep()?.1)
}

/// Makes a write past the process's limit on file size fail, and not kill it with a draft left over.
pub(super) fn survive_size_limit() {
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
}
