//! Chooses which parts of a long text are shown: its start, its end and each marked place.

use std::ops::Range;

/// A text of up to this many bytes is shown whole.
const WHOLE: usize = 64 << 10;
/// How many bytes are shown at the start of a longer text.
const HEAD: usize = 12 << 10;
/// How many bytes are shown at the end of a longer text.
const TAIL: usize = 6 << 10;
/// The most bytes that are shown on each side of a marked place.
const AROUND: usize = 1 << 10;
/// The bytes that all marked places share, so that each gets fewer when there are many.
const AROUND_ALL: usize = 16 << 10;
/// How many bytes a cut may move back in order to fall between two lines.
const LONGEST_LINE: usize = 200;

/// Returns the ranges of `text` to show, which are sorted, disjoint, and cover all `places`.
pub(crate) fn windows(
    text: &str,
    places: impl ExactSizeIterator<Item = usize>,
) -> Vec<Range<usize>> {
    let end = text.len();
    let head = if end <= WHOLE { end } else { HEAD };
    // A cut may move back by a whole line, and must still lie after the place.
    let margin = (AROUND_ALL / places.len().max(1)).clamp(LONGEST_LINE + 8, AROUND);
    let around = |place: usize| place.saturating_sub(margin)..place + margin;
    let mut wanted = vec![0..head, end.saturating_sub(TAIL)..end];
    wanted.extend(places.map(around));
    wanted.sort_by_key(|range| range.start);

    let mut windows = Vec::<Range<usize>>::new();
    for range in wanted {
        let range = cut(text, range.start)..cut(text, range.end);
        match windows.last_mut() {
            Some(last) if range.start <= last.end => last.end = last.end.max(range.end),
            _ => windows.push(range),
        }
    }
    windows
}

/// Returns where to cut `text` near `offset`: at the start of its line if that is close, or else of
/// its word, or else of its character.
fn cut(text: &str, offset: usize) -> usize {
    let offset = text.floor_char_boundary(offset);
    if offset == text.len() {
        return offset;
    }
    let from = text.floor_char_boundary(offset.saturating_sub(LONGEST_LINE));
    let before = &text[from..offset];
    before.rfind('\n').or(before.rfind(' ')).map_or(offset, |gap| from + gap + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_text_is_whole() {
        for text in [String::new(), "x\n".repeat(WHOLE / 2)] {
            let [window] = &windows(&text, [0, text.len()].into_iter())[..] else { panic!() };
            assert_eq!(*window, 0..text.len());
        }
    }

    #[test]
    fn a_long_text_keeps_whole_lines_at_its_ends_and_errors() {
        let text = "def x = ()\n".repeat(100_000);
        let [head, middle, tail] = &windows(&text, [500_000].into_iter())[..] else { panic!() };
        assert_eq!((head.start, tail.end), (0, text.len()));
        assert!(middle.contains(&500_000));
        assert!([head.end, middle.start, middle.end, tail.start].iter().all(|cut| cut % 11 == 0));
    }

    #[test]
    fn one_long_line_with_many_errors_is_cut_between_characters() {
        let text = "₁".repeat(1_000_000);
        let places = || (0..text.len()).step_by(30_000);
        let shown = windows(&text, places());
        assert!(places().all(|place| shown.iter().any(|window| window.contains(&place))));
        assert!(shown.into_iter().map(|window| text[window].len()).sum::<usize>() < WHOLE);
    }
}
