//! The files that a command reads and writes. Nothing outside this module writes a result file.
//!
//! A command starts with [`Ledger::open`], which reads its programs and finds their imports and
//! calculus files. It then claims each output in that ledger, before it does any work. Only a claim
//! that collides with no other file gives an [`Output`], and only an `Output` can be written.

mod input;
mod ledger;
mod opening;
mod output;
#[cfg(not(target_family = "wasm"))]
mod replace;
mod resolved;
#[cfg(not(target_family = "wasm"))]
mod signals;

use std::path::{Path, PathBuf};

use sealc_ir::Diagnostic;
use sealc_loader::cannot;

use resolved::ResolvedPath;

pub(super) use input::{Input, search_base};
pub(super) use ledger::{FileUse, Ledger};
pub(super) use output::Output;
#[cfg(not(target_family = "wasm"))]
pub(super) use signals::survive_size_limit;

/// Whether `path` stands for standard input or output.
pub(super) fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Whether the input at `path` is standard input, a pipe or a device, which can be read only once.
pub(super) fn is_stream(path: &Path) -> bool {
    is_standard(path) || path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir())
}

/// Returns the name that messages use for the input at `path`.
pub(super) fn name(path: &Path) -> String {
    if is_standard(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// Returns the path to write to in order to rewrite the input `path` in place.
///
/// For a descriptor such as `/dev/fd/3`, that is the file that it is open on. A pipe cannot be
/// rewritten, so its new text goes to standard output.
pub(super) fn rewrite_target(path: &Path) -> PathBuf {
    match ResolvedPath::of(path, resolved::STANDARD_INPUT) {
        ResolvedPath::Path(_) if path.is_file() || !path.exists() => path.to_owned(),
        _ if is_standard(path) || !path.is_file() => "-".into(),
        _ => path.canonicalize().unwrap_or_else(|_| "-".into()),
    }
}

pub(super) fn create_directory(path: &Path) -> Result<(), Diagnostic> {
    let outcome = std::fs::create_dir_all(path);
    outcome.map_err(|error| cannot("create the directory", path.display(), &error))
}
