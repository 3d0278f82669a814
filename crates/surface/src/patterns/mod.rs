//! Compiles patterns into projections and two-armed `case`s, and recognises the result again.
//!
//! Patterns become a [`Matrix`] of tests, whose [`Coverage`] is checked, and then a [`Plan`]: a
//! term with holes for the scrutinee and the arms. The elaborator fills the holes. The printer
//! matches a term against the plan, to find what is in them.

mod coverage;
mod decision;
mod matrix;
mod plan;

use cranelift_entity::SecondaryMap;

use sealc_ir::{
    Arm, Connective, Module, Span, Term, TermId, TypeError, TypeId, Var, descend, is_partial,
};

pub use coverage::Coverage;
pub use matrix::{Matrix, MatrixError};
use plan::{Binder, Code, CodeId, Local};
pub use plan::{Plan, ScrutineeKind};

use crate::data::agree;

/// The terms and variables that fill the holes of a [`Plan`].
#[derive(Clone, Debug)]
pub struct Filling {
    /// The value that the patterns are matched against.
    pub scrutinee: Scrutinee,
    /// The variables of the patterns, by their numbers.
    pub variables: Vec<Var>,
    /// The body of each arm.
    pub bodies: Vec<TermId>,
}

/// The value that patterns are matched against.
#[derive(Clone, Copy, Debug)]
pub enum Scrutinee {
    /// The scrutinee of a `case`.
    Term(TermId),
    /// The variable of a binder that is written as a pattern, as in `\(x, y). e`.
    Variable(Var),
}

impl Scrutinee {
    /// Returns the type of the matched value.
    pub fn ty(self, module: &Module) -> TypeId {
        match self {
            Scrutinee::Term(term) => module[term].ty,
            Scrutinee::Variable(var) => module[var].ty,
        }
    }

    /// Returns the scrutinee of a `case`, or `None` for a binder.
    pub fn term(self) -> Option<TermId> {
        if let Scrutinee::Term(term) = self { Some(term) } else { None }
    }

    /// Returns the variable of a binder, or `None` for a `case`.
    pub fn var(self) -> Option<Var> {
        if let Scrutinee::Variable(var) = self { Some(var) } else { None }
    }
}

impl Plan {
    /// Builds the term of this plan with `filling` in its holes. It fails only under subtyping, if
    /// the arms have no common type.
    pub fn build(
        &self,
        module: &mut Module,
        filling: &Filling,
        span: Span,
    ) -> Result<TermId, TypeError> {
        let (locals, built) = Default::default();
        let mut builder = Builder { plan: self, module, filling, locals, built, span };
        builder.locals[Local::ROOT] = filling.scrutinee.var();
        builder.term(self.root)
    }

