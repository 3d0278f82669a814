//! The files that a document imports: as the editor has them if they are open, and else as they are
//! saved.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use sealc_ir::{Code, Diagnostic, Limit, Limits};
use sealc_syntax::Source;

/// The text of each open document, by its URI.
pub(super) type OpenTexts<'d> = [(&'d str, &'d str)];

/// `source` with its imports. Each file is named by its URI.
pub(super) fn follow(source: Source, open: &OpenTexts<'_>, limits: &Limits) -> Source {
    let mut names = FxHashMap::default();
    let root = source.name().to_owned();
    source.with_imports(limits, |importer, written| {
        let refuse = |why: &dyn std::fmt::Display| {
            Diagnostic::error(Code::Io, format!("cannot read {written}: {why}"))
        };
        let from = path_of(importer.name())
            .ok_or_else(|| refuse(&"this document is in no directory; save it first"))?;
        let path = identity(from.parent().unwrap_or(&from).join(written));
        if importer.name() == root {
            names.insert(identity(from), root.clone());
        }
        if let Some(name) = names.get(&path) {
            return Ok(Source::new(name, ""));
        }
        let file = match open
            .iter()
            .find(|(uri, _)| path_of(uri).is_some_and(|it| identity(it) == path))
        {
            Some(&(uri, text)) => Source::new(uri, text),
            None => match path.metadata().map_err(|error| refuse(&error))? {
                // A pipe or a device might never end.
                found if !found.is_file() => return Err(refuse(&"it is no regular file")),
                found if found.len() > limits.file_size => {
                    return Err(Limit::FileSize(limits.file_size).into());
                }
                _ => Source::decode(
                    uri_of(&path),
                    std::fs::read(&path).map_err(|error| refuse(&error))?,
                    limits,
                )?,
            },
        };
        names.insert(path, file.name().to_owned());
        Ok(file)
    })
}

/// The one path of a file. One that is not saved yet has no links to follow.
fn identity(path: PathBuf) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.components().collect())
}

fn path_of(uri: &str) -> Option<PathBuf> {
    let escaped = uri.strip_prefix("file://")?;
    let (mut pieces, mut bytes) = (escaped[escaped.find('/')?..].split('%'), Vec::new());
    bytes.extend(pieces.next()?.bytes());
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(2)?;
        bytes.extend([u8::from_str_radix(digits, 16).ok()?].into_iter().chain(rest.bytes()));
    }
    let path = String::from_utf8(bytes).ok()?;
    Some(if cfg!(windows) { path[1..].into() } else { path.into() })
}

fn uri_of(path: &Path) -> String {
    let escape = |byte: u8| match byte {
        b'\\' if cfg!(windows) => "/".to_owned(),
        _ if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) => {
            char::from(byte).to_string()
        }
        _ => format!("%{byte:02X}"),
    };
    let path = path.to_string_lossy();
    format!(
        "file:///{}",
        String::from_iter(
            path.trim_start_matches(r"\\?\").trim_start_matches('/').bytes().map(escape)
        )
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(unix)]
    fn a_path_comes_back_from_its_uri() {
        let path = Path::new("/my files/100%/λ#1.dcc");
        assert_eq!(uri_of(path), "file:///my%20files/100%25/%CE%BB%231.dcc");
        assert_eq!(path_of(&uri_of(path)).as_deref(), Some(path));
        assert_eq!([path_of("untitled:1"), path_of("file:///a%2")], [None, None]);
    }
}
