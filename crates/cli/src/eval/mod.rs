//! `sealc eval`

mod steps;

use std::path::PathBuf;

use sealc_driver::{Driver, Wanted, definition, usage};
use sealc_eval::step::{Order, Strategy};
use sealc_grammar::canonical_name;
use sealc_ir::{Diagnostic, Module, Var, sugar};
use sealc_syntax::Source;

use super::figure::FigureOptions;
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
    /// The order of the steps [default: normal]
    #[arg(long, value_name = "ORDER", requires = "steps")]
    order: Option<OrderName>,
    /// Take each call of these definitions to its result in one step
    #[arg(long, value_name = "F,G", value_delimiter = ',', requires = "steps")]
    skip: Vec<String>,
    #[command(flatten)]
    figure: FigureOptions,
    #[command(flatten)]
    part: PartOptions,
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
    if !arguments.steps && arguments.figure != FigureOptions::default() {
        return Err(console.fail(usage("`--format`, `--fragment` and `--width` need `--steps`")));
    }
    let require = if arguments.ignore_levels { Require::SimplyTyped } else { Require::WellTyped };
    let (program, output) =
        arguments.output.open((&arguments.file, &arguments.input), driver, console)?;
    let driver = &program.driver(driver, console)?;
    let wanted = [arguments
        .term
        .as_deref()
        .map_or(Wanted::Definition(arguments.name.as_deref()), Wanted::Term)];
    let need = arguments.part.asking(require, &wanted);
    let (_, mut module) = arguments.input.load(program, need, driver, console)?;
    if let Some(term) = &arguments.term {
        let term = Source::new("<term>", term);
        let checked = driver.read_term(module, &term);
        console.report(Some(&term), &[require.errors(&checked), checked.warnings].concat())?;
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

/// Standard output gets each step of a text as it comes. A file and LaTeX have all of them or none.
fn print_steps(
    arguments: &Arguments,
    module: &Module,
    output: &Output,
    driver: &Driver,
    console: &mut Console,
) -> Run {
    let subject =
        definition(module, arguments.name.as_deref()).map_err(|error| console.fail(error))?;
    let strategy = strategy(arguments, module).map_err(|error| console.fail(error))?;
    let latex = arguments.figure.latex().map_err(|error| console.fail(error))?;
    let is_streamed = output.is_standard() && latex.is_none();
    let has_colour = console.colours_results && is_streamed;
    let steps = Steps::new(module, subject, &driver.limits, arguments.spelling.get(), has_colour)
        .by(strategy, arguments.figure.width);
    if !is_streamed {
        let text = match latex {
            Some(wrapping) => steps.latex(wrapping),
            None => steps.collect(),
        };
        let text = text.map_err(|error| console.fail(error))?;
        return output.write(console, &text);
    }
    steps.stream(console)
}

fn strategy(arguments: &Arguments, module: &Module) -> Result<Strategy, Diagnostic> {
    let order = match arguments.order {
        Some(OrderName::Value) => Order::ByValue,
        Some(OrderName::Normal) | None => Order::Normal,
    };
    let skipped = arguments.skip.iter().map(|name| called(module, name.trim()));
    Ok(Strategy { order, skipped: skipped.collect::<Result<Vec<_>, _>>()?.concat() })
}

/// The definition called `name`, or the instances of the generic one.
fn called(module: &Module, name: &str) -> Result<Vec<Var>, Diagnostic> {
    let mut generics = sugar(module).generics.values().map(|it| it.var);
    let Some(generic) = generics.find(|&var| module.name(var) == canonical_name(name)) else {
        return definition(module, Some(name)).map(|(var, _)| vec![var]);
    };
    let definitions = module.definitions().map(|(var, _)| var);
    Ok(definitions.filter(|&var| sugar(module).generic_of(var) == Some(generic)).collect())
}
