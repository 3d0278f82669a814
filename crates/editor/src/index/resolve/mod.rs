//! Finds the declaration of each name, by the scopes of the syntax tree.

mod cursor;

use sealc_grammar::{Body, Bound, TokenClass, canonical_name};
use sealc_ir::sugar::Link;
use sealc_ir::{Dialect, Limits, Names, Notation, Op, Pieces, Span, descend};
use sealc_surface::lattices::{self, Lattice};
use sealc_syntax::ast::{
    self, Ast, Definition, Expr, ExprId, Filler, Item, Name, Param, TypeExpr, TypeExprId,
};
use sealc_syntax::{BrokenItem, Namespace, Parser, Scope, View};

use super::{Keyword, NameKind, Occurrence};
pub use cursor::Candidates;
pub(super) use cursor::Cursor;

/// The generated levels of a powerset or a product are not indexed if one of its names is longer
/// than this, since the name would be repeated in many of them.
const LONGEST_NAME: usize = 64;

pub(super) struct Resolver {
    pub dialect: &'static Dialect,
    /// For each [`Namespace`], the declaration of each name.
    pub scopes: [Scope<Occurrence>; 4],
    /// The place whose scope is asked for, if any is.
    pub cursor: Option<Cursor>,
    occurrences: Vec<Occurrence>,
}

impl Resolver {
    pub fn new(dialect: &'static Dialect, cursor: Option<Cursor>) -> Self {
        Resolver { dialect, scopes: Default::default(), cursor, occurrences: Vec::new() }
    }

    /// Moves on to another file, which sees the names in `view`. Levels are visible in every file.
    pub fn set_view(&mut self, view: &View) {
        for space in [Namespace::Term, Namespace::Type, Namespace::Field] {
            self.scope(space).set_view(view);
        }
    }

    pub fn finish(mut self, names: &Names) -> (Vec<Occurrence>, Candidates) {
        self.occurrences.sort_by_key(|occurrence| occurrence.span);
        (self.occurrences, self.cursor.map(|it| it.into_candidates(names)).unwrap_or_default())
    }

    /// Resolves the names in `item`, and returns the name of the type or term that it declares.
    pub fn item(&mut self, item: &Item, ast: &Ast, names: &mut Names) -> Option<Name> {
        match *item {
            Item::Calculus(_) | Item::Import(_) => {}
            Item::Levels(ref chains) => {
                chains.iter().flatten().for_each(|link| self.link(link, names))
            }
            Item::Observer(ref levels) => levels.iter().for_each(|&level| self.level(ast, level)),
            Item::Alias { name, ref params, ref body } => {
                params.iter().for_each(|&param| self.enter_type_variable(param));
                self.body(ast, body);
                self.scope(Namespace::Type).leave_all();
                return Some(name);
            }
            Item::Assume { name, ty } => {
                self.ty(ast, ty);
                return Some(name);
            }
            Item::Def(ref definition) => {
                self.definition(ast, definition);
                return Some(definition.name);
            }
        }
        None
    }

    fn definition(&mut self, ast: &Ast, definition: &Definition) {
        self.enter_brackets(ast, &definition.brackets);
        definition.params.iter().for_each(|&param| _ = self.enter_param(ast, param));
        self.annotation(ast, definition.result);
        self.term(ast, definition.body);
        self.scopes.iter_mut().for_each(Scope::leave_all);
    }

    /// Declares the levels in `link`. A generated level such as `A_B` counts as declared at `A`.
    fn link(&mut self, link: &Link<Name>, names: &mut Names) {
        let parts = lattices::names(link);
        for &&part in &parts {
            if !self.record_use(Namespace::Level, part) {
                self.declare(Namespace::Level, NameKind::Level, part);
            }
        }
        if (2..=Limits::default().levels).contains(&lattices::size(link))
            && parts.iter().all(|it| it.span.range().len() <= LONGEST_NAME)
        {
            for places in Lattice::of(link).levels {
                let (name, span) = (
                    lattices::name(places.iter().map(|&it| &names[parts[it].symbol])),
                    parts[places[0]].span,
                );
                self.scope(Namespace::Level).declare(
                    names.intern(&name),
                    Occurrence { span, kind: NameKind::Level, declaration: span },
                );
            }
        }
    }

