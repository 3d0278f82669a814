//! A program's text as highlighted lines.
//!
//! Browsers limit how deep elements nest, so terms are not elements. A line is a flat row of
//! *pieces*, each of one colour and one innermost term, and a table tells which pieces each term
//! covers.

use std::fmt::Write;
use std::ops::Range;

use sealc_syntax::{Files, Source};

use crate::excerpt;
use crate::html;
use crate::inspector::Inspector;
use crate::regions::{Region, Sweep};
use crate::style::{Style, plain_styles, styles};

/// The deepest indentation, in characters, that the continuation of a wrapped line keeps.
const DEEPEST_INDENT: usize = 24;

/// A stretch of text that a message is about.
pub(crate) struct Mark {
    pub range: Range<usize>,
    pub is_error: bool,
}

/// The HTML of one program.
pub(crate) struct DrawnCode {
    pub html: String,
    /// For an excerpt, the number of bytes that are shown and the length of the whole text.
    pub excerpt: Option<(usize, usize)>,
}

/// How a byte is displayed. Adjacent bytes that agree in all of this form one piece.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Appearance {
    style: Style,
    /// The index of the innermost region around the byte.
    region: Option<usize>,
    /// The CSS class that marks an error or a warning, or the empty string.
    mark: &'static str,
}

/// The text of a program, with what is needed to highlight it.
pub(crate) struct Annotated<'a> {
    pub text: &'a str,
    /// Whether `text` is the source followed by its imports, and not the printed output of a pass.
    pub is_source: bool,
    pub regions: &'a [Region],
    pub marks: &'a [Mark],
    /// The descriptions of the terms, or `None` if no program could be read from the text.
    pub inspector: Option<Inspector<'a>>,
}

impl Annotated<'_> {
    pub fn draw(self, source: &Source) -> DrawnCode {
        let windows = excerpt::windows(self.text, self.marks.iter().map(|mark| mark.range.start));
        let helpers =
            self.inspector.as_ref().map(|inspector| inspector.helper_ranges(self.regions));
        let mut lines = Lines {
            helpers: helpers.unwrap_or_default(),
            source: self.is_source.then_some(source),
            ..Lines::default()
        };
        let (mut sweep, mut shown) = (Sweep::new(self.regions), Vec::new());
        for window in &windows {
            let appearances = self.appearances(window, &mut sweep);
            shown.extend(appearances.iter().filter_map(|appearance| appearance.region));
            lines.skip_to(self.text, window.start);
            lines.write(&self.text[window.clone()], &appearances);
        }
        shown.sort_unstable();
        shown.dedup();

        // A browser that runs scripts reads `noscript` as plain text, which is quick. The page's
        // script then builds the elements of only those columns that it needs.
        let mut html = format!(
            "<div class=\"code\" tabindex=\"0\" role=\"group\" aria-label=\"Program\" \
             style=\"--digits:{}\"><noscript>\n{}</noscript></div>\n",
            (lines.ended + 1).ilog10().max(1) + 1,
            lines.html
        );
        if let Some(mut inspector) = self.inspector {
            let piece_at = |offset| lines.pieces.partition_point(|&start| start < offset);
            let row = |&index: &usize| {
                let region @ Region { range, .. } = &self.regions[index];
                inspector.row(region, piece_at(range.start)..piece_at(range.end), source)
            };
            let terms = Vec::from_iter(shown.iter().map(row)).join(",");
            // The table holds only numbers, so nothing in it can end its element.
            let (open, observer) =
                ("<script type=\"application/json\">", inspector.outermost_observer());
            _ = write!(
                html,
                "{open}{{\"terms\":[{terms}],\"observer\":{observer}}}</script>\n<template>"
            );
            inspector
                .into_snippets()
                .for_each(|snippet| _ = write!(html, "<span>{snippet}</span>"));
            html.push_str("</template>\n");
        }
        let bytes = windows.iter().map(Range::len).sum();
        DrawnCode { html, excerpt: (bytes < self.text.len()).then_some((bytes, self.text.len())) }
    }

    /// Returns the appearance of each byte of `window`.
    fn appearances(&self, window: &Range<usize>, sweep: &mut Sweep<'_>) -> Vec<Appearance> {
        let styles = match &self.inspector {
            Some(inspector) => styles(&self.text[window.clone()], inspector.module),
            None => plain_styles(&self.text[window.clone()]),
        };
        let appearance = |(offset, mut style): (usize, Style)| {
            let region = sweep.at(offset);
            if let (Some(inspector), Some(index)) = (&self.inspector, region) {
                style = inspector.style(self.regions[index].node, style);
            }
            Appearance { style, region, mark: "" }
        };
        let mut appearances: Vec<_> = window.clone().zip(styles).map(appearance).collect();
        for Mark { range, is_error } in self.marks.iter().rev() {
            let [start, end] = [range.start, range.end].map(|offset| {
                self.text.floor_char_boundary(offset.clamp(window.start, window.end)) - window.start
            });
            for appearance in appearances.get_mut(start..end).unwrap_or_default() {
                appearance.mark = if *is_error { "wrong" } else { "doubtful" };
            }
        }
        appearances
    }
}

