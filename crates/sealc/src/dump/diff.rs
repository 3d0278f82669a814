//! What a pass changed, as a diff of two printed programs.
//!
//! Passes keep the order of declarations, so paragraphs are paired by what they declare. That takes
//! linear time, where a diff of whole texts that differ throughout would take quadratic.

use rustc_hash::FxHashMap;
use similar::{ChangeTag, TextDiff};

/// Two longer paragraphs are shown as one replacing the other.
const MOST_LINES: usize = 400;

pub(crate) fn diff(before: &str, after: &str, has_colour: bool) -> String {
    let [old, new] = [before, after].map(|text| text.split_inclusive("\n\n").collect::<Vec<_>>());
    let places: FxHashMap<_, _> =
        old.iter().enumerate().map(|(place, text)| (subject(text), place)).collect();
    let mut out = Lines { text: String::new(), has_colour };
    let mut next = 0;
    for paragraph in new {
        match places.get(&subject(paragraph)) {
            Some(&place) if place >= next => {
                old[next..place].iter().for_each(|gone| out.compare(gone, ""));
                out.compare(old[place], paragraph);
                next = place + 1;
            }
            _ => out.compare("", paragraph),
        }
    }
    old[next..].iter().for_each(|gone| out.compare(gone, ""));
    out.text
}

/// The keyword and name that a paragraph starts with. The header has one subject in any calculus.
fn subject(paragraph: &str) -> (Option<&str>, Option<&str>) {
    let mut words =
        paragraph.lines().filter(|line| !line.starts_with("--")).flat_map(str::split_whitespace);
    let keyword = words.next();
    (keyword, words.next().filter(|_| keyword != Some("calculus")))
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
        if old.len().max(new.len()) > MOST_LINES {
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
