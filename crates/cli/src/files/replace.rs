//! Writing a file whole or not at all, so that it stays the same file to everyone else.
//!
//! The text goes into a draft, which is renamed over the file. Where that would part the file from
//! its owner, its attributes or its other names, it is overwritten in place instead, and the draft
//! is kept until that has worked.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::place::MOST_LINKS;

pub(super) fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let target = follow_links(path);
    let directory =
        target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let file = match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            let mut draft = new_draft(directory).map_err(|error| blame(directory, error))?;
            draft.as_file_mut().write_all(bytes)?;
            return draft.persist(target).map(drop).map_err(|failure| failure.error);
        }
        // A device or a pipe cannot be replaced, and holds nothing to lose. A directory is refused.
        Ok(metadata) if !metadata.is_file() => {
            return File::options().append(true).open(path)?.write_all(bytes);
        }
        // This also refuses a file that may not be written.
        _ => File::options().write(true).open(path)?,
    };
    let mut draft = match new_draft(directory) {
        Err(error) if is_closed_directory(&error) => return overwrite(path, file, bytes, None),
        draft => draft?,
    };
    let can_stand_in = imitate(draft.as_file(), &file).unwrap_or(false);
    draft.as_file_mut().write_all(bytes)?;
    if can_stand_in {
        // A file that is mounted by itself cannot be renamed over.
        let Err(failure) = draft.persist(target) else { return Ok(()) };
        draft = failure.file;
    }
    overwrite(path, file, bytes, Some(draft))
}

/// The file that `path` leads to, whether or not that exists yet.
fn follow_links(path: &Path) -> PathBuf {
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next)
        .take(MOST_LINKS + 1)
        .last()
        .unwrap_or_default()
}

fn new_draft(directory: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    tempfile::Builder::new().prefix(".sealc-").make_in(directory, create)
}

fn is_closed_directory(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem)
}

/// The error for a file that `directory` keeps from being made.
fn blame(directory: &Path, error: io::Error) -> io::Error {
    let name = directory.display();
    io::Error::other(match error.kind() {
        ErrorKind::NotFound if !directory.exists() => {
            format!("the directory {name} does not exist")
        }
        _ => format!("no file can be made in the directory {name}: {error}"),
    })
}

/// Gives `draft` the owner and permissions of `file`, and tells whether nothing else would be lost.
#[cfg(unix)]
fn imitate(draft: &File, file: &File) -> io::Result<bool> {
    use std::collections::BTreeMap;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

    use xattr::FileExt;

    let attributes = |file: &File| -> BTreeMap<_, _> {
        let names = file.list_xattr().into_iter().flatten();
        names.map(|name| (name.clone(), file.get_xattr(name).ok())).collect()
    };
    let metadata = file.metadata()?;
    // Until it has the file's owner, the draft is nobody else's to read.
    draft.set_permissions(fs::Permissions::from_mode(0o600))?;
    fchown(draft, Some(metadata.uid()), Some(metadata.gid()))?;
    draft.set_permissions(metadata.permissions())?;
    Ok(metadata.nlink() == 1 && attributes(draft) == attributes(file))
}

#[cfg(not(unix))]
fn imitate(draft: &File, file: &File) -> io::Result<bool> {
    draft.set_permissions(file.metadata()?.permissions()).map(|()| true)
}

/// Writes over `file`, and puts back what it held if that fails.
fn overwrite(
    path: &Path,
    mut file: File,
    bytes: &[u8],
    draft: Option<NamedTempFile>,
) -> io::Result<()> {
    let (length, mut old) = (file.metadata()?.len(), Vec::new());
    // A file that may not be read cannot be put back.
    let saved = File::open(path).and_then(|it| it.take(bytes.len() as u64).read_to_end(&mut old));
    let Err(error) = file.write_all(bytes) else { return file.set_len(bytes.len() as u64) };
    let restored = saved.and_then(|_| {
        old.truncate(file.stream_position()? as usize);
        file.set_len(length)?;
        file.rewind()?;
        file.write_all(&old)
    });
    Err(match (restored, draft) {
        (Ok(()), _) => error,
        (Err(_), Some(draft)) => {
            let (_, kept) = draft.keep()?;
            io::Error::other(format!(
                "{error}; it is damaged, and the new text is in {}",
                kept.display()
            ))
        }
        (Err(_), None) => io::Error::other(format!("{error}; it is damaged")),
    })
}
