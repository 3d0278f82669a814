//! The width of a figure, and the wrapping of text to a width.

use std::ops::RangeInclusive;
use std::str::FromStr;

use unicode_width::UnicodeWidthStr;

/// The average width of a character of a formula in a 10pt article, in TeX's points.
const POINTS_PER_COLUMN: f64 = 4.0;
const UNITS: [(&str, f64); 4] = [("pt", 1.0), ("mm", 2.845), ("cm", 28.45), ("in", 72.27)];
const COLUMNS: RangeInclusive<f64> = 24.0..=1000.0;

/// The width of a figure: a number of characters, as in `60`, or a length, as in `8.5cm`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Width {
    columns: f64,
}

/// Returns how many characters fit in `width`.
pub fn columns_in(width: Width) -> usize {
    width.columns as usize
}

impl Width {
    pub(crate) fn points(self) -> f64 {
        self.columns * POINTS_PER_COLUMN
    }
}

impl FromStr for Width {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Width, Self::Err> {
        let length = |&(unit, points): &(&str, f64)| {
            Some(text.strip_suffix(unit)?.parse::<f64>().ok()? * points / POINTS_PER_COLUMN)
        };
        match UNITS.iter().find_map(length).or_else(|| text.parse::<u64>().ok().map(|it| it as f64))
        {
            Some(columns) if COLUMNS.contains(&columns) => Ok(Width { columns }),
            Some(_) => Err("a width lies between 24 and 1000 characters, or 3.4cm and 140cm"),
            None => Err("write a number of characters, or a length in pt, mm, cm or in"),
        }
    }
}

/// Wraps `text` into lines of at most `columns` characters, as far as its spaces and brackets allow.
pub(crate) fn wrapped(text: &str, columns: usize) -> Vec<String> {
    let mut lines = Vec::<String>::new();
    for word in text.split(' ') {
        // Nested seals and parentheses have no spaces, so a word that is longer than a line breaks
        // before a bracket.
        let is_too_long = word.width() > columns;
        let cuts = word.match_indices([']', ')']).map(|(at, _)| at).filter(|_| is_too_long);
        let cuts = Vec::from_iter([0].into_iter().chain(cuts).chain([word.len()]));
        for &[start, end] in cuts.array_windows() {
            let (space, piece) = (if start == 0 { " " } else { "" }, &word[start..end]);
            match lines.last_mut() {
                Some(line) if line.width() + space.len() + piece.width() <= columns => {
                    line.extend([space, piece])
                }
                _ => lines.push(piece.to_owned()),
            }
        }
    }
    lines
}