    /// Matches the term `id` against this plan, and returns what fills the holes.
    ///
    /// `subject` is the matched variable, if the pattern is a binder's. `uses` counts the uses of a
    /// variable, to check that no hole mentions one of the plan's own locals.
    pub(crate) fn recognize(
        &self,
        module: &Module,
        (id, subject): (TermId, Option<Var>),
        [variables, arms]: [usize; 2],
        uses: impl Fn(Var) -> u32,
    ) -> Option<Filling> {
        let (mut scrutinee, mut variables, mut bodies) =
            (subject.map(Scrutinee::Variable), vec![None; variables], vec![None; arms]);
        let (mut worklist, mut locals) = (vec![(self.root, id)], SecondaryMap::new());
        locals[Local::ROOT] = subject;
        while let Some((code, id)) = worklist.pop() {
            let mut bind = |binder, var| match binder {
                Binder::Local(local) => locals[local] = Some(var),
                Binder::Variable(variable) => variables[variable] = Some(var),
            };
            match (self.code[code], module[id].term) {
                (Code::Scrutinee, _) => scrutinee = Some(Scrutinee::Term(id)),
                (Code::Body(arm), _) => bodies[arm] = Some(id),
                (Code::Local(local), Term::Var(var)) => {
                    (locals[local] == Some(var)).then_some(())?
                }
                (Code::Unit, Term::Unit) => {}
                (Code::Project(side, pair), Term::Project(its, id)) if side == its => {
                    worklist.push((pair, id))
                }
                (Code::App(function, argument), Term::App(a, b)) => {
                    worklist.extend([(function, a), (argument, b)])
                }
                (Code::Lam(binder, body), Term::Lam(var, id))
                    if matches!(binder, Binder::Variable(_)) || module[var].ty == TypeId::UNIT =>
                {
                    bind(binder, var);
                    worklist.push((body, id));
                }
                (Code::Let(binder, value, body), Term::Let(var, a, b))
                    if module[var].ty == module[a].ty =>
                {
                    bind(binder, var);
                    worklist.extend([(value, a), (body, b)]);
                }
                (Code::Case(sum, branches), Term::Case(id, arms)) => {
                    worklist.push((sum, id));
                    for ((binder, code), Arm { var, body }) in branches.into_iter().zip(arms) {
                        bind(binder, var);
                        worklist.push((code, body));
                    }
                }
                _ => return None,
            }
        }
        let is_hidden = |(local, &(_, count)): (Local, &(_, u32))| {
            locals[local].is_none_or(|var| uses(var) == count)
        };
        self.locals.iter().all(is_hidden).then_some(())?;
        let variables: Vec<_> = variables.into_iter().collect::<Option<_>>()?;
        let bodies: Vec<_> = bodies.into_iter().collect::<Option<_>>()?;
        // The function for an unreachable arm is never called, so nothing else checks its type.
        let agrees = |found, wanted| found == wanted || agree(module, [found, wanted]);
        let is_typed = self.variables.iter().all(|&(it, ty)| agrees(module[variables[it]].ty, ty))
            && bodies.iter().all(|&body| agrees(module[body].ty, module[id].ty));
        // A rejected definition is shown as it was written, and never read back.
        (is_typed || is_partial(module)).then_some(())?;
        Some(Filling { scrutinee: scrutinee?, variables, bodies })
    }
}

struct Builder<'a> {
    plan: &'a Plan,
    module: &'a mut Module,
    filling: &'a Filling,
    locals: SecondaryMap<Local, Option<Var>>,
    /// The term for each piece of code that is built, since a plan shares some of its code.
    built: SecondaryMap<CodeId, Option<TermId>>,
    span: Span,
}

impl Builder<'_> {
    /// Binds `binder`, with the type `ty` if it is a local, and builds `body` in its scope.
    fn scope(&mut self, binder: Binder, ty: TypeId, body: CodeId) -> Result<Arm, TypeError> {
        let var = match binder {
            Binder::Variable(variable) => self.filling.variables[variable],
            Binder::Local(local) => {
                let (name, uses) = self.plan.locals[local];
                *self.locals[local].insert(self.module.generate(
                    if uses == 0 { "_" } else { name },
                    ty,
                    self.span,
                ))
            }
        };
        Ok(Arm { var, body: self.term(body)? })
    }

    fn term(&mut self, code: CodeId) -> Result<TermId, TypeError> {
        let term = match (self.plan.code[code], self.filling.scrutinee) {
            (Code::Scrutinee, Scrutinee::Term(term)) => return Ok(term),
            (Code::Body(arm), _) => return Ok(self.filling.bodies[arm]),
            _ if let Some(term) = self.built[code] => return Ok(term),
            (code, _) => descend(|| self.form(code))?,
        };
        Ok(*self.built[code].insert(self.module.try_add(term, self.span)?))
    }

    fn form(&mut self, code: Code) -> Result<Term, TypeError> {
        Ok(match code {
            Code::Scrutinee | Code::Body(_) => unreachable!("a hole is filled with a term"),
            Code::Local(local) => Term::Var(self.locals[local].expect("a plan is well scoped")),
            Code::Unit => Term::Unit,
            Code::Project(side, pair) => Term::Project(side, self.term(pair)?),
            Code::App(function, argument) => Term::App(self.term(function)?, self.term(argument)?),
            Code::Lam(binder, body) => {
                let Arm { var, body } = self.scope(binder, TypeId::UNIT, body)?;
                Term::Lam(var, body)
            }
            Code::Let(binder, value, body) => {
                let value = self.term(value)?;
                let Arm { var, body } = self.scope(binder, self.module[value].ty, body)?;
                Term::Let(var, value, body)
            }
            Code::Case(sum, [(x, left), (y, right)]) => {
                let sum = self.term(sum)?;
                let [on_left, on_right] = self.module.typing().split(sum, Connective::Sum)?;
                Term::Case(sum, [self.scope(x, on_left, left)?, self.scope(y, on_right, right)?])
            }
        })
    }
}
