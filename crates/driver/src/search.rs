//! The names and search paths of calculus files. The driver reads no files, but its errors say
//! where one was looked for.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use sealc_grammar::is_name;
use sealc_ir::Diagnostic;
use sealc_syntax::Source;

/// The extension of a calculus file. `--from calculus` also marks an input as such a file.
pub const RULES_EXTENSION: &str = "calculus";

/// Whether `source` is a calculus file and not a program, given the value of any `--from`.
pub fn is_rules(source: &Source, from: Option<&str>) -> bool {
    from.map_or_else(|| stem(source).is_some(), |from| from == RULES_EXTENSION)
}

/// Returns `a` for a file called `dir/a.calculus`, and `None` if the extension is another.
pub(crate) fn stem(file: &Source) -> Option<&OsStr> {
    let path = Path::new(file.name());
    path.file_stem().filter(|_| path.extension().is_some_and(|it| it == RULES_EXTENSION))
}

/// The search path for calculi that are not built in. It is empty when sealc is used as a library.
#[derive(Clone, Debug, Default)]
pub struct Search {
    /// The files and folders that `--load` names.
    pub loads: Vec<PathBuf>,
    /// The folders in which a name is looked for, in order. The current one is the empty path.
    pub folders: Vec<PathBuf>,
}

impl Search {
    /// Returns the paths at which to look for the calculus `name`, in order.
    ///
    /// There are none if `name` is not an identifier, so `../a` cannot escape from a folder.
    pub fn paths(&self, name: &str) -> Vec<PathBuf> {
        let path = |folder: &PathBuf| folder.join(format!("{name}.{RULES_EXTENSION}"));
        let mut paths = Vec::new();
        for path in self.folders.iter().filter(|_| is_name(name)).map(path) {
            paths.extend((!paths.contains(&path)).then_some(path));
        }
        paths
    }

    /// Adds a line of help to `error` that says where the calculus `name` was looked for.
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
