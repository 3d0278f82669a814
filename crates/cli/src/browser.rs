//! Runs a command in a browser, which has no process, no terminal and no standard streams.

use clap::{CommandFactory, FromArgMatches};
use sealc_driver::{Driver, Renderer};

use super::console::OnProgress;
use super::{Arguments, Console, Exit, help};

/// How a command ended, and what it wrote to its standard streams, in a terminal's colours.
pub struct Outcome {
    /// The exit code.
    pub exit: u8,
    /// What was written to standard output.
    pub results: String,
    /// What was written to standard error.
    pub messages: String,
}

/// Runs `sealc` with `arguments`, on the files of [`sealc_loader::memory`].
pub fn call(driver: &Driver, arguments: &[String], on_progress: OnProgress) -> Outcome {
    let words = ["sealc"].into_iter().chain(arguments.iter().map(String::as_str));
    let matches = help::grouped(Arguments::command()).try_get_matches_from(words);
    let Arguments { command, global } =
        match matches.and_then(|it| Arguments::from_arg_matches(&it)) {
            Ok(arguments) => arguments,
            Err(error) => return usage(&error),
        };
    let mut console =
        Console::capturing(Renderer { has_colour: true, ..global.console().renderer });
    (console.colours_results, console.on_progress) = (true, Some(on_progress));
    let outcome = crate::run_guarded(command, &global.configure(driver.clone()), &mut console);
    let transcript = console.into_transcript();
    Outcome {
        exit: outcome.err().map_or(0, |exit| exit as u8),
        results: transcript.results,
        messages: transcript.messages,
    }
}

/// Returns the outcome of a call that is wrong, or that only asks for help.
fn usage(error: &clap::Error) -> Outcome {
    let text = error.render().ansi().to_string();
    match error.use_stderr() {
        true => Outcome { exit: Exit::WrongCall as u8, results: String::new(), messages: text },
        false => Outcome { exit: 0, results: text, messages: String::new() },
    }
}
