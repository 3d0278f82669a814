//! `sealc rules`: prints the rules of a calculus, as a calculus file or in LaTeX.

use std::io::{IsTerminal, stdout};
use std::path::PathBuf;

use sealc_driver::{Driver, FigureFormat, print_rules, usage};
use sealc_print::escape_controls;

use super::figure::FigureFlags;
use super::files::{FileUse, Ledger};
use super::options::OutputOptions;
use super::{Console, Run};

#[derive(clap::Args)]
#[command(mut_arg("format", |flag| {
    flag.help("How to print the calculus [default: text, or latex with `--fragment`]")
}))]
#[command(mut_arg("width", |flag| {
    flag.help("Fit the figure into this many characters, or into a length such as `8.5cm`")
}))]
pub(super) struct Arguments {
    /// The name of a calculus, or a calculus file; `-` is standard input
    #[arg(value_name = "NAME|FILE")]
    calculus: PathBuf,
    /// Print the whole figure in LaTeX, as `--format latex` does
    #[arg(long, conflicts_with = "format")]
    latex: bool,
    #[command(flatten)]
    figure: FigureFlags,
    #[command(flatten)]
    output: OutputOptions,
}

pub(super) fn run(arguments: &Arguments, driver: &Driver, console: &mut Console) -> Run {
    let Arguments { calculus, latex, figure, output } = arguments;
    let mut figure = figure.options().map_err(|error| console.fail(error))?;
    if *latex && figure.format == FigureFormat::Text {
        figure.format = FigureFormat::Latex;
    }
    let is_text = figure.format == FigureFormat::Text;
    if is_text && figure.width.is_some() {
        return Err(console.fail(usage("`--width` applies only to `--latex`")));
    }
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
