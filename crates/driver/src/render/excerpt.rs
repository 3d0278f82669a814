//! The few lines of a source that a diagnostic shows, clipped and with control characters escaped.
//!
//! miette prints long lines whole, passes control characters on, and counts columns in bytes. It is
//! therefore given an excerpt, and never the source itself.

use std::ops::Range;

use miette::{LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};
use sealc_ir::Span;
use sealc_print::escape_controls;
use sealc_syntax::{Files, Position, Source};

use super::clean;

/// The most bytes shown before a label.
const MAX_BEFORE: usize = 80;
/// The most bytes that a label underlines.
const MAX_UNDERLINED: usize = 100;
/// The most bytes shown after a label.
const MAX_AFTER: usize = 60;

#[derive(Debug)]
struct Label {
    /// The label's position in the excerpt's text.
    range: Range<usize>,
    /// The label's position in the source.
    position: Position,
    remark: String,
    is_primary: bool,
}

#[derive(Debug)]
pub(super) struct Excerpt {
    name: String,
    text: String,
    /// The range of each line in `text`, with its line number in the source.
    lines: Vec<(Range<usize>, usize)>,
    labels: Vec<Label>,
}

/// A label cut down to its first line, and the part of that line around it.
struct Window<'a> {
    label: Range<usize>,
    shown: Range<usize>,
    position: Position,
    index: usize,
    remark: &'a str,
}

impl<'a> Window<'a> {
    fn new(source: &Source, index: usize, span: Span, remark: &'a str) -> Self {
        let text = source.text();
        let line_end = |from: usize, most: usize| {
            let limit = text.floor_char_boundary(from + most);
            text[from..limit].find('\n').map_or(limit, |end| from + end)
        };
        let start = text.floor_char_boundary(span.start as usize);
        let end = line_end(start, MAX_UNDERLINED.min((span.end as usize).saturating_sub(start)));
        let earliest = text.ceil_char_boundary(start.saturating_sub(MAX_BEFORE));
        let first = text[earliest..start].rfind('\n').map_or(earliest, |at| earliest + at + 1);
        Window {
            label: start..end,
            shown: first..line_end(end, MAX_AFTER),
            position: source.position(start as u32),
            index,
            remark,
        }
    }
}

/// Returns one excerpt for each file that `labels` point into, in the order of first mention.
pub(super) fn excerpts(source: &Source, labels: &[(Span, String)]) -> Vec<Excerpt> {
    let mut files = Vec::<(u32, Vec<_>)>::new();
    for (span, remark) in labels {
        let (start, _) = Files(source).at(span.start);
        let label = (
            Span { start: span.start - start, end: span.end.saturating_sub(start) },
            remark.clone(),
        );
        match files.iter_mut().find(|(known, _)| *known == start) {
            Some((_, labels)) => labels.push(label),
            None => files.push((start, vec![label])),
        }
    }
    files.iter().map(|(start, labels)| Excerpt::new(source.file_at(*start), labels)).collect()
}

impl Excerpt {
    fn new(source: &Source, labels: &[(Span, String)]) -> Excerpt {
        let windows = labels
            .iter()
            .enumerate()
            .map(|(index, (span, remark))| Window::new(source, index, *span, remark));
        let mut windows: Vec<_> = windows.collect();
        windows.sort_by_key(|window| window.label.start);
        let mut excerpt = Excerpt {
            name: clean(source.name()),
            text: String::new(),
            lines: Vec::new(),
            labels: Vec::new(),
        };
        for line in windows.chunk_by(|a, b| a.position.line == b.position.line) {
            excerpt.add_line(source.text(), line);
        }
        excerpt
    }

    fn add_line(&mut self, source: &str, windows: &[Window<'_>]) {
        let line_start = self.text.len();
        // The text being copied spans `from..end` in the source, and starts at `to` in the excerpt.
        let (mut from, mut to, mut end) = (0, 0, None);
        for window in windows {
            if end.is_none_or(|end| end < window.shown.start) {
                let starts_line =
                    window.shown.start == 0 || source[..window.shown.start].ends_with('\n');
                self.text.push_str(if starts_line { "" } else { "…" });
                (from, to, end) = (window.shown.start, self.text.len(), Some(window.shown.start));
            }
            let copied = end.unwrap_or(from);
            self.text.push_str(&escape_controls(&source[copied..window.shown.end.max(copied)]));
            end = Some(window.shown.end.max(copied));
            let place = |offset: usize| to + escape_controls(&source[from..offset]).len();
            let range = place(window.label.start)..place(window.label.end);
            self.labels.push(Label {
                range,
                position: window.position,
                remark: clean(window.remark),
                is_primary: window.index == 0,
            });
        }
        let ends_line =
            end.is_none_or(|end| end == source.len() || source[end..].starts_with('\n'));
        // A label at the very end of a line needs a character to stand under.
        let is_label_at_end =
            self.labels.last().is_some_and(|label| label.range.start == self.text.len());
        self.text.push_str(if !ends_line {
            "…\n"
        } else if is_label_at_end {
            " \n"
        } else {
            "\n"
        });
        self.lines.push((line_start..self.text.len(), windows[0].position.line));
    }

    pub fn labels(&self) -> impl Iterator<Item = LabeledSpan> {
        self.labels.iter().map(|label| {
            let build = if label.is_primary {
                LabeledSpan::new_primary_with_span
            } else {
                LabeledSpan::new_with_span
            };
            // An empty remark would get a pointer that leads to nothing.
            build(Some(label.remark.clone()).filter(|it| !it.is_empty()), label.range.clone())
        })
    }
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let line_of = |offset| {
            self.lines
                .iter()
                .find(|(range, _)| range.contains(&offset))
                .ok_or(MietteError::OutOfBounds)
        };
        let (first, last) =
            (line_of(span.offset())?, line_of(span.offset() + span.len().saturating_sub(1))?);
        let label = self.labels.iter().find(|label| label.range.start == span.offset());
        let (range, column) =
            (first.0.start..last.0.end, label.map_or(1, |label| label.position.column));
        let data = self.text[range.clone()].as_bytes();
        let count = last.1 - first.1 + 1;
        Ok(Box::new(MietteSpanContents::new_named(
            self.name.clone(),
            data,
            range.into(),
            first.1 - 1,
            column - 1,
            count,
        )))
    }
}
