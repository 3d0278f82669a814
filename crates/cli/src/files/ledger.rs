//! Every input and output of one invocation of `sealc`, so that no output overwrites another of
//! those files.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use sealc_driver::usage;
use sealc_ir::Diagnostic;
use sealc_loader::cannot;

use super::place::{Identity, Place, STANDARD_ERROR, STANDARD_INPUT, STANDARD_OUTPUT};
use super::{Output, is_standard, name};
use crate::{Console, Exit, Run};

/// What an invocation uses a file for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// A program or a calculus file that the command line names as its subject.
    Input,
    /// A file that an input imports, directly or not.
    Import,
    /// A calculus file that a name or `--load` leads to.
    Calculus,
    /// The diagnostics, on standard error.
    Messages,
    /// A result that cannot stand in for its input, such as a list of types, a value or a verdict.
    Result,
    /// A converted program. It may replace its input, unless another program imports that.
    Conversion,
    /// A formatted program. It may replace its input, whose importers will see no difference.
    Formatted,
    /// The program of `--witness`.
    Witness,
    /// The page of `--report`.
    Report,
    /// One stage's file in `--dump-dir`.
    Dump,
    /// The directory of `--dump-dir` itself.
    DumpDirectory,
}

impl Role {
    fn noun(self) -> &'static str {
        match self {
            Role::Input => "the input",
            Role::Import => "an imported file",
            Role::Calculus => "a calculus file",
            Role::Messages => "the messages",
            Role::Result | Role::Conversion | Role::Formatted => "the result",
            Role::Witness => "the witness",
            Role::Report => "the report",
            Role::Dump => "a dump",
            Role::DumpDirectory => "the directory of dumps",
        }
    }

    fn is_read(self) -> bool {
        matches!(self, Role::Input | Role::Import | Role::Calculus)
    }
}

/// One use of a file.
#[derive(Clone)]
struct Entry {
    role: Role,
    path: PathBuf,
    /// Whether it is written through a descriptor, which adds to the file and does not replace it.
    is_stream: bool,
    /// For a result that is made from one input, the path of that input.
    source: Option<PathBuf>,
}

impl Entry {
    fn new(role: Role, path: &Path, is_stream: bool) -> Entry {
        Entry { role, path: path.to_owned(), is_stream, source: None }
    }
}

/// The uses of each file. The parallel jobs of one invocation share it.
#[derive(Default)]
pub(crate) struct Ledger(Mutex<FxHashMap<Identity, Vec<Entry>>>);

impl Ledger {
    /// A ledger of the files that are `read`. It fails if a standard stream is redirected to one.
    pub(super) fn reading<'p>(
        read: impl Iterator<Item = (Role, &'p PathBuf)>,
        console: &mut Console,
    ) -> Run<Ledger> {
        let ledger = Ledger::default();
        for (role, path) in read {
            ledger.enter(&Place::of(path, STANDARD_INPUT), Entry::new(role, path, false));
        }
        ledger.guard_standard_streams(console)?;
        let messages = Entry::new(Role::Messages, "-".as_ref(), true);
        ledger.enter(&Place::Descriptor(STANDARD_ERROR), messages);
        Ok(ledger)
    }

    /// Fails if a standard stream leads to a file that is read. The reason goes to a stream
    /// that does not, and where both do, only the exit code tells of it.
    fn guard_standard_streams(&self, console: &mut Console) -> Run {
        let clash = |role, descriptor| {
            let read = self.find(&Place::Descriptor(descriptor), |entry| entry.role.is_read())?;
            let error = collision(&Entry::new(role, "-".as_ref(), true), &read);
            Some(match fs::metadata(&read.path).is_ok_and(|it| it.len() == 0) {
                true => error
                    .with_help("the file is empty: a shell's `>` empties it before sealc starts"),
                false => error,
            })
        };
        match (clash(Role::Result, STANDARD_OUTPUT), clash(Role::Messages, STANDARD_ERROR)) {
            (None, None) => Ok(()),
            (Some(error), None) => Err(console.fail(error)),
            (None, Some(error)) => {
                let text = console.renderer.all(None, &[error]);
                console.print(&text).and(Err(Exit::WrongCall))
            }
            (Some(_), Some(_)) => Err(Exit::WrongCall),
        }
    }

