//! Terms: the shared λ-calculus, and the four shapes that a calculus's own forms take.

use crate::{Level, Op, Operator, TermId, TypeId, Var};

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
    /// An own form that takes a type, such as `e [t]`. It also holds each phrase, in a way
    /// that is not promised: read one by [`Program::own`](crate::Program::own).
    Instance(O, TermId, TypeId),
}

impl<O> Term<O> {
    /// Calls `visit` on each direct subterm from left to right, with the variable bound over it.
    ///
    /// The child of a phrase only stores its operands. [`Program::own`](crate::Program::own) gives those.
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
    pub fn erase(self) -> Term {
        self.map_op(O::erase)
    }
}

impl Term {
    /// Names the term's own form by the enum of its calculus.
    pub fn restore<O: Operator>(self) -> Term<O> {
        self.map_op(O::restore)
    }
}

/// The calculus's own form that `term` has, unless it has a shared one.
pub fn own_form(term: Term) -> Option<Op> {
    match term {
        Term::Unary(op, ..)
        | Term::Binding(op, ..)
        | Term::Generic(op, ..)
        | Term::Instance(op, ..) => Some(op),
        Term::Var(_) | Term::Unit | Term::Lam(..) | Term::App(..) | Term::Let(..) => None,
        Term::Pair(..) | Term::Project(..) | Term::Inject(..) | Term::Case(..) => None,
        Term::Ascribe(..) => None,
    }
}
