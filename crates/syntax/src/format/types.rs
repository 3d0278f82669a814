//! Types, and the notations that terms share with them.

use sealc_ir::{Notation, Op, descend};

use super::Formatter;
use crate::ast::{TypeExpr, TypeExprId};
use crate::layout::Break;
use crate::lexer::Token;

/// The tokens in `word[l]`.
pub(super) const LABEL: usize = 4;

impl Formatter<'_, '_> {
    pub(super) fn ty(&mut self, id: TypeExprId) {
        descend(|| match self.ast.types[id].0 {
            TypeExpr::Name(_) | TypeExpr::Unit | TypeExpr::Bool => self.out.token(),
            TypeExpr::Base(..) => self.out.tokens(LABEL),
            TypeExpr::Apply(alias, argument) => {
                self.ty(alias);
                self.out.space(Break::Fill, 2);
                self.ty(argument);
            }
            TypeExpr::Group(inner) => self.enclosed_type(inner),
            TypeExpr::Binary(..) => self.connectives(id),
            TypeExpr::Labelled(op, _, inner) => match self.notation(op) {
                Notation::Brackets => {
                    self.enclosed_type(inner);
                    self.out.token();
                }
                Notation::Postfix(_) => {
                    self.ty(inner);
                    self.postfix();
                }
                _ => {
                    self.out.tokens(LABEL);
                    self.out.blank();
                    self.ty(inner);
                }
            },
            TypeExpr::Binder(..) => self.quantified(id),
        });
    }

    /// A type between two brackets.
    pub(super) fn enclosed_type(&mut self, inner: TypeExprId) {
        self.out.token();
        self.ty(inner);
        self.out.token();
    }

    /// `a -> b -> c`: a run of one connective is one group.
    fn connectives(&mut self, mut id: TypeExprId) {
        self.out.open();
        let mut first = None;
        while let TypeExpr::Binary(connective, left, right) = self.ast.types[id].0
            && *first.get_or_insert(connective) == connective
        {
            self.ty(left);
            self.out.spaced();
            self.out.space(Break::Fill, 0);
            id = right;
        }
        self.ty(id);
        self.out.close();
    }

    /// `forall a b. t`
    fn quantified(&mut self, mut id: TypeExprId) {
        self.out.open();
        for _ in 0..self.type_variables(Break::Hug) {
            if let TypeExpr::Binder(_, _, body) = self.ast.types[id].0 {
                id = body;
            }
        }
        self.out.space(Break::Fill, 2);
        self.ty(id);
        self.out.close();
    }

    /// `word a b.`, with the number of variables.
    pub(super) fn type_variables(&mut self, style: Break) -> usize {
        let (mut count, is_word) = (0, self.out.is_at(Token::Name));
        self.out.token();
        while self.out.is_at(Token::Name) {
            if is_word || count > 0 {
                self.out.space(style, 2);
            }
            self.out.token();
            count += 1;
        }
        self.out.token();
        count
    }

    /// `^l`. A word in place of the sigil needs spaces around it.
    pub(super) fn postfix(&mut self) {
        if self.out.is_at(Token::Name) {
            self.out.blank();
            self.heading();
        } else {
            self.out.tokens(2);
        }
    }

    pub(super) fn notation(&self, op: Op) -> Notation {
        self.dialect.form(op).notation
    }
}
