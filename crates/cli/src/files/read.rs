//! Reading a program within the size limit.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use sealc_ir::{Diagnostic, Limit, Limits};
use sealc_syntax::Source;

use super::{cannot, is_standard, name};

pub(crate) fn read(path: &Path, limits: &Limits) -> Result<Source, Diagnostic> {
    let name = name(path);
    let bytes =
        read_bytes(path, limits.file_size).map_err(|error| cannot("read", &name, &error))?;
    let source = bytes
        .ok_or(Limit::FileSize(limits.file_size).into())
        .and_then(|bytes| Source::decode(&name, bytes, limits));
    source.map_err(|mut error: Diagnostic| {
        error.message = format!("{name}: {error}");
        error
    })
}

/// At most one byte more than `limit`, or `None` if the file is known to be larger.
fn read_bytes(path: &Path, limit: u64) -> io::Result<Option<Vec<u8>>> {
    let (input, size): (Box<dyn Read>, u64) = if is_standard(path) {
        (Box::new(io::stdin()), 0)
    } else {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        (Box::new(file), size)
    };
    if size > limit {
        return Ok(None);
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    input.take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
    Ok(Some(bytes))
}
