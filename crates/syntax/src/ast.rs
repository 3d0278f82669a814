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

/// A name where it is written.
#[derive(Clone, Copy, Debug)]
pub struct Name {
    /// Its text.
    pub symbol: Symbol,
    /// Its place.
    pub span: Span,
}

/// One node of a term.
pub type Expr = sealc_grammar::Expr<ExprId, TypeExprId, Name>;
/// One node of a type.
pub type TypeExpr = sealc_grammar::TypeExpr<TypeExprId, Name>;
/// A binder.
pub type Param = sealc_grammar::Param<ExprId, TypeExprId, Name>;
/// What a `type` declaration declares.
pub type Body = sealc_grammar::Body<TypeExprId, Name>;

/// What fills a piece of a phrase, whose operands are terms or types.
pub type Filler<E> = sealc_grammar::Filler<E, TypeExprId, Name>;

/// A declaration.
#[derive(Debug)]
#[expect(missing_docs, reason = "each variant's line shows its fields")]
pub enum Item {
    /// `calculus name`
    Calculus(Name),
    /// `import "path"`, with the place of the quoted text.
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
    /// The chains in the brackets, if it is generic.
    pub brackets: Vec<Vec<Name>>,
    pub params: Vec<Param>,
    pub result: Option<TypeExprId>,
    pub body: ExprId,
}

/// The nodes of one declaration, each with its place.
#[derive(Clone, Default)]
pub struct Ast {
    /// Its terms.
    pub exprs: PrimaryMap<ExprId, (Expr, Span)>,
    /// Its types.
    pub types: PrimaryMap<TypeExprId, (TypeExpr, Span)>,
    /// What fills each term that is a phrase.
    pub fillers: SecondaryMap<ExprId, Vec<Filler<ExprId>>>,
    /// What fills each type that is one.
    pub type_fillers: SecondaryMap<TypeExprId, Vec<Filler<TypeExprId>>>,
    /// The value of each number.
    pub numbers: SecondaryMap<ExprId, Option<(u128, Radix)>>,
    /// The fields of each record. That of a pattern may stand alone.
    pub fields: SecondaryMap<ExprId, Vec<(Name, Option<ExprId>)>>,
    /// The pattern and the body of each arm of each `case`, unless it has just `inl x` and `inr y`.
    pub arms: SecondaryMap<ExprId, Vec<[ExprId; 2]>>,
    /// The arguments of each generic definition. A level is read as the name of a type.
    pub arguments: SecondaryMap<ExprId, Vec<TypeExprId>>,
    /// The operands of each join of levels, by its place. The join itself has the name `_`.
    pub joins: FxHashMap<Span, Vec<Name>>,
}

/// Whether `inner` lies within `outer`.
pub fn encloses(outer: Span, inner: Span) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

/// What `expr` does, if it is an own form of the calculus that has these `idioms`.
pub fn job_of(idioms: &Idioms, expr: Expr) -> Option<Idiom> {
    match expr {
        Expr::Unary(op, ..) | Expr::Phrase(op, _) | Expr::Let(Some(op), ..) => idioms.idiom(op),
        _ => None,
    }
}

/// Whether `expr` can be an argument as it stands, in any calculus.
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
    /// Empties the tree, and keeps its room.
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

    /// The levels that `level` is the join of, or else itself.
    pub fn operands<'a>(&'a self, level: &'a Name) -> &'a [Name] {
        let join = (level.symbol == Symbol::WILDCARD).then(|| self.joins.get(&level.span));
        join.flatten().map_or(std::slice::from_ref(level), Vec::as_slice)
    }

    /// The levels that `argument` is the join of, if it reads as a level.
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

    /// The names that stand where only a level can, here or in the `brackets` of the definition.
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

    /// The innermost term that is written at exactly `span`.
    pub fn term_at(&self, span: Span) -> Option<ExprId> {
        self.exprs.iter().find(|(_, it)| it.1 == span).map(|(id, _)| id)
    }

    /// The terms around `id`, innermost first. Each is stored after its parts.
    pub fn ancestors(&self, id: ExprId) -> impl Iterator<Item = ExprId> {
        let inner = self.exprs[id].1;
        let later = self.exprs.iter().skip(id.index() + 1);
        later.filter(move |(_, it)| encloses(it.1, inner)).map(|(id, _)| id)
    }

    /// The form that `id` is a part of, whatever parentheses lie between.
    pub fn parent(&self, id: ExprId) -> Option<ExprId> {
        self.ancestors(id).find(|&it| !matches!(self.exprs[it].0, Expr::Group(_, None)))
    }

    /// The place of what `param` binds.
    pub fn span_of(&self, param: Param) -> Span {
        match param.bound {
            sealc_grammar::Bound::Name(name) => name.span,
            sealc_grammar::Bound::Pattern(pattern) => self.exprs[pattern].1,
        }
    }
}
