//! Reads the text of one file, within the limit on file size.

use std::io::Read;
use std::path::Path;

use sealc_ir::{Diagnostic, Limit, Limits};
use sealc_syntax::Source;

use crate::{cannot, storage};

/// Reads the file at `path`, without its imports. Messages use the path as its name.
pub fn read_file(path: &Path, limits: &Limits) -> Result<Source, Diagnostic> {
    let name = path.display().to_string();
    let (size, file) = storage::open(path).map_err(|error| cannot("read", &name, &error))?;
    if size > limits.file_size {
        return Err(in_file(&name, Limit::FileSize(limits.file_size).into()));
    }
    read_into(Vec::with_capacity(size as usize + 1), &name, file, limits)
}

/// Reads `stream` to its end, without its imports. Messages use `name` as its name.
pub fn read_stream(name: &str, stream: impl Read, limits: &Limits) -> Result<Source, Diagnostic> {
    read_into(Vec::new(), name, stream, limits)
}

/// Reads at most one byte more than the limit allows, so that an endless stream is refused too.
fn read_into(
    mut bytes: Vec<u8>,
    name: &str,
    stream: impl Read,
    limits: &Limits,
) -> Result<Source, Diagnostic> {
    let mut stream = stream.take(limits.file_size.saturating_add(1));
    stream.read_to_end(&mut bytes).map_err(|error| cannot("read", name, &error))?;
    Source::decode(name, bytes, limits).map_err(|error| in_file(name, error))
}

fn in_file(name: &str, mut error: Diagnostic) -> Diagnostic {
    error.message = format!("{name}: {error}");
    error
}
