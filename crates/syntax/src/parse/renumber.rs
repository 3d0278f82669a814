//! Moves a parsed declaration from one table of names to another.

use cranelift_entity::PrimaryMap;
use sealc_grammar::{Body, Bound};
use sealc_ir::Symbol;
use sealc_ir::sugar::Link;

use super::Parsed;
use crate::ast::{Ast, Definition, Expr, Filler, Item, Name, TypeExpr};

/// Maps each old symbol to its new one. The matches in this file have no wildcard, so that a new
/// form cannot be missed.
#[derive(Clone, Copy)]
pub(super) struct Renumber<'a>(pub &'a PrimaryMap<Symbol, Symbol>);

impl Renumber<'_> {
    pub fn declaration(self, parsed: &mut Parsed, ast: &mut Ast) {
        match &mut parsed.item {
            Ok(item) => self.item(item),
            Err(broken) => {
                self.names(&mut broken.name);
                broken.unfinished.iter_mut().for_each(|it| self.definition(it));
            }
        }
        let Ast { exprs, types, fillers, type_fillers, fields, joins, .. } = ast;
        exprs.values_mut().for_each(|(expr, _)| self.expr(expr));
        types.values_mut().for_each(|(ty, _)| self.ty(ty));
        fillers.values_mut().flatten().for_each(|filler| self.filler(filler));
        type_fillers.values_mut().flatten().for_each(|filler| self.filler(filler));
        self.names(fields.values_mut().flatten().map(|(name, _)| name));
        self.names(joins.values_mut().flatten());
    }

    fn names<'n>(self, names: impl IntoIterator<Item = &'n mut Name>) {
        names.into_iter().for_each(|name| name.symbol = self.0[name.symbol]);
    }

    fn item(self, item: &mut Item) {
        match item {
            Item::Import(_) => {}
            Item::Calculus(name) | Item::Assume { name, .. } => self.names([name]),
            Item::Observer(names) => self.names(names),
            Item::Levels(chains) => chains.iter_mut().flatten().for_each(|link| match link {
                Link::Level(name) => self.names([name]),
                Link::Powerset(names) => self.names(names),
                Link::Product(chains) => self.names(chains.iter_mut().flatten()),
            }),
            Item::Alias { name, params, body } => {
                self.names(params.iter_mut().chain([name]));
                match body {
                    Body::Type(_) => {}
                    Body::Variant(_, members) => self.names(members.iter_mut().map(|it| &mut it.0)),
                    Body::Record(members) => self.names(members.iter_mut().map(|it| &mut it.0)),
                }
            }
            Item::Def(definition) => self.definition(definition),
        }
    }

    fn definition(self, Definition { name, brackets, params, .. }: &mut Definition) {
        self.names(brackets.iter_mut().flatten().chain([name]));
        params.iter_mut().for_each(|param| self.param(param));
    }

    fn expr(self, expr: &mut Expr) {
        use sealc_grammar::Expr::*;
        match expr {
            Name(name) | Hole(name) | Unary(_, name, _) | Generic(_, _, name, _) => {
                self.names([name])
            }
            Specialized(name, _) | Constructor(name, _) | Field(_, name) => self.names([name]),
            Lam(_, param, _) | Let(_, param, ..) => self.param(param),
            Case(_, _, arms) => self.names(arms.iter_mut().map(|(name, _)| name)),
            Unit | Bool(_) | Group(..) | Pair(..) | App(..) | If(..) | Project(..) | Inject(..) => {
            }
            Instance(..) | Phrase(..) | Number(_) | Record(_) | Match(..) | Infix(..) => {}
        }
    }

    fn ty(self, ty: &mut TypeExpr) {
        use sealc_grammar::TypeExpr::*;
        match ty {
            Name(name) | Labelled(_, name, _) | Base(_, name) | Binder(_, _, name, _) => {
                self.names([name])
            }
            Apply(..) | Unit | Bool | Group(_) | Binary(..) | Phrase(..) => {}
        }
    }

    fn filler<E>(self, filler: &mut Filler<E>) {
        match filler {
            Filler::Level(name) => self.names([name]),
            Filler::Variable(param) => self.param(param),
            Filler::Operand(_) => {}
        }
    }

    fn param<E, T>(self, param: &mut sealc_grammar::Param<E, T, Name>) {
        if let Bound::Name(name) = &mut param.bound {
            self.names([name]);
        }
    }
}
