//! Parses variants and records: their declarations, and the braces of a record.

use sealc_grammar::{FirstBar, Token};
use sealc_ir::{Form, Piece, Pieces};

use super::{Parse, Parser};
use crate::ast::{Body, Expr, ExprId};

const BRACES: [Token; 2] = [Token::OpenBrace, Token::CloseBrace];

impl Parser<'_> {
    /// Parses what follows the `=` of a `type` declaration.
    pub(super) fn body(&mut self) -> Parse<Body> {
        if self.token == Token::OpenBrace {
            let field = |this: &mut Self| {
                let name = this.name()?;
                this.expect(Token::Colon)?;
                Ok((name, this.ty()?))
            };
            return self
                .enclosed(BRACES, |this| this.separated(Token::Comma, field))
                .map(Body::Record);
        }
        let bar = self.first_bar();
        let is_constructor =
            self.token == Token::Name && matches!(self.following(), Token::Bar | Token::Of);
        if bar == FirstBar::Omitted && !is_constructor {
            return self.ty().map(Body::Type);
        }
        let constructor = |this: &mut Self| {
            Ok((this.name()?, this.eat(Token::Of).then(|| this.ty()).transpose()?))
        };
        Ok(Body::Variant(bar, self.separated(Token::Bar, constructor)?))
    }

    pub(super) fn first_bar(&mut self) -> FirstBar {
        if self.eat(Token::Bar) { FirstBar::Written } else { FirstBar::Omitted }
    }

    /// Parses a record `{x = a, y}`, where `value` parses what follows each `=`.
    pub(super) fn record(&mut self, value: fn(&mut Self) -> Parse<ExprId>) -> Parse<ExprId> {
        let field = |this: &mut Self| {
            Ok((this.name()?, this.eat(Token::Equals).then(|| value(this)).transpose()?))
        };
        let start = self.span;
        let fields = self.enclosed(BRACES, |this| this.separated(Token::Comma, field))?;
        let id = self.sugared(Expr::Record, start);
        self.ast.fields[id] = fields;
        Ok(id)
    }

    /// Whether a field access `.x` is next. If an own form of the calculus has a dot after a term,
    /// then a field access must have no space on either side of its dot.
    pub(super) fn at_field(&self) -> bool {
        let mut lexer = self.lexer.clone();
        let has_name = self.token == Token::Dot && lexer.read() == Token::Name;
        let touches =
            self.previous.end == self.span.start && lexer.span().start == self.span.end as usize;
        let has_dot_after_term = |(_, form): (_, Form)| {
            let is_dot = |it: &Piece| matches!(it, Piece::Word(word) if word.ascii == ".");
            Pieces::of(form.notation)
                .rest()
                .array_windows()
                .any(|[before, it]| is_dot(it) && *before != Piece::Variable)
        };
        has_name && (touches || !self.dialect.forms().any(has_dot_after_term))
    }
}
