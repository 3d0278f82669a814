//! Resolves paths, so that two spellings of one file are recognised as the same.

use std::fs::{self, File};
use std::io;
use std::path::{Component, Path, PathBuf};

use sealc_loader::MAX_LINKS;

use super::is_standard;

/// Whether this system's usual file systems take `a.dcc` and `A.DCC` for one file.
const IGNORES_CASE: bool = cfg!(any(windows, target_os = "macos"));

pub(super) const STANDARD_INPUT: i32 = 0;
pub(super) const STANDARD_OUTPUT: i32 = 1;
pub(super) const STANDARD_ERROR: i32 = 2;

/// A key for a file that does not depend on how its path is spelled. Two paths name the same file
/// if they have any key in common.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Identity {
    /// The path without symbolic links, `.` or `..`. Even a file that does not exist has this key.
    Path(PathBuf),
    /// The volume and the file's number on it, which its hard links and descriptors share.
    #[cfg(not(target_family = "wasm"))]
    Inode(u64, u64),
}

/// What a path leads to once its symbolic links are followed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum ResolvedPath {
    /// An open descriptor of this process, as `-`, `/dev/stderr` and `/dev/fd/3` name one.
    Descriptor(i32),
    /// An open descriptor of another process.
    ForeignDescriptor(PathBuf),
    /// Anything else, by its path without links or dots.
    Path(PathBuf),
}

impl ResolvedPath {
    /// Resolves `path`. `standard` is the descriptor that `-` stands for.
    pub fn of(path: &Path, standard: i32) -> ResolvedPath {
        if is_standard(path) {
            return ResolvedPath::Descriptor(standard);
        }
        let reversed = |path: &Path| -> Vec<PathBuf> {
            path.components().rev().map(|part| part.as_os_str().into()).collect()
        };
        let (mut reached, mut later) =
            (std::env::current_dir().unwrap_or_default(), reversed(path));
        let mut links = 0;
        while let Some(part) = later.pop() {
            match part.components().next() {
                Some(Component::CurDir) => {}
                Some(Component::ParentDir) => _ = reached.pop(),
                _ => reached.push(&part),
            }
            if let Some(descriptor) = descriptor(&reached).filter(|_| later.is_empty()) {
                return descriptor;
            }
            if let Some(target) = fs::read_link(&reached).ok().filter(|_| links < MAX_LINKS) {
                links += 1;
                reached.pop();
                later.extend(reversed(&target));
            }
        }
        ResolvedPath::Path(reached)
    }

    /// Returns the keys of this file. A device, a pipe or a directory has none, since nothing in it
    /// can be overwritten.
    pub fn identities(&self) -> Vec<Identity> {
        let (name, inode) = match self {
            ResolvedPath::Descriptor(number) => {
                (None, duplicate(*number).and_then(|it| inode_of(&it)))
            }
            ResolvedPath::ForeignDescriptor(path) => (None, inode_at(path)),
            ResolvedPath::Path(path) => (Some(Identity::named(path)), inode_at(path)),
        };
        match inode {
            Ok(Some(inode)) => name.into_iter().chain([inode]).collect(),
            Ok(None) => Vec::new(),
            Err(_) => name.into_iter().collect(),
        }
    }
}

impl Identity {
    /// Returns the key for `path`, which must have no links or dots.
    fn named(path: &Path) -> Identity {
        match path.to_str().filter(|_| IGNORES_CASE) {
            Some(text) => Identity::Path(text.to_lowercase().into()),
            None => Identity::Path(path.to_owned()),
        }
    }
}

/// Returns the descriptor that `path` names, as `/dev/fd/3` does. The links in its directories must
/// already be resolved.
fn descriptor(path: &Path) -> Option<ResolvedPath> {
    let parts = path.iter().map(|part| part.to_str()).collect::<Option<Vec<_>>>()?;
    match parts[..] {
        ["/", "dev", "fd", number] => Some(ResolvedPath::Descriptor(number.parse().ok()?)),
        ["/", "proc", process, "fd", number] | ["/", "proc", process, "task", _, "fd", number] => {
            let is_own = fs::read_link("/proc/self").is_ok_and(|own| own == Path::new(process));
            let number = number.parse().ok()?;
            Some(if is_own {
                ResolvedPath::Descriptor(number)
            } else {
                ResolvedPath::ForeignDescriptor(path.to_owned())
            })
        }
        _ => None,
    }
}

/// Returns a handle that shares the file offset of `descriptor`. Opening `/dev/fd/N` might not.
#[cfg(unix)]
pub(super) fn duplicate(descriptor: i32) -> io::Result<File> {
    let file = filedescriptor::FileDescriptor::dup(&descriptor).and_then(|it| it.as_file());
    file.map_err(|_| io::Error::other(format!("descriptor {descriptor} is not open")))
}

/// Returns a handle on a standard stream. Windows has no paths for other descriptors.
#[cfg(windows)]
pub(super) fn duplicate(descriptor: i32) -> io::Result<File> {
    use std::os::windows::io::AsHandle;
    let handle = match descriptor {
        STANDARD_INPUT => io::stdin().as_handle().try_clone_to_owned(),
        STANDARD_OUTPUT => io::stdout().as_handle().try_clone_to_owned(),
        STANDARD_ERROR => io::stderr().as_handle().try_clone_to_owned(),
        _ => Err(io::ErrorKind::Unsupported.into()),
    };
    handle.map(File::from)
}

/// Returns the [`Identity::Inode`] of an open file, if it is a regular file.
#[cfg(unix)]
fn inode_of(file: &File) -> io::Result<Option<Identity>> {
    file.metadata().map(inode)
}

/// Returns the [`Identity::Inode`] of the file at `path`, if it is a regular file.
#[cfg(unix)]
fn inode_at(path: &Path) -> io::Result<Option<Identity>> {
    fs::metadata(path).map(inode)
}

#[cfg(unix)]
fn inode(metadata: fs::Metadata) -> Option<Identity> {
    use std::os::unix::fs::MetadataExt;
    metadata.is_file().then(|| Identity::Inode(metadata.dev(), metadata.ino()))
}

/// Returns the [`Identity::Inode`] of an open file, if it is a regular file.
#[cfg(windows)]
fn inode_of(file: &File) -> io::Result<Option<Identity>> {
    if !winapi_util::file::typ(file)?.is_disk() || !file.metadata()?.is_file() {
        return Ok(None);
    }
    let information = winapi_util::file::information(file)?;
    Ok(Some(Identity::Inode(information.volume_serial_number(), information.file_index())))
}

/// Returns the [`Identity::Inode`] of the file at `path`, if it is a regular file.
#[cfg(windows)]
fn inode_at(path: &Path) -> io::Result<Option<Identity>> {
    inode_of(winapi_util::Handle::from_path_any(path)?.as_file())
}

/// Fails, since a browser has no descriptors.
#[cfg(target_family = "wasm")]
pub(super) fn duplicate(_: i32) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Fails, since a file in a browser is known only by its name.
#[cfg(target_family = "wasm")]
fn inode_of(_: &File) -> io::Result<Option<Identity>> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Fails, since a file in a browser is known only by its name.
#[cfg(target_family = "wasm")]
fn inode_at(_: &Path) -> io::Result<Option<Identity>> {
    Err(io::ErrorKind::Unsupported.into())
}
