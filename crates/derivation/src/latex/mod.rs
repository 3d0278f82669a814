//! Figures in LaTeX. The source is ASCII, for any TeX engine.

mod extent;
mod math;
mod steps;
mod tree;

use std::fmt::Write;

use crate::Width;
pub use steps::LatexSteps;

/// What it takes to set another kind of figure in the style of these.
pub mod typeset {
    pub use super::Sheet;
    pub use super::math::{keyword, name, words};
    pub use super::tree::MACROS as RULE_MACROS;
}

/// What surrounds a figure in LaTeX.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wrapping {
    /// A whole document.
    Document,
    /// Only its macros, for `\input` in the body of any document.
    Fragment,
}

const PREAMBLE: &str = "\
\\documentclass[a4paper]{article}
\\usepackage[margin=15mm,includefoot]{geometry}
\\usepackage{graphicx}
";
/// The two margins of that page, in points.
const MARGINS: f64 = 85.4;
const MACROS: &str = include_str!("figure.tex");

/// The parts of a figure wait in TeX's memory until the widest is known. That has a fixed size, so
/// they are set after this many bytes of source.
const MOST_WAITING: usize = 200_000;

/// The source of one figure.
pub struct Sheet {
    out: String,
    wrapping: Wrapping,
    /// Where the parts that still wait begin.
    waiting: usize,
}

impl Sheet {
    /// An empty figure that may use `macros`, for `width` or else for an A4 page.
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

    /// Adds the `source` of one part, which waits until [`Sheet::flush`].
    pub fn add(&mut self, source: &str) {
        self.out.extend([source, "%\n"]);
        self.end_part();
    }

    fn end_part(&mut self) {
        if self.out.len() - self.waiting > MOST_WAITING {
            self.flush();
        }
    }

    /// Sets the parts that wait.
    pub fn flush(&mut self) {
        self.out.push_str("\\sealcflush\n");
        self.waiting = self.out.len();
    }

    /// The whole source.
    pub fn finish(mut self) -> String {
        self.out.push_str("\\sealcgap\n");
        if self.wrapping == Wrapping::Document {
            self.out.push_str("\\end{document}\n");
        }
        self.out
    }
}
