//! The syntax tree of one declaration. Its arenas are reused for the next, so they stay in cache.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::sugar::{Link, Radix};
use sealc_ir::{Connective, Idiom, Idioms, Span, Symbol};

/// A term in an [`Ast`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ExprId(u32);
entity_impl!(ExprId, "expr");

/// A type in an [`Ast`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct TypeExprId(u32);
entity_impl!(TypeExprId, "type");

/// One occurrence of a name in the source.
#[derive(Clone, Copy, Debug)]
pub struct Name {
    /// The interned text of the name.
    pub symbol: Symbol,
    /// Where the name is written.
    pub span: Span,
}

/// One node of a term.
pub type Expr = sealc_grammar::Expr<ExprId, TypeExprId, Name>;
/// One node of a type.
pub type TypeExpr = sealc_grammar::TypeExpr<TypeExprId, Name>;
/// A binder: `x`, `x : t` or `(x : t)`.
pub type Param = sealc_grammar::Param<ExprId, TypeExprId, Name>;
/// The right-hand side of a `type` declaration.
pub type Body = sealc_grammar::Body<TypeExprId, Name>;

/// A level, variable or operand of a phrase. `E` is the kind of operand: a term or a type.
pub type Filler<E> = sealc_grammar::Filler<E, TypeExprId, Name>;

/// A declaration.
#[derive(Debug)]
#[expect(missing_docs, reason = "each variant's line shows its fields")]
pub enum Item {
    /// `calculus name`
    Calculus(Name),
    /// `import "path"`, with the span of the quoted text.
    Import(Span),
    /// `levels a < b, c`
    Levels(Vec<Vec<Link<Name>>>),
    /// `observer a, b`
    Observer(Vec<Name>),
    /// `type name params = body`
    Alias { name: Name, params: Vec<Name>, body: Body },
    /// `assume name : ty`
    Assume { name: Name, ty: TypeExprId },
    /// A definition.
    Def(Definition),
}

/// `def name [brackets] params : result = body`
#[derive(Debug)]
#[expect(missing_docs, reason = "the line above shows each field")]
pub struct Definition {
    pub name: Name,
    /// The parameters of a generic definition, as chains: `[l < m, a]` has `l < m` and `a`.
    pub brackets: Vec<Vec<Name>>,
    pub params: Vec<Param>,
    pub result: Option<TypeExprId>,
    pub body: ExprId,
}

/// The nodes of one declaration, each with its span. Children that vary in number are kept in side
/// tables, under the id of their parent.
#[derive(Clone, Default)]
pub struct Ast {
    /// The term nodes. Each is stored after its subterms.
    pub exprs: PrimaryMap<ExprId, (Expr, Span)>,
    /// The type nodes.
    pub types: PrimaryMap<TypeExprId, (TypeExpr, Span)>,
    /// The levels, variables and operands of each term that is a phrase.
    pub fillers: SecondaryMap<ExprId, Vec<Filler<ExprId>>>,
    /// The levels, variables and operands of each type that is a phrase.
    pub type_fillers: SecondaryMap<TypeExprId, Vec<Filler<TypeExprId>>>,
    /// The value of each number.
    pub numbers: SecondaryMap<ExprId, Option<(u128, Radix)>>,
    /// The fields of each record. In a pattern a field may have no value, as `y` in `{x = a, y}`.
    pub fields: SecondaryMap<ExprId, Vec<(Name, Option<ExprId>)>>,
    /// The pattern and the body of each arm of a `case`. One with just the arms `inl x` and `inr y`
    /// has no entry, since its node holds them.
    pub arms: SecondaryMap<ExprId, Vec<[ExprId; 2]>>,
    /// The arguments of each use of a generic definition. A level is parsed as the name of a type.
    pub arguments: SecondaryMap<ExprId, Vec<TypeExprId>>,
    /// The operands of each join such as `A + B`, by its span. In the tree, a join is the name `_`.
    pub joins: FxHashMap<Span, Vec<Name>>,
}

/// Whether `inner` lies within `outer`.
pub fn encloses(outer: Span, inner: Span) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

/// Returns the idiom of `expr`, such as wrapping or binding, if it is an own form that has one.
pub fn idiom_of(idioms: &Idioms, expr: Expr) -> Option<Idiom> {
    match expr {
        Expr::Unary(op, ..) | Expr::Phrase(op, _) | Expr::Let(Some(op), ..) => idioms.idiom(op),
        _ => None,
    }
}

