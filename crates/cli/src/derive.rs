//! `sealc derive`

use std::path::PathBuf;

use sealc_derivation::{Derivation, Wrapping};
use sealc_driver::{Driver, definition, usage};

use super::load::Require;
use super::options::{InputOptions, OutputOptions, SpellingOptions};
use super::{Console, Run};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The program; `-` is standard input
    file: PathBuf,
    /// The definition [default: the last]
    name: Option<String>,
    /// How to print the derivation [default: text, or latex with `--fragment`]
    #[arg(long, value_name = "FORMAT")]
    format: Option<Format>,
    /// Print LaTeX to `\input` in another document, not a whole one
    #[arg(long)]
    fragment: bool,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    spelling: SpellingOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// A tree for the terminal
    Text,
    /// Inference rules for pdflatex
    Latex,
}

pub(super) fn run(arguments: &Arguments, driver: &Driver, console: &mut Console) -> Run {
    let latex = match (arguments.format, arguments.fragment) {
        (Some(Format::Text), true) => {
            return Err(console.fail(usage("`--fragment` applies only to `--format latex`")));
        }
        (_, true) => Some(Wrapping::Fragment),
        (Some(Format::Latex), false) => Some(Wrapping::Document),
        (_, false) => None,
    };
    let output = arguments.output.claim(Some(&arguments.file), console)?;
    let (_, module) =
        arguments.input.load((&arguments.file, &output), Require::WellTyped, driver, console)?;
    let module = arguments.spelling.shown(module);
    let derivation = definition(&module, arguments.name.as_deref())
        .and_then(|(var, _)| Derivation::new(&module, var, &driver.limits))
        .map_err(|error| console.fail(error))?;
    let text = match latex {
        Some(wrapping) => derivation.latex(wrapping),
        None => derivation.text(arguments.spelling.get()),
    };
    output.write(console, &text)
}
