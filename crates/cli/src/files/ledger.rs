//! Every input and output of one call, so that no output takes the place of another file in it.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use sealc_driver::usage;
use sealc_ir::Diagnostic;
use sealc_syntax::{Files, Source};

use super::place::{Identity, Place, STANDARD_ERROR, STANDARD_INPUT, STANDARD_OUTPUT, duplicate};
use super::replace::replace;
use super::{cannot, is_standard, name};
use crate::{Console, Run};

/// What a file is to the call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Input,
    Import,
    Messages,
    Result,
    Witness,
    Report,
    Dump,
    DumpDirectory,
}

impl Role {
    fn noun(self) -> &'static str {
        match self {
            Role::Input => "the input",
            Role::Import => "an imported file",
            Role::Messages => "the messages",
            Role::Result => "the result",
            Role::Witness => "the witness",
            Role::Report => "the report",
            Role::Dump => "a dump",
            Role::DumpDirectory => "the directory of dumps",
        }
    }
}

/// One use of a file.
#[derive(Clone)]
struct Entry {
    role: Role,
    path: PathBuf,
    /// Whether it goes through a descriptor, and so adds to the file and does not replace it.
    is_stream: bool,
    /// For a result, the input that it is made from.
    source: Option<PathBuf>,
}

/// The uses of each file. The jobs of one call share it.
#[derive(Clone)]
pub(crate) struct Ledger(Arc<Mutex<FxHashMap<Identity, Vec<Entry>>>>);

impl Ledger {
    /// The ledger of a call that reads `inputs`.
    pub fn new<'p>(inputs: impl IntoIterator<Item = &'p Path>) -> Ledger {
        let ledger = Ledger(Arc::default());
        let inputs = inputs.into_iter().map(|path| (Role::Input, path, STANDARD_INPUT));
        for (role, path, standard) in inputs.chain([(Role::Messages, "-".as_ref(), STANDARD_ERROR)])
        {
            let entry =
                Entry { role, path: path.to_owned(), is_stream: role != Role::Input, source: None };
            for identity in Place::of(path, standard).identities() {
                ledger.entries().entry(identity).or_default().push(entry.clone());
            }
        }
        ledger
    }

    fn entries(&self) -> MutexGuard<'_, FxHashMap<Identity, Vec<Entry>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Enters the files that `source` imports, which are known only once it is read.
    pub fn admit(&self, source: &Source) -> Result<(), Diagnostic> {
        for (_, file) in Files(source).imported() {
            let new = Entry {
                role: Role::Import,
                path: file.name().into(),
                is_stream: false,
                source: None,
            };
            for identity in Place::of(&new.path, STANDARD_INPUT).identities() {
                let mut entries = self.entries();
                let uses = entries.entry(identity).or_default();
                uses.push(new.clone());
                if let Some(output) = uses
                    .iter()
                    .find(|it| !it.is_stream && !matches!(it.role, Role::Input | Role::Import))
                {
                    return Err(collision(output, &new));
                }
            }
        }
        Ok(())
    }

    /// Claims `path` for a result. It may take the place of `source`, and of no other file.
    pub fn result(&self, path: &Path, source: Option<&Path>) -> Result<Output, Diagnostic> {
        self.claim(Role::Result, path, source)
    }

    /// Claims `path` for a side output, which may take the place of no file of the call.
    pub fn side_output(&self, role: Role, path: &Path) -> Result<Output, Diagnostic> {
        self.claim(role, path, None)
    }

    fn claim(&self, role: Role, path: &Path, source: Option<&Path>) -> Result<Output, Diagnostic> {
        let place = Place::of(path, STANDARD_OUTPUT);
        let is_stream = !matches!(place, Place::Path(_));
        let new =
            Entry { role, path: path.to_owned(), is_stream, source: source.map(Path::to_owned) };
        let own = source.map_or(Vec::new(), |it| Place::of(it, STANDARD_INPUT).identities());
        let (identities, mut entries) = (place.identities(), self.entries());
        let replaces_source = identities.iter().any(|identity| own.contains(identity));
        let may_share = |old: &&Entry| match (role, old.role) {
            (Role::Result, Role::Input) => replaces_source || is_stream,
            (Role::Result, Role::Messages) => true,
            _ => is_stream && old.is_stream,
        };
        let mut known = identities.iter().filter_map(|identity| entries.get(identity)).flatten();
        if let Some(old) = known.find(|old| !may_share(old)) {
            return Err(collision(&new, old));
        }
        for identity in identities {
            entries.entry(identity).or_default().push(new.clone());
        }
        let stream = match place {
            _ if is_standard(path) => None,
            Place::Descriptor(number) => Some(duplicate(number)),
            Place::Foreign(_) => Some(File::options().append(true).open(path)),
            Place::Path(_) => None,
        };
        let stream = stream.transpose().map_err(|error| cannot("write", path.display(), &error))?;
        Ok(Output { path: new.path, place, stream, ledger: self.clone() })
    }

    /// Whether `path` is claimed for a result already, under this name or another.
    pub fn has_result_at(&self, path: &Path) -> bool {
        self.has(path, |entry| entry.role == Role::Result && !entry.is_stream)
    }

    /// Whether a program of the call imports the file at `path`.
    pub fn has_import_at(&self, path: &Path) -> bool {
        self.has(path, |entry| entry.role == Role::Import)
    }

    fn has(&self, path: &Path, is_wanted: impl Fn(&Entry) -> bool) -> bool {
        let (identities, entries) = (Place::of(path, STANDARD_OUTPUT).identities(), self.entries());
        identities.iter().filter_map(|identity| entries.get(identity)).flatten().any(is_wanted)
    }

    /// Removes a dump that this call did not write, unless the call has another use for the file.
    pub fn remove_stale_dump(&self, path: &Path) -> Result<(), Diagnostic> {
        if self.has(path, |entry| entry.role != Role::Dump) {
            return Ok(());
        }
        fs::remove_file(path).map_err(|error| cannot("remove the old dump", path.display(), &error))
    }
}

