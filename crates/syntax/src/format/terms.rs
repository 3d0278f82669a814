//! Terms, with the groups and breaks that the printer gives them.

use sealc_ir::{Notation, descend};

use super::Formatter;
use super::types::LABEL;
use crate::ast::{Expr, ExprId, TypeExprId};
use crate::layout::{Break, LONGEST_STAIR};
use crate::lexer::Token;

impl Formatter<'_, '_> {
    pub(super) fn term(&mut self, id: ExprId) {
        self.linked(id, 0);
    }

    fn expr(&self, id: ExprId) -> Expr {
        self.ast.exprs[id].0
    }

    /// A term that is the last operand of `chain` terms in a row, as `x` is of two in `f (g x)`.
    fn linked(&mut self, id: ExprId, chain: u8) {
        descend(|| match self.expr(id) {
            Expr::Name(_) | Expr::Bool(_) => self.out.token(),
            Expr::Unit => self.out.tokens(2),
            Expr::Group(inner, ty) => self.parenthesised(inner, ty, chain),
            Expr::Pair(..) => self.tuple(id),
            Expr::Project(_, operand) | Expr::Inject(_, operand) => self.link(1, operand, chain),
            Expr::App(function, operand) if matches!(self.expr(function), Expr::Name(_)) => {
                self.link(1, operand, chain)
            }
            Expr::Unary(op, _, operand) => match self.notation(op) {
                Notation::Brackets => {
                    self.out.token();
                    self.term(operand);
                    self.out.tokens(2);
                }
                Notation::Postfix(_) => {
                    self.term(operand);
                    self.postfix();
                }
                _ => self.link(LABEL, operand, chain),
            },
            Expr::App(..) | Expr::Instance(..) => self.group(|this| this.spine(id, true)),
            Expr::Lam(..) => self.group(|this| this.lambdas(id)),
            Expr::Generic(..) => self.group(|this| this.generic(id)),
            Expr::Let(..) => self.group(|this| this.bindings(id)),
            Expr::If(..) => self.group(|this| this.conditionals(id)),
            Expr::Case(scrutinee, [(_, left), (_, right)]) => {
                self.group(|this| this.case(scrutinee, [left, right]))
            }
        });
    }

    fn group(&mut self, write: impl FnOnce(&mut Self)) {
        self.out.open();
        write(self);
        self.out.close();
    }

    fn parenthesised(&mut self, inner: ExprId, ty: Option<TypeExprId>, chain: u8) {
        let write = |this: &mut Self| {
            this.out.token();
            match this.expr(inner) {
                // An injection shares the group of its ascription.
                Expr::Inject(_, operand) if ty.is_some() => {
                    this.out.token();
                    this.last_operand(operand, chain);
                }
                _ => this.linked(inner, chain),
            }
            this.ascription(ty, 1);
            this.out.closing_bracket();
        };
        let has_breaks = ty.is_some() || matches!(self.expr(inner), Expr::Pair(..));
        if has_breaks { self.group(write) } else { write(self) }
    }

    /// `a, b, c`
    fn tuple(&mut self, mut id: ExprId) {
        while let Expr::Pair(first, rest) = self.expr(id) {
            self.term(first);
            self.out.token();
            self.out.space(Break::Fill, 1);
            id = rest;
        }
        self.term(id);
    }

    /// Some tokens and one operand. Past the first few, those of a chain fill lines as one group.
    fn link(&mut self, tokens: usize, operand: ExprId, chain: u8) {
        let write = |this: &mut Self| {
            this.out.tokens(tokens);
            this.last_operand(operand, chain);
        };
        if chain < LONGEST_STAIR { self.group(write) } else { write(self) }
    }

    /// The operand that ends a term. A lambda starts on the same line if it can.
    fn last_operand(&mut self, operand: ExprId, chain: u8) {
        let bare = if let Expr::Group(inner, None) = self.expr(operand) { inner } else { operand };
        let is_lambda = matches!(self.expr(bare), Expr::Lam(..));
        self.out.space(if is_lambda { Break::Hug } else { Break::Fill }, 2);
        self.linked(operand, chain.saturating_add(1));
    }

    /// `f a [t] b`
    fn spine(&mut self, id: ExprId, is_whole: bool) {
        let (Expr::App(function, _) | Expr::Instance(_, function, _)) = self.expr(id) else {
            return self.term(id);
        };
        descend(|| self.spine(function, false));
        match self.expr(id) {
            Expr::App(_, argument) if is_whole => self.last_operand(argument, 0),
            Expr::App(_, argument) => {
                self.out.space(Break::Fill, 2);
                self.term(argument);
            }
            Expr::Instance(_, _, ty) => {
                self.out.space(Break::Fill, 2);
                self.enclosed_type(ty);
            }
            _ => {}
        }
    }

    /// `\x y. \z : t. body`
    fn lambdas(&mut self, mut id: ExprId) {
        while let Expr::Lam(param, body) = self.expr(id) {
            if self.out.is_at(Token::Lambda) {
                self.out.token();
            }
            self.param(param);
            id = body;
            if !self.out.is_at(Token::Dot) {
                self.out.space(Break::Fill, 2);
                continue;
            }
            self.out.token();
            if matches!(self.expr(id), Expr::Lam(..)) {
                self.out.space(Break::Fill, 0);
            }
        }
        self.indented(id);
    }

    /// `/\a b. body`
    fn generic(&mut self, mut id: ExprId) {
        for _ in 0..self.type_variables(Break::Fill) {
            if let Expr::Generic(_, _, body) = self.expr(id) {
                id = body;
            }
        }
        self.indented(id);
    }

    /// A term on a line of its own, unless the whole group fits on one.
    fn indented(&mut self, id: ExprId) {
        self.out.space(Break::Line, 2);
        self.term(id);
    }

    /// `let x = a in bind y = b in body`
    fn bindings(&mut self, mut id: ExprId) {
        while let Expr::Let(_, param, value, body) = self.expr(id) {
            self.out.open();
            self.out.token();
            self.out.blank();
            self.param(param);
            self.out.spaced(); // =
            self.indented(value);
            self.out.closing_word(); // in
            self.out.close();
            self.out.space(Break::Line, 0);
            id = body;
        }
        self.term(id);
    }

    /// `if a then` or `case a of`
    fn scrutiny(&mut self, scrutinee: ExprId) {
        self.out.token();
        self.out.blank();
        self.term(scrutinee);
        self.out.closing_word();
    }

    /// `if a then b else if c then d else e`
    fn conditionals(&mut self, mut id: ExprId) {
        while let Expr::If(condition, [yes, no]) = self.expr(id) {
            self.out.open();
            self.scrutiny(condition);
            self.indented(yes);
            self.out.close();
            self.out.space(Break::Line, 0);
            id = no;
            if matches!(self.expr(id), Expr::If(..)) {
                self.out.token(); // else
                self.out.blank();
            }
        }
        self.out.open();
        self.out.token(); // else
        self.indented(id);
        self.out.close();
    }

    fn case(&mut self, scrutinee: ExprId, arms: [ExprId; 2]) {
        self.scrutiny(scrutinee);
        for body in arms {
            if self.out.is_at(Token::Bar) {
                self.out.space(Break::Line, 0);
                self.out.token();
                self.out.blank();
            } else {
                self.out.space(Break::Line, 2);
            }
            self.out.open();
            self.heading(); // inl x
            self.out.spaced(); // =>
            self.indented(body);
            self.out.close();
        }
    }
}
