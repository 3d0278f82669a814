//! Runs the command of an expectation in this process, confined, and keeps all that it writes.

use std::any::TypeId;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::{Arg, ArgMatches, CommandFactory, FromArgMatches};
use sealc_driver::Driver;
use sealc_ir::Threads;
use sealc_loader::link_target;

use super::line::Malformed;
use crate::confinement::Confinement;
use crate::console::Transcript;
use crate::options::InputOptions;
use crate::{Arguments, Console, Exit, files};

/// The command `sealc COMMAND FILE ARGS`, for a line of `FILE`.
pub(super) struct Call<'a> {
    pub file: &'a Path,
    /// The command's arguments, starting with the name of the program.
    words: Vec<OsString>,
    grammar: clap::Command,
    matches: ArgMatches,
    /// The driver of `sealc test`, before the flags of the line apply to it.
    base: &'a Driver,
}

/// How a command ended, and all that it wrote.
pub(super) struct Finished {
    /// The exit code, where `None` is success.
    pub exit: Option<Exit>,
    pub transcript: Transcript,
}

/// Returns the path that `written` stands for in a line of `file`. As for an import, it is relative
/// to the file itself, and not to a link to it.
pub(super) fn beside(file: &Path, written: &Path) -> PathBuf {
    if files::is_standard(written) {
        return written.to_owned();
    }
    link_target(file).with_file_name("").join(written)
}

fn takes_path(argument: &Arg) -> bool {
    argument.get_value_parser().type_id() == TypeId::of::<PathBuf>()
}

/// Returns the grammar of the command line, in which every path is relative to `file`.
fn grammar(file: &Path) -> clap::Command {
    let rebase = |argument: Arg| {
        let file = file.to_owned();
        let parser = PathBufValueParser::new().map(move |path| beside(&file, &path));
        if takes_path(&argument) { argument.value_parser(parser) } else { argument }
    };
    Arguments::command().mut_args(rebase).mut_subcommands(|command| command.mut_args(rebase))
}

/// Returns how a line of `file` would write the path of `file`.
fn own_name(file: &Path) -> PathBuf {
    match file.file_name().filter(|_| !file.is_symlink()) {
        Some(name) if name.as_encoded_bytes().starts_with(b"-") => Path::new(".").join(name),
        Some(name) => name.into(),
        None => std::path::absolute(file).unwrap_or_default(),
    }
}

impl From<clap::Error> for Malformed {
    fn from(error: clap::Error) -> Malformed {
        if !error.use_stderr() {
            return Malformed("an expectation cannot ask for help".to_owned());
        }
        let text = error.to_string();
        let paragraph = text.trim_start_matches("error: ").lines().take_while(|it| !it.is_empty());
        Malformed(Vec::from_iter(paragraph.map(str::trim)).join(" "))
    }
}

impl<'a> Call<'a> {
    /// Parses the `words` of a line of `file`.
    pub fn new(words: &[String], file: &'a Path, base: &'a Driver) -> Result<Call<'a>, Malformed> {
        let grammar = grammar(file);
        let (name, arguments) =
            words.split_first().ok_or_else(|| Malformed("expected a command".to_owned()))?;
        let command = grammar.find_subcommand(name);
        let command =
            command.ok_or_else(|| Malformed(format!("`{name}` is no command of sealc")))?;
        if !command.get_positionals().next().is_some_and(takes_path) {
            return Err(Malformed(format!("an expectation cannot run `{name}`: it takes no file")));
        }
        let start = ["sealc".into(), name.into(), own_name(file).into()];
        let words = Vec::from_iter(start.into_iter().chain(arguments.iter().map(OsString::from)));
        let matches = grammar.clone().try_get_matches_from(&words)?;
        Ok(Call { file, words, grammar, matches, base })
    }

    /// Runs the command as it is written.
    pub fn run(&self) -> Result<Finished, Malformed> {
        self.run_with(&self.matches)
    }

    /// Runs the command with `--json`.
    pub fn run_for_json(&self) -> Result<Finished, Malformed> {
        if self.value::<bool>("json") == Some(true) {
            return self.run();
        }
        let mut words = self.words.clone();
        words.insert(2, "--json".into());
        let matches = self.grammar.clone().try_get_matches_from(words).map_err(|_| {
            Malformed("this result is read from `--json`, which the command does not take".into())
        })?;
        self.run_with(&matches)
    }

    fn run_with(&self, matches: &ArgMatches) -> Result<Finished, Malformed> {
        let command = Arguments::from_arg_matches(matches)?.command;
        if let Some(name @ ("repl" | "test")) = matches.subcommand_name() {
            return Err(Malformed(format!("an expectation cannot run `{name}`")));
        }
        let (outcome, transcript) =
            self.confined(|driver, console| crate::run_guarded(command, driver, console))?;
        Ok(Finished { exit: outcome.err(), transcript })
    }

    /// Runs `job` with the limits and the calculi of this call, on a confined console.
    pub fn confined<T>(
        &self,
        job: impl FnOnce(&Driver, &mut Console) -> T,
    ) -> Result<(T, Transcript), Malformed> {
        let driver =
            Arguments::from_arg_matches(&self.matches)?.global.configure(self.base.clone());
        // The threads are shared among the files under test, so each command gets only one.
        let driver = Driver { threads: Threads::ONE, ..driver };
        let confinement = Confinement::default();
        let mut console = Console::confined(confinement.clone());
        let outcome = job(&driver, &mut console);
        match confinement.refusal() {
            Some(reason) => Err(Malformed(reason.to_owned())),
            None => Ok((outcome, console.into_transcript())),
        }
    }

    /// Returns the flags with which the command reads its file.
    pub fn input(&self) -> InputOptions {
        InputOptions { from: self.value("from"), observer: self.value("observer") }
    }

    /// Returns the term or the name of the definition that the command is asked about, if any.
    pub fn subject(&self) -> Option<String> {
        self.value("term").or_else(|| self.value("name"))
    }

    /// Returns the value of the flag `name`, if the command has that flag and it is given.
    fn value<T: Clone + Send + Sync + 'static>(&self, name: &str) -> Option<T> {
        self.matches.subcommand()?.1.try_get_one(name).ok()?.cloned()
    }
}