/// Whether `expr` can be an argument without parentheses, in any calculus.
pub fn is_atom(expr: Expr) -> bool {
    use sealc_grammar::Expr::*;
    matches!(
        expr,
        Name(_)
            | Hole(_)
            | Unit
            | Bool(_)
            | Group(..)
            | Number(_)
            | Record(_)
            | Specialized(..)
            | Field(..)
    )
}

impl Ast {
    /// Empties the tree, but keeps its allocations.
    pub(crate) fn clear(&mut self) {
        let Ast { exprs, types, fillers, type_fillers, numbers, fields, arms, arguments, joins } =
            self;
        exprs.clear();
        types.clear();
        fillers.clear();
        type_fillers.clear();
        numbers.clear();
        fields.clear();
        arms.clear();
        arguments.clear();
        joins.clear();
    }

    /// Returns the operands of `level` if it is a join, and otherwise `level` alone.
    pub fn operands<'a>(&'a self, level: &'a Name) -> &'a [Name] {
        let join = (level.symbol == Symbol::WILDCARD).then(|| self.joins.get(&level.span));
        join.flatten().map_or(std::slice::from_ref(level), Vec::as_slice)
    }

    /// Reads the generic `argument` as a join of levels: the type `A + B` gives `A` and `B`.
    /// Returns `None` if it can only be a type.
    pub fn as_levels(&self, argument: TypeExprId) -> Option<Vec<Name>> {
        let (mut later, mut operands) = (vec![argument], Vec::new());
        while let Some(id) = later.pop() {
            match self.types[id].0 {
                TypeExpr::Name(name) if name.symbol == Symbol::WILDCARD => {
                    operands.extend(self.joins.get(&name.span)?)
                }
                TypeExpr::Name(name) => operands.push(name),
                TypeExpr::Group(inner) => later.push(inner),
                TypeExpr::Binary(Connective::Sum, left, right) => later.extend([right, left]),
                _ => return None,
            }
        }
        Some(operands)
    }

    /// Returns the names that are used where only a level is allowed, either in this tree or in the
    /// `brackets` of a generic definition.
    pub fn level_names(&self, brackets: &[Vec<Name>]) -> FxHashSet<Symbol> {
        fn among<E>(fillers: &[Filler<E>]) -> impl Iterator<Item = &Name> {
            fillers
                .iter()
                .filter_map(|it| if let Filler::Level(level) = it { Some(level) } else { None })
        }
        let mut levels = Vec::from_iter(brackets.iter().filter(|chain| chain.len() > 1).flatten());
        for (id, (expr, _)) in &self.exprs {
            match expr {
                Expr::Unary(_, level, _) => levels.push(level),
                Expr::Phrase(..) => levels.extend(among(&self.fillers[id])),
                _ => {}
            }
        }
        for (id, (ty, _)) in &self.types {
            match ty {
                TypeExpr::Labelled(_, level, _) | TypeExpr::Base(_, level) => levels.push(level),
                TypeExpr::Phrase(..) => levels.extend(among(&self.type_fillers[id])),
                _ => {}
            }
        }
        levels.into_iter().flat_map(|level| self.operands(level)).map(|it| it.symbol).collect()
    }

    /// Returns the innermost term whose span is exactly `span`.
    pub fn term_at(&self, span: Span) -> Option<ExprId> {
        self.exprs.iter().find(|(_, it)| it.1 == span).map(|(id, _)| id)
    }

    /// Returns the terms that contain `id`, innermost first.
    pub fn ancestors(&self, id: ExprId) -> impl Iterator<Item = ExprId> {
        let inner = self.exprs[id].1;
        let later = self.exprs.iter().skip(id.index() + 1);
        later.filter(move |(_, it)| encloses(it.1, inner)).map(|(id, _)| id)
    }

    /// Returns the nearest term that contains `id`, skipping parentheses.
    pub fn parent(&self, id: ExprId) -> Option<ExprId> {
        self.ancestors(id).find(|&it| !matches!(self.exprs[it].0, Expr::Group(_, None)))
    }

    /// Returns the span of the name or pattern that `param` binds.
    pub fn span_of(&self, param: Param) -> Span {
        match param.bound {
            sealc_grammar::Bound::Name(name) => name.span,
            sealc_grammar::Bound::Pattern(pattern) => self.exprs[pattern].1,
        }
    }
}