    fn body(&mut self, ast: &Ast, body: &ast::Body) {
        match body {
            &Body::Type(ty) => self.ty(ast, ty),
            Body::Variant(_, constructors) => constructors.iter().for_each(|&(name, payload)| {
                self.declare(Namespace::Term, NameKind::Constructor, name);
                self.annotation(ast, payload);
            }),
            Body::Record(fields) => fields.iter().for_each(|&(name, ty)| {
                self.declare(Namespace::Field, NameKind::Field, name);
                self.ty(ast, ty);
            }),
        }
    }

    /// Brings the parameters in the brackets of a generic definition into scope.
    fn enter_brackets(&mut self, ast: &Ast, chains: &[Vec<Name>]) {
        if chains.is_empty() {
            return;
        }
        let levels = ast.level_names(chains);
        for (chain, &name) in
            chains.iter().flat_map(|chain| chain.iter().map(move |name| (chain, name)))
        {
            if !levels.contains(&name.symbol) {
                self.enter_type_variable(name);
            } else if chain.len() == 1 || !self.record_use(Namespace::Level, name) {
                let declaration = self.declaration(NameKind::Level, name.span);
                self.scope(Namespace::Level).enter(name.symbol, declaration);
            }
        }
    }

    /// Resolves a declaration with a syntax error, which has these `tokens` of `text`. Each name in
    /// the part that `parser` could not read is taken for a top-level one.
    pub fn broken_item(
        &mut self,
        BrokenItem { name, unfinished, .. }: &BrokenItem,
        (text, mut tokens): (&str, &[(Span, TokenClass)]),
        Parser { ast, names, .. }: &Parser<'_>,
    ) {
        if let Some(definition) = unfinished {
            let start = ast.exprs[definition.body].1.end;
            tokens = &tokens[tokens.partition_point(|it| it.0.start < start)..];
            self.skip(Span { start, end: tokens.last().map_or(start, |it| it.0.end) });
            self.definition(ast, definition);
        }
        for &(span, class) in tokens.iter().filter(|it| Some(it.0) != name.map(|it| it.span)) {
            let spaces: &[Namespace] = match class {
                TokenClass::Level => &[Namespace::Level],
                TokenClass::Name => &[Namespace::Term, Namespace::Type],
                _ => continue,
            };
            if let Some(symbol) = names.find(&canonical_name(&text[span.range()])) {
                _ = spaces.iter().any(|&space| self.record_use(space, Name { symbol, span }));
            }
        }
    }

    pub fn declare_global(&mut self, keyword: Keyword, name: Name) {
        match keyword {
            Keyword::Type => self.declare(Namespace::Type, NameKind::Alias, name),
            Keyword::Assume => self.declare(Namespace::Term, NameKind::Assumption, name),
            _ => self.declare(Namespace::Term, NameKind::Definition, name),
        }
    }

    fn scope(&mut self, space: Namespace) -> &mut Scope<Occurrence> {
        &mut self.scopes[space as usize]
    }

    /// Records that a name is declared at `span`.
    fn declaration(&mut self, kind: NameKind, span: Span) -> Occurrence {
        let declaration = Occurrence { span, kind, declaration: span };
        // The parser's stand-in for a missing name has no text.
        self.occurrences.extend((span.start < span.end).then_some(declaration));
        declaration
    }

    fn declare(&mut self, space: Namespace, kind: NameKind, name: Name) {
        let declaration = self.declaration(kind, name.span);
        self.scope(space).declare(name.symbol, declaration);
    }

    fn enter_type_variable(&mut self, name: Name) {
        let declaration = self.declaration(NameKind::TypeVariable, name.span);
        self.scope(Namespace::Type).enter(name.symbol, declaration);
    }

    /// Brings the variables of a binder into scope, and returns how many there are.
    fn enter_param(&mut self, ast: &Ast, Param { bound, ty, .. }: Param) -> usize {
        self.annotation(ast, ty);
        match bound {
            Bound::Name(name) => self.enter_variable(name),
            Bound::Pattern(pattern) => self.enter_pattern(ast, pattern),
        }
    }

