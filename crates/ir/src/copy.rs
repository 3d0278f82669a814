//! The traversal that copies a term. Passes, substitution and moves between programs all use it.

use std::convert::Infallible;

use crate::{Arm, Connective, Module, Side, Term, TermId, TypeId, Var};

/// What a bound variable stands for, as [`Copier::scope`] is told.
#[derive(Clone, Copy)]
pub enum Binds {
    /// The variable stands for a value of its declared type.
    Value,
    /// The variable is a type variable.
    Type,
    /// The variable is bound by one arm of a `case`. The id is the scrutinee's, in the copy.
    Summand(Side, TermId),
}

impl Binds {
    /// Returns the type that the variable of a `case` arm must have in the copy `out`, and `None`
    /// for any other variable.
    ///
    /// The type may differ from the declared one: under subtyping, the copy of a scrutinee may have
    /// a smaller type than the original.
    pub fn narrowed(self, out: &mut Module) -> Option<TypeId> {
        let Binds::Summand(side, scrutinee) = self else { return None };
        Some(side.pick(out.typing().split(scrutinee, Connective::Sum).ok()?))
    }
}

/// A way to copy terms. An implementation says how to copy variables, types, subterms and binders,
/// and [`Copier::form`] puts the pieces together.
pub trait Copier {
    /// The reason why a copy may fail.
    type Error;

    /// Copies a use of a variable.
    fn var(&mut self, var: Var) -> Var;

    /// Copies a type annotation.
    fn ty(&mut self, ty: TypeId) -> TypeId;

    /// Copies a subterm in which the parent binds no variable.
    fn term(&mut self, id: TermId) -> Result<TermId, Self::Error>;

    /// Copies the binder `var`, and the subterm `body` that is its scope.
    fn scope(&mut self, binds: Binds, var: Var, body: TermId) -> Result<Arm, Self::Error>;

    /// Copies the parts of `term` from left to right, and returns the same form over the copies.
    ///
    /// If the caller has already copied the first subterm, and that subterm is under no binder, it
    /// passes the copy as `first`.
    fn form(&mut self, term: Term, first: Option<TermId>) -> Result<Term, Self::Error> {
        let mut first = |id| first.map_or_else(|| self.term(id), Ok);
        Ok(match term {
            Term::Var(var) => Term::Var(self.var(var)),
            Term::Unit => Term::Unit,
            Term::Lam(var, body) => {
                let Arm { var, body } = self.scope(Binds::Value, var, body)?;
                Term::Lam(var, body)
            }
            Term::App(function, argument) => Term::App(first(function)?, self.term(argument)?),
            Term::Let(var, value, body) => {
                let (value, arm) = (first(value)?, self.scope(Binds::Value, var, body)?);
                Term::Let(arm.var, value, arm.body)
            }
            Term::Pair(left, right) => Term::Pair(first(left)?, self.term(right)?),
            Term::Project(side, pair) => Term::Project(side, first(pair)?),
            Term::Inject(side, sum, value) => {
                let value = first(value)?;
                Term::Inject(side, self.ty(sum), value)
            }
            Term::Case(scrutinee, [left, right]) => {
                let scrutinee = first(scrutinee)?;
                let left =
                    self.scope(Binds::Summand(Side::Left, scrutinee), left.var, left.body)?;
                let right =
                    self.scope(Binds::Summand(Side::Right, scrutinee), right.var, right.body)?;
                Term::Case(scrutinee, [left, right])
            }
            Term::Ascribe(inner, ty) => Term::Ascribe(first(inner)?, self.ty(ty)),
            Term::Unary(op, level, operand) => Term::Unary(op, level, first(operand)?),
            Term::Binding(op, var, source, body) => {
                let (source, arm) = (first(source)?, self.scope(Binds::Value, var, body)?);
                Term::Binding(op, arm.var, source, arm.body)
            }
            Term::Generic(op, var, body) => {
                let Arm { var, body } = self.scope(Binds::Type, var, body)?;
                Term::Generic(op, var, body)
            }
            Term::Instance(op, generic, ty) => Term::Instance(op, first(generic)?, self.ty(ty)),
        })
    }
}

/// Maps the ids of the variables, direct subterms and types in `term`, without recursing. Calling
/// this on every node moves a whole arena into another program.
pub fn renumber(
    term: Term,
    var: impl Fn(Var) -> Var,
    subterm: impl Fn(TermId) -> TermId,
    ty: impl Fn(TypeId) -> TypeId,
) -> Term {
    let Ok(copy) = Lookup { var, subterm, ty }.form(term, None);
    copy
}

struct Lookup<V, S, T> {
    var: V,
    subterm: S,
    ty: T,
}

impl<V, S, T> Copier for Lookup<V, S, T>
where
    V: Fn(Var) -> Var,
    S: Fn(TermId) -> TermId,
    T: Fn(TypeId) -> TypeId,
{
    type Error = Infallible;

    fn var(&mut self, var: Var) -> Var {
        (self.var)(var)
    }

    fn ty(&mut self, ty: TypeId) -> TypeId {
        (self.ty)(ty)
    }

    fn term(&mut self, id: TermId) -> Result<TermId, Infallible> {
        Ok((self.subterm)(id))
    }

    fn scope(&mut self, _: Binds, var: Var, body: TermId) -> Result<Arm, Infallible> {
        Ok(Arm { var: self.var(var), body: self.term(body)? })
    }
}
