//! Finds and reads the calculus files that a program or a command names.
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

use crate::{Loader, SearchBase, read_file};
use lookup::Lookup;
pub use lookup::calculi_in;

/// The calculi and passes that a command names, in addition to any that its input names.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Request {
    /// The calculus of `--from`, which overrides the one that the input names.
    pub from: Option<String>,
    /// Other calculi, such as that of `--to`.
    pub calculi: Vec<String>,
    /// The names of passes. For a name of the form `A-to-B`, the calculi `A` and `B` are looked
    /// for.
    pub passes: Vec<String>,
    /// What the calculi are needed for.
    pub purpose: Purpose,
}

/// What a command needs calculi for, which decides how many files are loaded.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Purpose {
    /// To check or run programs. An input that is a calculus file is loaded too.
    #[default]
    Use,
    /// To format the input. If it is a calculus file, only the calculus that it extends is loaded.
    Format,
    /// To list the calculi. Every calculus file in the folders is loaded, and each faulty one gets
    /// a warning.
    List,
}

/// The outcome of a search for calculi.
#[derive(Clone)]
pub struct FoundCalculi {
    /// The driver with the calculi that were found, or the error in a file that is needed. A name
    /// without a file is no error here: the driver reports it when asked for that calculus.
    pub driver: Result<Driver, Error>,
    /// The warnings about the files. They have no spans.
    pub warnings: Vec<Diagnostic>,
    /// Each path that was read, or that was looked at and held no file.
    pub paths: Vec<PathBuf>,
    /// The paths of the files that the calculi of the driver come from.
    pub loaded: Vec<PathBuf>,
}

/// Finds the calculus files for the inputs of one command.
pub struct CalculusFinder<'a> {
    base: &'a Driver,
    loader: &'a Loader<'a>,
    /// The files that `--load` names, which may be pipes and so are read once.
    files: Vec<(PathBuf, Source)>,
    /// The folders that `--load` names.
    folders: Vec<PathBuf>,
    /// The results of earlier searches, by the folder and the names that were sought.
    known: FxHashMap<(Option<PathBuf>, Vec<String>, Request), FoundCalculi>,
}

impl<'a> CalculusFinder<'a> {
    /// Creates a finder that adds calculi to `base`. It fails if a file of `--load` cannot be read.
    pub fn new(base: &'a Driver, loader: &'a Loader<'a>) -> Result<Self, Diagnostic> {
        let (folders, files): (Vec<_>, _) =
            base.search.loads.iter().cloned().partition(|path| path.is_dir());
        let read = |path: PathBuf| {
            let file = loader.edited(&path).map_or_else(|| read_file(&path, &base.limits), Ok)?;
            Ok((path, file))
        };
        let files = files.into_iter().map(read).collect::<Result<_, Diagnostic>>()?;
        Ok(CalculusFinder { base, loader, files, folders, known: FxHashMap::default() })
    }

    /// Loads the calculi that `request` names, and those that any `input` names. `search_base` says
    /// which folder to look in.
    pub fn find(
        &mut self,
        input: Option<&Source>,
        search_base: SearchBase<'_>,
        request: &Request,
    ) -> FoundCalculi {
        let (folder, from) = (search_base.folder(), request.from.as_deref());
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
