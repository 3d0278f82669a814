//! Where a path leads once its symbolic links are followed.

use std::fs;
use std::path::{Path, PathBuf};

/// The longest chain of symbolic links that is followed. Linux has the same limit.
pub const MAX_LINKS: usize = 40;

/// Returns the file that `path` leads to if it is a symbolic link, and otherwise `path` itself.
///
/// That file need not exist. The result is relative if the path and the links are.
pub fn link_target(path: &Path) -> PathBuf {
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let chain = std::iter::successors(Some(path.to_owned()), next);
    chain.take(MAX_LINKS + 1).last().unwrap_or_default()
}

/// Returns the absolute form of `path`, with every symbolic link resolved.
///
/// For a file that does not exist yet, it is the path that the file would have.
pub fn real_path(path: &Path) -> PathBuf {
    let target = Path::new(".").join(link_target(path));
    let below = |ancestor: &Path| {
        let (mut real, rest) = (ancestor.canonicalize().ok()?, target.strip_prefix(ancestor).ok()?);
        real.extend(rest);
        Some(real)
    };
    target.ancestors().find_map(below).unwrap_or(target)
}
