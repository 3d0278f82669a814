//! Keeps what precedes a syntax error in the body of a definition, so that an editor can work there.
//!
//! At the first error the parser acts as if the text ended, and supplies whatever the open forms
//! still lack. So `let y = x in (f y,` is read as `let y = x in (f y, _)`. The definition is
//! rejected all the same, with that first error.

use sealc_grammar::Token;
use sealc_ir::{Diagnostic, Span, Symbol};

use super::{Parse, Parser};
use crate::ast::{Expr, ExprId, Name};

/// What the parser does about a syntax error.
#[derive(Clone, Default)]
pub(super) enum Recovery {
    /// It gives up the declaration, as it does everywhere but in the body of a definition.
    #[default]
    GiveUp,
    /// It will close the open forms.
    Ready,
    /// It has met `error` at `token`, and is closing the open forms.
    Closing { error: Box<Diagnostic>, token: Token },
}

impl Parser<'_> {
    /// Parses the body of a definition. After a syntax error it returns that too, and stays at the
    /// token that it could not read.
    pub(super) fn definition_body(&mut self) -> Parse<(ExprId, Option<Box<Diagnostic>>)> {
        self.recovery = Recovery::Ready;
        let body = self.term();
        let Recovery::Closing { error, token } = std::mem::take(&mut self.recovery) else {
            return Ok((body?, None));
        };
        self.token = token;
        Ok((body?, Some(error)))
    }

    /// Returns a nameless stand-in for the piece of syntax whose absence `error` reports, or fails
    /// with `error` outside the body of a definition.
    pub(super) fn stand_in(&mut self, error: Box<Diagnostic>) -> Parse<Name> {
        match self.recovery {
            Recovery::GiveUp => return Err(error),
            Recovery::Ready => {
                let token = std::mem::replace(&mut self.token, Token::End);
                self.recovery = Recovery::Closing { error, token };
            }
            Recovery::Closing { .. } => {}
        }
        let end = self.previous.end;
        Ok(Name { symbol: Symbol::WILDCARD, span: Span { start: end, end } })
    }

    /// Returns a hole in place of the term that has this `error`.
    pub(super) fn missing_term(&mut self, error: Box<Diagnostic>) -> Parse<ExprId> {
        let name = self.stand_in(error)?;
        Ok(self.ast.exprs.push((Expr::Hole(name), name.span)))
    }
}
