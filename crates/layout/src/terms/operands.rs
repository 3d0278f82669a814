//! The terms that are made of operands: parentheses, tuples, prefix forms and applications.

use sealc_grammar::{Expr, Token};
use sealc_ir::{Notation, Op};

use super::{Argument, Chain, Closer, Tail, TermWriter};
use crate::page::Writing;
use crate::{Break, Glance, Terms};

/// A long chain `f (g (h …))` is indented step by step for this many links. The rest fill lines.
const LONGEST_STAIR: u8 = 6;

impl<P: Terms> TermWriter<'_, P> {
    /// `(e)`
    pub(super) fn parenthesised(&mut self, inner: P::Term, chain: Chain) -> Tail<P> {
        if self.page.glance(inner) == Glance::Pair {
            self.group();
        }
        self.page.token(Token::Open);
        self.closers.push(Closer::Parenthesis);
        Some((inner, chain))
    }

    /// `(e : t)`. An injection shares the group of its ascription.
    pub(super) fn ascribed(&mut self, inner: P::Term, ty: P::Annotation, chain: Chain) {
        self.page.open();
        self.page.token(Token::Open);
        if let Expr::Inject(side, value) = self.page.expr(inner) {
            let outer = self.closers.len();
            self.begin(inner);
            self.page.token(side.pick([Token::Inl, Token::Inr]));
            let operand = self.last_operand(value, chain);
            self.finish(operand);
            self.close_down_to(outer);
        } else {
            self.term(inner);
        }
        self.ascription(ty, 1);
        self.closing_parenthesis();
        self.page.close();
    }

    /// `a, b`
    pub(super) fn pair(&mut self, first: P::Term, rest: P::Term) -> Tail<P> {
        self.term(first);
        self.page.token(Token::Comma);
        self.page.space(Break::Fill, 1);
        Some((rest, Chain::default()))
    }

    /// `fst e`
    pub(super) fn prefixed(&mut self, token: Token, operand: P::Term, chain: Chain) -> Tail<P> {
        self.link(chain);
        self.page.token(token);
        self.last_operand(operand, chain)
    }

    /// `[e]_l`, `e^l` or `eta[l] e`
    pub(super) fn unary(
        &mut self,
        op: Op,
        level: P::Name,
        operand: P::Term,
        chain: Chain,
    ) -> Tail<P> {
        match self.page.notation(op) {
            Notation::Brackets => {
                self.page.token(Token::OpenBracket);
                self.term(operand);
                self.page.closing_label(level);
                None
            }
            Notation::Postfix(word) => {
                self.term(operand);
                self.page.postfix(word, level);
                None
            }
            _ => {
                self.link(chain);
                self.page.label(op, [level]);
                self.last_operand(operand, chain)
            }
        }
    }

    /// `f a`, which is a link of a chain if `f` is a name.
    pub(super) fn application(
        &mut self,
        function: P::Term,
        argument: P::Term,
        chain: Chain,
    ) -> Tail<P> {
        if self.page.glance(function) != Glance::Name {
            return self.spine(function, Argument::Term(argument));
        }
        self.link(chain);
        self.term(function);
        self.last_operand(argument, chain)
    }

    /// `f a [t] b`, as one group.
    pub(super) fn spine(&mut self, mut function: P::Term, last: Argument<P>) -> Tail<P> {
        self.group();
        let outer = self.arguments.len();
        loop {
            let (inner, argument) = match self.page.expr(function) {
                Expr::App(inner, argument) => (inner, Argument::Term(argument)),
                Expr::Instance(_, inner, ty) => (inner, Argument::Type(ty)),
                _ => break,
            };
            self.arguments.push((argument, self.closers.len()));
            self.begin(function);
            function = inner;
        }
        self.term(function);
        while self.arguments.len() > outer
            && let Some((argument, closers)) = self.arguments.pop()
        {
            self.argument(argument);
            self.close_down_to(closers);
        }
        if let Argument::Term(operand) = last {
            return self.last_operand(operand, Chain::default());
        }
        self.argument(last);
        None
    }

    fn argument(&mut self, argument: Argument<P>) {
        self.page.space(Break::Fill, 2);
        match argument {
            Argument::Term(term) => self.term(term),
            Argument::Type(ty) => {
                self.page.token(Token::OpenBracket);
                self.page.annotation(ty);
                self.page.token(Token::CloseBracket);
            }
        }
    }

    /// Starts a term with one operand.
    pub(super) fn link(&mut self, Chain(links): Chain) {
        if links < LONGEST_STAIR {
            self.group();
        }
    }

    /// The space before the operand that ends a term. A lambda starts on the same line if it can.
    pub(super) fn last_operand(&mut self, operand: P::Term, Chain(links): Chain) -> Tail<P> {
        let is_lambda = self.page.glance(operand) == Glance::Lambda;
        self.page.space(if is_lambda { Break::Hug } else { Break::Fill }, 2);
        Some((operand, Chain(links.saturating_add(1))))
    }
}
