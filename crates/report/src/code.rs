//! A program's text as highlighted lines.
//!
//! Browsers limit how deep elements nest, so terms are not elements. A line is a flat row of *pieces*,
//! each of one colour and one innermost term, and a table tells which pieces each term covers.

use std::fmt::Write;
use std::ops::Range;

use sealc_syntax::{Files, Source};
use serde_json::json;

use crate::excerpt;
use crate::facts::Facts;
use crate::html;
use crate::ink::{Ink, inks, plain_inks};
use crate::regions::{Region, Sweep};

/// A wrapped line hangs under its own indentation, up to this many characters.
const DEEPEST_HANG: usize = 24;

/// A stretch of text that a message is about.
pub(crate) struct Mark {
    pub range: Range<usize>,
    pub is_error: bool,
}

/// One program, drawn.
pub(crate) struct Code {
    pub html: String,
    /// How many bytes of the text are shown, and how many it has, if it is an excerpt.
    pub excerpt: Option<(usize, usize)>,
}

/// What the bytes of one piece have in common.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Look {
    ink: Ink,
    region: Option<usize>,
    mark: &'static str,
}

/// A text with all that is known of it.
pub(crate) struct Annotated<'a> {
    pub text: &'a str,
    /// Whether that is the source, with the files that it imports after it.
    pub is_source: bool,
    pub regions: &'a [Region],
    pub marks: &'a [Mark],
    /// Absent if no program could be read from the text.
    pub facts: Option<Facts<'a>>,
}

impl Annotated<'_> {
    pub fn draw(self, source: &Source) -> Code {
        let windows = excerpt::windows(self.text, self.marks.iter().map(|mark| mark.range.start));
        let helpers = self.facts.as_ref().map(|facts| facts.helper_ranges(self.regions));
        let mut lines = Lines {
            helpers: helpers.unwrap_or_default(),
            source: self.is_source.then_some(source),
            ..Lines::default()
        };
        let (mut sweep, mut shown) = (Sweep::new(self.regions), Vec::new());
        for window in &windows {
            let looks = self.looks(window, &mut sweep);
            shown.extend(looks.iter().filter_map(|look| look.region));
            lines.skip_to(self.text, window.start);
            lines.write(&self.text[window.clone()], &looks);
        }
        shown.sort_unstable();
        shown.dedup();

        let mut html = format!(
            "<div class=\"code\" tabindex=\"0\" role=\"group\" aria-label=\"Program\" \
             style=\"--digits:{}\">\n{}</div>\n",
            (lines.ended + 1).ilog10().max(1) + 1,
            lines.html
        );
        if let Some(mut facts) = self.facts {
            let piece_at = |offset| lines.pieces.partition_point(|&start| start < offset);
            let row = |&index: &usize| {
                let region @ Region { range, .. } = &self.regions[index];
                facts.row(region, piece_at(range.start)..piece_at(range.end), source)
            };
            let terms: Vec<_> = shown.iter().map(row).collect();
            // The table holds only numbers, so nothing in it can end its element.
            let table = json!({ "terms": terms, "observer": facts.outermost_observer() });
            _ = write!(html, "<script type=\"application/json\">{table}</script>\n<template>");
            facts.into_phrases().for_each(|phrase| _ = write!(html, "<span>{phrase}</span>"));
            html.push_str("</template>\n");
        }
        let bytes = windows.iter().map(Range::len).sum();
        Code { html, excerpt: (bytes < self.text.len()).then_some((bytes, self.text.len())) }
    }

    /// The look of each byte of `window`.
    fn looks(&self, window: &Range<usize>, sweep: &mut Sweep<'_>) -> Vec<Look> {
        let inks = match &self.facts {
            Some(facts) => inks(&self.text[window.clone()], facts.module),
            None => plain_inks(&self.text[window.clone()]),
        };
        let look = |(offset, mut ink): (usize, Ink)| {
            let region = sweep.at(offset);
            if let (Some(facts), Some(index)) = (&self.facts, region) {
                ink = facts.ink(self.regions[index].subject, ink);
            }
            Look { ink, region, mark: "" }
        };
        let mut looks: Vec<_> = window.clone().zip(inks).map(look).collect();
        for Mark { range, is_error } in self.marks.iter().rev() {
            let [start, end] = [range.start, range.end].map(|offset| {
                self.text.floor_char_boundary(offset.clamp(window.start, window.end)) - window.start
            });
            for look in looks.get_mut(start..end).unwrap_or_default() {
                look.mark = if *is_error { "wrong" } else { "doubtful" };
            }
        }
        looks
    }
}

/// The lines written so far.
#[derive(Default)]
struct Lines<'s> {
    /// Present if the text is that source's; and the offset of the file that the last line was in.
    source: Option<&'s Source>,
    file: u32,
    html: String,
    /// Where in the text each piece starts.
    pieces: Vec<usize>,
    /// How far the text was written or skipped, and how many lines have ended by there.
    offset: usize,
    ended: usize,
    helpers: Vec<Range<usize>>,
}

impl Lines<'_> {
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

    fn write(&mut self, text: &str, mut looks: &[Look]) {
        for line in text.split_inclusive('\n') {
            self.line(line.trim_end_matches('\n'), looks);
            looks = &looks[line.len()..];
            self.offset += line.len();
            self.ended += usize::from(line.ends_with('\n'));
        }
    }

    fn line(&mut self, line: &str, looks: &[Look]) {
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
            _ = write!(self.html, " style=\"--indent:{}\"", start.min(DEEPEST_HANG));
        }
        _ = write!(self.html, ">{}", &line[..start]);
        for piece in looks[start..line.len()].chunk_by(Look::eq) {
            self.pieces.push(self.offset + start);
            piece[0].ink.write(&mut self.html, piece[0].mark, &line[start..start + piece.len()]);
            start += piece.len();
        }
        self.html.push_str("</div>\n");
    }
}
