//! The layout of terms.
//!
//! The method for each form writes all but the last subterm, and returns that as its [`Tail`]. A
//! loop then writes the tail, so a long chain of `let`s or applications uses no stack.

mod blocks;
mod operands;
mod phrases;
mod sugar;

use sealc_grammar::{Bound, Expr, Param, Token};
use sealc_ir::descend;

use crate::page::PageExt;
use crate::{Break, Terms};

/// The number of consecutive closing parentheses after which a line may break.
const MAX_CLOSING_RUN: usize = 36;

/// Lays out `term`, and all its subterms, on `page`.
pub fn term<P: Terms>(page: &mut P, term: P::Term) {
    TermWriter::new(page).term(term);
}

/// How deep a term is in a chain of last operands. In `f (g x)`, the depth of `x` is 2.
#[derive(Clone, Copy, Default)]
struct ChainDepth(u8);

/// The last subterm of a term, which is still to be written. It is `None` if the term is complete.
type Tail<P> = Option<(<P as Terms>::Term, ChainDepth)>;

/// A step that is deferred until the tail of a term has been written.
#[derive(Clone, Copy)]
enum Closer {
    /// Write `)`.
    Parenthesis,
    /// Close a group.
    Group,
    /// Call [`Terms::end`].
    End,
}

/// What a function is applied to.
enum Argument<P: Terms> {
    Term(P::Term),
    Type(P::Annotation),
}

/// The state of laying out one term.
pub(crate) struct TermWriter<'p, P: Terms> {
    pub page: &'p mut P,
    /// The deferred steps of the terms that end where the current term does, outermost first.
    closers: Vec<Closer>,
    /// The pending arguments of the applications being written. Each comes with the length that
    /// `closers` had before its application began.
    arguments: Vec<(Argument<P>, usize)>,
    /// The position after the latest `)`, and the number of consecutive `)` that end there.
    closing_run: (usize, usize),
}

impl<'p, P: Terms> TermWriter<'p, P> {
    pub fn new(page: &'p mut P) -> Self {
        TermWriter { page, closers: Vec::new(), arguments: Vec::new(), closing_run: (0, 0) }
    }

    pub fn term(&mut self, term: P::Term) {
        self.finish(Some((term, ChainDepth::default())));
    }

    /// Writes all of `tail`, and runs the closers that this adds.
    fn finish(&mut self, mut tail: Tail<P>) {
        let outer = self.closers.len();
        descend(|| {
            while let Some((term, depth)) = tail {
                tail = self.form(term, depth);
            }
        });
        self.close_down_to(outer);
    }

    /// Writes `term` up to its tail, and returns the tail.
    fn form(&mut self, term: P::Term, depth: ChainDepth) -> Tail<P> {
        self.begin(term);
        match self.page.expr(term) {
            Expr::Name(name) | Expr::Hole(name) => self.page.name(name),
            Expr::Unit => {
                [Token::Open, Token::Close].into_iter().for_each(|it| self.page.token(it))
            }
            Expr::Bool(side) => self.page.token(side.pick([Token::True, Token::False])),
            Expr::Group(inner, None) => return self.parenthesised(inner, depth),
            Expr::Group(inner, Some(ty)) => self.ascribed(inner, ty, depth),
            Expr::Pair(first, rest) => return self.pair(first, rest),
            Expr::Project(side, pair) => {
                return self.prefixed(side.pick([Token::Fst, Token::Snd]), pair, depth);
            }
            Expr::Inject(side, value) => {
                return self.prefixed(side.pick([Token::Inl, Token::Inr]), value, depth);
            }
            Expr::Unary(op, level, operand) => return self.unary(op, level, operand, depth),
            Expr::App(function, argument) => return self.application(function, argument, depth),
            Expr::Instance(_, generic, ty) => return self.spine(generic, Argument::Type(ty)),
            Expr::Lam(_, param, body) => return self.lambdas(param, body),
            Expr::Generic(_, op, variable, body) => self.generics(op, variable, body),
            Expr::Let(..) => return self.bindings(term),
            Expr::Phrase(op, _) if self.is_binding(op) => return self.bindings(term),
            Expr::Phrase(op, phrase) => return self.phrase(op, phrase, depth),
            Expr::If(condition, branches) => return self.conditionals(condition, branches),
            Expr::Case(scrutinee, bar, arms) => return self.case(scrutinee, bar, arms),
            Expr::Match(scrutinee, bar, case) => return self.arms(scrutinee, bar, case),
            Expr::Number(number) => self.number(number),
            Expr::Record(record) => self.record(record),
            Expr::Specialized(name, specialized) => self.specialized(name, specialized),
            Expr::Constructor(name, payload) => return self.constructor(name, payload, depth),
            Expr::Field(record, name) => self.field(record, name),
            Expr::Infix(infix, operands) => return self.operators(infix, operands),
        }
        None
    }

    /// Tells the page that `term` starts here, and ends where the current tail does.
    pub fn begin(&mut self, term: P::Term) {
        if self.page.begin(term) {
            self.closers.push(Closer::End);
        }
    }

    /// Starts a group that ends where the current tail does.
    pub fn group(&mut self) {
        self.page.open();
        self.closers.push(Closer::Group);
    }

    /// Runs the latest closers until only `count` are left.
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

    /// Writes `)`. A long run of parentheses has no spaces, so it gets occasional breaks of its
    /// own.
    fn closing_parenthesis(&mut self) {
        let (end, length) = self.closing_run;
        let length = if end == self.page.lines().position() { length + 1 } else { 1 };
        if length % MAX_CLOSING_RUN == 0 {
            self.page.space(Break::Tight, 2);
        }
        self.page.token(Token::Close);
        self.closing_run = (self.page.lines().position(), length);
    }

    /// Lays out a binder: `x`, `x : t` or `(x : t)`.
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

    /// Lays out `: t`, which may start a new line.
    pub fn ascription(&mut self, ty: P::Annotation, indent: u8) {
        self.page.space(Break::Fill, indent);
        self.page.token(Token::Colon);
        self.page.blank();
        self.page.annotation(ty);
    }
}
