//! The files of the operating system.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// Opens the file at `path`, and returns its size in bytes with a reader of them.
pub(crate) fn open(path: &Path) -> io::Result<(u64, impl Read)> {
    let file = File::open(path)?;
    Ok((file.metadata()?.len(), file))
}

/// Whether `path` leads to a regular file, and not to a directory, a pipe or a device.
pub(crate) fn is_regular(path: &Path) -> io::Result<bool> {
    Ok(path.metadata()?.is_file())
}

/// Whether anything is called `path`, even a symbolic link that leads nowhere.
pub(crate) fn has_entry(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// Returns the path of each entry of `folder`. A folder that cannot be read has none.
pub(crate) fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = Path::new(".").join(folder).read_dir().into_iter().flatten().flatten();
    entries.map(|entry| entry.path()).collect()
}
