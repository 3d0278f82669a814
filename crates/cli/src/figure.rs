//! The flags that say how a derivation or a reduction is set.

use sealc_derivation::{Width, Wrapping};
use sealc_driver::usage;
use sealc_ir::Diagnostic;

#[derive(clap::Args, Clone, Copy, Default, PartialEq)]
pub(super) struct FigureOptions {
    /// How to print the derivation or the steps [default: text, or latex with `--fragment`]
    #[arg(long, value_name = "FORMAT")]
    format: Option<Format>,
    /// Print LaTeX to `\input` in another document, not a whole one
    #[arg(long)]
    fragment: bool,
    /// Fit the derivation or the steps into this many characters, or into a length such as `8.5cm`
    #[arg(long, value_name = "WIDTH")]
    pub width: Option<Width>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// For the terminal
    Text,
    /// For pdflatex
    Latex,
}

impl FigureOptions {
    /// What surrounds the figure, if it is to be in LaTeX.
    pub fn latex(self) -> Result<Option<Wrapping>, Diagnostic> {
        match (self.format, self.fragment) {
            (Some(Format::Text), true) => {
                Err(usage("`--fragment` applies only to `--format latex`"))
            }
            (_, true) => Ok(Some(Wrapping::Fragment)),
            (Some(Format::Latex), false) => Ok(Some(Wrapping::Document)),
            (_, false) => Ok(None),
        }
    }
}
