//! One search for calculus files, from the folder of one input.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use sealc_driver::{Driver, Error, RULES_EXTENSION, Search, is_defined_by};
use sealc_ir::{Code, Diagnostic, Dialect};
use sealc_pipeline::is_replaceable;
use sealc_rules::outline;
use sealc_syntax::Source;

use super::{CalculusFinder, FoundCalculi, Purpose, Request};
use crate::{SearchBase, cannot, read_file, storage};

/// The state of one search: the folders to look in, and the files that have been read.
pub(super) struct Lookup<'f> {
    finder: &'f CalculusFinder<'f>,
    search: Search,
    /// The names of the calculi that have been loaded from a file.
    loaded: FxHashSet<&'static str>,
    /// The path and the calculus of each file that has been read, by the file's name in messages.
    origins: BTreeMap<String, (PathBuf, String)>,
    warnings: Vec<Diagnostic>,
    paths: Vec<PathBuf>,
}

impl<'f> Lookup<'f> {
    pub fn new(finder: &'f CalculusFinder<'f>, search_base: Option<PathBuf>) -> Self {
        let mut search = finder.base.search.clone();
        search.folders.splice(..0, finder.folders.iter().cloned().chain(search_base));
        let (loaded, origins, warnings, paths) = Default::default();
        Lookup { finder, search, loaded, origins, warnings, paths }
    }

    pub fn run(
        mut self,
        input: Option<&Source>,
        names: &[String],
        request: &Request,
    ) -> FoundCalculi {
        let driver = self.load_named(input, names).map(|driver| self.load_rest(driver, request));
        let is_loaded = |(_, name): &&(PathBuf, String)| self.loaded.contains(name.as_str());
        let files = self.origins.values().filter(is_loaded).map(|(path, _)| path.clone());
        FoundCalculi { driver, loaded: files.collect(), warnings: self.warnings, paths: self.paths }
    }

    /// Loads the `input` if one is given, the files of `--load`, and the file for each of `names`.
    fn load_named(&mut self, input: Option<&Source>, names: &[String]) -> Result<Driver, Error> {
        let (mut files, own) = (Vec::from_iter(input.cloned()), input.and_then(name_of));
        for (path, file) in &self.finder.files {
            self.note(path, file);
            files.extend((own.is_none() || name_of(file) != own).then(|| file.clone()));
        }
        let mut sought = FxHashSet::from_iter(files.iter().filter_map(name_of));
        for name in names.iter().filter(|&name| sought.insert(name.clone())) {
            files.extend(self.file_of(name, &self.search.clone())?);
        }
        let driver = Driver { search: self.search.clone(), ..self.finder.base.clone() };
        self.load(driver, files)
    }

    /// Loads the calculus files that nothing named, and skips any that is faulty.
    ///
    /// The folders of `--load` are always loaded. The others are loaded only to list them, or to
    /// look for a pass that is still unknown.
    fn load_rest(&mut self, mut driver: Driver, request: &Request) -> Driver {
        let is_listing = request.purpose == Purpose::List;
        for (number, folder) in self.search.folders.clone().iter().enumerate() {
            let lacks_pass = request.passes.iter().any(|it| driver.registry.pass(it).is_err());
            if number >= self.finder.folders.len() && !is_listing && !lacks_pass {
                break;
            }
            for name in calculi_in(folder) {
                let file = self.file_of(&name, &self.search.clone()).map_err(Error::from);
                match file.and_then(|file| self.load(driver.clone(), Vec::from_iter(file))) {
                    Ok(larger) => driver = larger,
                    Err(error) if is_listing || lacks_pass => {
                        self.warn(left_out(&folder.join(&name), &error));
                    }
                    Err(_) => {}
                }
            }
        }
        driver
    }

    /// Adds the calculus `files` to `driver`, with the files of the calculi that they refer to.
    fn load(&mut self, driver: Driver, files: Vec<Source>) -> Result<Driver, Error> {
        if files.is_empty() {
            return Ok(driver);
        }
        let driver = driver.with_rules(files, &mut |name, namer| self.named_by(name, namer))?;
        let is_new = |dialect: &&'static Dialect| !self.finder.base.has(dialect);
        self.loaded = driver.registry.calculi().filter(is_new).map(|it| it.name).collect();
        Ok(driver)
    }