/// A writer of the HTML for a program's lines.
#[derive(Default)]
struct Lines<'s> {
    /// The source, if the text is the source. Its imports number their lines separately.
    source: Option<&'s Source>,
    /// The offset of the imported file that the last line was in, or 0 before the first import.
    file: u32,
    html: String,
    /// Where in the text each piece starts.
    pieces: Vec<usize>,
    /// How many bytes of the text have been written or skipped.
    offset: usize,
    /// How many lines end before `offset`.
    ended: usize,
    /// The ranges of the private definitions that passes added.
    helpers: Vec<Range<usize>>,
}

impl Lines<'_> {
    /// Skips the text up to `offset`, and writes a notice of how much is left out.
    fn skip_to(&mut self, text: &str, offset: usize) {
        let skipped = &text[self.offset..offset];
        let lines = skipped.bytes().filter(|&byte| byte == b'\n').count();
        (self.offset, self.ended) = (offset, self.ended + lines);
        let amount = match lines {
            _ if skipped.is_empty() => return,
            0 | 1 => html::count(skipped.len() as u64, "byte", "bytes"),
            _ => html::count(lines as u64, "line", "lines"),
        };
        _ = writeln!(self.html, "<p class=\"gap\">{amount} left out</p>");
    }

    fn write(&mut self, text: &str, mut appearances: &[Appearance]) {
        for line in text.split_inclusive('\n') {
            self.line(line.trim_end_matches('\n'), appearances);
            appearances = &appearances[line.len()..];
            self.offset += line.len();
            self.ended += usize::from(line.ends_with('\n'));
        }
    }

    fn line(&mut self, line: &str, appearances: &[Appearance]) {
        let (offset, mut number) = (self.offset as u32, self.ended + 1);
        if let Some((start @ 1.., file)) = self.source.map(|it| Files(it).at(offset)) {
            if std::mem::replace(&mut self.file, start) != start {
                _ = writeln!(self.html, "<p class=\"gap\">{}</p>", html::Text(file.name()));
            }
            number = file.position(offset - start).line;
        }
        let helper = self.helpers.partition_point(|range| range.end <= self.offset);
        let is_helper =
            self.helpers.get(helper).is_some_and(|range| range.start < self.offset + line.len());
        let class = if is_helper { "line helper" } else { "line" };
        let mut start = line.len() - line.trim_start_matches([' ', '\t']).len();
        _ = write!(self.html, "<div class=\"{class}\" data-line=\"{number}\"");
        // A message finds its line by this offset, since each file numbers its lines from 1.
        if self.source.is_some() {
            _ = write!(self.html, " data-start=\"{offset}\"");
        }
        if start > 0 {
            _ = write!(self.html, " style=\"--indent:{}\"", start.min(DEEPEST_INDENT));
        }
        _ = write!(self.html, ">{}", &line[..start]);
        for piece in appearances[start..line.len()].chunk_by(Appearance::eq) {
            self.pieces.push(self.offset + start);
            piece[0].style.write(&mut self.html, piece[0].mark, &line[start..start + piece.len()]);
            start += piece.len();
        }
        self.html.push_str("</div>\n");
    }
}
