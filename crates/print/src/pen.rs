//! Writes words and names.

use sealc_grammar::{Spelling, is_name};
use sealc_ir::Word;
use sealc_layout::Lines;

use crate::short_names::ShortNames;

pub(crate) struct Pen {
    pub lines: Lines,
    pub spelling: Spelling,
    /// Present where the text is only talked about, and need not read back.
    pub short_names: Option<ShortNames>,
}

impl Pen {
    pub fn new(spelling: Spelling) -> Pen {
        Pen { lines: Lines::default(), spelling, short_names: None }
    }

    pub fn is_like_name(&self, word: Word) -> bool {
        is_name(self.spelling.of(word))
    }

    pub fn word(&mut self, word: Word) {
        self.lines.text(self.spelling.of(word));
    }

    pub fn name(&mut self, name: &str) {
        match &mut self.short_names {
            Some(short_names) => self.lines.text(&short_names.shorten(name)),
            None => self.lines.text(name),
        }
    }
}
