//! What calculus files are called, and where they are looked for. The driver reads none, but its
//! messages tell of the places.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use sealc_grammar::is_name;
use sealc_ir::Diagnostic;
use sealc_syntax::Source;

/// The extension of a calculus file. As the value of `--from`, it says that an input is such a file.
pub const RULES_EXTENSION: &str = "calculus";

/// Whether `source` is a calculus file and not a program, given the value of any `--from`.
pub fn is_rules(source: &Source, from: Option<&str>) -> bool {
    from.map_or_else(|| stem(source).is_some(), |from| from == RULES_EXTENSION)
}

/// The name of `file` without its folder and extension, if the extension is that of a calculus file.
pub(crate) fn stem(file: &Source) -> Option<&OsStr> {
    let path = Path::new(file.name());
    path.file_stem().filter(|_| path.extension().is_some_and(|it| it == RULES_EXTENSION))
}

/// The places where a calculus that is not built in may lie. The library has none.
#[derive(Clone, Debug, Default)]
pub struct Search {
    /// The files and folders that `--load` names.
    pub loads: Vec<PathBuf>,
    /// The folders in which a name is looked for, in order. The current one is the empty path.
    pub folders: Vec<PathBuf>,
}

impl Search {
    /// The paths that the file of the calculus `name` may have, in order.
    ///
    /// A text that is no name, such as `../a`, has none, so that no path leads out of its folder.
    pub fn paths(&self, name: &str) -> Vec<PathBuf> {
        let path = |folder: &PathBuf| folder.join(format!("{name}.{RULES_EXTENSION}"));
        let mut paths = Vec::new();
        for path in self.folders.iter().filter(|_| is_name(name)).map(path) {
            paths.extend((!paths.contains(&path)).then_some(path));
        }
        paths
    }

    /// Adds to the `error` for the unknown calculus `name` where its file was looked for.
    pub fn explain(&self, error: Diagnostic, name: &str) -> Diagnostic {
        let show = |path: &PathBuf| match path.parent() == Some(Path::new("")) {
            true => format!("{} in the current folder", path.display()),
            false => path.display().to_string(),
        };
        match Vec::from_iter(self.paths(name).iter().map(show)).join(", and no ") {
            places if places.is_empty() => error,
            places => error.with_help(format!(
                "there is no file {places}; `--load` names another file or folder"
            )),
        }
    }
}
