//! Reduces junk, and nothing else.
//!
//! Junk is evaluated by name under the eliminations that wait for it. A term of image type that
//! junk receives is bound by a `let`, so it is never copied. A `case` on such a term stays, and the
//! waiting eliminations commute into its branches.

use sealc_ir::{Arm, Binder, Term, TermId, Var, descend};
use sealc_pipeline::Outcome;

use super::{Cx, Inverse, Kind, kind_of};

pub(super) type Env<'a> = sealc_ir::Env<'a, Static<'a>>;

/// What a variable of the input stands for.
#[derive(Clone, Copy)]
pub(super) enum Static<'a> {
    Key,
    /// A variable of the output.
    Residual(Var),
    Delayed(TermId, Env<'a>),
    Pair(&'a [Static<'a>; 2]),
}

/// An elimination that waits for junk, inside those that wait for its own result.
pub(super) struct Waiting<'a> {
    elimination: TermId,
    env: Env<'a>,
    outer: Option<&'a Waiting<'a>>,
}

/// The `let`s to put around the result, outermost first.
type Lets = Vec<(Var, TermId)>;

/// Whether the term `id`, whose own type is an image, takes junk apart or binds junk or a key.
pub(super) fn is_used_by(cx: &mut Cx<'_>, id: TermId) -> bool {
    match cx.input.term(id) {
        Term::App(first, _)
        | Term::Project(_, first)
        | Term::Case(first, _)
        | Term::Let(_, first, _) => kind_of(cx, first) != Kind::Image,
        _ => false,
    }
}

impl<'a> Inverse<'a> {
    /// What a variable of image type has become.
    pub(super) fn residual(&self, cx: &Cx<'_>, var: Var, env: Env<'a>) -> Var {
        match env.get(var) {
            Some(&Static::Residual(image)) => image,
            _ => cx.var(var),
        }
    }

    fn junk(&self, var: Var, env: Env<'a>) -> Static<'a> {
        // A coercion has no entry. It is never forced, because its result is a key.
        env.get(var).or(self.helpers.get(&var)).copied().unwrap_or(Static::Key)
    }

    fn translate(&mut self, cx: &mut Cx<'_>, id: TermId, env: Env<'a>) -> Outcome<TermId> {
        self.env = env;
        cx.term(self, id)
    }

    /// Translates the term `id` inside the `waiting` eliminations, whose result has an image type.
    #[inline(never)]
    pub(super) fn reduce(
        &mut self,
        cx: &mut Cx<'_>,
        id: TermId,
        env: Env<'a>,
        mut waiting: Option<&'a Waiting<'a>>,
    ) -> Outcome<TermId> {
        let mut lets = Lets::new();
        let mut focus = Static::Delayed(id, env);
        let result = loop {
            self.budget.spend(1)?;
            let next = waiting.map(|next| (cx.input.term(next.elimination), next.env));
            let (id, env) = match (focus, next) {
                (Static::Residual(var), _) => break cx.add(Term::Var(var)),
                (Static::Delayed(id, env), None) if !is_used_by(cx, id) => {
                    break self.translate(cx, id, env)?;
                }
                (Static::Delayed(id, env), _) => (id, env),
                (Static::Pair(parts), Some((Term::Project(side, _), _))) => {
                    (focus, waiting) = (side.pick(*parts), waiting.and_then(|done| done.outer));
                    continue;
                }
                _ => unreachable!("the program is simply typed, and no key is forced"),
            };
            let (term, env) = match (cx.input.term(id), next) {
                (Term::Var(var), _) => {
                    focus = self.junk(var, env);
                    continue;
                }
                (Term::Let(var, value, body), _) => {
                    (body, self.bind(cx, env, var, (value, env), &mut lets)?)
                }
                (Term::Ascribe(inner, _), _) => (inner, env),
                (Term::Case(scrutinee, arms), _) if kind_of(cx, scrutinee) == Kind::Image => {
                    break self.commute(cx, scrutinee, arms, env, waiting)?;
                }
                (Term::App(operand, _) | Term::Project(_, operand) | Term::Case(operand, _), _) => {
                    waiting =
                        Some(self.arena.alloc(Waiting { elimination: id, env, outer: waiting }));
                    (operand, env)
                }
                redex => {
                    cx.count("junk redexes contracted", 1);
                    waiting = waiting.and_then(|done| done.outer);
                    match redex {
                        (Term::Lam(var, body), Some((Term::App(_, argument), at_call))) => {
                            (body, self.bind(cx, env, var, (argument, at_call), &mut lets)?)
                        }
                        (Term::Pair(first, second), Some((Term::Project(side, _), _))) => {
                            (side.pick([first, second]), env)
                        }
                        (Term::Inject(side, _, content), Some((Term::Case(_, arms), at_case))) => {
                            let Arm { var, body } = side.pick(arms);
                            (body, self.bind(cx, at_case, var, (content, env), &mut lets)?)
                        }
                        _ => unreachable!("the program is simply typed"),
                    }
                }
            };
            focus = Static::Delayed(term, env);
        };
        Ok(lets.into_iter().rfold(result, |body, (var, value)| cx.add(Term::Let(var, value, body))))
    }

    fn commute(
        &mut self,
        cx: &mut Cx<'_>,
        scrutinee: TermId,
        [left, right]: [Arm; 2],
        env: Env<'a>,
        waiting: Option<&'a Waiting<'a>>,
    ) -> Outcome<TermId> {
        let scrutinee = self.translate(cx, scrutinee, env)?;
        let mut branch = |arm: Arm| -> Outcome<Arm> {
            let var = cx.bind(arm.var);
            let env = env.bind(self.arena, arm.var, Static::Residual(var));
            Ok(Arm { var, body: descend(|| self.reduce(cx, arm.body, env, waiting))? })
        };
        let arms = [branch(left)?, branch(right)?];
        Ok(cx.add(Term::Case(scrutinee, arms)))
    }

    /// `env` with `var` standing for `value`, which has an environment of its own.
    fn bind(
        &mut self,
        cx: &mut Cx<'_>,
        env: Env<'a>,
        var: Var,
        value: (TermId, Env<'a>),
        lets: &mut Lets,
    ) -> Outcome<Env<'a>> {
        Ok(env.bind(self.arena, var, self.suspend(cx, var, value, lets)?))
    }

    fn suspend(
        &mut self,
        cx: &mut Cx<'_>,
        named: Var,
        (id, env): (TermId, Env<'a>),
        lets: &mut Lets,
    ) -> Outcome<Static<'a>> {
        self.budget.spend(1)?;
        Ok(match (kind_of(cx, id), cx.input.term(id)) {
            (Kind::Key(_), _) => Static::Key,
            (Kind::Image, Term::Var(var)) => Static::Residual(self.residual(cx, var, env)),
            (Kind::Image, _) => {
                let value = self.translate(cx, id, env)?;
                let var = cx.out.bind(Binder { ty: cx.out[value].ty, ..cx.input[named] });
                lets.push((var, value));
                Static::Residual(var)
            }
            (Kind::Junk, Term::Var(var)) => self.junk(var, env),
            (Kind::Junk, Term::Pair(first, second)) => {
                let mut part = |part| descend(|| self.suspend(cx, named, (part, env), lets));
                let parts = [part(first)?, part(second)?];
                Static::Pair(self.arena.alloc(parts))
            }
            (Kind::Junk, _) => Static::Delayed(id, env),
        })
    }
}
