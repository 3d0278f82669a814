//! Partial evaluation that reduces junk, and nothing else.
//!
//! Junk is evaluated by name, with a stack of the eliminations that wait for its value. A term of
//! image type that is passed to junk is bound by a `let`, so it is never copied. A `case` on a term
//! of image type stays, and the waiting eliminations commute into its branches. Junk or
//! eliminations that are too large to copy are left to [`sharing`](super::sharing).

use sealc_ir::{Arm, Binder, Side, Term, TermId, Type, TypeId, Var, descend};
use sealc_pipeline::Outcome;

use super::pending::{Continuation, Elimination, Env, Let, Lets, STEP_COST, Static, leaves};
use super::{Category, Cx, Inverse, category, category_of};

/// Whether the term `id`, whose own type is an image, takes junk apart or binds junk or a key.
pub(super) fn eliminates_junk(cx: &mut Cx<'_>, id: TermId) -> bool {
    match cx.input.term(id) {
        Term::App(first, _)
        | Term::Project(_, first)
        | Term::Case(first, _)
        | Term::Let(_, first, _) => category_of(cx, first) != Category::Image,
        _ => false,
    }
}

impl<'a> Inverse<'a> {
    /// The variable of the output that stands for `var`, which has an image type.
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

    /// Pushes `elimination` onto the stack of `outer` eliminations.
    pub(super) fn wait(
        &self,
        elimination: Elimination<'a>,
        outer: Option<&'a Continuation<'a>>,
    ) -> Option<&'a Continuation<'a>> {
        let own = match elimination {
            Elimination::Apply(argument, _) => self.sharing.size(argument),
            Elimination::Case([left, right], _) => {
                self.sharing.size(left.body).saturating_add(self.sharing.size(right.body))
            }
            Elimination::Project(_) | Elimination::Pass(..) | Elimination::Jump(_) => 0,
        };
        let size = own.saturating_add(outer.map_or(0, |it| it.size));
        Some(self.arena.alloc(Continuation { elimination, outer, size }))
    }

    /// Translates `focus` inside the `waiting` eliminations, whose result has an image type.
    pub(super) fn reduce(
        &mut self,
        cx: &mut Cx<'_>,
        mut focus: Static<'a>,
        mut waiting: Option<&'a Continuation<'a>>,
    ) -> Outcome<TermId> {
        let mut lets = Lets::new();
        let result = loop {
            self.budget.spend(STEP_COST)?;
            let (next, rest) = (waiting.map(|it| it.elimination), waiting.and_then(|it| it.outer));
            (focus, waiting) = match (focus, next) {
                (Static::Residual(var), _) => break cx.add(Term::Var(var)),
                (Static::Thunk(id), _) => match self.shared_call(cx, id, waiting, &mut lets)? {
                    Some(call) => break call,
                    None => (self.sharing.content(id), waiting),
                },
                (Static::Projection(side, &whole), _) => {
                    (whole, self.wait(Elimination::Project(side), waiting))
                }
                (Static::Pair(parts), Some(Elimination::Project(side))) => {
                    (side.pick(*parts), rest)
                }
                (Static::Delayed(id, env), None) if !eliminates_junk(cx, id) => {
                    break self.translate(cx, id, env)?;
                }
                (Static::Delayed(id, env), _) => {
                    let here = |term| Static::Delayed(term, env);
                    match cx.input.term(id) {
                        Term::Var(var) => (self.junk(var, env), waiting),
                        Term::Ascribe(inner, _) => (here(inner), waiting),
                        Term::Let(var, value, body) => (
                            Static::Delayed(
                                body,
                                self.bind(cx, env, var, (value, env), &mut lets)?,
                            ),
                            waiting,
                        ),
                        Term::Case(scrutinee, arms)
                            if category_of(cx, scrutinee) == Category::Image =>
                        {
                            break self.commute(cx, (scrutinee, arms), env, waiting, &mut lets)?;
                        }
                        Term::Case(scrutinee, arms) => {
                            (here(scrutinee), self.wait(Elimination::Case(arms, env), waiting))
                        }
                        Term::App(function, argument) => {
                            (here(function), self.wait(Elimination::Apply(argument, env), waiting))
                        }
                        Term::Project(side, pair) => {
                            (here(pair), self.wait(Elimination::Project(side), waiting))
                        }
                        Term::Inject(side, _, content)
                            if let Some(Elimination::Jump(arms)) = next =>
                        {
                            let (arm, summand) = side.pick(arms);
                            let content = self.suspend(cx, None, (content, env), &mut lets)?;
                            let arm = cx.add(Term::Var(arm));
                            break self.call(cx, arm, content, summand)?;
                        }
                        _ => (self.contract(cx, (id, env), next, &mut lets)?, rest),
                    }
                }
                _ => unreachable!("the program is simply typed, and no key is forced"),
            };
        };
        Ok(self.enclose(cx, lets, result))
    }

    /// Wraps `body` in the `lets`.
    fn enclose(&mut self, cx: &mut Cx<'_>, lets: Lets, body: TermId) -> TermId {
        let mut add = |body, (var, value)| cx.add(Term::Let(var, value, body));
        lets.into_iter().rfold(body, |body, it| match it {
            Let::Value(var, value) => add(body, (var, value)),
            Let::Functions(id) => self.sharing.take_functions(id).into_iter().rfold(body, &mut add),
        })
    }

