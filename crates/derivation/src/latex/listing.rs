//! Typesets programs and evidence: lines of code, with comments and prose among them.

use sealc_grammar::{EXPECTATION, comments};
use sealc_ir::Dialect;

use super::math::{self, Formula};
use super::prose::prose;
use super::{Sheet, Wrapping, steps};
use crate::width::wrapped;
use crate::{Width, columns_in};

const MACROS: &str = include_str!("listing.tex");
/// The characters in a line of code on an A4 page.
const PAGE_COLUMNS: usize = 90;

/// Writes code and prose in LaTeX, in the order in which they are added.
#[derive(Clone)]
pub struct LatexListing {
    sheet: Sheet,
    columns: usize,
    /// The source of the label of an arrow that leads to the next line of code.
    arrow: Option<String>,
    /// What came last, which decides whether a blank line is set.
    last: Last,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Last {
    Nothing,
    Line,
    Blank,
}

impl LatexListing {
    /// Starts a figure that is as wide as `width`, or else as an A4 page.
    pub fn new(wrapping: Wrapping, width: Option<Width>) -> Self {
        // Programs have more letters than the terms of a reduction, and so wider characters.
        let columns = width.map_or(PAGE_COLUMNS, |it| (columns_in(it) - steps::GUTTER) * 7 / 8);
        let sheet = Sheet::new(&[steps::MACROS, MACROS].concat(), wrapping, width);
        LatexListing { sheet, columns, arrow: None, last: Last::Nothing }
    }

    /// How many characters a line of code should have at most.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// Adds lines of code in the Unicode spelling of `dialect`. Expectations and Markdown's code
    /// fences are left out.
    pub fn code(&mut self, text: &str, dialect: &Dialect) {
        let (mut comments, mut start) = (comments(text).peekable(), 0);
        // The code is converted as one text, because brackets pair up across lines.
        let (mut code, mut remarks) = (String::new(), Vec::new());
        for line in text.split_inclusive('\n') {
            let comment = comments.next_if(|it| it.start < start + line.len());
            let own = comment.as_ref().map_or(line, |it| &text[start..it.start]);
            let comment = comment.map(|it| &text[it]);
            let remark = comment.filter(|it| !it.starts_with(EXPECTATION));
            let remark = remark.and_then(|it| it.strip_prefix("--"));
            start += line.len();
            if own.trim().is_empty() && comment.is_some() && remark.is_none() {
                continue;
            }
            let room = self.columns.saturating_sub(own.chars().count());
            let mut remark = remark.map(|it| (it.trim(), it.chars().count() < room));
            // A comment on a line of its own keeps its indentation.
            let own =
                if own.trim().is_empty() { own.trim_end_matches('\n') } else { own.trim_end() };
            for piece in self.pieces(own) {
                code.extend([&piece, "\n"]);
                remarks.push(remark.take());
            }
        }
        for ((indent, source), remark) in Formula::lines(&code, 0..0, dialect).iter().zip(remarks) {
            match remark.map(|(text, fits)| (prose(text, dialect), fits)) {
                None if source.is_empty() => self.blank(),
                None => self.line(*indent, source),
                Some((text, true)) if !source.is_empty() => {
                    self.line(*indent, &format!("{source}\\quad\\mbox{{\\sealccomment{{{text}}}}}"))
                }
                Some((text, _)) => {
                    self.add(&format!("\\sealcremark{{{indent}}}{{{text}}}"));
                    if !source.is_empty() {
                        self.line(*indent, source);
                    }
                }
            }
        }
    }

    /// Breaks a `line` that is too long, such as one that ends in a run of brackets.
    fn pieces(&self, line: &str) -> Vec<String> {
        if line.chars().count() <= self.columns {
            return vec![line.to_owned()];
        }
        let text = line.trim_start();
        let indent = (line.len() - text.len()).min(self.columns / 2);
        // A join stands in a subscript, so it loses the spaces at which it could be broken.
        let pieces = wrapped(&text.replace(" ⊔ ", "⊔"), self.columns - indent - 2);
        let indents = [indent].into_iter().chain(std::iter::repeat(indent + 2));
        pieces.iter().zip(indents).map(|(piece, indent)| " ".repeat(indent) + piece).collect()
    }

    /// Adds a paragraph, in which backquotes and braces enclose code of `dialect`.
    pub fn paragraph(&mut self, text: &str, dialect: &Dialect) {
        self.add(&format!("\\sealcprose{{{}}}", prose(text, dialect)));
    }

    /// Makes an arrow with `label` lead to the next line of code.
    pub fn arrow(&mut self, label: &str) {
        self.blank();
        self.arrow = Some(math::words(label));
    }

    /// Leaves some space before whatever is added next.
    pub fn blank(&mut self) {
        if self.last == Last::Line {
            self.last = Last::Blank;
        }
    }

    fn line(&mut self, indent: usize, source: &str) {
        let arrow = self.arrow.take();
        self.add(&steps::line(arrow, indent, source));
    }

    fn add(&mut self, source: &str) {
        if std::mem::replace(&mut self.last, Last::Line) == Last::Blank {
            self.sheet.add("\\sealcblank");
        }
        self.sheet.add(source);
    }

    /// Ends the figure, and returns its source.
    pub fn finish(mut self) -> String {
        // TeX makes no page for an empty figure.
        if self.last == Last::Nothing {
            self.line(0, "");
        }
        self.sheet.flush();
        self.sheet.finish()
    }
}
