//! Records every file of one invocation, so that no output overwrites an input or another output.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use sealc_driver::usage;
use sealc_ir::Diagnostic;
use sealc_loader::cannot;

use super::resolved::{Identity, ResolvedPath, STANDARD_ERROR, STANDARD_INPUT, STANDARD_OUTPUT};
use super::{Output, is_standard, name};
use crate::confinement::Confinement;
use crate::{Console, Exit, Run};

/// The path to which a confined command may send what it does not want, on every system.
const NULL_DEVICE: &str = "/dev/null";

/// What an invocation uses a file for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FileUse {
    /// A program or a calculus file that the command works on.
    Input,
    /// A file that an input imports, directly or not.
    Import,
    /// A calculus file that a name or `--load` leads to.
    Calculus,
    /// The diagnostics, on standard error.
    Messages,
    /// A result that cannot stand in for its input, such as a list of types, a value or a verdict.
    Result,
    /// A converted program. It may replace its input, unless another input imports that file.
    Conversion,
    /// A formatted program. It may replace its input, whose importers will see no difference.
    Formatted,
    /// The program of `--witness`.
    Witness,
    /// The Coq file of `leaks --certify`.
    Certificate,
    /// The page of `--report`.
    Report,
    /// One stage's file in `--dump-dir`.
    Dump,
    /// The directory of `--dump-dir` itself.
    DumpDirectory,
}

impl FileUse {
    fn noun(self) -> &'static str {
        match self {
            FileUse::Input => "the input",
            FileUse::Import => "an imported file",
            FileUse::Calculus => "a calculus file",
            FileUse::Messages => "the messages",
            FileUse::Result | FileUse::Conversion | FileUse::Formatted => "the result",
            FileUse::Witness => "the witness",
            FileUse::Certificate => "the certificate",
            FileUse::Report => "the report",
            FileUse::Dump => "a dump",
            FileUse::DumpDirectory => "the directory of dumps",
        }
    }

    fn is_read(self) -> bool {
        matches!(self, FileUse::Input | FileUse::Import | FileUse::Calculus)
    }
}

/// One use of a file.
#[derive(Clone)]
struct Entry {
    file_use: FileUse,
    path: PathBuf,
    /// Whether the file is written through a descriptor, which adds to it and does not replace it.
    is_stream: bool,
    /// For a result that is made from one input, the path of that input.
    source: Option<PathBuf>,
}

impl Entry {
    fn new(file_use: FileUse, path: &Path, is_stream: bool) -> Entry {
        Entry { file_use, path: path.to_owned(), is_stream, source: None }
    }
}

/// The uses of each file. The parallel jobs of one invocation share it.
pub(crate) struct Ledger {
    entries: Mutex<FxHashMap<Identity, Vec<Entry>>>,
    /// The ledger of a confined command admits no file as an output.
    confinement: Option<Confinement>,
}

impl Ledger {
    /// Starts an empty ledger for the command that writes to `console`.
    pub fn new(console: &Console) -> Ledger {
        Ledger { entries: Mutex::default(), confinement: console.confinement.clone() }
    }

    /// Starts a ledger with the files that are `read`. It fails if standard output or standard
    /// error is redirected to one of them.
    pub(super) fn reading<'p>(
        read: impl Iterator<Item = (FileUse, &'p PathBuf)>,
        console: &mut Console,
    ) -> Run<Ledger> {
        let ledger = Ledger::new(console);
        for (file_use, path) in read {
            ledger
                .enter(&ResolvedPath::of(path, STANDARD_INPUT), Entry::new(file_use, path, false));
        }
        ledger.guard_standard_streams(console)?;
        let messages = Entry::new(FileUse::Messages, "-".as_ref(), true);
        ledger.enter(&ResolvedPath::Descriptor(STANDARD_ERROR), messages);
        Ok(ledger)
    }

