//! Parses levels: their names and joins, and the chains of a `levels` line.

use sealc_grammar::Token;
use sealc_ir::sugar::Link;
use sealc_ir::{Span, Symbol, descend};

use super::{Parse, Parser};
use crate::ast::Name;

impl Parser<'_> {
    pub(super) fn level_name(&mut self) -> Parse<Name> {
        match (self.token, self.symbol) {
            (Token::Name | Token::Extremum, symbol) if symbol != Symbol::WILDCARD => {
                Ok(Name { symbol, span: self.advance() })
            }
            _ => self.stand_in(self.unexpected("a level name")),
        }
    }

    /// Parses `l`, `(l)` or `(l + m)`.
    pub(super) fn level(&mut self) -> Parse<Name> {
        if self.token != Token::Open {
            return self.level_name();
        }
        let (start, mut operands) = (self.span, Vec::new());
        self.level_operand(&mut operands)?;
        Ok(self.join(operands, start))
    }

    /// Reads a level between brackets, where a join `l + m` needs no parentheses.
    #[inline]
    pub(super) fn enclosed_level(&mut self) -> Parse<Name> {
        let first = self.level()?;
        if !self.at_join() {
            return Ok(first);
        }
        let mut operands = self.ast.joins.remove(&first.span).unwrap_or_else(|| vec![first]);
        self.further_operands(&mut operands)?;
        Ok(self.join(operands, first.span))
    }

    fn at_join(&self) -> bool {
        matches!(self.token, Token::Plus | Token::Join)
    }

    /// Parses one name, or a join in parentheses, and adds the names to `operands`.
    fn level_operand(&mut self, operands: &mut Vec<Name>) -> Parse<()> {
        if self.token != Token::Open {
            return self.level_name().map(|name| operands.push(name));
        }
        self.enclosed([Token::Open, Token::Close], |this| {
            descend(|| this.level_operand(operands))?;
            this.further_operands(operands)
        })
    }

    fn further_operands(&mut self, operands: &mut Vec<Name>) -> Parse<()> {
        while self.at_join() {
            self.advance();
            self.level_operand(operands)?;
        }
        Ok(())
    }

    /// Records the join of `operands` in the tree, and returns the name `_` that stands for it.
    fn join(&mut self, operands: Vec<Name>, start: Span) -> Name {
        let span = self.since(start);
        self.ast.joins.insert(span, operands);
        Name { symbol: Symbol::WILDCARD, span }
    }

    /// Parses `[l]`.
    pub(super) fn bracketed_level(&mut self) -> Parse<Name> {
        self.expect(Token::OpenBracket)?;
        let level = self.enclosed_level()?;
        self.expect(Token::CloseBracket)?;
        Ok(level)
    }

    /// Parses `]_l`.
    pub(super) fn closing_level(&mut self) -> Parse<Name> {
        self.expect(Token::CloseLabel)?;
        self.level()
    }

    /// Parses `l < m < n`.
    pub(super) fn chain(&mut self) -> Parse<Vec<Name>> {
        self.separated(Token::Less, Self::level_name)
    }

    /// Parses one element of a chain: `l`, `powerset {l, m}` or `(l < m) * (n < o)`.
    pub(super) fn link(&mut self) -> Parse<Link<Name>> {
        if self.token == Token::Open {
            let factors = self.separated(Token::Star, |this| {
                this.enclosed([Token::Open, Token::Close], Self::chain)
            })?;
            return if factors.len() > 1 {
                Ok(Link::Product(factors))
            } else {
                Err(self.missing(Token::Star))
            };
        }
        let name = self.level_name()?;
        if self.token != Token::OpenBrace || &self.names[name.symbol] != "powerset" {
            return Ok(Link::Level(name));
        }
        let members = |this: &mut Self| this.separated(Token::Comma, Self::level_name);
        self.enclosed([Token::OpenBrace, Token::CloseBrace], members).map(Link::Powerset)
    }
}
