//! The flags that choose the format and the width of a derivation, a reduction or a set of rules.

use sealc_derivation::Width;
use sealc_driver::{FigureFormat, FigureOptions, usage};
use sealc_ir::Diagnostic;

#[derive(clap::Args, Clone, Copy, Default, PartialEq)]
pub(super) struct FigureFlags {
    /// How to print the derivation or the steps [default: text, or latex with `--fragment`]
    #[arg(long, value_name = "FORMAT")]
    format: Option<Format>,
    /// Print LaTeX to `\input` in another document, not a whole one
    #[arg(long)]
    fragment: bool,
    /// Fit the derivation or the steps into this many characters, or into a length such as `8.5cm`
    #[arg(long, value_name = "WIDTH")]
    width: Option<Width>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// For the terminal
    Text,
    /// For pdflatex
    Latex,
}

impl FigureFlags {
    /// Returns the options that the flags stand for, unless they contradict each other.
    pub fn options(self) -> Result<FigureOptions, Diagnostic> {
        let mut options = FigureOptions::default();
        options.width = self.width;
        options.format = match (self.format, self.fragment) {
            (Some(Format::Text), true) => {
                return Err(usage("`--fragment` applies only to `--format latex`"));
            }
            (_, true) => FigureFormat::LatexFragment,
            (Some(Format::Latex), false) => FigureFormat::Latex,
            (_, false) => FigureFormat::Text,
        };
        Ok(options)
    }
}
