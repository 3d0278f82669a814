//! The terms that extend as far right as they can: abstractions, bindings and cases.

use sealc_grammar::{Expr, FirstBar, Param, Run, Token};
use sealc_ir::Op;

use super::{ChainDepth, Tail, TermWriter};
use crate::page::PageExt;
use crate::{Break, Terms};

impl<P: Terms> TermWriter<'_, P> {
    /// Lays out consecutive lambdas, `\x y. \z : t. body`, as one group.
    pub(super) fn lambdas(
        &mut self,
        first: Param<P::Term, P::Annotation, P::Name>,
        mut body: P::Term,
    ) -> Tail<P> {
        self.group();
        self.page.token(Token::Lambda);
        self.param(first);
        while let Expr::Lam(run, param, inner) = self.page.expr(body) {
            if run == Run::Starts {
                self.page.token(Token::Dot);
                self.page.space(Break::Fill, 0);
                self.begin(body);
                self.page.token(Token::Lambda);
            } else {
                self.page.space(Break::Fill, 2);
                self.begin(body);
            }
            self.param(param);
            body = inner;
        }
        self.page.token(Token::Dot);
        self.indented(body)
    }

    /// Lays out `/\a b. body`.
    pub(super) fn generics(&mut self, op: Op, first: P::Name, mut body: P::Term) {
        self.group();
        self.page.type_binder(op, Break::Fill, first);
        let mut count = 1;
        while let Expr::Generic(Run::Continues, _, variable, inner) = self.page.expr(body) {
            self.page.space(Break::Fill, 2);
            self.begin(body);
            self.page.name(variable);
            (body, count) = (inner, count + 1);
        }
        self.page.token(Token::Dot);
        self.page.space(Break::Line, 2);
        self.term(body);
        (0..count).for_each(|_| self.page.leave_type_variable());
    }

    /// Lays out `let x = a in bind y = b in body`, on one line or with a line for each binding.
    pub(super) fn bindings(&mut self, mut term: P::Term) -> Tail<P> {
        self.group();
        let mut is_first = true;
        loop {
            let expr = self.page.expr(term);
            if !matches!(expr, Expr::Let(..))
                && !matches!(expr, Expr::Phrase(op, _) if self.is_binding(op))
            {
                break;
            }
            if !std::mem::take(&mut is_first) {
                self.begin(term);
            }
            self.page.open();
            let body = match expr {
                Expr::Let(op, param, value, body) => {
                    self.page.word(op.map_or(Token::Let.word(), |op| self.page.own_word(op)));
                    self.page.blank();
                    self.param(param);
                    self.page.spaced(Token::Equals);
                    self.page.space(Break::Line, 2);
                    self.term(value);
                    self.page.closing_word(Token::In.word());
                    Some(body)
                }
                Expr::Phrase(op, phrase) => self.pieces(op, phrase),
                _ => None,
            };
            self.page.close();
            self.page.space(Break::Line, 0);
            term = body?;
        }
        Some((term, ChainDepth::default()))
    }

    /// Lays out `if a then b else if c then d else e`, with each `else` under the first `if`.
    pub(super) fn conditionals(
        &mut self,
        mut condition: P::Term,
        [mut yes, mut no]: [P::Term; 2],
    ) -> Tail<P> {
        self.group();
        loop {
            self.page.open();
            self.page.token(Token::If);
            self.page.blank();
            self.term(condition);
            // A comment after the condition must not force a break between `then` and its branch.
            if self.page.write_comments(Break::Line, 0) {
                self.page.close();
                self.page.open();
            } else {
                self.page.blank();
            }
            self.page.token(Token::Then);
            self.page.space(Break::Line, 2);
            self.term(yes);
            self.page.close();
            self.page.space(Break::Line, 0);
            let Expr::If(next, branches) = self.page.expr(no) else { break };
            self.page.token(Token::Else);
            // After a comment, the next `if` starts a nested chain instead of continuing this one.
            if self.page.write_comments(Break::Line, 2) {
                return Some((no, ChainDepth::default()));
            }
            self.page.blank();
            self.begin(no);
            (condition, [yes, no]) = (next, branches);
        }
        self.group();
        self.page.token(Token::Else);
        self.indented(no)
    }

    /// Lays out `case e of inl x => a | inr y => b`.
    pub(super) fn case(
        &mut self,
        scrutinee: P::Term,
        bar: FirstBar,
        arms: [(P::Name, P::Term); 2],
    ) -> Tail<P> {
        let [(x, left), (y, right)] = arms;
        self.group();
        self.case_head(scrutinee, bar);
        self.page.open();
        self.pattern(Token::Inl, x);
        self.page.space(Break::Line, 2);
        self.term(left);
        self.page.close();
        self.bar();
        self.group();
        self.pattern(Token::Inr, y);
        self.indented(right)
    }

    /// Writes `case e of`, and the break and any `|` before the first arm.
    pub(super) fn case_head(&mut self, scrutinee: P::Term, bar: FirstBar) {
        self.page.token(Token::Case);
        self.page.blank();
        self.term(scrutinee);
        self.page.closing_word(Token::Of.word());
        match bar {
            FirstBar::Written => self.bar(),
            FirstBar::Omitted => self.page.space(Break::Line, 2),
        }
    }

    pub(super) fn bar(&mut self) {
        self.page.space(Break::Line, 0);
        self.page.token(Token::Bar);
        self.page.blank();
    }

    /// Writes `inl x =>` or `inr x =>`.
    fn pattern(&mut self, injection: Token, name: P::Name) {
        self.page.token(injection);
        self.page.blank();
        self.page.name(name);
        self.page.spaced(Token::FatArrow);
    }

    /// Makes `term` the tail, on an indented line of its own unless the whole group fits on one.
    pub(super) fn indented(&mut self, term: P::Term) -> Tail<P> {
        self.page.space(Break::Line, 2);
        Some((term, ChainDepth::default()))
    }
}
