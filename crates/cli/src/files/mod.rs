//! The files of a call. Nothing else in the command writes or removes one.
//!
//! A command starts with [`Ledger::open`], which reads its programs and finds their imports and
//! calculus files. It then claims each output in that ledger, before it does any work. Only a claim
//! that collides with nothing gives an [`Output`], and only an `Output` can be written.

mod input;
mod ledger;
mod opening;
mod output;
mod place;
mod replace;
mod signals;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use sealc_ir::Diagnostic;
use sealc_loader::cannot;

use place::Place;

pub(super) use input::{Input, home};
pub(super) use ledger::{Ledger, Role};
pub(super) use output::Output;
pub(super) use signals::survive_size_limit;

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
    let _uninterrupted = signals::Uninterrupted::begin();
    let mut file = tempfile::Builder::new().prefix(prefix).suffix(suffix).tempfile()?;
    let text = text(file.path());
    file.write_all(text.as_bytes())?;
    Ok(file.keep()?.1)
}
