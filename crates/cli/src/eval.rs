//! `sealc eval`: prints a normal form, or each step on the way to it.

use std::path::PathBuf;

use sealc_driver::{
    Driver, FigureOptions, Order, StepOptions, Steps, Typesetter, Wanted, definition, usage,
};
use sealc_syntax::Source;

use super::figure::FigureFlags;
use super::load::{RejectionOptions, Require};
use super::options::{InputOptions, OutputOptions, SpellingOptions};
use super::{Console, Run};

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
    /// With --steps, the order of reduction [default: normal]
    #[arg(long, value_name = "ORDER", requires = "steps")]
    order: Option<OrderName>,
    /// With --steps, take each call of these definitions to its result in one step
    #[arg(long, value_name = "F,G", value_delimiter = ',', requires = "steps")]
    skip: Vec<String>,
    #[command(flatten)]
    figure: FigureFlags,
    #[command(flatten)]
    rejection: RejectionOptions,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    spelling: SpellingOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum OrderName {
    /// The leftmost, outermost redex first
    Normal,
    /// Call-by-value: an operand is a value before it is used
    #[value(alias = "cbv", alias = "call-by-value")]
    Value,
}

pub(super) fn run(arguments: &Arguments, driver: &Driver, console: &mut Console) -> Run {
    let figure = arguments.figure.options().map_err(|error| console.fail(error))?;
    if !arguments.steps && !arguments.figure.is_latex() && figure.width.is_some() {
        return Err(console.fail(usage("`--width` needs `--steps` or `--latex`")));
    }
    let require = if arguments.ignore_levels { Require::SimplyTyped } else { Require::WellTyped };
    let (program, output) =
        arguments.output.open((&arguments.file, &arguments.input), driver, console)?;
    let driver = &program.driver(driver, console)?;
    let wanted = [arguments
        .term
        .as_deref()
        .map_or(Wanted::Definition(arguments.name.as_deref()), Wanted::Term)];
    let requirement = arguments.rejection.requirement(require, &wanted);
    let (_, mut module) = arguments.input.load(program, requirement, driver, console)?;
    if let Some(term) = &arguments.term {
        let term = Source::new("<term>", term);
        let checked = driver.read_term(module, &term);
        console.report(Some(&term), &[require.errors(&checked), checked.warnings].concat())?;
        module = checked.module;
    }
    let module = arguments.spelling.shown(module);
    let name = arguments.name.as_deref();
    if !arguments.steps {
        let text = match Typesetter::new(figure) {
            Some(typesetter) => (driver.normal_form(&module, name))
                .map(|(result, value)| typesetter.value(&result, value).finish()),
            None => driver.eval(&module, name, arguments.spelling.get()),
        };
        let text = text.map_err(|error| console.fail(error))?;
        return output.write(console, &text);
    }
    let steps = definition(&module, name)
        .and_then(|definition| driver.steps(&module, definition, &arguments.step_options(figure)))
        .map_err(|error| console.fail(error))?;
    if output.is_standard() {
        return stream(steps, console);
    }
    // A file gets all of the steps or none.
    let text = steps.collect::<Result<String, _>>().map_err(|error| console.fail(error))?;
    output.write(console, &text)
}

/// Prints each step as it is made, until the reader of standard output goes away.
pub(super) fn stream(steps: Steps<'_>, console: &mut Console) -> Run {
    for step in steps.with_colour(console.colours_results) {
        let text = step.map_err(|error| console.fail(error))?;
        console.print(&text)?;
        if console.is_closed {
            break;
        }
    }
    Ok(())
}

impl Arguments {
    fn step_options(&self, figure: FigureOptions) -> StepOptions {
        let mut options = StepOptions::default();
        options.order = match self.order {
            Some(OrderName::Value) => Order::CallByValue,
            Some(OrderName::Normal) | None => Order::Normal,
        };
        options.skip = self.skip.iter().map(|name| name.trim().to_owned()).collect();
        options.figure = figure;
        options.spelling = self.spelling.get();
        options
    }
}
