//! Declarations and parameters.

use super::Formatter;
use crate::ast::{ExprId, Item, Name, Param, TypeExprId};
use crate::layout::Break;
use crate::lexer::Token;

impl Formatter<'_, '_> {
    pub(super) fn declaration(&mut self, item: &Item) {
        self.out.open();
        match item {
            Item::Calculus => self.heading(),
            Item::Levels(chains) => self.chains(chains),
            Item::Observer(levels) => {
                self.heading();
                for _ in 1..levels.len() {
                    self.out.token(); // ,
                    self.filled(2);
                }
            }
            Item::Alias { params, ty, .. } => {
                self.heading();
                params.iter().for_each(|_| self.filled(4));
                self.right_side(*ty);
            }
            Item::Assume { ty, .. } => {
                self.heading();
                self.right_side(*ty);
            }
            Item::Def { params, result, body, .. } => self.definition(params, *result, *body),
        }
        self.out.close();
    }

    /// A keyword and the name after it.
    pub(super) fn heading(&mut self) {
        self.out.token();
        self.out.spaced();
    }

    /// A token, on this line if it fits.
    pub(super) fn filled(&mut self, indent: u8) {
        self.out.space(Break::Fill, indent);
        self.out.token();
    }

    /// `levels a < b, c`
    fn chains(&mut self, chains: &[Vec<Name>]) {
        for (index, chain) in chains.iter().enumerate() {
            self.out.token(); // levels ,
            if index == 0 {
                self.out.blank()
            } else {
                self.out.space(Break::Fill, 2)
            }
            self.out.open();
            self.out.token();
            for _ in 1..chain.len() {
                self.out.spaced(); // <
                self.filled(2);
            }
            self.out.close();
        }
    }

    /// `= t` or `: t`, to the end of a declaration.
    fn right_side(&mut self, ty: TypeExprId) {
        self.out.spaced();
        self.out.space(Break::Fill, 2);
        self.ty(ty);
    }

    fn definition(&mut self, params: &[Param], result: Option<TypeExprId>, body: ExprId) {
        self.out.open();
        self.heading();
        for &param in params {
            self.out.space(Break::Fill, 4);
            self.param(param);
        }
        self.ascription(result, 4);
        self.out.spaced(); // =
        self.out.close();
        self.out.space(Break::Line, 2);
        self.term(body);
    }

    /// `x`, `x : t` or `(x : t)`
    pub(super) fn param(&mut self, param: Param) {
        let is_enclosed = self.out.is_at(Token::Open);
        self.out.tokens(if is_enclosed { 2 } else { 1 });
        if let Some(ty) = param.ty {
            self.out.spaced(); // :
            self.out.blank();
            self.ty(ty);
        }
        if is_enclosed {
            self.out.token();
        }
    }

    /// `: t`, which may start a line.
    pub(super) fn ascription(&mut self, ty: Option<TypeExprId>, indent: u8) {
        if let Some(ty) = ty {
            self.filled(indent);
            self.out.blank();
            self.ty(ty);
        }
    }
}