    /// Finds the file for the calculus `name`, which the calculus file `namer` refers to.
    fn named_by(&mut self, name: &str, namer: &Source) -> Result<Option<Source>, Diagnostic> {
        let mut search = self.search.clone();
        if let Some(folder) =
            self.origins.get(namer.name()).and_then(|(path, _)| SearchBase::File(path).folder())
        {
            search.folders.insert(self.finder.folders.len(), folder);
        }
        match (self.file_of(name, &search)?, self.finder.base.registry.calculus(name)) {
            (None, Err(unknown)) if !self.loaded.contains(name) => {
                Err(search.explain(unknown, name))
            }
            (file, _) => Ok(file),
        }
    }

    /// Finds the file for the calculus `name`. Returns `None` if there is no file, if the calculus
    /// is loaded already, or if it is built in and cannot be replaced.
    fn file_of(&mut self, name: &str, search: &Search) -> Result<Option<Source>, Diagnostic> {
        if self.loaded.contains(name) {
            return Ok(None);
        }
        let registry = &self.finder.base.registry;
        let built_in = registry.calculi().find(|dialect| dialect.name == name);
        for path in search.paths(name) {
            let Some(file) = self.read(&path) else {
                self.paths.extend(built_in.is_none().then_some(path));
                continue;
            };
            let Some(built_in) = built_in else { return self.noted(&path, file) };
            match file {
                // In `sealc rules dcc > dcc.calculus`, the shell has made an empty file by now.
                Ok(file) if file.text().is_empty() => continue,
                _ if is_replaceable(registry, name) => return self.noted(&path, file),
                Ok(file) if is_defined_by(built_in, &file) => {}
                _ => self.warn(ignored(&path, name)),
            }
            self.paths.push(path);
            break;
        }
        Ok(None)
    }

    /// Reads the file at `path`, or returns `None` if there is none.
    fn read(&self, path: &Path) -> Option<Result<Source, Diagnostic>> {
        if let Some(file) = self.finder.loader.edited(path) {
            return Some(Ok(file));
        }
        storage::has_entry(path).then(|| match storage::is_regular(path) {
            Ok(true) => read_file(path, &self.finder.base.limits),
            // A pipe or a device might never end.
            Ok(false) => {
                let message = format!("cannot read {}: it is no regular file", path.display());
                Err(Diagnostic::error(Code::Io, message))
            }
            Err(error) => Err(cannot("read", path.display(), &error)),
        })
    }

    /// Records the attempt to read `file` from `path`, and returns the file or its error.
    fn noted(
        &mut self,
        path: &Path,
        file: Result<Source, Diagnostic>,
    ) -> Result<Option<Source>, Diagnostic> {
        let file = file.inspect_err(|_| self.paths.push(path.to_owned()))?;
        self.note(path, &file);
        Ok(Some(file))
    }

    /// Records that `file` was read from `path`, with any warning about its encoding.
    fn note(&mut self, path: &Path, file: &Source) {
        self.paths.push(path.to_owned());
        self.origins
            .insert(file.name().to_owned(), (path.to_owned(), name_of(file).unwrap_or_default()));
        if let Some(mut warning) = file.warning().cloned() {
            warning.message = format!("{}: {warning}", file.name());
            warning.labels.clear();
            self.warn(warning);
        }
    }

    fn warn(&mut self, warning: Diagnostic) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}

/// Returns the name in the `calculus` line of `file`, if its header parses.
fn name_of(file: &Source) -> Option<String> {
    outline(file.text()).ok().map(|it| it.name.0)
}

/// Returns the `NAME` of each file `NAME.calculus` in `folder`, in alphabetical order.
pub fn calculi_in(folder: &Path) -> Vec<String> {
    let files = storage::entries(folder).into_iter();
    let files = files.filter(|path| path.extension().is_some_and(|it| it == RULES_EXTENSION));
    let mut names =
        Vec::from_iter(files.filter_map(|it| Some(it.file_stem()?.to_str()?.to_owned())));
    names.sort();
    names
}

/// Returns the warning that the file at `path` is not used, since `name` is a built-in calculus.
fn ignored(path: &Path, name: &str) -> Diagnostic {
    let message = format!("{} is not used, since `{name}` is built in", path.display());
    Diagnostic::warning(Code::Duplicate, message)
        .with_help("to use it, choose another name for both the file and its `calculus` line")
}

/// Returns the warning that the file `STEM.calculus` is left out because of `error`.
fn left_out(stem: &Path, error: &Error) -> Diagnostic {
    let message = format!("{}.{RULES_EXTENSION} is left out: {error}", stem.display());
    Diagnostic::warning(Code::LeftOut, message).with_help("`sealc check` on it shows the place")
}
