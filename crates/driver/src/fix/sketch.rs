//! Sketches such as `eta[H] …`, and which parentheses they need.

use sealc_ir::{Edit, HOLE, Span};

/// How tightly a term holds together, or how tightly one must at some place. The tightest is first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tightness {
    Atom,
    Application,
    Any,
}

/// A term or type with a hole.
#[derive(Clone, Copy)]
pub(super) struct Sketch<'s> {
    before: &'s str,
    after: &'s str,
}

impl<'s> Sketch<'s> {
    /// `text`, in which `hole` stands once.
    pub fn around(hole: &str, text: &'s str) -> Option<Self> {
        text.split_once(hole).map(|(before, after)| Sketch { before, after })
    }

    pub fn new(text: &'s str) -> Option<Self> {
        Sketch::around(HOLE, text)
    }

    /// What the hole takes without parentheses.
    pub fn room(self) -> Tightness {
        let (before, after) = (self.before.trim_end(), self.after.trim_start());
        let opens = before.ends_with(['(', '[', '=', '.']) || before.ends_with(" in");
        let closes = after.is_empty() || after.starts_with([')', ']']) || after.starts_with("in ");
        match (opens && closes, before.is_empty() && self.after.starts_with(' ')) {
            (true, _) => Tightness::Any,
            (_, true) => Tightness::Application,
            _ => Tightness::Atom,
        }
    }

    /// That of the filled sketch.
    fn tightness(self) -> Tightness {
        match (self.before, self.after) {
            (before, _) if before.starts_with('[') => Tightness::Atom,
            ("", after) if !after.starts_with(' ') => Tightness::Atom,
            (before, _) if before.is_empty() || before.contains(" = ") => Tightness::Any,
            _ => Tightness::Application,
        }
    }

    /// What goes before and after a term that is so `tight`.
    fn sides(self, tight: Tightness) -> [String; 2] {
        let [open, close] = if tight > self.room() { ["(", ")"] } else { [""; 2] };
        [format!("{}{open}", self.before), format!("{close}{}", self.after)]
    }

    /// The sketch with `text` in its hole.
    pub fn filled(self, text: &str, tight: Tightness) -> String {
        let [before, after] = self.sides(tight);
        format!("{before}{text}{after}")
    }

    /// The edits that put it around `span`, which is so `tight` and stands where there is this
    /// `room`.
    pub fn edits(self, span: Span, tight: Tightness, room: Tightness) -> [Edit; 2] {
        let [open, close] = if self.tightness() > room { ["(", ")"] } else { [""; 2] };
        let [before, after] = self.sides(tight);
        [Edit::before(span, format!("{open}{before}")), Edit::after(span, after + close)]
    }
}
