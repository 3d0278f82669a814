//! A sketch is program text with a placeholder, such as `eta[H] …`. This module fills one in, and
//! adds parentheses where they are needed.

use sealc_ir::{Edit, PLACEHOLDER, Span};

/// The precedence of a term, tightest first: `x` is an atom, `f x` is an application, and `\x. x`
/// is neither. A term needs parentheses if it is looser than its position allows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Precedence {
    Atom,
    Application,
    Any,
}

/// The text of a term or type, split at its placeholder.
#[derive(Clone, Copy)]
pub(super) struct Sketch<'s> {
    before: &'s str,
    after: &'s str,
}

impl<'s> Sketch<'s> {
    /// Splits `text` at `placeholder`, or returns `None` if it has none.
    pub fn around(placeholder: &str, text: &'s str) -> Option<Self> {
        text.split_once(placeholder).map(|(before, after)| Sketch { before, after })
    }

    pub fn new(text: &'s str) -> Option<Self> {
        Sketch::around(PLACEHOLDER, text)
    }

    /// Returns the loosest precedence that may replace the placeholder without parentheses.
    pub fn allowed(self) -> Precedence {
        let (before, after) = (self.before.trim_end(), self.after.trim_start());
        let opens = before.ends_with(['(', '[', '=', '.']) || before.ends_with(" in");
        let closes = after.is_empty() || after.starts_with([')', ']']) || after.starts_with("in ");
        match (opens && closes, before.is_empty() && self.after.starts_with(' ')) {
            (true, _) => Precedence::Any,
            (_, true) => Precedence::Application,
            _ => Precedence::Atom,
        }
    }

    /// Returns the precedence of the whole sketch once it is filled in.
    fn precedence(self) -> Precedence {
        match (self.before, self.after) {
            (before, _) if before.starts_with('[') => Precedence::Atom,
            ("", after) if !after.starts_with(' ') => Precedence::Atom,
            (before, _) if before.is_empty() || before.contains(" = ") => Precedence::Any,
            _ => Precedence::Application,
        }
    }

    /// Returns the text that goes before and after a term of precedence `inner`.
    fn sides(self, inner: Precedence) -> [String; 2] {
        let [open, close] = if inner > self.allowed() { ["(", ")"] } else { [""; 2] };
        [format!("{}{open}", self.before), format!("{close}{}", self.after)]
    }

    /// Replaces the placeholder by `text`, whose precedence is `inner`.
    pub fn filled(self, text: &str, inner: Precedence) -> String {
        let [before, after] = self.sides(inner);
        format!("{before}{text}{after}")
    }

    /// Returns the edits that wrap the sketch around the term at `span`. That term has precedence
    /// `inner`, and its position allows precedence `allowed`.
    pub fn edits(self, span: Span, inner: Precedence, allowed: Precedence) -> [Edit; 2] {
        let [open, close] = if self.precedence() > allowed { ["(", ")"] } else { [""; 2] };
        let [before, after] = self.sides(inner);
        [Edit::before(span, format!("{open}{before}")), Edit::after(span, after + close)]
    }
}
