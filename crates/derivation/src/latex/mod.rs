//! Figures in LaTeX. The source is ASCII, for any TeX engine.

mod extent;
mod listing;
mod math;
mod prose;
mod steps;
mod tree;

use std::fmt::Write;

use crate::Width;
pub use listing::LatexListing;
pub use steps::LatexSteps;

/// The building blocks with which other crates typeset figures in the same style.
pub mod typeset {
    pub use super::Sheet;
    pub use super::math::{keyword, name, words};
    pub use super::tree::MACROS as RULE_MACROS;
}

/// What surrounds a figure in LaTeX.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wrapping {
    /// A whole document, with a preamble.
    Document,
    /// Only the figure and its macros, for `\input` in the body of any document.
    Fragment,
}

const PREAMBLE: &str = "\
\\documentclass[a4paper]{article}
\\usepackage[margin=15mm,includefoot]{geometry}
\\usepackage{graphicx}
";
/// The left and right margins of the page in `PREAMBLE` together, in points.
const MARGINS: f64 = 85.4;
const MACROS: &str = include_str!("figure.tex");

/// TeX queues the parts of a figure until the widest is known, so that all get one type size. Its
/// memory is limited, so the queue is flushed after this many bytes of source.
const MAX_WAITING: usize = 200_000;

/// The LaTeX source of one figure, as it is being written.
#[derive(Clone)]
pub struct Sheet {
    out: String,
    wrapping: Wrapping,
    /// The offset in `out` at which the queued parts begin.
    waiting: usize,
}

impl Sheet {
    /// Starts a figure that may use `macros`, and is as wide as `width` or else as an A4 page.
    pub fn new(macros: &str, wrapping: Wrapping, width: Option<Width>) -> Sheet {
        let mut out = String::new();
        if wrapping == Wrapping::Document {
            out.push_str(PREAMBLE);
            if let Some(width) = width {
                _ = writeln!(out, "\\geometry{{paperwidth={:.1}pt}}", width.points() + MARGINS);
            }
        }
        out.extend([MACROS, macros]);
        if wrapping == Wrapping::Document {
            out.push_str("\\begin{document}\n");
        }
        out.push_str("\\sealcgap\n");
        Sheet { waiting: out.len(), out, wrapping }
    }

    /// Adds the `source` of one part, which TeX queues until [`Sheet::flush`].
    pub fn add(&mut self, source: &str) {
        self.out.extend([source, "%\n"]);
        self.end_part();
    }

    fn end_part(&mut self) {
        if self.out.len() - self.waiting > MAX_WAITING {
            self.flush();
        }
    }

    /// Makes TeX typeset the queued parts.
    pub fn flush(&mut self) {
        self.out.push_str("\\sealcflush\n");
        self.waiting = self.out.len();
    }

    /// Ends the figure, and returns its source.
    pub fn finish(mut self) -> String {
        self.out.push_str("\\sealcgap\n");
        if self.wrapping == Wrapping::Document {
            self.out.push_str("\\end{document}\n");
        }
        self.out
    }
}
