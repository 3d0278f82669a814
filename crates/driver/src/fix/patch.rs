//! Composes successive edits into one set of edits to the original text, and summarises it.

use std::ops::Range;

use sealc_ir::{Edit, Span};
use sealc_syntax::ast::encloses;

/// The most bytes in the old or the new text of a summary.
const MAX_SUMMARY_BYTES: usize = 200;
/// The most bytes of unchanged text that a summary shows in a row.
const MAX_GAP_BYTES: usize = 60;

/// Edits that are in source order and do not overlap. An edit that changes nothing is a *marker*,
/// which only extends the text that the summary shows.
#[derive(Clone, Default)]
pub(super) struct Patch(Vec<Edit>);

/// Returns `text` with `edits`, which must be in source order and must not overlap.
pub(crate) fn apply_edits<'e>(text: &str, edits: impl IntoIterator<Item = &'e Edit>) -> String {
    let (mut changed, mut done) = (String::with_capacity(text.len()), 0);
    for edit in edits {
        changed.extend([&text[done..edit.span.start as usize], &edit.text]);
        done = edit.span.end as usize;
    }
    changed + &text[done..]
}

impl Patch {
    pub fn apply(&self, text: &str) -> String {
        apply_edits(text, &self.0)
    }

    /// Maps an `offset` in the original text to the changed text. An offset inside replaced text
    /// maps to the end of the replacement.
    pub fn shift(&self, offset: u32) -> u32 {
        let replacing = self.0.iter().find(|it| it.span.start < offset && offset < it.span.end);
        let offset = replacing.map_or(offset, |edit| edit.span.end);
        let earlier = self.0.iter().take_while(|edit| edit.span.end <= offset);
        earlier.fold(offset, |offset, edit| offset.wrapping_add_signed(growth(edit)))
    }

    /// Returns the span of each edit in the changed text, with the number of bytes that it adds.
    fn new_spans(&self) -> impl Iterator<Item = (Span, i32)> {
        self.0.iter().scan(0, |grown, edit| {
            let start = edit.span.start.wrapping_add_signed(*grown);
            *grown += growth(edit);
            Some((Span { start, end: start + edit.text.len() as u32 }, growth(edit)))
        })
    }

    /// Whether this patch wrote the text at `span` of the changed text.
    pub fn wrote(&self, span: Span) -> bool {
        !span.range().is_empty() && self.new_spans().any(|it| encloses(it.0, span))
    }

    /// Whether `edits` of the changed text replace only what this patch wrote.
    pub fn wrote_all_of(&self, edits: &[Edit]) -> bool {
        edits.iter().all(|edit| is_marker(edit) || self.wrote(edit.span))
    }

    /// Composes this patch with further `edits`, whose spans refer to the `changed` text.
    pub fn then(&self, mut edits: Vec<Edit>, changed: &str) -> Patch {
        edits.sort_by_key(|edit| edit.span);
        let mut touched =
            Vec::from_iter(self.new_spans().chain(edits.iter().map(|edit| (edit.span, 0))));
        touched.sort();
        // Spans that touch or overlap become one edit.
        touched.dedup_by(|(later, more), (span, growth)| {
            let meets = later.start <= span.end;
            if meets {
                (span.end, *growth) = (span.end.max(later.end), *growth + *more);
            }
            meets
        });
        let (mut edits, mut grown) = (edits.into_iter().peekable(), 0);
        let merge = |(span, growth): (Span, i32)| {
            let (mut text, mut done) = (String::new(), span.start as usize);
            while let Some(edit) = edits.next_if(|edit| edit.span.end <= span.end) {
                text.extend([&changed[done..done.max(edit.span.start as usize)], &edit.text]);
                done = done.max(edit.span.end as usize);
            }
            let start = span.start.wrapping_add_signed(-grown);
            grown += growth;
            let old = Span { start, end: span.end.wrapping_add_signed(-grown) };
            Edit::new(old, text + &changed[done..span.end as usize])
        };
        Patch(touched.into_iter().map(merge).collect())
    }

    /// Returns the edits without the markers.
    pub fn into_edits(mut self) -> Vec<Edit> {
        self.0.retain(|edit| !is_marker(edit));
        self.0
    }

