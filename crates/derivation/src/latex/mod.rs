//! Figures in LaTeX. The source is ASCII, for any TeX engine.

mod extent;
mod math;
mod steps;
mod tree;

use std::fmt::Write;

use crate::Width;
pub use steps::LatexSteps;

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
struct Sheet {
    out: String,
    wrapping: Wrapping,
    /// Where the parts that still wait begin.
    waiting: usize,
}

impl Sheet {
    fn new(macros: &str, wrapping: Wrapping, width: Option<Width>) -> Sheet {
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

    fn end_part(&mut self) {
        if self.out.len() - self.waiting > MOST_WAITING {
            self.flush();
        }
    }

    fn flush(&mut self) {
        self.out.push_str("\\sealcflush\n");
        self.waiting = self.out.len();
    }

    fn finish(mut self) -> String {
        self.out.push_str("\\sealcgap\n");
        if self.wrapping == Wrapping::Document {
            self.out.push_str("\\end{document}\n");
        }
        self.out
    }
}
