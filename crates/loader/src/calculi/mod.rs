//! Finding and reading the calculus files that a program or a call names.
//!
//! The calculus `NAME` is the first of these:
//!
//! 1. a file that `--load` names;
//! 2. `NAME.calculus` in a folder that `--load` names;
//! 3. `NAME.calculus` beside the calculus file that gives the name, if one does;
//! 4. `NAME.calculus` beside the program.

mod lookup;

use std::path::PathBuf;

use rustc_hash::FxHashMap;
use sealc_driver::{Driver, Error, calculus_names, ends_of_pass, is_rules};
use sealc_ir::Diagnostic;
use sealc_rules::outline;
use sealc_syntax::Source;

use crate::{Home, Loader, read_file};
use lookup::Lookup;
pub use lookup::calculi_in;

/// The names that a call gives, beside those in its input.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Request {
    /// The calculus of the input, whatever the input says.
    pub from: Option<String>,
    /// Other calculi, such as that of `--to`.
    pub calculi: Vec<String>,
    /// The names of passes.
    pub passes: Vec<String>,
    /// What the calculi are needed for.
    pub purpose: Purpose,
}

/// What a call needs calculi for, which decides how many files are loaded.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Purpose {
    /// To work with them. An input that is a calculus file is loaded too.
    #[default]
    Use,
    /// To format the input. Of an input that is a calculus file, only what it extends is loaded.
    Format,
    /// To list them. Every sound file in the folders is loaded, and each other gets a warning.
    List,
}

/// The outcome of a search for calculi.
#[derive(Clone)]
pub struct Found {
    /// The driver with the calculi that were found, or the fault in one that is needed. A name that
    /// has no file is no error here: the driver reports it when it is asked for that calculus.
    pub driver: Result<Driver, Error>,
    /// The warnings about the files. None has a place in a text.
    pub warnings: Vec<Diagnostic>,
    /// Each path that was read, or that would have been if a file lay there.
    pub paths: Vec<PathBuf>,
    /// The paths of the files that the calculi of the driver come from.
    pub loaded: Vec<PathBuf>,
}

/// Finds the calculi for the inputs of one call.
pub struct Finder<'a> {
    base: &'a Driver,
    loader: &'a Loader<'a>,
    /// The files that `--load` names, which may be pipes and so are read once.
    files: Vec<(PathBuf, Source)>,
    /// The folders that `--load` names.
    folders: Vec<PathBuf>,
    /// The outcome for the programs of each folder, by the names that were sought.
    known: FxHashMap<(Option<PathBuf>, Vec<String>, Request), Found>,
}

impl<'a> Finder<'a> {
    /// A finder that adds to the calculi of `base`. It fails if what `--load` names cannot be read.
    pub fn new(base: &'a Driver, loader: &'a Loader<'a>) -> Result<Self, Diagnostic> {
        let (folders, files): (Vec<_>, _) =
            base.search.loads.iter().cloned().partition(|path| path.is_dir());
        let read = |path: PathBuf| {
            let file = loader.edited(&path).map_or_else(|| read_file(&path, &base.limits), Ok)?;
            Ok((path, file))
        };
        let files = files.into_iter().map(read).collect::<Result<_, Diagnostic>>()?;
        Ok(Finder { base, loader, files, folders, known: FxHashMap::default() })
    }

    /// The calculi for a call that makes `request` about the `input` at `home`, or about no input.
    pub fn find(&mut self, input: Option<&Source>, home: Home<'_>, request: &Request) -> Found {
        let (folder, from) = (home.folder(), request.from.as_deref());
        let mut names = request.calculi.clone();
        names.extend(request.passes.iter().flat_map(|it| ends_of_pass(it)).map(str::to_owned));
        match (input, from) {
            (Some(file), _) if is_rules(file, from) && request.purpose == Purpose::Format => {
                let parent = outline(file.text()).ok().and_then(|it| it.extends);
                names.extend(parent.map(|(name, _)| name));
            }
            (Some(file), _) if is_rules(file, from) => {
                return Lookup::new(self, folder).run(Some(file), &names, request);
            }
            (_, Some(from)) => names.push(from.to_owned()),
            (Some(program), None) => names.extend(calculus_names(program)),
            (None, None) => {}
        }
        let key = (folder, names, request.clone());
        if let Some(found) = self.known.get(&key) {
            return found.clone();
        }
        let found = Lookup::new(self, key.0.clone()).run(None, &key.1, request);
        self.known.insert(key, found.clone());
        found
    }
}
