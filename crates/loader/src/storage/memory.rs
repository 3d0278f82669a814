//! The files of a browser, which has no file system: one folder, kept in memory.
//!
//! That folder is the current directory, and it has no subfolders.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::{self, Cursor, ErrorKind, Read};
use std::path::{Component, Path, PathBuf};

/// The contents of each file, by its name.
pub type Folder = BTreeMap<PathBuf, Vec<u8>>;

thread_local! {
    static FOLDER: RefCell<Folder> = RefCell::default();
}

/// Makes `folder` the current directory, and returns the one that it replaces.
pub fn mount(folder: Folder) -> Folder {
    FOLDER.replace(folder)
}

/// Makes `bytes` the content of the file at `path`.
pub fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let name = name(path);
    if name.file_name() != Some(name.as_os_str()) {
        return Err(io::Error::other("in a browser, all files lie in one folder"));
    }
    FOLDER.with_borrow_mut(|folder| folder.insert(name, bytes.to_owned()));
    Ok(())
}

/// Opens the file at `path`, and returns its size in bytes with a reader of them.
pub(crate) fn open(path: &Path) -> io::Result<(u64, impl Read)> {
    let bytes = FOLDER.with_borrow(|folder| folder.get(&name(path)).cloned());
    bytes.map(|bytes| (bytes.len() as u64, Cursor::new(bytes))).ok_or_else(missing)
}

/// Whether `path` leads to a regular file, which every file in memory is.
pub(crate) fn is_regular(path: &Path) -> io::Result<bool> {
    has_entry(path).then_some(true).ok_or_else(missing)
}

/// Whether a file is called `path`.
pub(crate) fn has_entry(path: &Path) -> bool {
    FOLDER.with_borrow(|folder| folder.contains_key(&name(path)))
}

/// Returns the path of each file in `folder`. Only the current directory has any.
pub(crate) fn entries(folder: &Path) -> Vec<PathBuf> {
    let is_current = name(folder).as_os_str().is_empty();
    FOLDER.with_borrow(|files| files.keys().filter(|_| is_current).cloned().collect())
}

/// Returns `path` without any `./`.
fn name(path: &Path) -> PathBuf {
    path.components().filter(|&part| part != Component::CurDir).collect()
}

fn missing() -> io::Error {
    io::Error::new(ErrorKind::NotFound, "there is no file of that name")
}
