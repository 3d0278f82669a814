//! Text, numbers and levels as HTML.

use std::borrow::Cow;
use std::fmt::{self, Display, Write};
use std::time::Duration;

use sealc_grammar::Spelling;
use sealc_ir::{EntityRef, Level, Module, sugar};
use sealc_print::{JOIN, escape_controls};

/// The most bytes of a name that are shown.
pub(crate) const LONGEST_NAME: usize = 60;

/// Text that is escaped when displayed, for use in an element or a quoted attribute.
pub(crate) struct Text<'a>(pub &'a str);

impl Text<'_> {
    /// Writes the escaped text to `out`.
    pub fn write(&self, out: &mut impl Write) -> fmt::Result {
        escape_controls(self.0).chars().try_for_each(|c| match c {
            '&' => out.write_str("&amp;"),
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            '"' => out.write_str("&quot;"),
            _ => out.write_char(c),
        })
    }
}

impl Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f)
    }
}

/// Cuts `text` short with `…` if it has more than `most` bytes.
pub(crate) fn clip(text: &str, most: usize) -> Cow<'_, str> {
    match text.len() <= most {
        true => text.into(),
        false => format!("{}…", &text[..text.floor_char_boundary(most)]).into(),
    }
}

/// The attribute that gives an element the colour of a level.
pub(crate) struct Hue(pub Level);

impl Hue {
    /// Returns the angle of the hue on the colour wheel.
    pub fn degrees(&self) -> usize {
        // The first few hues are far from each other, and from the yellow of a selection.
        const CHOSEN: [usize; 8] = [255, 345, 160, 45, 300, 210, 125, 15];
        const GOLDEN_ANGLE: usize = 137;
        let index = self.0.index();
        CHOSEN.get(index).copied().unwrap_or(index * GOLDEN_ANGLE % 360)
    }
}

impl Display for Hue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, " style=\"--hue:{}\"", self.degrees())
    }
}

/// Writes `level` as `module` spells it, with each name in its colour.
pub(crate) fn level(module: &Module, level: Level, spelling: Spelling) -> String {
    let name = |&level: &Level| {
        let name = clip(module.levels.name(level), LONGEST_NAME);
        format!("<span class=\"level\"{}>{}</span>", Hue(level), Text(&name))
    };
    let operands = sugar(module).shared.joins.operands(&module.levels, level);
    let names = Vec::from_iter(operands.unwrap_or(&[level]).iter().map(name));
    names.join(&format!(" {} ", spelling.of(JOIN)))
}

/// Writes an amount with its noun, as in `1,234 nodes` or `1 node`.
pub(crate) fn count(amount: u64, one: &str, many: &str) -> String {
    format!("{} {}", number(amount), if amount == 1 { one } else { many })
}

/// Writes a number with commas, as in `1,234,567`.
pub(crate) fn number(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", self::number(number / 1000), number % 1000),
    }
}

/// Writes a time in the unit that suits it.
pub(crate) fn time(time: Duration) -> String {
    match time.as_micros() {
        micros @ ..1000 => format!("{micros} µs"),
        ..1_000_000 => format!("{:.1} ms", time.as_secs_f64() * 1e3),
        _ => format!("{:.2} s", time.as_secs_f64()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_can_neither_open_a_tag_nor_end_an_attribute_nor_reverse_a_line() {
        assert_eq!(
            Text("<a b=\"&\">\u{202E}").to_string(),
            "&lt;a b=&quot;&amp;&quot;&gt;\u{FFFD}"
        );
    }

    #[test]
    fn figures_are_written_for_people() {
        assert_eq!([0, 999, 1000, 12_003_045].map(number), ["0", "999", "1,000", "12,003,045"]);
        let times = [999, 12_340, 1_250_000].map(|micros| time(Duration::from_micros(micros)));
        assert_eq!(times, ["999 µs", "12.3 ms", "1.25 s"]);
    }
}
