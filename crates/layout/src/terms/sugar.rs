//! The layout of numbers, operators, constructors, records and arms with patterns.

use sealc_grammar::{Expr, FirstBar, Precedence, Token, infix_word};
use sealc_ir::sugar::Infix;

use super::{ChainDepth, Tail, TermWriter};
use crate::page::PageExt;
use crate::{Break, Terms};

impl<P: Terms> TermWriter<'_, P> {
    /// Lays out a number. Opening a group first writes any comments before it.
    pub(super) fn number(&mut self, number: P::Term) {
        self.page.open();
        self.page.write_number(number);
        self.page.close();
    }

    /// Lays out `a + b - c`. Operators of one precedence form one group, and a line breaks after an
    /// operator.
    pub(super) fn operators(&mut self, last: Infix, [mut left, right]: [P::Term; 2]) -> Tail<P> {
        self.group();
        let mut earlier = Vec::new();
        while let Expr::Infix(infix, [first, second]) = self.page.expr(left)
            && Precedence::of(infix) == Precedence::of(last)
        {
            earlier.push((infix, second, self.closers.len()));
            self.begin(left);
            left = first;
        }
        self.term(left);
        for (infix, operand, closers) in earlier.into_iter().rev() {
            self.operator(infix);
            self.term(operand);
            self.close_down_to(closers);
        }
        self.operator(last);
        Some((right, ChainDepth::default()))
    }

    fn operator(&mut self, infix: Infix) {
        self.page.blank();
        self.page.word(infix_word(infix));
        self.page.space(Break::Fill, 2);
    }

    /// Lays out `C e` like an application, since the parser reads it as one.
    pub(super) fn constructor(
        &mut self,
        name: P::Name,
        payload: P::Term,
        depth: ChainDepth,
    ) -> Tail<P> {
        self.open_chain_group(depth);
        self.page.name(name);
        self.last_operand(payload, depth)
    }

    /// Lays out `{x = a, y}`.
    pub(super) fn record(&mut self, record: P::Term) {
        self.page.open();
        self.page.token(Token::OpenBrace);
        for (index, (name, value)) in self.page.fields(record).into_iter().enumerate() {
            if index > 0 {
                self.page.token(Token::Comma);
                self.page.space(Break::Line, 1);
            }
            self.page.open();
            self.page.name(name);
            if let Some(value) = value {
                self.page.spaced(Token::Equals);
                self.page.space(Break::Line, 2);
                self.term(value);
            }
            self.page.close();
        }
        self.page.token(Token::CloseBrace);
        self.page.close();
    }

    /// Lays out `e.x`.
    pub(super) fn field(&mut self, record: P::Term, name: P::Name) {
        self.term(record);
        self.page.token(Token::Dot);
        self.page.name(name);
    }

    /// Lays out `f[l, t]`.
    pub(super) fn specialized(&mut self, name: P::Name, specialized: P::Term) {
        self.page.name(name);
        let arguments = self.page.arguments(specialized);
        self.page.commas([Token::OpenBracket, Token::CloseBracket], arguments, P::annotation);
    }

    /// Lays out `case e of p => a | q => b | …`.
    pub(super) fn arms(&mut self, scrutinee: P::Term, bar: FirstBar, case: P::Term) -> Tail<P> {
        self.group();
        self.case_head(scrutinee, bar);
        let mut arms = self.page.arms(case);
        let [last_pattern, last_body] = arms.pop()?;
        for [pattern, body] in arms {
            self.page.open();
            self.term(pattern);
            self.page.spaced(Token::FatArrow);
            self.page.space(Break::Line, 2);
            self.term(body);
            self.page.close();
            self.bar();
        }
        self.group();
        self.term(last_pattern);
        self.page.spaced(Token::FatArrow);
        self.indented(last_body)
    }
}
