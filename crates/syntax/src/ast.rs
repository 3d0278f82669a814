//! The syntax tree of one declaration. Its arenas are reused for the next, so they stay in cache.

use cranelift_entity::{PrimaryMap, entity_impl};
use sealc_ir::{Connective, Op, Side, Span, Symbol};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct ExprId(u32);
entity_impl!(ExprId, "expr");

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct TypeExprId(u32);
entity_impl!(TypeExprId, "type");

#[derive(Clone, Copy, Debug)]
pub(crate) struct Name {
    pub symbol: Symbol,
    pub span: Span,
}

/// A name that is being bound, with its annotation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Param {
    pub name: Name,
    pub ty: Option<TypeExprId>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Expr {
    Name(Symbol),
    Unit,
    Bool(Side),
    /// Parentheses, with the ascription inside them.
    Group(ExprId, Option<TypeExprId>),
    /// The comma of a tuple. The parentheses are a [`Expr::Group`] around it.
    Pair(ExprId, ExprId),
    /// One parameter of a lambda.
    Lam(Param, ExprId),
    App(ExprId, ExprId),
    /// `let`, or the calculus's own binding form.
    Let(Option<Op>, Param, ExprId, ExprId),
    Case(ExprId, [(Name, ExprId); 2]),
    If(ExprId, [ExprId; 2]),
    Project(Side, ExprId),
    Inject(Side, ExprId),
    Unary(Op, Name, ExprId),
    /// One variable of a type abstraction.
    Generic(Op, Name, ExprId),
    Instance(Op, ExprId, TypeExprId),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum TypeExpr {
    Name(Symbol),
    /// An alias with one more argument.
    Apply(TypeExprId, TypeExprId),
    Unit,
    Bool,
    Group(TypeExprId),
    Binary(Connective, TypeExprId, TypeExprId),
    Labelled(Op, Name, TypeExprId),
    Base(Op, Name),
    /// One variable of a quantifier.
    Binder(Op, Name, TypeExprId),
}

#[derive(Debug)]
pub(crate) enum Item {
    Calculus,
    Levels(Vec<Vec<Name>>),
    Observer(Vec<Name>),
    Alias { name: Name, params: Vec<Name>, ty: TypeExprId },
    Assume { name: Name, ty: TypeExprId },
    Def { name: Name, params: Vec<Param>, result: Option<TypeExprId>, body: ExprId },
}

#[derive(Default)]
pub(crate) struct Ast {
    pub exprs: PrimaryMap<ExprId, (Expr, Span)>,
    pub types: PrimaryMap<TypeExprId, (TypeExpr, Span)>,
}
