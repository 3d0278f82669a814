//! Typesets a reduction as a column of terms. Each has its redex underlined, and the name of the
//! rule stands beside the reduct.

use std::ops::Range;

use sealc_ir::Dialect;

use super::math::{self, Formula};
use super::{Sheet, Wrapping};
use crate::{Width, columns_in};

pub(super) const MACROS: &str = include_str!("steps.tex");
/// The room for the arrows, in characters.
pub(super) const GUTTER: usize = 4;

/// Returns the source of one line of code. If it has the `label` of an arrow, the arrow leads to it.
pub(super) fn line(label: Option<String>, indent: usize, formula: &str) -> String {
    match label {
        Some(label) => format!("\\sealcstep{{{label}}}{{{formula}}}"),
        None => format!("\\sealcline{{{indent}}}{{{formula}}}"),
    }
}

/// Writes the steps of a reduction in LaTeX.
pub struct LatexSteps<'d> {
    dialect: &'d Dialect,
    sheet: Sheet,
    /// The rule that leads to the next term.
    rule: Option<String>,
}

impl<'d> LatexSteps<'d> {
    /// Starts a figure for terms of `dialect`, which is as wide as `width` or else as an A4 page.
    pub fn new(dialect: &'d Dialect, wrapping: Wrapping, width: Option<Width>) -> Self {
        LatexSteps { dialect, sheet: Sheet::new(MACROS, wrapping, width), rule: None }
    }

    /// How many characters the lines of a term may have in a figure of `width`.
    pub fn columns(width: Width) -> usize {
        columns_in(width) - GUTTER
    }

    /// Adds a term in the Unicode spelling, with the byte range and the rule of its redex if it has
    /// one. Returns the number of bytes of source that were added.
    pub fn term(&mut self, text: &str, redex: Option<(Range<usize>, &str)>) -> usize {
        let (start, (marked, rule)) = (self.sheet.out.len(), redex.unzip());
        for (indent, source) in Formula::lines(text, marked.unwrap_or_default(), self.dialect) {
            self.sheet.out.extend([&line(self.rule.take(), indent, &source), "\n"]);
            self.sheet.end_part();
        }
        self.rule = rule.map(math::words);
        self.sheet.out.len() - start
    }

    /// Ends the figure, and returns its source.
    pub fn finish(mut self) -> String {
        self.sheet.flush();
        self.sheet.finish()
    }
}
