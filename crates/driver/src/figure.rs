//! How a figure is set, and the figure of a calculus's rules.

use sealc_derivation::{Width, Wrapping};
use sealc_ir::{Diagnostic, Dialect, Rules};

use crate::usage;

/// How a figure is set. A figure is a derivation, a reduction, a program, evidence or the rules of
/// a calculus.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct FigureOptions {
    /// Whether the figure is plain text or LaTeX.
    pub format: FigureFormat,
    /// The width to fit the figure into. Without one, LaTeX is sized for an A4 page.
    pub width: Option<Width>,
}

/// The language that a figure is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FigureFormat {
    /// Plain text, for a terminal.
    #[default]
    Text,
    /// A whole LaTeX document.
    Latex,
    /// LaTeX to `\input` in another document.
    LatexFragment,
}

impl FigureFormat {
    /// Returns what surrounds a figure in LaTeX, or `None` for plain text.
    pub(crate) fn latex(self) -> Option<Wrapping> {
        match self {
            FigureFormat::Text => None,
            FigureFormat::Latex => Some(Wrapping::Document),
            FigureFormat::LatexFragment => Some(Wrapping::Fragment),
        }
    }
}

/// Returns the calculus file of `dialect` as it was written, or all its rules in LaTeX.
pub fn print_rules(dialect: &'static Dialect, figure: FigureOptions) -> Result<String, Diagnostic> {
    let file = Rules(dialect).written().ok_or_else(|| {
        usage(format!("`{}` is written in Rust, so it has no file of rules", dialect.name))
    })?;
    Ok(match figure.format.latex() {
        Some(wrapping) => sealc_rules::latex(dialect, wrapping, figure.width),
        None => file.text.to_owned(),
    })
}
