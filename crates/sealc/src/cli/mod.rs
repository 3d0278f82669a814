//! The `sealc` command. Each subcommand has a module with its arguments and its `run`.

mod answer;
mod batch;
mod check;
mod console;
mod convert;
mod derive;
mod equiv;
mod eval;
mod exit;
mod explain;
mod export;
mod files;
mod fmt;
mod hints;
mod leaks;
mod memory;
mod options;
mod passes;
mod repl;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use sealc_ir::{Code, Diagnostic};

use crate::Compiler;
use console::Console;
use exit::{Exit, Run};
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
    /// Check programs, and print each definition's type and the least observer
    Check(check::Arguments),
    /// Convert programs to another calculus, verifying every pass
    Convert(Box<convert::Arguments>),
    /// Print the normal form of a definition or a term
    Eval(eval::Arguments),
    /// Decide whether an observer can tell two definitions apart
    Equiv(equiv::Arguments),
    /// Decide whether a definition really leaks, even one that the level rules reject
    Leaks(leaks::Arguments),
    /// Print a typing derivation, as a tree or as LaTeX
    Derive(derive::Arguments),
    /// Print a program as OCaml, Haskell or Coq, with an abstract type for each key
    Export(export::Arguments),
    /// Format programs in place
    Fmt(fmt::Arguments),
    /// Start an interactive prompt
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

pub(crate) fn main(compiler: Compiler) -> ExitCode {
    let Arguments { command, global } = Arguments::parse();
    let compiler = global.limit(compiler);
    let mut console = global.console();
    files::survive_size_limit();
    memory::watch(console.renderer);
    // The main thread's stack grows on demand, and where it cannot, the process dies without a word.
    let job = || sealc_ir::on_fresh_stack(|| run(command, &compiler, &mut console));
    let outcome = catch_unwind(AssertUnwindSafe(job)).unwrap_or_else(|panic| {
        let message = format!("sealc has a fault: {}", sealc_pipeline::panic_message(&*panic));
        Err(console.fail(Diagnostic::error(Code::Internal, message)))
    });
    outcome.map_or_else(|exit| ExitCode::from(exit as u8), |()| ExitCode::SUCCESS)
}

fn run(command: Command, compiler: &Compiler, console: &mut Console) -> Run {
    compiler.registry().check().map_err(|error| console.fail(error))?;
    match command {
        Command::Check(arguments) => check::run(&arguments, compiler, console),
        Command::Convert(arguments) => convert::run(&arguments, compiler, console),
        Command::Eval(arguments) => eval::run(&arguments, compiler, console),
        Command::Equiv(arguments) => equiv::run(&arguments, compiler, console),
        Command::Leaks(arguments) => leaks::run(&arguments, compiler, console),
        Command::Derive(arguments) => derive::run(&arguments, compiler, console),
        Command::Export(arguments) => export::run(&arguments, compiler, console),
        Command::Fmt(arguments) => fmt::run(&arguments, compiler, console),
        Command::Repl(arguments) => repl::run(&arguments, compiler, console),
        Command::Lsp { .. } => {
            match crate::lsp::serve(compiler).map_err(|error| console.fail(error))? {
                crate::lsp::Ending::ShutDown => Ok(()),
                // The protocol asks for exit 1 here.
                crate::lsp::Ending::Abandoned => {
                    console.note("the client left without asking for `shutdown`\n");
                    Err(Exit::Rejected)
                }
            }
        }
        Command::Passes(arguments) => passes::run(&arguments, compiler, console),
        Command::Explain(arguments) => explain::run(&arguments, console),
        Command::Completions { shell, output } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "sealc", &mut script);
            output.claim(None, console)?.write(console, &script)
        }
    }
}
