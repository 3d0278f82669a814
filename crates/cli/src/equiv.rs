//! `sealc equiv`: decides whether an observer can tell two definitions apart.

use std::path::PathBuf;

use sealc_driver::{Driver, Wanted, definition, questions};
use sealc_ir::Module;

use super::answer::{AnswerOptions, at_least_wrong_call};
use super::files::Input;
use super::load::{RejectionOptions, Require};
use super::options::InputOptions;
use super::{Console, Run};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The program; `-` is standard input
    file: PathBuf,
    /// A definition
    a: String,
    /// Another definition of the same type
    b: String,
    /// Take B from this program, in any calculus, with the same levels and assumptions
    #[arg(long, value_name = "OTHER")]
    with: Option<PathBuf>,
    /// Compare normal forms, up to bound names and the choice of keys, and ignore the observer
    #[arg(long, conflicts_with = "witness")]
    syntactic: bool,
    #[command(flatten)]
    rejection: RejectionOptions,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    answer: AnswerOptions,
}

pub(super) fn run(arguments: &Arguments, driver: &Driver, console: &mut Console) -> Run {
    let Arguments { file, a, b, with, syntactic, rejection, input, answer: options } = arguments;
    let (ledger, program, other) = input.open_with(file, with.as_deref(), driver, console)?;
    let writer = options.claim(&ledger, console)?;
    let driver = &program.driver(driver, console).map_err(at_least_wrong_call)?;
    let wanted = [a, b].map(|name| Wanted::Definition(Some(name)));
    let requirement =
        rejection.requirement(Require::WellTyped, &wanted[..if with.is_some() { 1 } else { 2 }]);
    let (source, module) =
        input.load(program, requirement, driver, console).map_err(at_least_wrong_call)?;
    let other = other.map(|other| load_other(other, arguments, driver, console));
    let (other, other_driver) = other.transpose().map_err(at_least_wrong_call)?.unzip();
    let joined = other.as_ref().zip(other_driver).map(|(other, other_driver)| {
        driver.clone().joined_with(&other_driver, [module.dialect(), other.dialect()])
    });
    let joined = joined.transpose().map_err(|error| console.fail(error))?;
    let driver = joined.as_ref().unwrap_or(driver);
    if *syntactic {
        let (ours, other) =
            (options.spelling.shown(module), other.map(|it| options.spelling.shown(it)));
        let theirs = other.as_ref().unwrap_or(&ours);
        let forms =
            questions::compare_syntactically(driver, (&ours, a), (theirs, b), writer.spelling);
        return writer.print_normal_forms(([a, b], theirs.dialect()), forms, &source, console);
    }
    if other.is_none() {
        let invocation = input.invocation(&source, driver);
        invocation.require_equivalence(&module).map_err(|error| console.fail(error))?;
    }
    let answer = match &other {
        None => questions::compare(driver, &module, a, b),
        Some(other) => questions::compare_across(driver, (&module, a), (other, b)),
    };
    writer.print(
        &options.shown(answer.map_err(|error| console.fail_in(&source, error))?),
        &source,
        console,
    )
}

/// Reads the program of `--with`, and returns it with a driver that knows its calculus.
fn load_other(
    file: Input,
    arguments: &Arguments,
    driver: &Driver,
    console: &mut Console,
) -> Run<(Module, Driver)> {
    let driver = file.driver(driver, console)?;
    let wanted = [Wanted::Definition(Some(&arguments.b))];
    let requirement = arguments.rejection.requirement(Require::WellTyped, &wanted);
    let (source, module) = arguments.input.load_other(file, requirement, &driver, console)?;
    definition(&module, Some(&arguments.b)).map_err(|mut error| {
        error.message = format!("{}: {error}", source.name());
        console.fail(error)
    })?;
    Ok((module, driver))
}
