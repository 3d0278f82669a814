//! Parses levels, and the indices of a judgement.

use super::cursor::{Parser, error};
use super::lexer::Kind;
use crate::Result;
use crate::ast::{Level, LevelNode};

impl Parser<'_, 'static> {
    /// Parses a level with any joins and meets. A meet binds more tightly than a join.
    pub fn level(&mut self) -> Result<Level> {
        self.nested(|this| {
            this.chain(["+", "⊔"], LevelNode::Join, |this| {
                this.chain(["&", "⊓"], LevelNode::Meet, Self::level_atom)
            })
        })
    }

    /// Parses a left-associative chain of `operand`s. `operator` holds the operator's two
    /// spellings.
    fn chain(
        &mut self,
        operator: [&str; 2],
        node: fn(Box<[Level; 2]>) -> LevelNode,
        operand: fn(&mut Self) -> Result<Level>,
    ) -> Result<Level> {
        let (start, mut left) = (self.peek().span, operand(self)?);
        while operator.iter().any(|spelling| self.eat(spelling)) {
            self.deepen()?;
            let right = self.nested(operand)?;
            left = self.spanned_from(start, node(Box::new([left, right])));
        }
        Ok(left)
    }

    /// Parses an atomic or parenthesised level, such as may follow `]_` or `^`.
    pub(super) fn level_atom(&mut self) -> Result<Level> {
        let token = self.peek();
        let node = match (token.kind, token.text) {
            (_, "bot" | "⊥") => LevelNode::Least,
            (_, "top" | "⊤") => LevelNode::Greatest,
            (Kind::Name, name) => LevelNode::Name(name),
            (Kind::Number, digits) => match digits.parse() {
                Ok(number) => LevelNode::Number(number),
                Err(_) => return Err(error(token.span, "this is no number below 2^32")),
            },
            (_, "(") => {
                self.advance();
                let inner = self.level()?;
                return self.expect(")").map(|()| inner);
            }
            _ => return Err(self.unexpected("a level")),
        };
        self.advance();
        Ok(self.spanned_from(token.span, node))
    }

    /// Parses `[l, m, …]` with exactly `count` levels. Reads nothing if `count` is zero.
    pub(super) fn levels(&mut self, count: usize) -> Result<Vec<Level>> {
        let mut levels = Vec::new();
        for place in 0..count {
            self.expect(if place == 0 { "[" } else { "," })?;
            levels.push(self.level()?);
        }
        if count > 0 {
            self.expect("]")?;
        }
        Ok(levels)
    }
}
