//! What a pass changed, as a diff of two printed programs.
//!
//! Passes keep the order of declarations, so paragraphs are paired by what they declare. That takes
//! linear time, where a diff of whole texts that differ throughout would take quadratic.

use rustc_hash::FxHashMap;
use sealc_grammar::Token;
use sealc_print::Listing;
use similar::{ChangeTag, TextDiff};

/// A paragraph with more lines than this is not diffed, but shown as replaced in full.
const MAX_LINES: usize = 400;

/// Prints the paragraphs that differ, with `+`, `-` or a space before each line. The result is
/// empty if no paragraph differs.
pub fn diff(before: &Listing, after: &Listing, has_colour: bool) -> String {
    let (old, mut out) = (paragraphs(before), Lines { text: String::new(), has_colour });
    let places: FxHashMap<_, _> =
        old.iter().enumerate().map(|(place, &(key, _))| (key, place)).collect();
    let mut next = 0;
    for (key, text) in paragraphs(after) {
        match places.get(&key) {
            Some(&place) if place >= next => {
                old[next..place].iter().for_each(|(_, gone)| out.compare(gone, ""));
                out.compare(old[place].1, text);
                next = place + 1;
            }
            _ => out.compare("", text),
        }
    }
    old[next..].iter().for_each(|(_, gone)| out.compare(gone, ""));
    out.text
}

/// Identifies a paragraph by the keyword and name of its declaration, which the header lacks, and
/// by how many earlier paragraphs have the same pair. The count tells apart declarations called
/// `_`.
type ParagraphKey<'l> = (Option<(Token, &'l str)>, usize);

fn paragraphs(Listing { text, paragraphs, .. }: &Listing) -> Vec<(ParagraphKey<'_>, &str)> {
    let starts = paragraphs.iter().map(|it| (Some((it.keyword, it.name.as_str())), it.start));
    let ends = paragraphs.iter().map(|it| it.start).chain([text.len()]);
    let all = [(None, 0)].into_iter().chain(starts).zip(ends);
    let mut counts = FxHashMap::default();
    let mut number = |head| *counts.entry(head).and_modify(|count| *count += 1).or_insert(0);
    all.map(|((head, start), end)| ((head, number(head)), &text[start..end])).collect()
}

struct Lines {
    text: String,
    has_colour: bool,
}

impl Lines {
    fn compare(&mut self, old: &str, new: &str) {
        let [old, new] = [old, new].map(|text| text.trim_end().lines().collect::<Vec<_>>());
        if old == new {
            return;
        }
        self.text.push_str("@@\n");
        if old.len().max(new.len()) > MAX_LINES {
            old.iter().for_each(|line| self.push(ChangeTag::Delete, line));
            return new.iter().for_each(|line| self.push(ChangeTag::Insert, line));
        }
        for change in TextDiff::configure().diff_slices(&old, &new).iter_all_changes() {
            self.push(change.tag(), change.value());
        }
    }

    fn push(&mut self, tag: ChangeTag, line: &str) {
        let (sign, colour) = match tag {
            ChangeTag::Equal => (" ", ""),
            ChangeTag::Delete => ("-", "\x1B[31m"),
            ChangeTag::Insert => ("+", "\x1B[32m"),
        };
        let [on, off] =
            if self.has_colour && !colour.is_empty() { [colour, "\x1B[0m"] } else { [""; 2] };
        self.text.extend([on, sign, line, off, "\n"]);
    }
}
