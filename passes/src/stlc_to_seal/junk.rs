//! Reduces junk, and nothing else.
//!
//! Junk is evaluated by name under the eliminations that wait for it. A term of image type that
//! junk receives is bound by a `let`, so it is never copied. A `case` on such a term stays, and the
//! waiting eliminations commute into its branches.

use sealc_ir::{Arm, Binder, Side, Term, TermId, Type, TypeId, Var, descend};
use sealc_pipeline::Outcome;

use super::{Cx, Inverse, Kind, kind, kind_of};

pub(super) type Env<'a> = sealc_ir::Env<'a, Static<'a>>;

/// What a variable of the input stands for.
#[derive(Clone, Copy)]
pub(super) enum Static<'a> {
    Key,
    /// A variable of the output.
    Residual(Var),
    Delayed(TermId, Env<'a>),
    Pair(&'a [Static<'a>; 2]),
    /// One side of a junk pair that is not reduced yet.
    Part(Side, &'a Static<'a>),
}

/// An elimination that waits for junk, inside those that wait for its own result.
pub(super) struct Waiting<'a> {
    elimination: Elimination<'a>,
    outer: Option<&'a Waiting<'a>>,
}

#[derive(Clone, Copy)]
enum Elimination<'a> {
    Apply(TermId, Env<'a>),
    Project(Side),
    Case([Arm; 2], Env<'a>),
}

/// The work charged for a step, which may leave a node, a binder, an environment and stack behind.
const STEP_COST: u64 = 8;
/// A junk pair is taken apart where it is bound if it has at most this many leaves.
const MOST_LEAVES: usize = 64;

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

    /// Translates `focus` inside the `waiting` eliminations, whose result has an image type.
    pub(super) fn reduce(
        &mut self,
        cx: &mut Cx<'_>,
        mut focus: Static<'a>,
        mut waiting: Option<&'a Waiting<'a>>,
    ) -> Outcome<TermId> {
        let (arena, mut lets) = (self.arena, Lets::new());
        let wait = |elimination, outer| Some(&*arena.alloc(Waiting { elimination, outer }));
        let result = loop {
            self.budget.spend(STEP_COST)?;
            let (next, rest) = (waiting.map(|it| it.elimination), waiting.and_then(|it| it.outer));
            (focus, waiting) = match (focus, next) {
                (Static::Residual(var), _) => break cx.add(Term::Var(var)),
                (Static::Part(side, &whole), _) => {
                    (whole, wait(Elimination::Project(side), waiting))
                }
                (Static::Pair(parts), Some(Elimination::Project(side))) => {
                    (side.pick(*parts), rest)
                }
                (Static::Delayed(id, env), None) if !is_used_by(cx, id) => {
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
                        Term::Case(scrutinee, arms) if kind_of(cx, scrutinee) == Kind::Image => {
                            break self.commute(cx, scrutinee, arms, env, waiting)?;
                        }
                        Term::Case(scrutinee, arms) => {
                            (here(scrutinee), wait(Elimination::Case(arms, env), waiting))
                        }
                        Term::App(function, argument) => {
                            (here(function), wait(Elimination::Apply(argument, env), waiting))
                        }
                        Term::Project(side, pair) => {
                            (here(pair), wait(Elimination::Project(side), waiting))
                        }
                        _ => (self.contract(cx, (id, env), next, &mut lets)?, rest),
                    }
                }
                _ => unreachable!("the program is simply typed, and no key is forced"),
            };
        };
        Ok(lets.into_iter().rfold(result, |body, (var, value)| cx.add(Term::Let(var, value, body))))
    }

    /// What `elimination` of the junk `constructor` reduces to.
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
            Ok(Arm {
                var,
                body: descend(|| self.reduce(cx, Static::Delayed(arm.body, env), waiting))?,
            })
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
        self.budget.spend(STEP_COST)?;
        Ok(match (kind_of(cx, id), cx.input.term(id)) {
            (Kind::Key(_), _) => Static::Key,
            (Kind::Image, _) => {
                self.translate(cx, id, env).map(|value| name(cx, named, value, lets))?
            }
            (Kind::Junk, Term::Var(var)) => self.junk(var, env),
            (Kind::Junk, Term::Pair(first, second)) => {
                let mut part = |part| descend(|| self.suspend(cx, named, (part, env), lets));
                let parts = [part(first)?, part(second)?];
                Static::Pair(self.arena.alloc(parts))
            }
            (Kind::Junk, _) if is_small(cx, cx.input[id].ty) => {
                self.split(cx, named, Static::Delayed(id, env), cx.input[id].ty, lets)?
            }
            (Kind::Junk, _) => Static::Delayed(id, env),
        })
    }

    /// Takes the parts of image type out of a junk pair now, so that its uses do not each reduce it.
    fn split(
        &mut self,
        cx: &mut Cx<'_>,
        named: Var,
        value: Static<'a>,
        ty: TypeId,
        lets: &mut Lets,
    ) -> Outcome<Static<'a>> {
        Ok(match (kind(cx, ty), cx.input.types.view(ty)) {
            (Kind::Key(_), _) => Static::Key,
            (Kind::Image, _) => {
                descend(|| self.reduce(cx, value, None)).map(|part| name(cx, named, part, lets))?
            }
            (Kind::Junk, Type::Pair(first, second)) => {
                let whole = &*self.arena.alloc(value);
                let mut part =
                    |side, ty| self.split(cx, named, Static::Part(side, whole), ty, lets);
                let parts = [part(Side::Left, first)?, part(Side::Right, second)?];
                Static::Pair(self.arena.alloc(parts))
            }
            (Kind::Junk, _) => value,
        })
    }
}

/// A variable of the output for `value`, by a `let` with the name of `named` unless it is one.
fn name<'a>(cx: &mut Cx<'_>, named: Var, value: TermId, lets: &mut Lets) -> Static<'a> {
    if let Term::Var(var) = cx.out[value].term {
        return Static::Residual(var);
    }
    let var = cx.out.bind(Binder { ty: cx.out[value].ty, ..cx.input[named] });
    lets.push((var, value));
    Static::Residual(var)
}

fn is_small(cx: &mut Cx<'_>, ty: TypeId) -> bool {
    let mut later = vec![ty];
    for _ in 0..2 * MOST_LEAVES {
        let Some(ty) = later.pop() else { return true };
        if let (Kind::Junk, Type::Pair(first, second)) = (kind(cx, ty), cx.input.types.view(ty)) {
            later.extend([first, second]);
        }
    }
    false
}
