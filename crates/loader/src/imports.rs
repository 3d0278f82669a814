//! Finds and reads the files that a program imports.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{Code, Diagnostic, Limits};
use sealc_syntax::{Source, imported_paths};

use crate::{cannot, link_target, read_file, real_path, storage};

/// Where a text comes from, which decides where its imports and calculus files are looked for.
#[derive(Clone, Copy)]
pub enum SearchBase<'p> {
    /// The text was read from the file at this path.
    File(&'p Path),
    /// The text was typed or piped in, and its imports are relative to the current directory.
    CurrentDirectory,
    /// The text is an editor's new document, which has no directory until it is saved.
    Unsaved,
}

impl SearchBase<'_> {
    /// Returns the folder to look in, if there is one. The current directory is the empty path.
    pub(crate) fn folder(self) -> Option<PathBuf> {
        Some(match self {
            // A pipe has a path, such as `/dev/fd/63`, but no files lie beside it.
            SearchBase::File(path) if path.exists() && !path.is_file() => PathBuf::new(),
            SearchBase::File(path) => {
                link_target(path).parent().map(Path::to_owned).unwrap_or_default()
            }
            SearchBase::CurrentDirectory => PathBuf::new(),
            SearchBase::Unsaved => return None,
        })
    }

    /// Returns the path of the file that the line `import "written"` refers to.
    fn locate(self, written: &str) -> Result<PathBuf, Diagnostic> {
        let directory = match self.folder() {
            Some(folder) => folder,
            None if Path::new(written).is_absolute() => PathBuf::new(),
            None => {
                let why = "this document is in no directory; save it first";
                return Err(Diagnostic::error(Code::Io, format!("cannot read {written}: {why}")));
            }
        };
        Ok(match PathBuf::from_iter(directory.join(written).components()) {
            // To the command, a bare `-` would mean standard input.
            path if path.as_os_str() == "-" => Path::new(".").join(path),
            path => path,
        })
    }

    /// If the importing file is a symbolic link, adds to `error` that its imports lie beside the
    /// link's target.
    fn explain(self, error: Diagnostic) -> Diagnostic {
        match self {
            SearchBase::File(path) if error.code == Code::Io && path.is_symlink() => {
                let (link, target) = (path.display(), link_target(path));
                let target = target.display();
                error.with_help(format!("{link} is a link, so its imports lie beside {target}"))
            }
            _ => error,
        }
    }
}

/// A program together with its imports.
pub struct Loaded {
    /// The program's text, followed by that of each import.
    pub source: Source,
    /// The path of each imported file, by the name that messages use for it. Files that could not
    /// be read are included.
    pub imports: FxHashMap<String, PathBuf>,
}

/// Reads the imports of programs.
pub struct Loader<'a> {
    limits: &'a Limits,
    /// The text that an editor has for a file, by the file's real path.
    edited: FxHashMap<PathBuf, &'a str>,
}

impl<'a> Loader<'a> {
    /// Creates a loader that reads every file from the disk.
    pub fn new(limits: &'a Limits) -> Self {
        Loader { limits, edited: FxHashMap::default() }
    }

    /// Makes the loader take `text` for the file at `path`, whatever is saved there.
    pub fn overlay(&mut self, path: &Path, text: &'a str) {
        self.edited.insert(real_path(path), text);
    }

    /// Adds to `source` the files that it imports, directly or not.
    ///
    /// `search_base` is called with the path in each `import` line of `source` itself, and says
    /// where that line comes from. Only the prompt gives different answers for different lines,
    /// since its program mixes typed lines with those of a file.
    pub fn load<'p>(&self, source: Source, search_base: impl Fn(&str) -> SearchBase<'p>) -> Loaded {
        let root = source.name().to_owned();
        let mut imports = FxHashMap::<String, PathBuf>::default();
        // `Source` tells files apart by name, so a file keeps the name that it was first reached
        // by.
        let mut names = FxHashMap::<PathBuf, String>::default();
        let source = source.with_imports(self.limits, |importer, written| {
            let importer_path = imports.get(importer.name()).cloned();
            let search_base =
                importer_path.as_deref().map_or_else(|| search_base(written), SearchBase::File);
            // The main file is recorded too, so that an import of it is seen as a cycle.
            if let (SearchBase::File(path), None) = (search_base, &importer_path) {
                names.insert(real_path(path), root.clone());
            }
            let path = search_base.locate(written)?;
            let real = real_path(&path);
            if let Some(name) = names.get(&real) {
                // The file is loaded already, so `with_imports` needs only its name.
                return Ok(Source::new(name, ""));
            }
            imports.insert(path.display().to_string(), path.clone());
            let file = self.read(&path).map_err(|error| search_base.explain(error))?;
            names.insert(real, file.name().to_owned());
            Ok(file)
        });
        Loaded { source, imports }
    }

    /// Returns the path of every file that one of `programs` imports, directly or not, even if it
    /// cannot be read. Each file is visited once, and no text is kept.
    pub fn transitive_imports<'p>(
        &self,
        programs: impl IntoIterator<Item = (&'p Source, SearchBase<'p>)>,
    ) -> Vec<PathBuf> {
        let imports_of = |source: &Source, search_base: SearchBase<'_>| {
            Vec::from_iter(
                imported_paths(source.text()).filter_map(|it| search_base.locate(it).ok()),
            )
        };
        let direct =
            programs.into_iter().flat_map(|(source, search_base)| imports_of(source, search_base));
        let (mut unvisited, mut seen) = (Vec::from_iter(direct), FxHashSet::default());
        let mut found = Vec::new();
        while let Some(path) = unvisited.pop() {
            let real = real_path(&path);
            if seen.insert(real.clone()) {
                if let Ok(file) = self.read(&path) {
                    unvisited.extend(imports_of(&file, SearchBase::File(&path)));
                }
                found.push(path);
            }
        }
        found
    }

    /// Returns the editor's text for the file at `path`, if [`Loader::overlay`] gave one.
    pub(crate) fn edited(&self, path: &Path) -> Option<Source> {
        let text = (!self.edited.is_empty()).then(|| self.edited.get(&real_path(path)))??;
        Some(Source::new(path.display().to_string(), *text))
    }

    /// Reads the imported file at `path`, which must be a regular file.
    fn read(&self, path: &Path) -> Result<Source, Diagnostic> {
        if let Some(file) = self.edited(path) {
            return Ok(file);
        }
        // A pipe or a device might never end.
        if !storage::is_regular(path).map_err(|error| cannot("read", path.display(), &error))? {
            let message = format!("cannot import {}: it is no regular file", path.display());
            return Err(Diagnostic::error(Code::Io, message));
        }
        read_file(path, self.limits)
    }
}
