//! What a path leads to, however it is spelled.

use std::fs::{self, File};
use std::io;
use std::path::{Component, Path, PathBuf};

use sealc_loader::MOST_LINKS;

use super::is_standard;

/// Whether this system's usual file systems take `a.dcc` and `A.DCC` for one file.
const IGNORES_CASE: bool = cfg!(any(windows, target_os = "macos"));

pub(super) const STANDARD_INPUT: i32 = 0;
pub(super) const STANDARD_OUTPUT: i32 = 1;
pub(super) const STANDARD_ERROR: i32 = 2;

/// A mark that a file has under every spelling of its path.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Identity {
    /// The path without links or dots, which it has before it exists too.
    Path(PathBuf),
    /// The volume and the file's number on it, which its hard links and descriptors share.
    Node(u64, u64),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Place {
    /// An open descriptor of this process, as `-`, `/dev/stderr` and `/dev/fd/3` name one.
    Descriptor(i32),
    /// An open descriptor of another process.
    Foreign(PathBuf),
    /// Anything else, by its path without links or dots.
    Path(PathBuf),
}

impl Place {
    /// Where `path` leads, given the descriptor that `-` stands for.
    pub fn of(path: &Path, standard: i32) -> Place {
        if is_standard(path) {
            return Place::Descriptor(standard);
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
            if let Some(target) = fs::read_link(&reached).ok().filter(|_| links < MOST_LINKS) {
                links += 1;
                reached.pop();
                later.extend(reversed(&target));
            }
        }
        Place::Path(reached)
    }

    /// The marks of the file here. A device, a pipe or a directory has none, since nothing in it
    /// can be overwritten.
    pub fn identities(&self) -> Vec<Identity> {
        let (name, node) = match self {
            Place::Descriptor(number) => (None, duplicate(*number).and_then(|it| node_of(&it))),
            Place::Foreign(path) => (None, node_at(path)),
            Place::Path(path) => (Some(Identity::named(path)), node_at(path)),
        };
        match node {
            Ok(Some(node)) => name.into_iter().chain([node]).collect(),
            Ok(None) => Vec::new(),
            Err(_) => name.into_iter().collect(),
        }
    }
}

impl Identity {
    /// The mark of the file at `path`, which has no links or dots.
    fn named(path: &Path) -> Identity {
        match path.to_str().filter(|_| IGNORES_CASE) {
            Some(text) => Identity::Path(text.to_lowercase().into()),
            None => Identity::Path(path.to_owned()),
        }
    }
}

/// The descriptor that a path without links in its directories names.
fn descriptor(path: &Path) -> Option<Place> {
    let parts = path.iter().map(|part| part.to_str()).collect::<Option<Vec<_>>>()?;
    match parts[..] {
        ["/", "dev", "fd", number] => Some(Place::Descriptor(number.parse().ok()?)),
        ["/", "proc", process, "fd", number] | ["/", "proc", process, "task", _, "fd", number] => {
            let is_own = fs::read_link("/proc/self").is_ok_and(|own| own == Path::new(process));
            let number = number.parse().ok()?;
            Some(if is_own { Place::Descriptor(number) } else { Place::Foreign(path.to_owned()) })
        }
        _ => None,
    }
}

/// A handle that shares the offset of a descriptor. To open its name anew would not.
#[cfg(unix)]
pub(super) fn duplicate(descriptor: i32) -> io::Result<File> {
    let file = filedescriptor::FileDescriptor::dup(&descriptor).and_then(|it| it.as_file());
    file.map_err(|_| io::Error::other(format!("descriptor {descriptor} is not open")))
}

/// A handle on a standard stream. Windows has no paths for other descriptors.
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

/// The [`Identity::Node`] of an open file, unless it is no regular file.
#[cfg(unix)]
fn node_of(file: &File) -> io::Result<Option<Identity>> {
    file.metadata().map(node)
}

/// The [`Identity::Node`] of the file at `path`, unless it is no regular file.
#[cfg(unix)]
fn node_at(path: &Path) -> io::Result<Option<Identity>> {
    fs::metadata(path).map(node)
}

#[cfg(unix)]
fn node(metadata: fs::Metadata) -> Option<Identity> {
    use std::os::unix::fs::MetadataExt;
    metadata.is_file().then(|| Identity::Node(metadata.dev(), metadata.ino()))
}

/// The [`Identity::Node`] of an open file, unless it is no regular file.
#[cfg(windows)]
fn node_of(file: &File) -> io::Result<Option<Identity>> {
    if !winapi_util::file::typ(file)?.is_disk() || !file.metadata()?.is_file() {
        return Ok(None);
    }
    let information = winapi_util::file::information(file)?;
    Ok(Some(Identity::Node(information.volume_serial_number(), information.file_index())))
}

/// The [`Identity::Node`] of the file at `path`, unless it is no regular file.
#[cfg(windows)]
fn node_at(path: &Path) -> io::Result<Option<Identity>> {
    node_of(winapi_util::Handle::from_path_any(path)?.as_file())
}
