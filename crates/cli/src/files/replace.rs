//! Writes a file whole or not at all, and keeps its owner, its attributes and its hard links.
//!
//! The text goes into a temporary file, the *draft*, which is renamed over the file. If renaming
//! would lose the owner, an attribute or a hard link, the file is overwritten in place instead, and
//! the draft is kept until that has worked.
//!
//! A draft reaches the disk before it is renamed, so a power cut leaves the old text or the new. A
//! signal to end the process waits until the draft is gone.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Seek, Write};
use std::path::Path;

use sealc_loader::link_target;
use tempfile::NamedTempFile;

use super::signals::Uninterrupted;

/// Makes `bytes` the content of the file at `path`.
pub(super) fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let metadata = fs::metadata(path);
    // A device or a pipe cannot be replaced, and holds nothing to lose. A directory is refused.
    if metadata.as_ref().is_ok_and(|it| !it.is_file()) {
        return File::options().append(true).open(path)?.write_all(bytes);
    }
    let _uninterrupted = Uninterrupted::begin();
    let target = link_target(path);
    let directory =
        target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    if metadata.is_err_and(|error| error.kind() == ErrorKind::NotFound) {
        let draft = new_draft(directory).map_err(|error| directory_error(directory, error))?;
        fill(draft.as_file(), bytes)?;
        return draft.persist(target).map(drop).map_err(|failure| failure.error);
    }
    // Renaming would succeed on a read-only file, so it is opened for writing to check its
    // permissions.
    let file = File::options().write(true).open(path)?;
    let mut draft = match new_draft(directory) {
        Err(error) if is_unwritable_directory(&error) => return overwrite(path, bytes, None),
        draft => draft?,
    };
    let can_rename = copy_metadata(draft.as_file(), &file).unwrap_or(false);
    // Windows renames nothing over a file that is open.
    drop(file);
    fill(draft.as_file(), bytes)?;
    if can_rename {
        // Renaming fails if the file is a mount point, as in a container.
        let Err(failure) = draft.persist(target) else { return Ok(()) };
        draft = failure.file;
    }
    overwrite(path, bytes, Some(draft))
}

/// Makes `bytes` all that `file` holds, and waits until they are on the disk.
fn fill(mut file: &File, bytes: &[u8]) -> io::Result<()> {
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    match file.sync_all() {
        // Some file systems have no disk to wait for.
        Err(error) if matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => {
            Ok(())
        }
        outcome => outcome,
    }
}

fn new_draft(directory: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    tempfile::Builder::new().prefix(".sealc-").make_in(directory, create)
}

fn is_unwritable_directory(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem)
}

/// Rewords the `error` of creating a draft, so that it names `directory` as the cause.
fn directory_error(directory: &Path, error: io::Error) -> io::Error {
    let name = directory.display();
    io::Error::other(match error.kind() {
        ErrorKind::NotFound if !directory.exists() => {
            format!("the directory {name} does not exist")
        }
        _ => format!("no file can be made in the directory {name}: {error}"),
    })
}

/// Gives `draft` the owner and permissions of `file`. Returns whether it can then replace `file`
/// without losing a hard link or an extended attribute.
#[cfg(unix)]
fn copy_metadata(draft: &File, file: &File) -> io::Result<bool> {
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

/// Gives `draft` the permissions of `file`. Returns whether it can then replace `file` without
/// losing a hard link.
#[cfg(windows)]
fn copy_metadata(draft: &File, file: &File) -> io::Result<bool> {
    draft.set_permissions(file.metadata()?.permissions())?;
    Ok(winapi_util::file::information(file)?.number_of_links() == 1)
}

/// Overwrites the file at `path` in place, and restores its old contents if that fails.
fn overwrite(path: &Path, bytes: &[u8], draft: Option<NamedTempFile>) -> io::Result<()> {
    let mut file = File::options().write(true).open(path)?;
    // If the file cannot be read, it is still written, but it cannot be restored.
    let old = fs::read(path);
    let Err(error) = fill(&file, bytes) else { return Ok(()) };
    let restored = old.and_then(|old| {
        // Only what was changed is written again, since a full disk may take no more.
        let is_cut = file.metadata()?.len() < old.len() as u64;
        let changed = if is_cut { old.len() } else { file.stream_position()? as usize };
        file.set_len(old.len() as u64)?;
        file.rewind()?;
        file.write_all(&old[..changed.min(old.len())])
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
