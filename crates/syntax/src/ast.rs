//! The syntax tree of one declaration. Its arenas are reused for the next, so they stay in cache.

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use sealc_ir::{Span, Symbol};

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
/// A name that is being bound.
pub type Param = sealc_grammar::Param<TypeExprId, Name>;

/// What fills a piece of a phrase, whose operands are terms or types.
pub type Filler<E> = sealc_grammar::Filler<E, TypeExprId, Name>;

/// A declaration.
#[derive(Debug)]
#[expect(missing_docs, reason = "each variant's line shows its fields")]
pub enum Item {
    /// `calculus name`
    Calculus(Name),
    /// `levels a < b, c`
    Levels(Vec<Vec<Name>>),
    /// `observer a, b`
    Observer(Vec<Name>),
    /// `type name params = ty`
    Alias { name: Name, params: Vec<Name>, ty: TypeExprId },
    /// `assume name : ty`
    Assume { name: Name, ty: TypeExprId },
    /// `def name params : result = body`
    Def { name: Name, params: Vec<Param>, result: Option<TypeExprId>, body: ExprId },
}

/// The nodes of one declaration, each with its place.
#[derive(Default)]
pub struct Ast {
    /// Its terms.
    pub exprs: PrimaryMap<ExprId, (Expr, Span)>,
    /// Its types.
    pub types: PrimaryMap<TypeExprId, (TypeExpr, Span)>,
    /// What fills each term that is a phrase.
    pub fillers: SecondaryMap<ExprId, Vec<Filler<ExprId>>>,
    /// What fills each type that is one.
    pub type_fillers: SecondaryMap<TypeExprId, Vec<Filler<TypeExprId>>>,
}