    /// Returns the affected part of `text`, in whole words, before and after the change. Returns
    /// `None` if either is too long or has a comment.
    pub fn summary(&self, text: &str) -> Option<[String; 2]> {
        let (first, last) = (self.0.first()?.span, self.0.last()?.span);
        let whole = widened(text, first.to(last).range());
        let (lead, trail) =
            (&text[whole.start..first.start as usize], &text[last.end as usize..whole.end]);
        let (mut old, mut new, mut done) = (lead.to_owned(), lead.to_owned(), first.start as usize);
        for edit in &self.0 {
            let gap = shortened(&text[done..edit.span.start as usize]);
            old.extend([&gap, &text[edit.span.range()]]);
            new.extend([&gap, &*edit.text]);
            done = edit.span.end as usize;
        }
        let has_comment = old.contains("--") || new.contains("--");
        let both = [old, new].map(|it| Vec::from_iter((it + trail).split_whitespace()).join(" "));
        let fits = both.iter().all(|it| it.len() <= MAX_SUMMARY_BYTES) && !both[0].is_empty();
        (fits && !has_comment).then_some(both)
    }
}

fn is_marker(edit: &Edit) -> bool {
    edit.text.is_empty() && edit.span.range().is_empty()
}

fn growth(edit: &Edit) -> i32 {
    edit.text.len() as i32 - edit.span.range().len() as i32
}

/// Widens `range` to whole words, and to matching brackets if those are near.
fn widened(text: &str, range: Range<usize>) -> Range<usize> {
    let is_in_word = |c: char| c.is_alphanumeric() || "_'^@".contains(c);
    let to_words = |Range { start, end }: Range<usize>| {
        let start = text[..start].trim_end_matches(is_in_word).len();
        start..text.len() - text[end..].trim_start_matches(is_in_word).len()
    };
    let depth = |byte: &u8| i32::from(b"([{".contains(byte)) - i32::from(b")]}".contains(byte));
    let (mut range, bytes) = (to_words(range), text.as_bytes());
    // `]_H` is one token.
    range.start -=
        usize::from(text[range.start..].starts_with('_') && text[..range.start].ends_with(']'));
    let (mut open, mut closed) = (0, 0);
    for step in bytes[range.clone()].iter().map(depth) {
        if open + step < 0 { closed += 1 } else { open += step }
    }
    let reach = |bytes: &mut dyn Iterator<Item = &u8>, mut left: i32| {
        let is_last = |byte| {
            left += depth(byte);
            left == 0
        };
        bytes.take(MAX_GAP_BYTES).position(is_last).map_or(0, |place| place + 1)
    };
    let before =
        if closed > 0 { reach(&mut bytes[..range.start].iter().rev(), -closed) } else { 0 };
    let after = if open > 0 { reach(&mut bytes[range.end..].iter(), open) } else { 0 };
    to_words(range.start - before..range.end + after)
}

/// Replaces the middle of `gap` by `…` if it is long or has a comment.
fn shortened(gap: &str) -> String {
    let words = Vec::from_iter(gap.split_whitespace());
    let is_short = words.iter().map(|word| word.len() + 1).sum::<usize>() <= MAX_GAP_BYTES;
    if is_short && !gap.contains("--") {
        return gap.to_owned();
    }
    let start = gap.split("--").next().unwrap_or_default();
    let head = String::from_iter(start.split_inclusive([' ', '\n']).take(3));
    let end = gap.rsplit('\n').next().unwrap_or_default();
    let tail = end.trim_end().rfind(' ').map_or(end, |space| &end[space..]);
    format!("{head} … {tail}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_patch_does_what_its_edits_do_in_turn() {
        let (original, mut seed) = ("0123456789", 1u32);
        let mut below = |bound: usize| {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            (seed >> 16) as usize % bound
        };
        for _ in 0..2000 {
            let (mut patch, mut text) = (Patch::default(), original.to_owned());
            for _ in 0..4 {
                let mut cuts = [(); 4].map(|()| below(text.len() + 1));
                cuts.sort_unstable();
                let edit =
                    |ends: &[usize]| Edit::new((ends[0]..ends[1]).into(), &"abc"[below(4)..]);
                let edits = Vec::from_iter(cuts.chunks(2).map(edit));
                patch = patch.then(edits.clone(), &text);
                text = Patch(edits).apply(&text);
                assert_eq!(patch.apply(original), text);
                assert_eq!(patch.shift(10) as usize, text.len());
            }
        }
    }
}
