//! `sealc derive`: prints a typing derivation, or the part of it that leads to a failure.

use std::path::PathBuf;

use sealc_driver::{DeriveOptions, Detail, Driver, SideConditions, Wanted, definition};
use sealc_ir::Diagnostic;

use super::figure::FigureFlags;
use super::load::{RejectionOptions, Require};
use super::options::{InputOptions, OutputOptions, SpellingOptions};
use super::{Console, Exit, Run};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The program; `-` is standard input
    file: PathBuf,
    /// The definition [default: the last]
    name: Option<String>,
    /// Leave out contexts, and the routine rules that all calculi share
    #[arg(long)]
    brief: bool,
    /// Derive each side condition `l ⪯ t` too, and each that asks for a predicate
    #[arg(long)]
    protection: bool,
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

pub(super) fn run(arguments: &Arguments, driver: &Driver, console: &mut Console) -> Run {
    let Arguments { file, input, spelling, .. } = arguments;
    let name = arguments.name.as_deref();
    let options = arguments.options().map_err(|error| console.fail(error))?;
    let (program, output) = arguments.output.open((file, input), driver, console)?;
    let driver = &program.driver(driver, console)?;
    let source = program.open(&driver.limits, console)?;
    let checked = driver
        .read(&source, &input.read_options())
        .map_err(|error| console.fail_in(&source, error))?;
    let wanted = [Wanted::Definition(name)];
    let requirement = arguments.rejection.requirement(Require::WellTyped, &wanted);
    let verdict = input.judge((&source, &checked), requirement, driver, console);
    if let Err(Exit::Rejected) = verdict {
        let restyle = |module| spelling.shown(module);
        match driver.derive_failure(&checked, name, &options, restyle) {
            Ok(Some(figure)) => output.write(console, &figure)?,
            Ok(None) => {}
            Err(reason) => console.note(&format!("{reason}\n")),
        }
    }
    let module = spelling.shown(verdict?.map_or(checked.module, |it| it.module));
    let figure = definition(&module, name)
        .and_then(|(var, _)| driver.derive(&module, var, &options))
        .map_err(|error| console.fail(error))?;
    output.write(console, &figure)
}

impl Arguments {
    fn options(&self) -> Result<DeriveOptions, Diagnostic> {
        let mut options = DeriveOptions::default();
        options.detail = if self.brief { Detail::Brief } else { Detail::Full };
        options.side_conditions =
            if self.protection { SideConditions::Derived } else { SideConditions::Stated };
        options.figure = self.figure.options()?;
        options.spelling = self.spelling.get();
        Ok(options)
    }
}