    /// Brings `name` into scope and returns 1, unless it is a constructor, which binds nothing.
    fn enter_variable(&mut self, name: Name) -> usize {
        if self
            .scope(Namespace::Term)
            .get(name.symbol)
            .is_some_and(|it| it.kind == NameKind::Constructor)
        {
            self.record_use(Namespace::Term, name);
            return 0;
        }
        let declaration = self.declaration(NameKind::Variable, name.span);
        self.scope(Namespace::Term).enter(name.symbol, declaration);
        1
    }

    fn enter_pattern(&mut self, ast: &Ast, id: ExprId) -> usize {
        descend(|| match ast.exprs[id].0 {
            Expr::Name(name) => self.enter_variable(name),
            Expr::Group(inner, _) | Expr::Inject(_, inner) => self.enter_pattern(ast, inner),
            Expr::Pair(first, rest) => {
                self.enter_pattern(ast, first) + self.enter_pattern(ast, rest)
            }
            Expr::Constructor(name, payload) => {
                self.record_use(Namespace::Term, name);
                self.enter_pattern(ast, payload)
            }
            Expr::Record(_) => {
                let field = |&(name, pattern): &(Name, Option<ExprId>)| match pattern {
                    Some(pattern) => {
                        self.record_use(Namespace::Field, name);
                        self.enter_pattern(ast, pattern)
                    }
                    None => self.enter_variable(name),
                };
                ast.fields[id].iter().map(field).sum()
            }
            _ => 0,
        })
    }

    fn leave(&mut self, count: usize) {
        (0..count).for_each(|_| self.scope(Namespace::Term).leave());
    }

    /// Records a use of a name if it is in scope, and returns whether it is.
    fn record_use(&mut self, space: Namespace, Name { symbol, span }: Name) -> bool {
        let declared = self.scope(space).get(symbol);
        self.occurrences.extend(declared.map(|declaration| Occurrence { span, ..declaration }));
        declared.is_some()
    }

    fn level(&mut self, ast: &Ast, level: Name) {
        ast.operands(&level).iter().for_each(|&it| _ = self.record_use(Namespace::Level, it));
        self.visit(level.span, Some(Namespace::Level));
    }

    fn annotation(&mut self, ast: &Ast, ty: Option<TypeExprId>) {
        ty.into_iter().for_each(|ty| self.ty(ast, ty));
    }

    /// Resolves `body` with the variables of `param` in scope.
    fn term_under(&mut self, ast: &Ast, param: Param, body: ExprId) {
        let count = self.enter_param(ast, param);
        self.term(ast, body);
        self.leave(count);
    }

    fn terms<const N: usize>(&mut self, ast: &Ast, terms: [ExprId; N]) {
        terms.into_iter().for_each(|term| self.term(ast, term));
    }

