//! Reading a program with the files that it imports.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use sealc_ir::{Code, Diagnostic, Limits};
use sealc_syntax::Source;

use super::{cannot, is_standard, name, read};

/// The program at `path`, with its imports.
pub(crate) fn read_program(path: &Path, limits: &Limits) -> Result<Source, Diagnostic> {
    Ok(with_imports(read(path, limits)?, |_| path, limits))
}

/// `source` with its imports. Each path in it is relative to the file that `home` gives for that
/// path.
pub(crate) fn with_imports<'p>(
    source: Source,
    home: impl Fn(&str) -> &'p Path,
    limits: &Limits,
) -> Source {
    // A file has one name however it is reached, and each name has the path that it was read by.
    let (mut names, mut paths) =
        (FxHashMap::<PathBuf, String>::default(), FxHashMap::<String, PathBuf>::default());
    let root = source.name().to_owned();
    source.with_imports(limits, |importer, written| {
        let from = paths.get(importer.name()).map_or_else(|| home(written), PathBuf::as_path);
        if importer.name() == root && !is_standard(from) {
            names.extend(from.canonicalize().map(|it| (it, root.clone())));
        }
        let path = match from.parent().unwrap_or(from).join(written) {
            path if is_standard(&path) => Path::new(".").join(path),
            path => path.components().collect(),
        };
        let identity =
            path.canonicalize().map_err(|error| cannot("read", path.display(), &error))?;
        if let Some(name) = names.get(&identity) {
            return Ok(Source::new(name, ""));
        }
        // A pipe or a device might never end.
        if !identity.is_file() {
            return Err(Diagnostic::error(
                Code::Io,
                format!("cannot import {}: it is no regular file", path.display()),
            ));
        }
        let file = read(&path, limits)?;
        names.insert(identity, name(&path));
        paths.insert(name(&path), path);
        Ok(file)
    })
}
