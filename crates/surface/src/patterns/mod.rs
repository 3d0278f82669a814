//! A pattern stands for projections and two-armed `case`s.
//!
//! Patterns become a [`Matrix`] of tests, whose [`Coverage`] is checked, and then a [`Plan`]: a
//! term with holes. The reader fills the holes, and the printer finds what is in them.

mod coverage;
mod decision;
mod matrix;
mod plan;

use cranelift_entity::SecondaryMap;

use sealc_ir::{
    Arm, Connective, Module, Span, Term, TermId, TypeError, TypeId, Var, descend, is_partial,
};

pub use coverage::Coverage;
pub use matrix::{Matrix, Misfit};
use plan::{Binder, Code, CodeId, Local};

use crate::data::agree;
pub use plan::{Plan, Subject};

/// What fills the holes of a [`Plan`].
#[derive(Clone, Debug)]
pub struct Filling {
    /// What is taken apart.
    pub scrutinee: Scrutinee,
    /// The variables of the patterns, by their numbers.
    pub variables: Vec<Var>,
    /// The body of each arm.
    pub bodies: Vec<TermId>,
}

/// What is taken apart, as its [`Subject`] says.
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "each is the subject of that name")]
pub enum Scrutinee {
    Term(TermId),
    Variable(Var),
}

impl Scrutinee {
    /// Its type.
    pub fn ty(self, module: &Module) -> TypeId {
        match self {
            Scrutinee::Term(term) => module[term].ty,
            Scrutinee::Variable(var) => module[var].ty,
        }
    }

    /// The term, if it is one.
    pub fn term(self) -> Option<TermId> {
        if let Scrutinee::Term(term) = self { Some(term) } else { None }
    }

    /// The variable, if it is one.
    pub fn var(self) -> Option<Var> {
        if let Scrutinee::Variable(var) = self { Some(var) } else { None }
    }
}

impl Plan {
    /// Adds the term. Only under subtyping can it be ill typed, if the arms have no common type.
    pub fn build(
        &self,
        module: &mut Module,
        filling: &Filling,
        span: Span,
    ) -> Result<TermId, TypeError> {
        let mut builder =
            Builder { plan: self, module, filling, locals: SecondaryMap::new(), span };
        builder.locals[Local::ROOT] = filling.scrutinee.var();
        builder.term(self.root)
    }

    /// What fills the holes, if the term `id` follows this plan. `subject` is the variable that it
    /// takes apart, if it does one. `uses` counts a variable's uses, since a hole may not use a
    /// local.
    pub fn recognize(
        &self,
        module: &Module,
        (id, subject): (TermId, Option<Var>),
        [variables, arms]: [usize; 2],
        uses: impl Fn(Var) -> u32,
    ) -> Option<Filling> {
        let (mut scrutinee, mut variables, mut bodies) =
            (subject.map(Scrutinee::Variable), vec![None; variables], vec![None; arms]);
        let (mut later, mut locals) = (vec![(self.root, id)], SecondaryMap::new());
        locals[Local::ROOT] = subject;
        while let Some((code, id)) = later.pop() {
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
                    later.push((pair, id))
                }
                (Code::App(function, argument), Term::App(a, b)) => {
                    later.extend([(function, a), (argument, b)])
                }
                (Code::Lam(binder, body), Term::Lam(var, id))
                    if matches!(binder, Binder::Variable(_)) || module[var].ty == TypeId::UNIT =>
                {
                    bind(binder, var);
                    later.push((body, id));
                }
                (Code::Let(binder, value, body), Term::Let(var, a, b))
                    if module[var].ty == module[a].ty =>
                {
                    bind(binder, var);
                    later.extend([(value, a), (body, b)]);
                }
                (Code::Case(sum, branches), Term::Case(id, arms)) => {
                    later.push((sum, id));
                    for ((binder, code), Arm { var, body }) in branches.into_iter().zip(arms) {
                        bind(binder, var);
                        later.push((code, body));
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
        // Nothing calls the function of an arm that is never taken, so its type may be any.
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
    span: Span,
}

impl Builder<'_> {
    /// The variable for `binder`, which has the type `ty` if it is new, and the `body` in its
    /// scope.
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
            (code, _) => descend(|| self.form(code))?,
        };
        self.module.try_add(term, self.span)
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
