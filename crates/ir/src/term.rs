//! Terms: the shared λ-calculus, and the four shapes that a calculus's own forms take.

use cranelift_entity::entity_impl;

use crate::{Level, Op, Operator, TypeId};

/// A term in a [`Module`](crate::Module). Its subterms have smaller ids.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TermId(u32);
entity_impl!(TermId, "e");

/// A binder: a declaration, a local variable or a type variable. Its name is only a hint.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(u32);
entity_impl!(Var, "v");

/// One half of a pair or a sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// `fst`, `inl`, `true`.
    Left,
    /// `snd`, `inr`, `false`.
    Right,
}

impl Side {
    /// The half of `both` on this side.
    #[inline]
    pub fn pick<T>(self, both: [T; 2]) -> T {
        let [left, right] = both;
        if self == Side::Left { left } else { right }
    }
}

/// One branch of a `case`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arm {
    /// The variable for the injected value.
    pub var: Var,
    /// The result.
    pub body: TermId,
}

/// One node of a term. `O` names the calculus's own forms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term<O = Op> {
    /// A local variable, an assumption or a definition.
    Var(Var),
    /// `()`
    Unit,
    /// `\x. body`
    Lam(Var, TermId),
    /// `function argument`
    App(TermId, TermId),
    /// `let x = value in body`
    Let(Var, TermId, TermId),
    /// `(first, second)`
    Pair(TermId, TermId),
    /// `fst pair` or `snd pair`
    Project(Side, TermId),
    /// `inl value` or `inr value`, with the sum type.
    Inject(Side, TypeId, TermId),
    /// `case`, and `if` when the scrutinee is a boolean and both variables are `_`.
    Case(TermId, [Arm; 2]),
    /// `(term : supertype)`. The reader keeps an ascription only if it changes the type.
    Ascribe(TermId, TypeId),
    /// An own form with a level and one operand, such as `eta[l] e` or `e^l`.
    Unary(O, Level, TermId),
    /// An own form that opens a value for a body, such as `bind x = source in body`.
    Binding(O, Var, TermId, TermId),
    /// An own form that binds a type variable, such as `/\a. body`.
    Generic(O, Var, TermId),
    /// An own form that takes a type, such as `e [t]`.
    Instance(O, TermId, TypeId),
}

impl<O> Term<O> {
    /// Calls `visit` on each direct subterm from left to right, with the variable bound over it.
    #[inline(always)]
    pub fn for_each_child(&self, mut visit: impl FnMut(Option<Var>, TermId)) {
        match *self {
            Term::Var(_) | Term::Unit => {}
            Term::Lam(var, body) | Term::Generic(_, var, body) => visit(Some(var), body),
            Term::Project(_, operand)
            | Term::Inject(_, _, operand)
            | Term::Ascribe(operand, _)
            | Term::Unary(_, _, operand)
            | Term::Instance(_, operand, _) => visit(None, operand),
            Term::App(first, second) | Term::Pair(first, second) => {
                visit(None, first);
                visit(None, second);
            }
            Term::Let(var, value, body) | Term::Binding(_, var, value, body) => {
                visit(None, value);
                visit(Some(var), body);
            }
            Term::Case(scrutinee, [left, right]) => {
                visit(None, scrutinee);
                visit(Some(left.var), left.body);
                visit(Some(right.var), right.body);
            }
        }
    }

    /// The same form over other variables, subterms and types.
    #[doc(hidden)]
    pub fn map(
        self,
        var: impl Fn(Var) -> Var,
        term: impl Fn(TermId) -> TermId,
        ty: impl Fn(TypeId) -> TypeId,
    ) -> Self {
        match self {
            Term::Var(x) => Term::Var(var(x)),
            Term::Unit => Term::Unit,
            Term::Lam(x, body) => Term::Lam(var(x), term(body)),
            Term::App(function, argument) => Term::App(term(function), term(argument)),
            Term::Let(x, value, body) => Term::Let(var(x), term(value), term(body)),
            Term::Pair(first, second) => Term::Pair(term(first), term(second)),
            Term::Project(side, pair) => Term::Project(side, term(pair)),
            Term::Inject(side, sum, value) => Term::Inject(side, ty(sum), term(value)),
            Term::Case(sum, arms) => Term::Case(
                term(sum),
                arms.map(|arm| Arm { var: var(arm.var), body: term(arm.body) }),
            ),
            Term::Ascribe(inner, supertype) => Term::Ascribe(term(inner), ty(supertype)),
            Term::Unary(op, level, operand) => Term::Unary(op, level, term(operand)),
            Term::Binding(op, x, source, body) => {
                Term::Binding(op, var(x), term(source), term(body))
            }
            Term::Generic(op, x, body) => Term::Generic(op, var(x), term(body)),
            Term::Instance(op, generic, argument) => {
                Term::Instance(op, term(generic), ty(argument))
            }
        }
    }

    #[inline(always)]
    fn map_op<P>(self, convert: impl FnOnce(O) -> P) -> Term<P> {
        match self {
            Term::Var(var) => Term::Var(var),
            Term::Unit => Term::Unit,
            Term::Lam(var, body) => Term::Lam(var, body),
            Term::App(function, argument) => Term::App(function, argument),
            Term::Let(var, value, body) => Term::Let(var, value, body),
            Term::Pair(first, second) => Term::Pair(first, second),
            Term::Project(side, pair) => Term::Project(side, pair),
            Term::Inject(side, sum, value) => Term::Inject(side, sum, value),
            Term::Case(scrutinee, arms) => Term::Case(scrutinee, arms),
            Term::Ascribe(term, ty) => Term::Ascribe(term, ty),
            Term::Unary(op, level, operand) => Term::Unary(convert(op), level, operand),
            Term::Binding(op, var, source, body) => Term::Binding(convert(op), var, source, body),
            Term::Generic(op, var, body) => Term::Generic(convert(op), var, body),
            Term::Instance(op, generic, ty) => Term::Instance(convert(op), generic, ty),
        }
    }
}

impl<O: Operator> Term<O> {
    /// Forgets which calculus the term belongs to.
    #[inline(always)]
    pub fn erase(self) -> Term {
        self.map_op(O::erase)
    }
}

impl Term {
    /// Names the term's own form by the enum of its calculus.
    #[inline(always)]
    pub fn restore<O: Operator>(self) -> Term<O> {
        self.map_op(O::restore)
    }
}
