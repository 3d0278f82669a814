//! The flags that choose the format and the width of a figure, such as a derivation or a program.

use sealc_derivation::Width;
use sealc_driver::{FigureFormat, FigureOptions, usage};
use sealc_ir::Diagnostic;

/// The flags that may ask for LaTeX, with which a flag such as `--json` conflicts.
pub(super) const LATEX_FLAGS: [&str; 3] = ["latex", "format", "fragment"];

#[derive(clap::Args, Clone, Copy, Default)]
pub(super) struct FigureFlags {
    /// Print a whole document in LaTeX, as `--format latex` does
    #[arg(long, conflicts_with = "format")]
    latex: bool,
    /// How to print the result [default: text, or latex with `--fragment`]
    #[arg(long, value_name = "FORMAT")]
    format: Option<Format>,
    /// Print LaTeX to `\input` in another document, not a whole one
    #[arg(long)]
    fragment: bool,
    /// Fit LaTeX, a derivation or steps into this many characters, or into a length such as `8.5cm`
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
            (None, false) if self.latex => FigureFormat::Latex,
            (_, false) => FigureFormat::Text,
        };
        Ok(options)
    }

    /// Returns the options for a result whose plain text has one layout, and so takes no width.
    pub fn for_fixed_text(self) -> Result<FigureOptions, Diagnostic> {
        let options = self.options()?;
        if !self.is_latex() && options.width.is_some() {
            return Err(usage("`--width` applies only to `--latex`"));
        }
        Ok(options)
    }

    /// Whether any flag asks for LaTeX.
    pub fn is_latex(self) -> bool {
        self.latex || self.fragment || self.format == Some(Format::Latex)
    }
}
