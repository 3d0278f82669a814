//! Terms. The last part of each is written in a loop, so a long chain costs no stack.

mod blocks;
mod operands;
mod phrases;
mod sugar;

use sealc_grammar::{Bound, Expr, Param, Token};
use sealc_ir::descend;

use crate::page::Writing;
use crate::{Break, Terms};

/// A run of closing parentheses may break after this many.
const LONGEST_RUN: usize = 36;

/// Lays out a term.
pub fn term<P: Terms>(page: &mut P, term: P::Term) {
    TermWriter::new(page).term(term);
}

/// How many terms in a row a term is the last operand of, as `x` is of two in `f (g x)`.
#[derive(Clone, Copy, Default)]
struct Chain(u8);

/// The last part of a term, which is still to be written.
type Tail<P> = Option<(<P as Terms>::Term, Chain)>;

/// What is left to do for a term once its last part is written.
#[derive(Clone, Copy)]
enum Closer {
    Parenthesis,
    Group,
    /// Call [`Terms::end`].
    End,
}

/// What a function is applied to.
enum Argument<P: Terms> {
    Term(P::Term),
    Type(P::Annotation),
}

/// Writes terms on a page.
pub(crate) struct TermWriter<'p, P: Terms> {
    pub page: &'p mut P,
    /// What ends each of the terms that the current one is the last part of.
    closers: Vec<Closer>,
    /// The arguments that follow the current function, each with the closers outside its call.
    arguments: Vec<(Argument<P>, usize)>,
    /// The position after the last closing parenthesis, and how many stand in a row before it.
    run: (usize, usize),
}

impl<'p, P: Terms> TermWriter<'p, P> {
    pub fn new(page: &'p mut P) -> Self {
        TermWriter { page, closers: Vec::new(), arguments: Vec::new(), run: (0, 0) }
    }

    pub fn term(&mut self, term: P::Term) {
        self.finish(Some((term, Chain::default())));
    }

    /// Writes `tail` to its end.
    fn finish(&mut self, mut tail: Tail<P>) {
        let outer = self.closers.len();
        descend(|| {
            while let Some((term, chain)) = tail {
                tail = self.form(term, chain);
            }
        });
        self.close_down_to(outer);
    }

    /// Writes all of `term` but its last part.
    fn form(&mut self, term: P::Term, chain: Chain) -> Tail<P> {
        self.begin(term);
        match self.page.expr(term) {
            Expr::Name(name) => self.page.name(name),
            Expr::Unit => {
                [Token::Open, Token::Close].into_iter().for_each(|it| self.page.token(it))
            }
            Expr::Bool(side) => self.page.token(side.pick([Token::True, Token::False])),
            Expr::Group(inner, None) => return self.parenthesised(inner, chain),
            Expr::Group(inner, Some(ty)) => self.ascribed(inner, ty, chain),
            Expr::Pair(first, rest) => return self.pair(first, rest),
            Expr::Project(side, pair) => {
                return self.prefixed(side.pick([Token::Fst, Token::Snd]), pair, chain);
            }
            Expr::Inject(side, value) => {
                return self.prefixed(side.pick([Token::Inl, Token::Inr]), value, chain);
            }
            Expr::Unary(op, level, operand) => return self.unary(op, level, operand, chain),
            Expr::App(function, argument) => return self.application(function, argument, chain),
            Expr::Instance(_, generic, ty) => return self.spine(generic, Argument::Type(ty)),
            Expr::Lam(_, param, body) => return self.lambdas(param, body),
            Expr::Generic(_, op, variable, body) => self.generics(op, variable, body),
            Expr::Let(..) => return self.bindings(term),
            Expr::Phrase(op, _) if self.is_binding(op) => return self.bindings(term),
            Expr::Phrase(op, phrase) => return self.phrase(op, phrase, chain),
            Expr::If(condition, branches) => return self.conditionals(condition, branches),
            Expr::Case(scrutinee, bar, arms) => return self.case(scrutinee, bar, arms),
            Expr::Match(scrutinee, bar, case) => return self.arms(scrutinee, bar, case),
            Expr::Number(number) => self.number(number),
            Expr::Record(record) => self.record(record),
            Expr::Specialized(name, specialized) => self.specialized(name, specialized),
            Expr::Constructor(name, payload) => return self.constructor(name, payload, chain),
            Expr::Field(record, name) => self.field(record, name),
            Expr::Infix(infix, operands) => return self.operators(infix, operands),
        }
        None
    }

    /// Tells the page that `term` starts here. It ends with the current tail.
    pub fn begin(&mut self, term: P::Term) {
        if self.page.begin(term) {
            self.closers.push(Closer::End);
        }
    }

    /// Starts a group that ends with the current tail.
    pub fn group(&mut self) {
        self.page.open();
        self.closers.push(Closer::Group);
    }

    pub fn close_down_to(&mut self, count: usize) {
        while self.closers.len() > count
            && let Some(closer) = self.closers.pop()
        {
            match closer {
                Closer::Parenthesis => self.closing_parenthesis(),
                Closer::Group => self.page.close(),
                Closer::End => self.page.end(),
            }
        }
    }

    /// A long run of these may break, since there is no space in it.
    fn closing_parenthesis(&mut self) {
        let (end, length) = self.run;
        let length = if end == self.page.lines().position() { length + 1 } else { 1 };
        if length % LONGEST_RUN == 0 {
            self.page.space(Break::Tight, 2);
        }
        self.page.token(Token::Close);
        self.run = (self.page.lines().position(), length);
    }

    /// `x`, `x : t` or `(x : t)`
    pub fn param(
        &mut self,
        Param { bound, ty, is_enclosed }: Param<P::Term, P::Annotation, P::Name>,
    ) {
        if is_enclosed {
            self.page.token(Token::Open);
        }
        match bound {
            Bound::Name(name) => self.page.name(name),
            Bound::Pattern(pattern) => self.term(pattern),
        }
        if let Some(ty) = ty {
            self.page.spaced(Token::Colon);
            self.page.blank();
            self.page.annotation(ty);
        }
        if is_enclosed {
            self.page.token(Token::Close);
        }
    }

    /// `: t`, which may start a line.
    pub fn ascription(&mut self, ty: P::Annotation, indent: u8) {
        self.page.space(Break::Fill, indent);
        self.page.token(Token::Colon);
        self.page.blank();
        self.page.annotation(ty);
    }
}
