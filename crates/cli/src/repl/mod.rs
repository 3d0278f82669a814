//! `sealc repl`: the prompt's main loop, and what Ctrl-C does to it.

mod commands;
mod entries;
mod program;
mod queries;
mod session;
mod terminal;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use sealc_driver::{Driver, Search, usage};
use sealc_editor::Entry;
use sealc_ir::{Interrupted, interruptibly};
use signal_hook::consts::SIGINT;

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
    // Whichever file is loaded, a calculus may also lie in the current directory.
    let search = Search { folders: vec![PathBuf::new()], ..driver.search.clone() };
    let driver = &Driver { search, ..driver.clone() };
    let terminal = Terminal::is_usable().then(|| Terminal::new(driver)).transpose();
    let terminal = terminal.map_err(|error| console.fail(error))?;
    let mut session = Session::start(arguments, driver, console)?;
    let Some(mut terminal) = terminal else {
        session.run_entries(Lines::piped(driver.limits.file_size), catch_ctrl_c(WhenIdle::End));
        return Ok(());
    };
    let ctrl_c = catch_ctrl_c(WhenIdle::Stay);
    let version = env!("CARGO_PKG_VERSION");
    session
        .console
        .note(&format!("sealc {version}. `:help` lists the commands, and Ctrl-D leaves.\n"));
    while !session.is_over
        && let Some(text) =
            terminal.read(session.program.module()).map_err(|error| session.console.fail(error))?
    {
        session.run_entries(Lines::of(&text), ctrl_c);
    }
    Ok(())
}

/// What Ctrl-C does when there is no entry for it to stop.
#[derive(PartialEq, Eq)]
enum WhenIdle {
    /// The prompt stays, since someone at a terminal can leave it with Ctrl-D.
    Stay,
    /// The process ends, as any other that waits on a pipe does.
    End,
}

/// Installs the handler for Ctrl-C, and returns the flag that it sets. The flag is also set while
/// the prompt is idle, so it is clear only while an entry runs undisturbed.
fn catch_ctrl_c(when_idle: WhenIdle) -> &'static AtomicBool {
    let flag: &Arc<AtomicBool> = Box::leak(Box::new(Arc::new(AtomicBool::new(true))));
    if when_idle == WhenIdle::End {
        _ = signal_hook::flag::register_conditional_default(SIGINT, flag.clone());
    }
    _ = signal_hook::flag::register(SIGINT, flag.clone());
    flag
}

impl Session<'_> {
    /// Runs each entry in `lines`. An entry that fails shows its error, and the next one runs.
    fn run_entries(&mut self, mut lines: Lines, ctrl_c: &'static AtomicBool) {
        while !self.is_over
            && let Some(entry) = lines.entry(self.program.module().dialect())
        {
            _ = match entry {
                Ok(text) => self.run_entry(text, &mut lines, ctrl_c),
                Err(error) => Err(self.console.fail(error)),
            };
            self.is_over |= self.console.is_closed;
        }
    }

    /// Runs `entry`, and undoes it if Ctrl-C or a fault cuts it short.
    fn run_or_undo(
        &mut self,
        ctrl_c: &'static AtomicBool,
        entry: impl FnOnce(&mut Self) -> Run,
    ) -> Run {
        let before = self.save();
        ctrl_c.store(false, Ordering::Relaxed);
        let outcome = interruptibly(ctrl_c, || guarded(|| entry(self)));
        ctrl_c.store(true, Ordering::Relaxed);
        match outcome {
            Ok(Ok(outcome)) => return outcome,
            Ok(Err(fault)) => _ = self.console.fail(fault),
            Err(Interrupted) => self.console.note("interrupted\n"),
        }
        self.restore(before);
        Ok(())
    }

    /// Runs the entry `text`. Any further `lines` are read before it starts, so that Ctrl-C during
    /// that wait finds the prompt idle.
    fn run_entry(&mut self, text: String, lines: &mut Lines, ctrl_c: &'static AtomicBool) -> Run {
        if let Some((name, argument)) = commands::split(&text) {
            let command = Command::find(name).map_err(|error| self.console.fail(error))?;
            return self.run_or_undo(ctrl_c, |session| command.run(session, argument));
        }
        match Entry::of(&text) {
            Entry::Blank => Ok(()),
            Entry::Term => self.run_or_undo(ctrl_c, |session| session.evaluate(&text)),
            Entry::Declarations => {
                let entries = lines.with_more_declarations(text, self.program.module().dialect());
                self.run_or_undo(ctrl_c, |session| session.declare(entries))
            }
        }
    }
}
