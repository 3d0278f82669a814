//! `sealc rules`

use std::io::{IsTerminal, stdout};
use std::path::PathBuf;

use sealc_derivation::Wrapping;
use sealc_driver::{Driver, usage};
use sealc_ir::Rules;
use sealc_print::inert;

use super::figure::FigureOptions;
use super::files::{Ledger, Role};
use super::options::OutputOptions;
use super::{Console, Run};

#[derive(clap::Args)]
#[command(mut_arg("format", |flag| flag.help("How to print the calculus [default: text, or latex with `--fragment`]")))]
#[command(mut_arg("width", |flag| flag.help("Fit the figure into this many characters, or into a length such as `8.5cm`")))]
pub(super) struct Arguments {
    /// The name of a calculus, or a calculus file; `-` is standard input
    #[arg(value_name = "NAME|FILE")]
    calculus: PathBuf,
    /// Print the whole figure in LaTeX, as `--format latex` does
    #[arg(long, conflicts_with = "format")]
    latex: bool,
    #[command(flatten)]
    figure: FigureOptions,
    #[command(flatten)]
    output: OutputOptions,
}

pub(super) fn run(arguments: &Arguments, driver: &Driver, console: &mut Console) -> Run {
    let Arguments { calculus, latex, figure, output } = arguments;
    let wrapping = figure.latex().map_err(|error| console.fail(error))?;
    let wrapping = wrapping.or(latex.then_some(Wrapping::Document));
    if wrapping.is_none() && figure.width.is_some() {
        return Err(console.fail(usage("`--width` applies only to `--latex`")));
    }
    let (ledger, _, dialect) = Ledger::open_calculus(calculus, driver, console)?;
    let output = ledger.claim(Role::Result, output.path()).map_err(|error| console.fail(error))?;
    let Some(written) = Rules(dialect).written() else {
        let message = format!("`{}` is written in Rust, so it has no file of rules", dialect.name);
        return Err(console.fail(usage(message)));
    };
    let text = match wrapping {
        Some(wrapping) => sealc_rules::latex(dialect, wrapping, figure.width),
        // A comment may hold a character that a terminal would act on.
        None if output.is_standard() && stdout().is_terminal() => inert(written.text).into(),
        None => written.text.to_owned(),
    };
    output.write(console, &text)
}