fn collision(new: &Entry, old: &Entry) -> Diagnostic {
    let path = if is_standard(&new.path) { &old.path } else { &new.path };
    let message = match (&old.source, &new.source) {
        (Some(first), Some(second)) => {
            format!(
                "{} and {} would both be written to {}",
                name(first),
                name(second),
                path.display()
            )
        }
        _ => format!("{} would overwrite {}, {}", new.role.noun(), old.role.noun(), path.display()),
    };
    let error = usage(message);
    match is_standard(&old.path) || is_standard(&new.path) || old.path == new.path {
        true => error,
        false => error.with_help(format!("that is the same file as {}", old.path.display())),
    }
}

/// A place that the call may write to.
pub(crate) struct Output {
    path: PathBuf,
    place: Place,
    stream: Option<File>,
    /// That of the call.
    pub ledger: Ledger,
}

impl Output {
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether it is `-`, which may be written bit by bit.
    pub fn is_standard(&self) -> bool {
        is_standard(&self.path)
    }

    /// Whether it is what `path` leads to.
    pub fn is_at(&self, path: &Path) -> bool {
        self.place == Place::of(path, STANDARD_OUTPUT)
    }

    /// Whether both are one descriptor.
    pub fn shares_stream(&self, other: &Output) -> bool {
        matches!(self.place, Place::Descriptor(_)) && self.place == other.place
    }

    /// Writes `content`: to a file whole or not at all.
    pub fn write(&self, console: &mut Console, content: &(impl AsRef<[u8]> + ?Sized)) -> Run {
        if self.is_standard() {
            return console.print(content);
        }
        self.save(content.as_ref()).map_err(|error| console.fail(error))
    }

    /// The same, for an output that is not `-`. A closed pipe is no error.
    pub fn save(&self, bytes: &[u8]) -> Result<(), Diagnostic> {
        let outcome = match self.stream.as_ref() {
            Some(mut stream) => stream.write_all(bytes),
            None => replace(&self.path, bytes),
        };
        match outcome {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(cannot("write", self.path.display(), &error))
            }
            _ => Ok(()),
        }
    }
}
