//! `sealc repl`

mod commands;
mod entries;
mod program;
mod queries;
mod session;
mod terminal;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use sealc_driver::{Driver, usage};
use sealc_editor::Entry;
use sealc_ir::{Interrupted, interruptibly};

use super::exit::guarded;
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
    let ctrl_c = catch_ctrl_c();
    let Some(mut terminal) = terminal else {
        session.follow(Lines::piped(driver.limits.file_size), ctrl_c);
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
        session.follow(Lines::of(&text), ctrl_c);
    }
    Ok(())
}

/// From here on, Ctrl-C sets this flag, and does not end the process.
fn catch_ctrl_c() -> &'static AtomicBool {
    let flag: &Arc<AtomicBool> = Box::leak(Box::default());
    _ = signal_hook::flag::register(signal_hook::consts::SIGINT, flag.clone());
    flag
}

impl Session<'_> {
    /// Acts on each entry. One that fails has been reported, and has changed nothing.
    fn follow(&mut self, mut lines: Lines, ctrl_c: &'static AtomicBool) {
        while !self.is_over
            && let Some(entry) = lines.entry(self.program.module().dialect())
        {
            _ = match entry {
                Ok(text) => self.attempt(ctrl_c, |session| session.act(text, &mut lines)),
                Err(error) => Err(self.console.fail(error)),
            };
            self.is_over |= self.console.is_closed;
        }
    }

    /// Runs `entry`, and undoes it if Ctrl-C or a fault cuts it short.
    fn attempt(
        &mut self,
        ctrl_c: &'static AtomicBool,
        entry: impl FnOnce(&mut Self) -> Run,
    ) -> Run {
        let before = self.save();
        ctrl_c.store(false, Ordering::Relaxed);
        match interruptibly(ctrl_c, || guarded(|| entry(self))) {
            Ok(Ok(outcome)) => return outcome,
            Ok(Err(fault)) => _ = self.console.fail(fault),
            Err(Interrupted) => self.console.note("interrupted\n"),
        }
        self.restore(before);
        Ok(())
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