    /// Fails if standard output or standard error is redirected to a file that is read.
    ///
    /// The message goes to the other stream. If both are redirected in this way, there is only the
    /// exit code.
    fn guard_standard_streams(&self, console: &mut Console) -> Run {
        let clash = |file_use, descriptor| {
            let read =
                self.find(&ResolvedPath::Descriptor(descriptor), |entry| entry.file_use.is_read())?;
            let error = collision(&Entry::new(file_use, "-".as_ref(), true), &read);
            Some(match fs::metadata(&read.path).is_ok_and(|it| it.len() == 0) {
                true => error
                    .with_help("the file is empty: a shell's `>` empties it before sealc starts"),
                false => error,
            })
        };
        match (clash(FileUse::Result, STANDARD_OUTPUT), clash(FileUse::Messages, STANDARD_ERROR)) {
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
    pub fn claim(&self, file_use: FileUse, path: &Path) -> Result<Output, Diagnostic> {
        self.admit(file_use, path, None)
    }

    /// Claims `path` for the result that is made from the input at `source`. The `file_use` says
    /// whether it may replace that input.
    pub fn claim_for(
        &self,
        source: &Path,
        file_use: FileUse,
        path: &Path,
    ) -> Result<Output, Diagnostic> {
        self.admit(file_use, path, Some(source))
    }

    /// Records an output, unless it collides with a use that is already recorded.
    fn admit(
        &self,
        file_use: FileUse,
        path: &Path,
        source: Option<&Path>,
    ) -> Result<Output, Diagnostic> {
        let resolved = ResolvedPath::of(path, STANDARD_OUTPUT);
        match &self.confinement {
            Some(_) if path == Path::new(NULL_DEVICE) => {
                return Ok(Output::nowhere(path, resolved));
            }
            Some(confinement) if !is_standard(path) => {
                let (what, path) = (file_use.noun(), path.display());
                let why = format!("an expectation writes no file, but {what} would go to {path}");
                return Err(confinement.refuse(why));
            }
            _ => {}
        }
        let is_stream = !matches!(resolved, ResolvedPath::Path(_));
        let new =
            Entry { source: source.map(Path::to_owned), ..Entry::new(file_use, path, is_stream) };
        let of_source =
            source.map_or(Vec::new(), |it| ResolvedPath::of(it, STANDARD_INPUT).identities());
        let identities = resolved.identities();
        let replaces_source = !is_stream && identities.iter().any(|it| of_source.contains(it));
        // These are the only ways in which two uses may share a file.
        let may_share = |old: &&Entry| match (file_use, old.file_use) {
            (FileUse::Conversion | FileUse::Formatted, FileUse::Input) => replaces_source,
            (FileUse::Formatted, FileUse::Import | FileUse::Calculus) => replaces_source,
            // A script may send a result and its messages to one log.
            (FileUse::Result | FileUse::Conversion | FileUse::Formatted, FileUse::Messages) => true,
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
        Output::new(path, resolved)
    }

    /// Whether the file at `path` is already claimed for formatting, under this name or another.
    pub fn will_format(&self, path: &Path) -> bool {
        let is_rewritten = |entry: &Entry| entry.file_use == FileUse::Formatted && !entry.is_stream;
        self.find(&ResolvedPath::of(path, STANDARD_OUTPUT), is_rewritten).is_some()
    }

    /// Creates a file in the temporary directory, and returns its path. `text` is given that path,
    /// and returns the contents.
    pub fn save_temporary(
        &self,
        [prefix, suffix]: [&str; 2],
        text: impl FnOnce(&Path) -> String,
    ) -> io::Result<PathBuf> {
        self.admit_temporary()?;
        #[cfg(not(target_family = "wasm"))]
        let _uninterrupted = super::signals::Uninterrupted::begin();
        let mut file = tempfile::Builder::new().prefix(prefix).suffix(suffix).tempfile()?;
        let text = text(file.path());
        file.write_all(text.as_bytes())?;
        Ok(file.keep()?.1)
    }

    /// Creates a temporary directory with one file, `name`. It is removed when the result is dropped.
    pub fn scratch(&self, name: &str, text: &str) -> io::Result<tempfile::TempDir> {
        self.admit_temporary()?;
        let directory = tempfile::Builder::new().prefix("sealc-").tempdir()?;
        fs::write(directory.path().join(name), text)?;
        Ok(directory)
    }

    /// Fails if the command may not write even a temporary file.
    fn admit_temporary(&self) -> io::Result<()> {
        match self.confinement {
            Some(_) => Err(io::Error::other("an expectation writes no file")),
            None if cfg!(target_family = "wasm") => Err(io::Error::other("a browser has no disk")),
            None => Ok(()),
        }
    }

    /// Removes a dump of an earlier run, unless the ledger has another use for the file.
    pub fn remove_stale_dump(&self, path: &Path) -> Result<(), Diagnostic> {
        if self
            .find(&ResolvedPath::of(path, STANDARD_OUTPUT), |it| it.file_use != FileUse::Dump)
            .is_some()
        {
            return Ok(());
        }
        fs::remove_file(path).map_err(|error| cannot("remove the old dump", path.display(), &error))
    }

    fn enter(&self, resolved: &ResolvedPath, entry: Entry) {
        for identity in resolved.identities() {
            self.entries().entry(identity).or_default().push(entry.clone());
        }
    }

    /// Returns the first use of the file at `resolved` that `is_wanted` accepts.
    fn find(&self, resolved: &ResolvedPath, is_wanted: impl Fn(&Entry) -> bool) -> Option<Entry> {
        let (identities, entries) = (resolved.identities(), self.entries());
        let mut uses = identities.iter().filter_map(|identity| entries.get(identity)).flatten();
        uses.find(|entry| is_wanted(entry)).cloned()
    }

    fn entries(&self) -> MutexGuard<'_, FxHashMap<Identity, Vec<Entry>>> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Returns the error for the output `new`, which is the same file as `old`.
fn collision(new: &Entry, old: &Entry) -> Diagnostic {
    let path = if is_standard(&new.path) { &old.path } else { &new.path };
    let message = match (&old.source, &new.source) {
        (Some(first), Some(second)) => {
            format!("{} and {} would both be written to {}", name(first), name(second), name(path))
        }
        _ => format!(
            "{} would overwrite {}, {}",
            new.file_use.noun(),
            old.file_use.noun(),
            name(path)
        ),
    };
    let error = usage(message);
    match is_standard(&old.path) || is_standard(&new.path) || old.path == new.path {
        true => error,
        false => error.with_help(format!("that is the same file as {}", old.path.display())),
    }
}