    /// Claims `path` for an output that must not overwrite any other file in the ledger.
    pub fn claim(&self, role: Role, path: &Path) -> Result<Output, Diagnostic> {
        self.admit(role, path, None)
    }

    /// Claims `path` for the result that is made from the input at `source`. The `role` says
    /// whether it may replace that input.
    pub fn claim_for(&self, source: &Path, role: Role, path: &Path) -> Result<Output, Diagnostic> {
        self.admit(role, path, Some(source))
    }

    fn admit(&self, role: Role, path: &Path, source: Option<&Path>) -> Result<Output, Diagnostic> {
        let place = Place::of(path, STANDARD_OUTPUT);
        let is_stream = !matches!(place, Place::Path(_));
        let new = Entry { source: source.map(Path::to_owned), ..Entry::new(role, path, is_stream) };
        let of_source = source.map_or(Vec::new(), |it| Place::of(it, STANDARD_INPUT).identities());
        let identities = place.identities();
        let replaces_source = !is_stream && identities.iter().any(|it| of_source.contains(it));
        // These are the only ways in which two uses may share a file.
        let may_share = |old: &&Entry| match (role, old.role) {
            (Role::Conversion | Role::Formatted, Role::Input) => replaces_source,
            (Role::Formatted, Role::Import | Role::Calculus) => replaces_source,
            // A script may send a result and its messages to one log.
            (Role::Result | Role::Conversion | Role::Formatted, Role::Messages) => true,
            // Streams add to a file, so neither loses what the other wrote.
            _ => is_stream && old.is_stream,
        };
        // One lock covers the search and the entry, so two jobs cannot both claim one file.
        let mut entries = self.entries();
        let mut known = identities.iter().filter_map(|identity| entries.get(identity)).flatten();
        if let Some(old) = known.find(|old| !may_share(old)) {
            return Err(collision(&new, old));
        }
        for identity in identities {
            entries.entry(identity).or_default().push(new.clone());
        }
        Output::new(path, place)
    }

    /// Whether the file at `path` is to be formatted already, under this name or another.
    pub fn will_format(&self, path: &Path) -> bool {
        let is_rewritten = |entry: &Entry| entry.role == Role::Formatted && !entry.is_stream;
        self.find(&Place::of(path, STANDARD_OUTPUT), is_rewritten).is_some()
    }

    /// Removes a dump of an earlier run, unless the ledger has another use for the file.
    pub fn remove_stale_dump(&self, path: &Path) -> Result<(), Diagnostic> {
        if self.find(&Place::of(path, STANDARD_OUTPUT), |it| it.role != Role::Dump).is_some() {
            return Ok(());
        }
        fs::remove_file(path).map_err(|error| cannot("remove the old dump", path.display(), &error))
    }

    fn enter(&self, place: &Place, entry: Entry) {
        for identity in place.identities() {
            self.entries().entry(identity).or_default().push(entry.clone());
        }
    }

    /// The first use of the file at `place` that `is_wanted`.
    fn find(&self, place: &Place, is_wanted: impl Fn(&Entry) -> bool) -> Option<Entry> {
        let (identities, entries) = (place.identities(), self.entries());
        let mut uses = identities.iter().filter_map(|identity| entries.get(identity)).flatten();
        uses.find(|entry| is_wanted(entry)).cloned()
    }

    fn entries(&self) -> MutexGuard<'_, FxHashMap<Identity, Vec<Entry>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The error for the output `new`, which is the same file as `old`.
fn collision(new: &Entry, old: &Entry) -> Diagnostic {
    let path = if is_standard(&new.path) { &old.path } else { &new.path };
    let message = match (&old.source, &new.source) {
        (Some(first), Some(second)) => {
            format!("{} and {} would both be written to {}", name(first), name(second), name(path))
        }
        _ => format!("{} would overwrite {}, {}", new.role.noun(), old.role.noun(), name(path)),
    };
    let error = usage(message);
    match is_standard(&old.path) || is_standard(&new.path) || old.path == new.path {
        true => error,
        false => error.with_help(format!("that is the same file as {}", old.path.display())),
    }
}
