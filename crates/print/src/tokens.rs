//! Writes keywords, names and levels, in ASCII or Unicode.

use sealc_grammar::{Spelling, Token, is_name};
use sealc_ir::{Level, Module, Word, sugar};
use sealc_layout::Lines;

use crate::short_names::ShortNames;
use crate::type_scope::TypeScope;

/// The symbol between the operands of a join.
pub const JOIN: Word = Word::new("+").or("⊔");

/// Whether the text around a level already delimits it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Enclosure {
    /// Brackets or words delimit the level, as in `T[A + B]`.
    Present,
    /// Nothing delimits the level, so a join needs parentheses, as in `e^(A + B)`.
    Absent,
}

/// The output buffer, with the settings that decide how a token is spelled.
pub(crate) struct TokenWriter {
    pub lines: Lines,
    pub spelling: Spelling,
    /// If present, shortens very long names. The text is then only for people, and may not read
    /// back.
    pub short_names: Option<ShortNames>,
}

impl TokenWriter {
    pub fn new(spelling: Spelling) -> TokenWriter {
        TokenWriter { lines: Lines::default(), spelling, short_names: None }
    }

    pub fn is_like_name(&self, word: Word) -> bool {
        is_name(self.spelling.of(word))
    }

    pub fn word(&mut self, word: Word) {
        self.lines.text(self.spelling.of(word));
    }

    /// Writes `level` as the program does: by its name, or as a join.
    pub fn level(&mut self, module: &Module, scope: &TypeScope, level: Level, around: Enclosure) {
        let Some(operands) = sugar(module).shared.joins.operands(&module.levels, level) else {
            return self.name(scope.level(module, level));
        };
        if around == Enclosure::Absent {
            self.word(Token::Open.word());
        }
        for (index, &operand) in operands.iter().enumerate() {
            if index > 0 {
                self.lines.text(&format!(" {} ", self.spelling.of(JOIN)));
            }
            self.name(scope.level(module, operand));
        }
        if around == Enclosure::Absent {
            self.word(Token::Close.word());
        }
    }

    pub fn name(&mut self, name: &str) {
        match &mut self.short_names {
            Some(short_names) => self.lines.text(&short_names.shorten(name)),
            None => self.lines.text(name),
        }
    }
}
