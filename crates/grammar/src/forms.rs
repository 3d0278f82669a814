//! The forms that terms and types are written in.
//!
//! The parser builds a tree of these, and the printer sees the IR as one. So they are generic in
//! what stands for a subterm (`E`), a type (`T`) and a name (`N`).

use sealc_ir::sugar::Infix;
use sealc_ir::{Connective, Op, Side};

/// Where a binder stands in a run such as `\x y z.`, whose binders share one word and one dot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Run {
    /// It has the word.
    Starts,
    /// It follows another binder.
    Continues,
}

/// What a binder binds.
#[derive(Clone, Copy, Debug)]
pub enum Bound<E, N> {
    /// A name.
    Name(N),
    /// The names in a pattern, which is written as a term is.
    Pattern(E),
}

/// A binder: `x`, `x : t` or `(x : t)`.
#[derive(Clone, Copy, Debug)]
pub struct Param<E, T, N> {
    /// The name, or a pattern in its place.
    pub bound: Bound<E, N>,
    /// Its annotation.
    pub ty: Option<T>,
    /// Whether the two stand in parentheses.
    pub is_enclosed: bool,
}

/// Whether the first arm of a `case`, or the first constructor of a type, has the `|` that it may
/// leave out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FirstBar {
    /// It has.
    Written,
    /// It has not.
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
    /// An own form of any shape. The tree has its [`Filler`]s under this node, which is the phrase itself.
    Phrase(Op, E),
    /// `42`. Here and below, the tree has the rest under the last node, which is the term itself.
    Number(E),
    /// `{x = a, y}`
    Record(E),
    /// `case e of p => a | q => b | …`
    Match(E, FirstBar, E),
    /// `f[l, t]`: a generic definition with its arguments.
    Specialized(N, E),
    /// `C e`. Only a pattern has this when it is read, since a term may apply any name.
    Constructor(N, E),
    /// `e.x`
    Field(E, N),
    /// `a + b`
    Infix(Infix, [E; 2]),
}

/// What stands after the `=` of a `type` declaration.
#[derive(Clone, Debug)]
pub enum Body<T, N> {
    /// Any type.
    Type(T),
    /// `A | B of t`
    Variant(FirstBar, Vec<(N, Option<T>)>),
    /// `{x : s, y : t}`
    Record(Vec<(N, T)>),
}

/// What is written for one piece of a phrase, other than a word.
#[derive(Clone, Copy, Debug)]
pub enum Filler<E, T, N> {
    /// A level.
    Level(N),
    /// A variable.
    Variable(Param<E, T, N>),
    /// An operand, a term or a body.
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
    /// An own form of any shape, as in [`Expr::Phrase`].
    Phrase(Op, T),
}
