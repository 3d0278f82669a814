//! Looks ahead to tell the arguments in `f[a]` from the sealed operand in `f [a]_l`. They differ
//! only at the closing bracket.

use rustc_hash::FxHashSet;

/// A cache of how square brackets close, so that the look-ahead visits each byte only once.
#[derive(Clone, Default)]
pub(super) struct Brackets {
    /// The offset up to which the text has been scanned.
    end: usize,
    /// The offsets of the opening brackets whose `]` has no `_` after it.
    unlabelled: FxHashSet<usize>,
    open: Vec<usize>,
}

impl Brackets {
    /// Whether the bracket that opens at `start` closes with a plain `]`, and not with `]_`.
    pub fn is_unlabelled(&mut self, text: &str, start: usize) -> bool {
        if start >= self.end {
            self.follow(text.as_bytes(), start);
        }
        self.unlabelled.contains(&start)
    }

    /// Scans from the bracket at `start` to its match, and records how each bracket inside closes.
    fn follow(&mut self, bytes: &[u8], start: usize) {
        self.end = start;
        while let Some(distance) =
            bytes[self.end..].iter().position(|it| matches!(it, b'[' | b']' | b'-'))
        {
            let at = self.end + distance;
            self.end = at + 1;
            match bytes[at..] {
                [b'[', ..] => self.open.push(at),
                [b']', b'_', ..] => _ = self.open.pop(),
                [b']', ..] => self.unlabelled.extend(self.open.pop()),
                [b'-', b'-', ..] => {
                    self.end +=
                        bytes[at + 1..].iter().take_while(|it| !b"\r\n".contains(it)).count()
                }
                _ => {}
            }
            if self.open.is_empty() {
                return;
            }
        }
        self.end = bytes.len();
    }
}
