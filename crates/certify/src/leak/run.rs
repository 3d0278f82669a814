//! Runs an experiment as Coq's `evaluate` does, to learn its results and what they cost.
//!
//! sealc's own evaluator is lazy, and Coq's is strict. So a witness that sealc runs at once could
//! keep Coq busy for ever.

use bumpalo::Bump;
use sealc_ir::{Budget, Env, Limit, Side, TermId, Var, descend};

use crate::program::{Form, Program};

/// A value with its labels erased. A key is `Unit`.
#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Unit,
    Pair(&'a [Value<'a>; 2]),
    Injection(Side, &'a Value<'a>),
    /// A function, with its environment, its parameter and its body.
    Closure(Env<'a, Value<'a>>, Var, TermId),
    /// A function that ignores its argument: a coercion, or a secret in STLC.
    Constant(&'a Value<'a>),
}

pub(super) struct Evaluator<'a> {
    pub program: &'a Program<'a>,
    pub arena: &'a Bump,
    pub budget: Budget,
}

impl<'a> Evaluator<'a> {
    pub fn evaluate(&mut self, term: TermId, env: Env<'a, Value<'a>>) -> Result<Value<'a>, Limit> {
        self.budget.spend(STEP_COST)?;
        descend(|| self.evaluate_form(term, env))
    }

    fn evaluate_form(&mut self, term: TermId, env: Env<'a, Value<'a>>) -> Result<Value<'a>, Limit> {
        let arena = self.arena;
        Ok(match self.program.form(term) {
            Form::Var(var) => *env.get(var).expect("the experiment is closed"),
            Form::Unit => Value::Unit,
            Form::Let(var, value, body) | Form::Bind(var, value, body) => {
                let value = self.evaluate(value, env)?;
                self.evaluate(body, env.bind(arena, var, value))?
            }
            Form::Lam(var, body) => Value::Closure(env, var, body),
            Form::App(function, argument) => {
                match (self.evaluate(function, env)?, self.evaluate(argument, env)?) {
                    (Value::Closure(env, var, body), argument) => {
                        self.evaluate(body, env.bind(arena, var, argument))?
                    }
                    (Value::Constant(&result), _) => result,
                    _ => unreachable!("only a function is applied"),
                }
            }
            Form::Pair(first, second) => {
                Value::Pair(arena.alloc([self.evaluate(first, env)?, self.evaluate(second, env)?]))
            }
            Form::Project(side, pair) => match self.evaluate(pair, env)? {
                Value::Pair(&parts) => side.pick(parts),
                _ => unreachable!("only a pair is projected"),
            },
            Form::Inject(side, content) => {
                Value::Injection(side, arena.alloc(self.evaluate(content, env)?))
            }
            Form::Case(scrutinee, arms) => match self.evaluate(scrutinee, env)? {
                Value::Injection(side, &content) => {
                    let arm = side.pick(arms);
                    self.evaluate(arm.body, env.bind(arena, arm.var, content))?
                }
                _ => unreachable!("only a sum has cases"),
            },
            Form::Label(_, inner) | Form::Unseal(_, inner) => self.evaluate(inner, env)?,
        })
    }
}

/// What the evaluation of one term costs against the work limit. Coq runs a few million of
/// these steps in a second, so the default limit stands for seconds and not for minutes.
const STEP_COST: u64 = 8;
