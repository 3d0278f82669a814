//! A file or stream that a command has claimed, and may write to.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use sealc_ir::Diagnostic;
use sealc_loader::cannot;
#[cfg(target_family = "wasm")]
use sealc_loader::memory::write as replace;

use super::is_standard;
#[cfg(not(target_family = "wasm"))]
use super::replace::replace;
use super::resolved::{ResolvedPath, STANDARD_OUTPUT, duplicate};
use crate::{Console, Run};

/// A claimed file or stream. Only a [`Ledger`](super::Ledger) makes one.
pub(crate) struct Output {
    path: PathBuf,
    resolved: ResolvedPath,
    /// The open descriptor that the path names, if it names one other than `-`.
    stream: Option<File>,
    /// Whether all that is written is dropped.
    is_discarded: bool,
}

impl Output {
    /// Prepares to write to `path`, which leads to `resolved`. No file is changed yet.
    pub(super) fn new(path: &Path, resolved: ResolvedPath) -> Result<Output, Diagnostic> {
        let stream = match resolved {
            _ if is_standard(path) => None,
            ResolvedPath::Descriptor(number) => Some(duplicate(number)),
            ResolvedPath::ForeignDescriptor(_) => Some(File::options().append(true).open(path)),
            ResolvedPath::Path(_) => None,
        };
        let stream = stream.transpose().map_err(|error| cannot("write", path.display(), &error))?;
        Ok(Output { path: path.to_owned(), resolved, stream, is_discarded: false })
    }

    /// Returns an output that is called `path`, and drops all that is written to it.
    pub(super) fn nowhere(path: &Path, resolved: ResolvedPath) -> Output {
        Output { path: path.to_owned(), resolved, stream: None, is_discarded: true }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether this is standard output, where a result may be written in pieces.
    pub fn is_standard(&self) -> bool {
        is_standard(&self.path)
    }

    /// Whether `path` leads to this output.
    pub fn is_at(&self, path: &Path) -> bool {
        self.resolved == ResolvedPath::of(path, STANDARD_OUTPUT)
    }

    /// Whether this output and `other` are one descriptor.
    pub fn shares_stream(&self, other: &Output) -> bool {
        matches!(self.resolved, ResolvedPath::Descriptor(_)) && self.resolved == other.resolved
    }

    /// Writes `content`, and shows any failure. A file is written whole or not at all.
    pub fn write(&self, console: &mut Console, content: &(impl AsRef<[u8]> + ?Sized)) -> Run {
        self.try_write(console, content.as_ref()).map_err(|error| console.fail(error))
    }

    /// Writes `bytes`, and returns any failure without showing it.
    pub fn try_write(&self, console: &mut Console, bytes: &[u8]) -> Result<(), Diagnostic> {
        if self.is_standard() { console.try_print(bytes) } else { self.save(bytes) }
    }

    /// Whether a second write replaces the first. In a stream, a pipe or a device, it is appended.
    pub fn is_replaceable(&self) -> bool {
        let is_special = self.path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir());
        !self.is_standard() && self.stream.is_none() && !is_special
    }

    /// Writes `bytes` to an output that is not `-`. A closed pipe is no error.
    pub fn save(&self, bytes: &[u8]) -> Result<(), Diagnostic> {
        let outcome = match self.stream.as_ref() {
            _ if self.is_discarded => Ok(()),
            Some(mut stream) => stream.write_all(bytes),
            None => replace(&self.path, bytes),
        };
        match outcome {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(cannot("write", self.path.display(), &error))
            }
            _ => Ok(()),
        }
    }
}
