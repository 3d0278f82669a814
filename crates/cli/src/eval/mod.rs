//! `sealc eval`

mod steps;

use std::path::PathBuf;

use sealc_driver::{Driver, Wanted, definition};
use sealc_ir::Module;
use sealc_syntax::Source;

use super::files::Output;
use super::load::{PartOptions, Require};
use super::options::{InputOptions, OutputOptions, SpellingOptions};
use super::{Console, Run};
pub(super) use steps::Steps;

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
    /// Print each reduction, with its redex marked and its rule named
    #[arg(long)]
    steps: bool,
    #[command(flatten)]
    part: PartOptions,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    spelling: SpellingOptions,
}

pub(super) fn run(arguments: &Arguments, driver: &Driver, console: &mut Console) -> Run {
    let require = if arguments.ignore_levels { Require::SimplyTyped } else { Require::WellTyped };
    let output = arguments.output.claim(Some(&arguments.file), console)?;
    let wanted = [arguments
        .term
        .as_deref()
        .map_or(Wanted::Definition(arguments.name.as_deref()), Wanted::Term)];
    let need = arguments.part.asking(require, &wanted);
    let (_, mut module) =
        arguments.input.load((&arguments.file, &output), need, driver, console)?;
    if let Some(term) = &arguments.term {
        let term = Source::new("<term>", term);
        let checked = driver.read_term(module, &term);
        let errors =
            if arguments.ignore_levels { checked.type_errors.clone() } else { checked.errors() };
        console.report(Some(&term), &[errors, checked.warnings].concat())?;
        module = checked.module;
    }
    let module = arguments.spelling.shown(module);
    if arguments.steps {
        return print_steps(arguments, &module, &output, driver, console);
    }
    let result = driver.eval(&module, arguments.name.as_deref(), arguments.spelling.get());
    let text = result.map_err(|error| console.fail(error))?;
    output.write(console, &text)
}

/// Standard output gets each step as it comes, and a file all of them or none.
fn print_steps(
    arguments: &Arguments,
    module: &Module,
    output: &Output,
    driver: &Driver,
    console: &mut Console,
) -> Run {
    let subject =
        definition(module, arguments.name.as_deref()).map_err(|error| console.fail(error))?;
    let is_streamed = output.is_standard();
    let has_colour = console.colours_results && is_streamed;
    let steps = Steps::new(module, subject, &driver.limits, arguments.spelling.get(), has_colour);
    if !is_streamed {
        let text = steps.collect::<Result<String, _>>().map_err(|error| console.fail(error))?;
        return output.write(console, &text);
    }
    for step in steps {
        let text = step.map_err(|error| console.fail(error))?;
        console.print(&text)?;
        if console.is_closed {
            break;
        }
    }
    Ok(())
}