    /// Contracts the redex that `elimination` forms with the junk `constructor`.
    fn contract(
        &mut self,
        cx: &mut Cx<'_>,
        (constructor, env): (TermId, Env<'a>),
        elimination: Option<Elimination<'a>>,
        lets: &mut Lets,
    ) -> Outcome<Static<'a>> {
        cx.count("junk redexes contracted", 1);
        Ok(match (cx.input.term(constructor), elimination) {
            (Term::Lam(var, body), Some(Elimination::Apply(argument, at_call))) => {
                Static::Delayed(body, self.bind(cx, env, var, (argument, at_call), lets)?)
            }
            (Term::Lam(var, body), Some(Elimination::Pass(argument, _))) => {
                Static::Delayed(body, env.bind(self.arena, var, argument))
            }
            (Term::Pair(first, second), Some(Elimination::Project(side))) => {
                Static::Delayed(side.pick([first, second]), env)
            }
            (Term::Inject(side, _, content), Some(Elimination::Case(arms, at_case))) => {
                let Arm { var, body } = side.pick(arms);
                Static::Delayed(body, self.bind(cx, at_case, var, (content, env), lets)?)
            }
            _ => unreachable!("the program is simply typed"),
        })
    }

    /// Translates a `case` on a term of image type, and moves the `waiting` eliminations into its
    /// arms.
    fn commute(
        &mut self,
        cx: &mut Cx<'_>,
        (scrutinee, [left, right]): (TermId, [Arm; 2]),
        env: Env<'a>,
        mut waiting: Option<&'a Continuation<'a>>,
        lets: &mut Lets,
    ) -> Outcome<TermId> {
        // Each branch gets a copy of the waiting eliminations, so share them if they are large.
        let size = waiting.map_or(0, |it| it.size);
        if size > 0 && self.sharing.is_copied_too_much(scrutinee, size) {
            waiting = self.share_eliminations(cx, waiting, lets)?;
        }
        let scrutinee = self.translate(cx, scrutinee, env)?;
        let mut branch = |arm: Arm| -> Outcome<Arm> {
            let var = cx.bind(arm.var);
            let env = env.bind(self.arena, arm.var, Static::Residual(var));
            Ok(Arm {
                var,
                body: descend(|| self.reduce(cx, Static::Delayed(arm.body, env), waiting))?,
            })
        };
        let arms = [branch(left)?, branch(right)?];
        Ok(cx.add(Term::Case(scrutinee, arms)))
    }

    /// Extends `env` so that `var` stands for `value`, a term with its own environment.
    fn bind(
        &mut self,
        cx: &mut Cx<'_>,
        env: Env<'a>,
        var: Var,
        value: (TermId, Env<'a>),
        lets: &mut Lets,
    ) -> Outcome<Env<'a>> {
        Ok(env.bind(self.arena, var, self.suspend(cx, Some(var), value, lets)?))
    }

    /// Returns the static value of the term `id`, without reducing more junk than it must. Any
    /// `let` that this adds to `lets` takes its name from `named`.
    pub(super) fn suspend(
        &mut self,
        cx: &mut Cx<'_>,
        named: Option<Var>,
        (id, env): (TermId, Env<'a>),
        lets: &mut Lets,
    ) -> Outcome<Static<'a>> {
        self.budget.spend(STEP_COST)?;
        Ok(match (category_of(cx, id), cx.input.term(id)) {
            (Category::Key(_), _) => Static::Key,
            (Category::Image, _) => {
                self.translate(cx, id, env).map(|value| name(cx, named, value, lets))?
            }
            (Category::Junk, Term::Var(var)) => self.junk(var, env),
            (Category::Junk, Term::Pair(first, second)) => {
                let mut part = |part| descend(|| self.suspend(cx, named, (part, env), lets));
                let parts = [part(first)?, part(second)?];
                Static::Pair(self.arena.alloc(parts))
            }
            (Category::Junk, _) => {
                let (junk, ty) = (self.sharing.local(named, (id, env), lets), cx.input[id].ty);
                if leaves(cx, ty).is_some() { self.split(cx, named, junk, ty, lets)? } else { junk }
            }
        })
    }

    /// Takes a junk pair apart where it is bound, so that each use need not reduce it again.
    fn split(
        &mut self,
        cx: &mut Cx<'_>,
        named: Option<Var>,
        value: Static<'a>,
        ty: TypeId,
        lets: &mut Lets,
    ) -> Outcome<Static<'a>> {
        Ok(match (category(cx, ty), cx.input.types.view(ty)) {
            (Category::Key(_), _) => Static::Key,
            (Category::Image, _) => {
                descend(|| self.reduce(cx, value, None)).map(|part| name(cx, named, part, lets))?
            }
            (Category::Junk, Type::Pair(first, second)) => {
                let whole = &*self.arena.alloc(value);
                let mut part =
                    |side, ty| self.split(cx, named, Static::Projection(side, whole), ty, lets);
                let parts = [part(Side::Left, first)?, part(Side::Right, second)?];
                Static::Pair(self.arena.alloc(parts))
            }
            (Category::Junk, _) => value,
        })
    }
}

/// Returns a variable of the output for `value`. Unless `value` is a variable already, adds a `let`
/// that takes its name from `named`.
fn name<'a>(cx: &mut Cx<'_>, named: Option<Var>, value: TermId, lets: &mut Lets) -> Static<'a> {
    if let Term::Var(var) = cx.out[value].term {
        return Static::Residual(var);
    }
    let ty = cx.out[value].ty;
    let var = match named {
        Some(named) => cx.out.bind(Binder { ty, ..cx.input[named] }),
        None => cx.fresh("x", ty),
    };
    lets.push(Let::Value(var, value));
    Static::Residual(var)
}
