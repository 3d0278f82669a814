//! What a path leads to, however it is spelled.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Component, Path, PathBuf};

use super::is_standard;

/// As many as Linux follows.
pub(super) const MOST_LINKS: usize = 40;

pub(super) const STANDARD_INPUT: i32 = 0;
pub(super) const STANDARD_OUTPUT: i32 = 1;
pub(super) const STANDARD_ERROR: i32 = 2;

/// A mark that a file has under every spelling of its path.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Identity {
    /// The path without links or dots, which it has before it exists too.
    Path(PathBuf),
    /// The device and inode, which its hard links and descriptors share.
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

    /// Its marks. A device, a pipe or a directory has none, since nothing in it can be overwritten.
    pub fn identities(&self) -> Vec<Identity> {
        let (path, metadata) = match self {
            Place::Descriptor(number) => (None, duplicate(*number).and_then(|it| it.metadata())),
            Place::Foreign(path) => (None, fs::metadata(path)),
            Place::Path(path) => (Some(Identity::Path(path.clone())), fs::metadata(path)),
        };
        match metadata {
            Ok(metadata) if metadata.is_file() => path.into_iter().chain(node(&metadata)).collect(),
            Ok(_) => Vec::new(),
            Err(_) => path.into_iter().collect(),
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

#[cfg(not(unix))]
pub(super) fn duplicate(_: i32) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(unix)]
fn node(metadata: &Metadata) -> Option<Identity> {
    use std::os::unix::fs::MetadataExt;
    Some(Identity::Node(metadata.dev(), metadata.ino()))
}

#[cfg(not(unix))]
fn node(_: &Metadata) -> Option<Identity> {
    None
}
