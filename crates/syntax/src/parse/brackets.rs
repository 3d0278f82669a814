//! Tells the arguments in `f[a]` from the sealed operand in `f [a]_l`, which only the end shows.

use rustc_hash::FxHashSet;

/// The opening brackets that have been followed to their ends. Each byte is looked at once.
#[derive(Clone, Default)]
pub(super) struct Brackets {
    /// The end of the last outermost one.
    end: usize,
    /// Those that end in a `]` with no `_` after it.
    unlabelled: FxHashSet<usize>,
    open: Vec<usize>,
}

impl Brackets {
    /// Whether the bracket at `start` ends without a label.
    pub fn is_unlabelled(&mut self, text: &str, start: usize) -> bool {
        if start >= self.end {
            self.follow(text.as_bytes(), start);
        }
        self.unlabelled.contains(&start)
    }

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
