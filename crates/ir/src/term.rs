//! Terms: the shared λ-calculus, and the four shapes that a calculus's own forms take.

use crate::{Level, Op, Operator, TermId, TypeId, Var};

/// One half of a pair or a sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// The first component or summand, as in `fst`, `inl` and `true`.
    Left,
    /// The second component or summand, as in `snd`, `inr` and `false`.
    Right,
}

impl Side {
    /// Returns the first element of `both` for `Left`, and the second for `Right`.
    #[inline]
    pub fn pick<T>(self, both: [T; 2]) -> T {
        let [left, right] = both;
        if self == Side::Left { left } else { right }
    }
}

/// One branch of a `case`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arm {
    /// The variable that is bound to the content of the injection.
    pub var: Var,
    /// The term that the branch evaluates to.
    pub body: TermId,
}

/// One node of a term, which refers to its subterms by id.
///
/// The variants up to `Ascribe` are the shared λ-calculus. The last four hold the forms that a
/// calculus adds, and `O` says which form: a pass uses the calculus's own enum, and code that works
/// for every calculus uses [`Op`].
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
    /// `inl value` or `inr value`, annotated with the whole sum type.
    Inject(Side, TypeId, TermId),
    /// `case scrutinee of inl x => a | inr y => b`. An `if` is a `case` on a boolean whose two
    /// variables are both `_`.
    Case(TermId, [Arm; 2]),
    /// `(term : supertype)`. The elaborator keeps an ascription only if it changes the type.
    Ascribe(TermId, TypeId),
    /// An own form with a level and one operand, such as `eta[l] e` or `e^l`.
    Unary(O, Level, TermId),
    /// An own form that opens a value for a body, such as `bind x = source in body`.
    Binding(O, Var, TermId, TermId),
    /// An own form that binds a type variable, such as `/\a. body`.
    Generic(O, Var, TermId),
    /// An own form that takes a type, such as `e [t]`.
    ///
    /// This variant also stores every [phrase](crate::Notation::Phrase), in an encoding that may
    /// change. Read a phrase with [`Program::own`](crate::Program::own).
    Instance(O, TermId, TypeId),
}

impl<O> Term<O> {
    /// Calls `visit` on each direct subterm from left to right, together with the variable that
    /// this term binds in that subterm, if any.
    ///
    /// A phrase has a single child, which encodes all of its operands. Use
    /// [`Program::own`](crate::Program::own) to get the operands themselves.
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
    /// Replaces the calculus's own enum of forms by [`Op`], which every calculus shares.
    pub fn erase(self) -> Term {
        self.map_op(O::erase)
    }
}

impl Term {
    /// Converts the term's own form, if it has one, back to the enum `O` of its calculus. This is
    /// the inverse of [`erase`](Term::erase).
    pub fn restore<O: Operator>(self) -> Term<O> {
        self.map_op(O::restore)
    }
}

/// Returns the own form at the root of `term`, or `None` if the root is a shared form.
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
