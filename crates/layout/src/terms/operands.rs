//! The terms that are made of operands: parentheses, tuples, prefix forms and applications.

use sealc_grammar::{Expr, Token};
use sealc_ir::{Notation, Op};

use super::{Argument, ChainDepth, Closer, Tail, TermWriter};
use crate::page::PageExt;
use crate::{Break, TermKind, Terms};

/// A long chain `f (g (h …))` is indented step by step down to this depth. Deeper applications
/// share one group, and fill its lines.
const MAX_INDENTED_DEPTH: u8 = 6;

impl<P: Terms> TermWriter<'_, P> {
    /// Lays out `(e)`.
    pub(super) fn parenthesised(&mut self, inner: P::Term, depth: ChainDepth) -> Tail<P> {
        if self.page.kind(inner) == TermKind::Pair {
            self.group();
        }
        self.page.token(Token::Open);
        self.closers.push(Closer::Parenthesis);
        Some((inner, depth))
    }

    /// Lays out `(e : t)`. An injection shares the group of its ascription.
    pub(super) fn ascribed(&mut self, inner: P::Term, ty: P::Annotation, depth: ChainDepth) {
        self.page.open();
        self.page.token(Token::Open);
        if let Expr::Inject(side, value) = self.page.expr(inner) {
            let outer = self.closers.len();
            self.begin(inner);
            self.page.token(side.pick([Token::Inl, Token::Inr]));
            let operand = self.last_operand(value, depth);
            self.finish(operand);
            self.close_down_to(outer);
        } else {
            self.term(inner);
        }
        self.ascription(ty, 1);
        self.closing_parenthesis();
        self.page.close();
    }

    /// Lays out `a, b`.
    pub(super) fn pair(&mut self, first: P::Term, rest: P::Term) -> Tail<P> {
        self.term(first);
        self.page.token(Token::Comma);
        self.page.space(Break::Fill, 1);
        Some((rest, ChainDepth::default()))
    }

    /// Lays out a keyword with one operand, such as `fst e`.
    pub(super) fn prefixed(
        &mut self,
        token: Token,
        operand: P::Term,
        depth: ChainDepth,
    ) -> Tail<P> {
        self.open_chain_group(depth);
        self.page.token(token);
        self.last_operand(operand, depth)
    }

    /// Lays out `[e]_l`, `e^l` or `eta[l] e`, as the notation of `op` says.
    pub(super) fn unary(
        &mut self,
        op: Op,
        level: P::Name,
        operand: P::Term,
        depth: ChainDepth,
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
                self.open_chain_group(depth);
                self.page.label(op, [level]);
                self.last_operand(operand, depth)
            }
        }
    }

    /// Lays out `f a`. If `f` is a name, this is laid out like `fst a`.
    pub(super) fn application(
        &mut self,
        function: P::Term,
        argument: P::Term,
        depth: ChainDepth,
    ) -> Tail<P> {
        if self.page.kind(function) != TermKind::Name {
            return self.spine(function, Argument::Term(argument));
        }
        self.open_chain_group(depth);
        self.term(function);
        self.last_operand(argument, depth)
    }

    /// Lays out a function with all its arguments, `f a [t] b`, as one group.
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
            return self.last_operand(operand, ChainDepth::default());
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

    /// Starts the group of a term with one operand, unless the term is too deep in a chain.
    pub(super) fn open_chain_group(&mut self, ChainDepth(depth): ChainDepth) {
        if depth < MAX_INDENTED_DEPTH {
            self.group();
        }
    }

    /// Writes the space before the last operand, and makes that operand the tail. A lambda starts
    /// on the same line if it can.
    pub(super) fn last_operand(
        &mut self,
        operand: P::Term,
        ChainDepth(depth): ChainDepth,
    ) -> Tail<P> {
        let is_lambda = self.page.kind(operand) == TermKind::Lambda;
        self.page.space(if is_lambda { Break::Hug } else { Break::Fill }, 2);
        Some((operand, ChainDepth(depth.saturating_add(1))))
    }
}