    fn term(&mut self, ast: &Ast, id: ExprId) {
        descend(|| match ast.exprs[id].0 {
            Expr::Name(name) => _ = self.record_use(Namespace::Term, name),
            Expr::Hole(_) | Expr::Unit | Expr::Bool(_) | Expr::Number(_) => {}
            Expr::Group(inner, ty) => {
                self.term(ast, inner);
                self.annotation(ast, ty);
            }
            Expr::Pair(first, second) | Expr::App(first, second) => {
                self.terms(ast, [first, second])
            }
            Expr::If(condition, [yes, no]) => self.terms(ast, [condition, yes, no]),
            Expr::Project(_, operand) | Expr::Inject(_, operand) => self.term(ast, operand),
            Expr::Lam(_, param, body) => self.term_under(ast, param, body),
            Expr::Let(_, param, value, body) => {
                self.term(ast, value);
                self.term_under(ast, param, body);
            }
            Expr::Case(scrutinee, _, arms) => {
                self.term(ast, scrutinee);
                for (name, body) in arms {
                    self.term_under(ast, unannotated(Bound::Name(name)), body);
                }
            }
            // The parts go in the order of the text, so that a cursor finds the first that is missing.
            Expr::Unary(op, level, operand)
                if self.dialect.form(op).notation == Notation::Brackets =>
            {
                self.term(ast, operand);
                self.level(ast, level);
            }
            Expr::Unary(_, level, operand) => {
                self.level(ast, level);
                self.term(ast, operand);
            }
            Expr::Generic(_, _, name, body) => {
                self.enter_type_variable(name);
                self.term(ast, body);
                self.scope(Namespace::Type).leave();
            }
            Expr::Instance(_, generic, ty) => {
                self.term(ast, generic);
                self.ty(ast, ty);
            }
            Expr::Phrase(op, phrase) => self.phrase(ast, op, phrase),
            Expr::Infix(_, operands) => self.terms(ast, operands),
            Expr::Constructor(_, payload) => self.term(ast, payload),
            Expr::Field(record, name) => {
                self.term(ast, record);
                // The name is a field, or else the only constructor of a type, as in `e.Wrap`.
                if !self.record_use(Namespace::Field, name) {
                    self.record_use(Namespace::Term, name);
                }
                self.visit(name.span, Some(Namespace::Field));
            }
            Expr::Record(_) => ast.fields[id].iter().for_each(|&(name, value)| {
                self.record_use(value.map_or(Namespace::Term, |_| Namespace::Field), name);
                value.into_iter().for_each(|value| self.term(ast, value));
            }),
            Expr::Match(scrutinee, ..) => {
                self.term(ast, scrutinee);
                for &[pattern, body] in &ast.arms[id] {
                    self.term_under(ast, unannotated(Bound::Pattern(pattern)), body);
                }
            }
            Expr::Specialized(name, _) => {
                self.record_use(Namespace::Term, name);
                ast.arguments[id].iter().for_each(|&argument| self.argument(ast, argument));
            }
        });
        self.visit(ast.exprs[id].1, Some(Namespace::Term));
    }

    fn phrase(&mut self, ast: &Ast, op: Op, phrase: ExprId) {
        let (mut arities, mut variables) =
            (Pieces::of(self.dialect.form(op).notation).arities(), Vec::new());
        for &filler in &ast.fillers[phrase] {
            match filler {
                Filler::Level(level) => self.level(ast, level),
                Filler::Variable(param) => variables.push(param),
                Filler::Operand(operand) => {
                    let arity = arities.next().unwrap_or(0);
                    let count =
                        variables.drain(..arity).map(|param| self.enter_param(ast, param)).sum();
                    self.term(ast, operand);
                    self.leave(count);
                }
            }
        }
    }

    /// Resolves an argument of a generic definition, which may be a type or a level.
    fn argument(&mut self, ast: &Ast, id: TypeExprId) {
        self.visit(ast.types[id].1, None);
        match ast.as_levels(id).filter(|names| {
            names.iter().all(|it| self.scope(Namespace::Type).get(it.symbol).is_none())
        }) {
            Some(levels) => levels.into_iter().for_each(|level| self.level(ast, level)),
            None => self.ty(ast, id),
        }
    }

    fn ty(&mut self, ast: &Ast, id: TypeExprId) {
        descend(|| match ast.types[id].0 {
            TypeExpr::Name(name) => _ = self.record_use(Namespace::Type, name),
            TypeExpr::Unit | TypeExpr::Bool => {}
            TypeExpr::Group(inner) => self.ty(ast, inner),
            TypeExpr::Apply(left, right) | TypeExpr::Binary(_, left, right) => {
                self.ty(ast, left);
                self.ty(ast, right);
            }
            TypeExpr::Labelled(_, level, inner) => {
                self.level(ast, level);
                self.ty(ast, inner);
            }
            TypeExpr::Base(_, level) => self.level(ast, level),
            TypeExpr::Phrase(_, phrase) => {
                for &filler in &ast.type_fillers[phrase] {
                    match filler {
                        Filler::Level(level) => self.level(ast, level),
                        Filler::Operand(part) => self.ty(ast, part),
                        Filler::Variable(_) => {}
                    }
                }
            }
            TypeExpr::Binder(_, _, name, body) => {
                self.enter_type_variable(name);
                self.ty(ast, body);
                self.scope(Namespace::Type).leave();
            }
        });
        self.visit(ast.types[id].1, Some(Namespace::Type));
    }
}

fn unannotated(bound: Bound<ExprId, Name>) -> Param {
    Param { bound, ty: None, is_enclosed: false }
}
