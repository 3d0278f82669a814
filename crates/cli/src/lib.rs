//! The `sealc` command and its prompt.
//!
//! This crate reads arguments and files, hands the work to a [`Driver`], and writes the result, the
//! messages and the exit code. Each subcommand has a module with its `Arguments` and its `run`.
//! Read `derive.rs` first, since most have its shape:
//!
//! 1. Read the inputs and claim the outputs, so that no output can overwrite an input (`files`).
//! 2. Check the program, and show its errors and warnings (`load`).
//! 3. Ask the driver for the result, and write it.
//!
//! An error is shown where it is found, by the `Console`. Only its exit code travels up to
//! [`main`].
//!
//! ```text
//! $ echo 'levels H  def main = eta[H] true' | sealc derive - --from dcc
//! Eta  ⊢ eta[H] true : T[H] bool
//! └─ True  ⊢ true : bool
//! ```

mod answer;
mod batch;
#[cfg(target_family = "wasm")]
pub mod browser;
mod certify;
mod check;
mod confinement;
mod console;
mod convert;
mod coqc;
mod derive;
mod equiv;
mod eval;
mod exit;
mod expectations;
mod explain;
mod export;
mod figure;
mod files;
mod fmt;
mod help;
mod hints;
mod laws;
mod leaks;
mod load;
#[cfg(not(target_family = "wasm"))]
mod memory;
mod options;
mod passes;
#[cfg(not(target_family = "wasm"))]
mod repl;
mod rewrite;
mod rules;

use clap::{CommandFactory, Parser, Subcommand};
use sealc_driver::Driver;

use console::Console;
use exit::{Exit, Run};
pub use expectations::{Expectation, test};
use options::{GlobalOptions, OutputOptions};

/// Checks, converts and compares programs of dependency calculi.
#[derive(Parser)]
#[command(name = "sealc", version, max_term_width = 100, after_help = exit::SUMMARY)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: GlobalOptions,
}

#[derive(Subcommand)]
enum Command {
    /// Check programs and calculus files, and print each definition's type and the least observer
    Check(check::Arguments),
    /// Convert programs to another calculus, verifying every pass
    Convert(Box<convert::Arguments>),
    /// Print the normal form of a definition or a term
    Eval(eval::Arguments),
    /// Decide whether an observer can tell two definitions apart
    Equiv(equiv::Arguments),
    /// Decide whether a definition really leaks, even one that the level rules reject
    Leaks(leaks::Arguments),
    /// Add the least labels that plain code needs, and print the program
    Infer(rewrite::InferArguments),
    /// Rewrite definitions that are rejected but do not leak into accepted ones, and print the program
    Repair(rewrite::RepairArguments),
    /// Run the `--> COMMAND => RESULT` lines of files, and print each that fails
    Test(expectations::Arguments),
    /// Print a typing derivation, or where it fails, as a tree or as LaTeX
    Derive(derive::Arguments),
    /// Print a program as OCaml, Haskell or Coq, with an abstract type for each key
    Export(export::Arguments),
    /// Write a Coq proof that a program is noninterfering, and that its translation means the same
    Certify(certify::Arguments),
    /// Format programs and calculus files in place
    Fmt(fmt::Arguments),
    /// Start an interactive prompt
    #[cfg(not(target_family = "wasm"))]
    Repl(repl::Arguments),
    /// Start a language server on standard input and output
    Lsp {
        /// Accepted because editors pass it; no other transport exists
        #[arg(long, hide = true)]
        stdio: bool,
        /// Accepted because editors pass it; the server ends with its input
        #[arg(long = "clientProcessId", value_name = "PID", hide = true)]
        client_process_id: Option<String>,
    },
    /// List the calculi and the passes between them
    Passes(passes::Arguments),
    /// Print a calculus as a calculus file, or as a figure in LaTeX
    Rules(rules::Arguments),
    /// Test a calculus and its passes on generated programs, and show a small one that breaks a law
    Laws(laws::Arguments),
    /// Explain a diagnostic, with its rule and an example
    Explain(explain::Arguments),
    /// Print completions for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
        #[command(flatten)]
        output: OutputOptions,
    },
}

/// Runs the command on this process's arguments, with the calculi and passes of `driver`.
#[cfg(not(target_family = "wasm"))]
pub fn main(driver: Driver) -> std::process::ExitCode {
    let matches = help::grouped(Arguments::command()).get_matches();
    let Arguments { command, global } =
        clap::FromArgMatches::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let driver = global.configure(driver);
    let mut console = global.console();
    files::survive_size_limit();
    memory::watch(console.renderer);
    let outcome = run_guarded(command, &driver, &mut console);
    outcome.err().map_or(0, |exit| exit as u8).into()
}

/// Runs `command`, and reports a panic in it as a fault.
fn run_guarded(command: Command, driver: &Driver, console: &mut Console) -> Run {
    // The system grows the main thread's stack on demand, and kills the process silently if it
    // cannot. A stack that is allocated in advance fails with a message instead.
    let job = || sealc_ir::on_fresh_stack(|| run(command, driver, console));
    exit::guarded(job).unwrap_or_else(|fault| Err(console.fail(fault)))
}

fn run(command: Command, driver: &Driver, console: &mut Console) -> Run {
    sealc_pipeline::check_registry(&driver.registry).map_err(|error| console.fail(error))?;
    match command {
        Command::Check(arguments) => check::run(&arguments, driver, console),
        Command::Convert(arguments) => convert::run(&arguments, driver, console),
        Command::Eval(arguments) => eval::run(&arguments, driver, console),
        Command::Equiv(arguments) => equiv::run(&arguments, driver, console),
        Command::Leaks(arguments) => leaks::run(&arguments, driver, console),
        Command::Infer(arguments) => rewrite::infer(&arguments, driver, console),
        Command::Repair(arguments) => rewrite::repair(&arguments, driver, console),
        Command::Test(arguments) => expectations::run(&arguments, driver, console),
        Command::Derive(arguments) => derive::run(&arguments, driver, console),
        Command::Export(arguments) => export::run(&arguments, driver, console),
        Command::Certify(arguments) => certify::run(&arguments, driver, console),
        Command::Fmt(arguments) => fmt::run(&arguments, driver, console),
        #[cfg(not(target_family = "wasm"))]
        Command::Repl(arguments) => repl::run(&arguments, driver, console),
        Command::Lsp { .. } => {
            match sealc_lsp::serve(driver).map_err(|error| console.fail(error))? {
                sealc_lsp::Ending::ShutDown => Ok(()),
                // The protocol asks for exit 1 here.
                sealc_lsp::Ending::Abandoned => {
                    console.note("the client left without asking for `shutdown`\n");
                    Err(Exit::Rejected)
                }
            }
        }
        Command::Passes(arguments) => passes::run(&arguments, driver, console),
        Command::Rules(arguments) => rules::run(&arguments, driver, console),
        Command::Laws(arguments) => laws::run(&arguments, driver, console),
        Command::Explain(arguments) => explain::run(&arguments, console),
        Command::Completions { shell, output } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "sealc", &mut script);
            output.claim(console)?.write(console, &script)
        }
    }
}
