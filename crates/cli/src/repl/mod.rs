//! `sealc repl`

mod commands;
mod entries;
mod program;
mod queries;
mod session;
mod terminal;
mod worker;

use std::path::PathBuf;

use sealc_driver::{Driver, usage};
use sealc_editor::Entry;

use super::options::{InputOptions, SpellingOptions};
use super::{Console, Run, files};
use commands::Command;
use entries::Lines;
use session::Session;
use terminal::Terminal;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A program to start with [default: an empty one, in the calculus of `--from` or else dcc]
    file: Option<PathBuf>,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    spelling: SpellingOptions,
}

pub(super) fn run(arguments: &Arguments, driver: &Driver, console: &mut Console) -> Run {
    if arguments.file.as_deref().is_some_and(files::is_standard) {
        let error = usage("the prompt reads standard input itself").with_help("leave out the `-`");
        return Err(console.fail(error));
    }
    let terminal = Terminal::is_usable().then(|| Terminal::new(driver)).transpose();
    let terminal = terminal.map_err(|error| console.fail(error))?;
    let mut session = Session::start(arguments, driver, console)?;
    let Some(mut terminal) = terminal else {
        session.follow(Lines::piped(driver.limits.file_size));
        return Ok(());
    };
    let version = env!("CARGO_PKG_VERSION");
    session
        .console
        .note(&format!("sealc {version}. `:help` lists the commands, and Ctrl-D leaves.\n"));
    while !session.is_over
        && let Some(text) =
            terminal.read(session.program.module()).map_err(|error| session.console.fail(error))?
    {
        session.follow(Lines::of(&text));
    }
    Ok(())
}

impl Session<'_> {
    /// Acts on each entry. One that fails has been reported, and has changed nothing.
    fn follow(&mut self, mut lines: Lines) {
        while !self.is_over
            && let Some(entry) = lines.entry(self.program.module().dialect())
        {
            _ = match entry {
                Ok(text) => self.act(text, &mut lines),
                Err(error) => Err(self.console.fail(error)),
            };
            self.is_over |= self.console.is_closed;
        }
    }

    fn act(&mut self, text: String, lines: &mut Lines) -> Run {
        if let Some((name, argument)) = commands::split(&text) {
            let command = Command::find(name).map_err(|error| self.console.fail(error))?;
            return command.run(self, argument);
        }
        match Entry::of(&text) {
            Entry::Blank => Ok(()),
            Entry::Term => self.evaluate(&text),
            Entry::Declarations => {
                self.declare(lines.with_more_declarations(text, self.program.module().dialect()))
            }
        }
    }
}
