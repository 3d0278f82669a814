//! Finds the declaration of each name, by the scopes of the syntax tree.

use rustc_hash::FxHashMap;
use sealc_ir::{Names, Span, Symbol, descend};

use super::{Keyword, NameKind, Occurrence};
use crate::ast::{Ast, Expr, ExprId, Item, Name, Param, TypeExpr, TypeExprId};
use crate::{TokenClass, canonical_name};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Space {
    Level,
    Type,
    Term,
}

impl Space {
    fn of(kind: NameKind) -> Space {
        match kind {
            NameKind::Level => Space::Level,
            NameKind::Alias | NameKind::TypeVariable => Space::Type,
            NameKind::Assumption | NameKind::Definition | NameKind::Variable => Space::Term,
        }
    }
}

#[derive(Default)]
pub(super) struct Resolver {
    /// The declarations of each name that are in scope, innermost last.
    scope: FxHashMap<(Space, Symbol), Vec<Occurrence>>,
    found: Vec<Occurrence>,
}

impl Resolver {
    pub fn finish(mut self) -> Vec<Occurrence> {
        self.found.sort_by_key(|occurrence| occurrence.span);
        self.found
    }

    /// Resolves the names in `item`, and gives the type or term that it declares.
    pub fn item(&mut self, item: &Item, ast: &Ast) -> Option<Name> {
        match *item {
            Item::Calculus => {}
            Item::Levels(ref chains) => {
                for &level in chains.iter().flatten() {
                    if !self.mention(Space::Level, level) {
                        self.enter(NameKind::Level, level);
                    }
                }
            }
            Item::Observer(ref levels) => levels.iter().for_each(|&level| self.level(level)),
            Item::Alias { name, ref params, ty } => {
                params.iter().for_each(|&param| self.enter(NameKind::TypeVariable, param));
                self.ty(ast, ty);
                params.iter().for_each(|&param| self.leave(Space::Type, param));
                return Some(name);
            }
            Item::Assume { name, ty } => {
                self.ty(ast, ty);
                return Some(name);
            }
            Item::Def { name, ref params, result, body } => {
                params.iter().for_each(|&param| self.enter_param(ast, param));
                self.annotation(ast, result);
                self.term(ast, body);
                params.iter().for_each(|param| self.leave(Space::Term, param.name));
                return Some(name);
            }
        }
        None
    }

    /// Takes each name in a declaration that does not parse for the top-level one that it spells.
    pub fn guess(
        &mut self,
        text: &str,
        tokens: &[(Span, TokenClass)],
        own: Option<Name>,
        names: &Names,
    ) {
        for &(span, class) in tokens.iter().filter(|it| Some(it.0) != own.map(|name| name.span)) {
            let spaces: &[Space] = match class {
                TokenClass::Level => &[Space::Level],
                TokenClass::Name => &[Space::Term, Space::Type],
                _ => continue,
            };
            if let Some(symbol) = names.find(&canonical_name(&text[span.range()])) {
                _ = spaces.iter().any(|&space| self.mention(space, Name { symbol, span }));
            }
        }
    }

    pub fn declare_global(&mut self, keyword: Keyword, name: Name) {
        let kind = match keyword {
            Keyword::Type => NameKind::Alias,
            Keyword::Assume => NameKind::Assumption,
            _ => NameKind::Definition,
        };
        self.enter(kind, name);
        // As in the checker, the first of two declarations holds.
        self.scope.entry((Space::of(kind), name.symbol)).or_default().truncate(1);
    }

    fn enter(&mut self, kind: NameKind, Name { symbol, span }: Name) {
        let declaration = Occurrence { span, kind, declaration: span };
        self.found.push(declaration);
        if symbol != Symbol::WILDCARD {
            self.scope.entry((Space::of(kind), symbol)).or_default().push(declaration);
        }
    }

    fn leave(&mut self, space: Space, name: Name) {
        self.scope.get_mut(&(space, name.symbol)).and_then(Vec::pop);
    }

    /// Notes a use of `name`, and tells whether it is declared.
    fn mention(&mut self, space: Space, Name { symbol, span }: Name) -> bool {
        let declared = self.scope.get(&(space, symbol)).and_then(|all| all.last());
        self.found.extend(declared.map(|&declaration| Occurrence { span, ..declaration }));
        declared.is_some()
    }

    fn level(&mut self, level: Name) {
        self.mention(Space::Level, level);
    }

    fn enter_param(&mut self, ast: &Ast, param: Param) {
        self.annotation(ast, param.ty);
        self.enter(NameKind::Variable, param.name);
    }

    fn annotation(&mut self, ast: &Ast, ty: Option<TypeExprId>) {
        ty.into_iter().for_each(|ty| self.ty(ast, ty));
    }

    fn under(&mut self, ast: &Ast, param: Param, body: ExprId) {
        self.enter_param(ast, param);
        self.term(ast, body);
        self.leave(Space::Term, param.name);
    }

    fn terms<const N: usize>(&mut self, ast: &Ast, terms: [ExprId; N]) {
        terms.into_iter().for_each(|term| self.term(ast, term));
    }

    fn term(&mut self, ast: &Ast, id: ExprId) {
        let (expr, span) = ast.exprs[id];
        descend(|| match expr {
            Expr::Name(symbol) => _ = self.mention(Space::Term, Name { symbol, span }),
            Expr::Unit | Expr::Bool(_) => {}
            Expr::Group(inner, ty) => {
                self.term(ast, inner);
                self.annotation(ast, ty);
            }
            Expr::Pair(first, second) | Expr::App(first, second) => {
                self.terms(ast, [first, second])
            }
            Expr::If(condition, [yes, no]) => self.terms(ast, [condition, yes, no]),
            Expr::Project(_, operand) | Expr::Inject(_, operand) => self.term(ast, operand),
            Expr::Lam(param, body) => self.under(ast, param, body),
            Expr::Let(_, param, value, body) => {
                self.term(ast, value);
                self.under(ast, param, body);
            }
            Expr::Case(scrutinee, arms) => {
                self.term(ast, scrutinee);
                for (name, body) in arms {
                    self.under(ast, Param { name, ty: None }, body);
                }
            }
            Expr::Unary(_, level, operand) => {
                self.level(level);
                self.term(ast, operand);
            }
            Expr::Generic(_, name, body) => {
                self.enter(NameKind::TypeVariable, name);
                self.term(ast, body);
                self.leave(Space::Type, name);
            }
            Expr::Instance(_, generic, ty) => {
                self.term(ast, generic);
                self.ty(ast, ty);
            }
        });
    }

    fn ty(&mut self, ast: &Ast, id: TypeExprId) {
        let (ty, span) = ast.types[id];
        descend(|| match ty {
            TypeExpr::Name(symbol) => _ = self.mention(Space::Type, Name { symbol, span }),
            TypeExpr::Unit | TypeExpr::Bool => {}
            TypeExpr::Group(inner) => self.ty(ast, inner),
            TypeExpr::Apply(left, right) | TypeExpr::Binary(_, left, right) => {
                self.ty(ast, left);
                self.ty(ast, right);
            }
            TypeExpr::Labelled(_, level, inner) => {
                self.level(level);
                self.ty(ast, inner);
            }
            TypeExpr::Base(_, level) => self.level(level),
            TypeExpr::Binder(_, name, body) => {
                self.enter(NameKind::TypeVariable, name);
                self.ty(ast, body);
                self.leave(Space::Type, name);
            }
        });
    }
}
