//! Parses numbers and infix operators.

use std::num::IntErrorKind;

use sealc_grammar::{Precedence, has_infix, infix_of, infix_word};
use sealc_ir::sugar::{Infix, Radix};
use sealc_ir::{Code, Diagnostic, Span};

use super::{Parse, Parser};
use crate::ast::{Expr, ExprId};

impl Parser<'_> {
    /// Parses a number, such as `42`, `0xFF` or `1_000`.
    pub(super) fn number(&mut self) -> Parse<ExprId> {
        let (text, span) = (self.lexer.slice(), self.span);
        let (digits, radix, base) = match text.strip_prefix("0x") {
            Some(digits) => (digits, Radix::Hexadecimal, 16),
            None => (text, Radix::Decimal, 10),
        };
        let value = u128::from_str_radix(&digits.replace('_', ""), base).map_err(|error| {
            match error.kind() {
                IntErrorKind::PosOverflow => {
                    Diagnostic::error(Code::BadNumber, "this number has more than 128 bits")
                        .with_label(span, "it does not fit `u128`, the widest type")
                }
                _ => Diagnostic::error(
                    Code::Syntax,
                    format!("`{text}` is neither a number nor a name"),
                )
                .with_label(span, "here")
                .with_help(
                    "a number is written `42` or `0xFF`, and a name does not start with a digit",
                ),
            }
        })?;
        self.advance();
        let id = self.sugared(Expr::Number, span);
        self.ast.numbers[id] = Some((value, radix));
        Ok(id)
    }

    /// The infix operator that the current token is, if the calculus has that operator.
    #[inline]
    pub(super) fn infix(&self) -> Option<Infix> {
        infix_of(self.token, &self.lexer).filter(|&it| has_infix(self.dialect, it))
    }

    /// Parses the operators after `left` that bind more tightly than `above`, by precedence
    /// climbing. The last operand may be a block, such as an `if` or a `let`.
    pub(super) fn operators(
        &mut self,
        mut left: ExprId,
        above: Option<Precedence>,
    ) -> Parse<ExprId> {
        let mut comparison: Option<Span> = None;
        while let Some(infix) = self.infix().filter(|&it| Some(Precedence::of(it)) > above) {
            let (precedence, symbol) = (Precedence::of(infix), self.advance());
            if precedence == Precedence::Comparison
                && let Some(first) = comparison.replace(symbol)
            {
                return Err(chained(infix, [first, symbol]).into());
            }
            let right = if self.at_block() {
                self.last_term()?
            } else {
                let operand = self.application()?;
                self.operators(operand, Some(precedence))?
            };
            left = self.expr(Expr::Infix(infix, [left, right]), self.ast.exprs[left].1);
        }
        Ok(left)
    }
}

fn chained(infix: Infix, [first, second]: [Span; 2]) -> Diagnostic {
    let symbol = infix_word(infix).ascii;
    Diagnostic::error(Code::Syntax, "comparisons do not chain")
        .with_label(second, "this is the second")
        .with_label(first, "after this one")
        .with_help(format!(
            "join two comparisons with `&&`, as in `… b && b {symbol} c`, or put one in parentheses"
        ))
}
