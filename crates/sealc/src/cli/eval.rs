//! `sealc eval`

use std::path::PathBuf;

use sealc_syntax::Source;

use super::options::{InputOptions, OutputOptions, Require, SpellingOptions};
use super::{Console, Run};
use crate::Compiler;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The program; `-` is standard input
    file: PathBuf,
    /// The definition [default: the last]
    name: Option<String>,
    /// Evaluate this term, in the program's scope
    #[arg(
        short = 'e',
        long = "term",
        value_name = "TERM",
        conflicts_with = "name",
        allow_hyphen_values = true
    )]
    term: Option<String>,
    /// Run a program that is only simply typed
    #[arg(long)]
    ignore_levels: bool,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    spelling: SpellingOptions,
}

pub(super) fn run(arguments: &Arguments, compiler: &Compiler, console: &mut Console) -> Run {
    let require = if arguments.ignore_levels { Require::SimplyTyped } else { Require::WellTyped };
    let (_, mut module) = arguments.input.load(&arguments.file, require, compiler, console)?;
    if let Some(term) = &arguments.term {
        let term = Source::new("<term>", term);
        let checked = compiler.read_term(module, &term);
        let errors =
            if arguments.ignore_levels { checked.type_errors.clone() } else { checked.errors() };
        console.report(Some(&term), &errors)?;
        module = checked.module;
    }
    let result = compiler.eval(&module, arguments.name.as_deref(), arguments.spelling.get());
    let text = result.map_err(|error| console.fail(error))?;
    arguments.output.write(console, &text)
}
