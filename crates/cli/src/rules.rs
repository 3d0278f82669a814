//! `sealc rules`: prints the rules of a calculus, as a calculus file or in LaTeX.

use std::io::{IsTerminal, stdout};
use std::path::PathBuf;

use sealc_driver::{Driver, print_rules};
use sealc_print::escape_controls;

use super::figure::FigureFlags;
use super::files::{FileUse, Ledger};
use super::options::OutputOptions;
use super::{Console, Run};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The name of a calculus, or a calculus file; `-` is standard input
    #[arg(value_name = "NAME|FILE")]
    calculus: PathBuf,
    #[command(flatten)]
    figure: FigureFlags,
    #[command(flatten)]
    output: OutputOptions,
}

pub(super) fn run(arguments: &Arguments, driver: &Driver, console: &mut Console) -> Run {
    let Arguments { calculus, figure, output } = arguments;
    let is_text = !figure.is_latex();
    let figure = figure.for_fixed_text().map_err(|error| console.fail(error))?;
    let (ledger, _, dialect) = Ledger::open_calculus(calculus, driver, console)?;
    let output =
        ledger.claim(FileUse::Result, output.path()).map_err(|error| console.fail(error))?;
    let mut text = print_rules(dialect, figure).map_err(|error| console.fail(error))?;
    // A comment may hold a character that a terminal would act on.
    if is_text && output.is_standard() && stdout().is_terminal() {
        text = escape_controls(&text).into();
    }
    output.write(console, &text)
}
