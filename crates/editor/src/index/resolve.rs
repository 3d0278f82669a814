//! Finds the declaration of each name, by the scopes of the syntax tree.

use sealc_grammar::{TokenClass, canonical_name};
use sealc_ir::{Dialect, Names, Op, Pieces, Span, descend};
use sealc_syntax::ast::{Ast, Expr, ExprId, Filler, Item, Name, Param, TypeExpr, TypeExprId};
use sealc_syntax::{Scope, Space};

use super::{Keyword, NameKind, Occurrence};

pub(super) struct Resolver<'d> {
    dialect: &'d Dialect,
    /// For each [`Space`], the declaration of each name.
    scopes: [Scope<Occurrence>; 3],
    found: Vec<Occurrence>,
}

impl<'d> Resolver<'d> {
    pub fn new(dialect: &'d Dialect) -> Self {
        Resolver { dialect, scopes: Default::default(), found: Vec::new() }
    }

    pub fn finish(mut self) -> Vec<Occurrence> {
        self.found.sort_by_key(|occurrence| occurrence.span);
        self.found
    }

    /// Resolves the names in `item`, and gives the type or term that it declares.
    pub fn item(&mut self, item: &Item, ast: &Ast) -> Option<Name> {
        match *item {
            Item::Calculus(_) => {}
            Item::Levels(ref chains) => {
                for &level in chains.iter().flatten() {
                    if !self.mention(Space::Level, level) {
                        self.declare(Space::Level, NameKind::Level, level);
                    }
                }
            }
            Item::Observer(ref levels) => levels.iter().for_each(|&level| self.level(level)),
            Item::Alias { name, ref params, ty } => {
                params.iter().for_each(|&param| self.enter_type_variable(param));
                self.ty(ast, ty);
                self.scope(Space::Type).leave_all();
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
                self.scope(Space::Term).leave_all();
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
        match keyword {
            Keyword::Type => self.declare(Space::Type, NameKind::Alias, name),
            Keyword::Assume => self.declare(Space::Term, NameKind::Assumption, name),
            _ => self.declare(Space::Term, NameKind::Definition, name),
        }
    }

    fn scope(&mut self, space: Space) -> &mut Scope<Occurrence> {
        &mut self.scopes[space as usize]
    }

    /// Notes the place where a name is declared.
    fn declaration(&mut self, kind: NameKind, span: Span) -> Occurrence {
        *self.found.push_mut(Occurrence { span, kind, declaration: span })
    }

    fn declare(&mut self, space: Space, kind: NameKind, name: Name) {
        let declaration = self.declaration(kind, name.span);
        self.scope(space).declare(name.symbol, declaration);
    }

    fn enter_type_variable(&mut self, name: Name) {
        let declaration = self.declaration(NameKind::TypeVariable, name.span);
        self.scope(Space::Type).enter(name.symbol, declaration);
    }

    fn enter_param(&mut self, ast: &Ast, Param { name, ty, .. }: Param) {
        self.annotation(ast, ty);
        let declaration = self.declaration(NameKind::Variable, name.span);
        self.scope(Space::Term).enter(name.symbol, declaration);
    }

    /// Notes a use of `name`, and tells whether it is declared.
    fn mention(&mut self, space: Space, Name { symbol, span }: Name) -> bool {
        let declared = self.scope(space).get(symbol);
        self.found.extend(declared.map(|declaration| Occurrence { span, ..declaration }));
        declared.is_some()
    }

    fn level(&mut self, level: Name) {
        self.mention(Space::Level, level);
    }

    fn annotation(&mut self, ast: &Ast, ty: Option<TypeExprId>) {
        ty.into_iter().for_each(|ty| self.ty(ast, ty));
    }

    fn under(&mut self, ast: &Ast, param: Param, body: ExprId) {
        self.enter_param(ast, param);
        self.term(ast, body);
        self.scope(Space::Term).leave();
    }

    fn terms<const N: usize>(&mut self, ast: &Ast, terms: [ExprId; N]) {
        terms.into_iter().for_each(|term| self.term(ast, term));
    }

    fn term(&mut self, ast: &Ast, id: ExprId) {
        descend(|| match ast.exprs[id].0 {
            Expr::Name(name) => _ = self.mention(Space::Term, name),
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
            Expr::Lam(_, param, body) => self.under(ast, param, body),
            Expr::Let(_, param, value, body) => {
                self.term(ast, value);
                self.under(ast, param, body);
            }
            Expr::Case(scrutinee, _, arms) => {
                self.term(ast, scrutinee);
                for (name, body) in arms {
                    self.under(ast, Param { name, ty: None, is_enclosed: false }, body);
                }
            }
            Expr::Unary(_, level, operand) => {
                self.level(level);
                self.term(ast, operand);
            }
            Expr::Generic(_, _, name, body) => {
                self.enter_type_variable(name);
                self.term(ast, body);
                self.scope(Space::Type).leave();
            }
            Expr::Instance(_, generic, ty) => {
                self.term(ast, generic);
                self.ty(ast, ty);
            }
            Expr::Phrase(op, phrase) => self.phrase(ast, op, phrase),
        });
    }

    fn phrase(&mut self, ast: &Ast, op: Op, phrase: ExprId) {
        let (mut arities, mut variables) =
            (Pieces::of(self.dialect.form(op).notation).arities(), Vec::new());
        for &filler in &ast.fillers[phrase] {
            match filler {
                Filler::Level(level) => self.level(level),
                Filler::Variable(param) => variables.push(param),
                Filler::Operand(operand) => {
                    let arity = arities.next().unwrap_or(0);
                    variables.drain(..arity).for_each(|param| self.enter_param(ast, param));
                    self.term(ast, operand);
                    (0..arity).for_each(|_| self.scope(Space::Term).leave());
                }
            }
        }
    }

    fn ty(&mut self, ast: &Ast, id: TypeExprId) {
        descend(|| match ast.types[id].0 {
            TypeExpr::Name(name) => _ = self.mention(Space::Type, name),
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
            TypeExpr::Phrase(_, phrase) => {
                for &filler in &ast.type_fillers[phrase] {
                    match filler {
                        Filler::Level(level) => self.level(level),
                        Filler::Operand(part) => self.ty(ast, part),
                        Filler::Variable(_) => {}
                    }
                }
            }
            TypeExpr::Binder(_, _, name, body) => {
                self.enter_type_variable(name);
                self.ty(ast, body);
                self.scope(Space::Type).leave();
            }
        });
    }
}
