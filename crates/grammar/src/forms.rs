//! The syntactic forms of terms and types.
//!
//! The parser builds a tree of these, and the printer views the IR as one. They are therefore
//! generic in what stands for a subterm (`E`), a type (`T`) and a name (`N`).
//!
//! A form with any number of children keeps them in a side table of the tree. Its last field is
//! then the node's own id, which is the key into that table.

use sealc_ir::sugar::Infix;
use sealc_ir::{Connective, Op, Side};

/// The position of a binder in a run such as `\x y z.`, whose binders share one keyword and one
/// dot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Run {
    /// The binder comes directly after the keyword, as `x` does in `\x y.`.
    Starts,
    /// The binder follows another, as `y` does in `\x y.`.
    Continues,
}

/// What a binder binds.
#[derive(Clone, Copy, Debug)]
pub enum Bound<E, N> {
    /// One name.
    Name(N),
    /// The names in a pattern. A pattern is stored as a term.
    Pattern(E),
}

/// A binder: `x`, `x : t` or `(x : t)`.
#[derive(Clone, Copy, Debug)]
pub struct Param<E, T, N> {
    /// The name, or a pattern in its place.
    pub bound: Bound<E, N>,
    /// The type annotation, if there is one.
    pub ty: Option<T>,
    /// Whether the binder is in parentheses, as in `(x : t)`.
    pub is_enclosed: bool,
}

/// Whether the optional `|` is written before the first arm of a `case` or the first constructor of
/// a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FirstBar {
    /// The `|` is written, as in `type t = | A | B`.
    Written,
    /// The `|` is left out, as in `type t = A | B`.
    Omitted,
}

/// One node of a term as it is written.
#[derive(Clone, Copy, Debug)]
pub enum Expr<E, T, N> {
    /// `x`
    Name(N),
    /// `?x` or `_`: a typed hole, which stands for a term that is still to be written.
    Hole(N),
    /// `()`
    Unit,
    /// `true` or `false`
    Bool(Side),
    /// `(e)` or `(e : t)`
    Group(E, Option<T>),
    /// `a, b`. The parentheses of a tuple are an [`Expr::Group`] around this.
    Pair(E, E),
    /// One parameter of `\x y. e`.
    Lam(Run, Param<E, T, N>, E),
    /// `f a`
    App(E, E),
    /// `let x = a in b`, or the same with the calculus's own binding form.
    Let(Option<Op>, Param<E, T, N>, E, E),
    /// `case e of inl x => a | inr y => b`
    Case(E, FirstBar, [(N, E); 2]),
    /// `if e then a else b`
    If(E, [E; 2]),
    /// `fst e` or `snd e`
    Project(Side, E),
    /// `inl e` or `inr e`
    Inject(Side, E),
    /// An own form with a level and an operand, such as `eta[l] e`.
    Unary(Op, N, E),
    /// One variable of `/\a b. e`.
    Generic(Run, Op, N, E),
    /// `e [t]`
    Instance(Op, E, T),
    /// A phrase such as `map f e`. Its [`Filler`]s are in a side table.
    Phrase(Op, E),
    /// A number such as `42`. Its value is in a side table.
    Number(E),
    /// A record such as `{x = a, y}`. Its fields are in a side table.
    Record(E),
    /// `case e of p => a | q => b | …`. Its arms are in a side table.
    Match(E, FirstBar, E),
    /// A use of a generic definition, such as `f[l, t]`. Its arguments are in a side table.
    Specialized(N, E),
    /// `C e`. The parser builds this only in patterns. In a term, it reads `C e` as an application.
    Constructor(N, E),
    /// `e.x`
    Field(E, N),
    /// `a + b`
    Infix(Infix, [E; 2]),
}

/// The right-hand side of a `type` declaration.
#[derive(Clone, Debug)]
pub enum Body<T, N> {
    /// Any type.
    Type(T),
    /// `A | B of t`
    Variant(FirstBar, Vec<(N, Option<T>)>),
    /// `{x : s, y : t}`
    Record(Vec<(N, T)>),
}

/// What a program writes for a piece of a phrase that is not a keyword.
#[derive(Clone, Copy, Debug)]
pub enum Filler<E, T, N> {
    /// A level, such as `H`.
    Level(N),
    /// A variable that the phrase binds.
    Variable(Param<E, T, N>),
    /// A subterm, or a component type if the phrase is a type.
    Operand(E),
}

/// One node of a type as it is written.
#[derive(Clone, Copy, Debug)]
pub enum TypeExpr<T, N> {
    /// An alias or a type variable.
    Name(N),
    /// An alias with one more argument.
    Apply(T, T),
    /// `unit`
    Unit,
    /// `bool`
    Bool,
    /// `(t)`
    Group(T),
    /// `s -> t`, `s + t` or `s * t`
    Binary(Connective, T, T),
    /// An own form with a level and a type, such as `T[l] t`.
    Labelled(Op, N, T),
    /// An own form with only a level, such as `alpha[l]`.
    Base(Op, N),
    /// One variable of `forall a b. t`.
    Binder(Run, Op, N, T),
    /// A type that is a phrase. Its [`Filler`]s are in a side table.
    Phrase(Op, T),
}
