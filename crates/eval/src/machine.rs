//! A lazy abstract machine after Sestoft (1997). Its stack is a vector, so depth is no concern.

use std::cell::Cell;

use bumpalo::Bump;
use sealc_ir::{
    Budget, Contraction, DeclKind, EntityRef, EnvId, Label, Limits, Module, Reduction, Role, Term,
    TermId, TypeId, Var,
};

use crate::Halt;
use crate::calls::{Call, Calls};
use crate::value::{Env, Frame, Operand, Split, Thunk, Value};

pub(crate) struct Machine<'a> {
    /// The program, and after its nodes those of the normal forms, which can be evaluated in turn.
    pub module: Module,
    pub arena: &'a Bump,
    pub budget: Budget,
    pub frames: Vec<Frame<'a>>,
    globals: Vec<Option<&'a Thunk<'a>>>,
    calls: Calls<'a>,
    last_env: EnvId,
}

/// What the machine does next.
pub(crate) enum Step<'a> {
    Evaluate(TermId, Env<'a>),
    Return(Value<'a>),
}

impl<'a> Machine<'a> {
    pub fn new(input: &Module, arena: &'a Bump, limits: &Limits) -> Self {
        let mut out = input.clone();
        out.decls.clear();
        let mut globals = vec![None; input.vars().len()];
        for decl in &input.decls {
            let content = match decl.kind {
                DeclKind::Alias(_) => continue,
                DeclKind::Assume => {
                    Value::Neutral(out.add(Term::Var(decl.var), input[decl.var].span))
                }
                DeclKind::Def(body) => Value::Delayed(body, Env::EMPTY),
            };
            globals[decl.var.index()] = Some(&*arena.alloc(Cell::new(content)));
        }
        Machine {
            module: out,
            arena,
            budget: Budget::new(limits),
            frames: Vec::new(),
            globals,
            calls: Calls::default(),
            last_env: EnvId::default(),
        }
    }

    pub fn normal_form(&mut self, term: TermId) -> Result<TermId, Halt> {
        self.normalize(term, Env::EMPTY)
    }

    pub fn normal_form_of(&mut self, definition: Var) -> Result<TermId, Halt> {
        self.quote_thunk(self.lookup(definition, Env::EMPTY))
    }

    /// Lets later uses of `definition` start from `term`, which is equal to it.
    pub fn replace(&mut self, definition: Var, term: TermId) {
        self.globals[definition.index()] =
            Some(self.arena.alloc(Cell::new(Value::Delayed(term, Env::EMPTY))));
    }

    #[inline(always)]
    fn lookup(&self, var: Var, env: Env<'a>) -> &'a Thunk<'a> {
        self.globals
            .get(var.index())
            .copied()
            .flatten()
            .or_else(|| env.get(var))
            .expect("every variable is in scope")
    }

    /// The output type for `ty`, whose variables `env` binds.
    #[inline]
    pub fn ty(&mut self, ty: TypeId, env: Env<'a>) -> TypeId {
        self.module.types.substitute(ty, |var| match env.get(var)?.get() {
            Value::Type(argument) => Some(argument),
            _ => None,
        })
    }

    #[inline(always)]
    pub fn bind(&self, env: Env<'a>, var: Var, content: Value<'a>) -> Env<'a> {
        env.bind(self.arena, var, Cell::new(content))
    }

    #[inline(always)]
    fn delay(&self, term: TermId, env: Env<'a>) -> Value<'a> {
        match self.module[term].term {
            Term::Var(var) => share(self.lookup(var, env)),
            Term::Lam(..) => Value::Closure(term, env),
            _ => Value::Delayed(term, env),
        }
    }

    #[inline(always)]
    pub fn force(&mut self, thunk: &'a Thunk<'a>) -> Step<'a> {
        let thunk = if let Value::Shared(original) = thunk.get() { original } else { thunk };
        match thunk.get() {
            Value::Delayed(term, env) => {
                self.budget.charge(1);
                self.frames.push(Frame::Update(thunk));
                Step::Evaluate(term, env)
            }
            value => Step::Return(value),
        }
    }

    /// Runs until a value is left with only `base` frames on the stack.
    pub fn run(&mut self, mut step: Step<'a>, base: usize) -> Result<Value<'a>, Halt> {
        loop {
            let value = loop {
                match step {
                    Step::Evaluate(term, env) => step = self.evaluate(term, env)?,
                    Step::Return(value) => break value,
                }
            };
            match self.frames.len() > base {
                true if let Some(frame) = self.frames.pop() => {
                    step = self.resume(frame, value, base)?
                }
                _ => return Ok(value),
            }
        }
    }

    #[inline(always)]
    fn evaluate(&mut self, id: TermId, env: Env<'a>) -> Result<Step<'a>, Halt> {
        let term = self.module[id].term;
        let value = match term {
            Term::Var(var) => return Ok(self.force(self.lookup(var, env))),
            Term::Lam(..) | Term::Generic(..) => return Ok(Step::Return(Value::Closure(id, env))),
            Term::App(..) => return self.apply(id, env),
            _ if let Some(operand) = self.module.dialect().principal(term) => {
                self.frames.push(Frame::Eliminate(id, env));
                Step::Evaluate(operand, env)
            }
            Term::Let(var, value, body) => {
                Step::Evaluate(body, self.bind(env, var, self.delay(value, env)))
            }
            Term::Ascribe(inner, _) => Step::Evaluate(inner, env),
            Term::Pair(first, second) => {
                let parts = [first, second].map(|part| Cell::new(self.delay(part, env)));
                Step::Return(Value::Pair(id, self.arena.alloc(parts)))
            }
            Term::Inject(side, sum, content) => {
                let parts = (self.ty(sum, env), Cell::new(self.delay(content, env)));
                Step::Return(Value::Inject(side, id, self.arena.alloc(parts)))
            }
            Term::Unary(op, level, content) => {
                self.labelled(id, Label { op, level }, self.delay(content, env))
            }
            _ => Step::Return(Value::Unit(id)),
        };
        self.budget.spend(1)?;
        Ok(value)
    }

    /// Evaluates an application. A chain `f (g (h …))` of stuck variables takes one short loop.
    #[inline(always)]
    fn apply(&mut self, mut id: TermId, env: Env<'a>) -> Result<Step<'a>, Halt> {
        while let Term::App(operand, argument) = self.module[id].term {
            self.budget.spend(1)?;
            let known = if let Term::Var(var) = self.module[operand].term {
                Some(self.lookup(var, env).get())
            } else {
                None
            };
            match known {
                Some(Value::Neutral(function)) => {
                    self.frames.push(Frame::Argument { application: id, function })
                }
                Some(Value::Closure(lambda, captured)) => {
                    return Ok(self.call(lambda, captured, self.delay(argument, env)));
                }
                _ => {
                    self.frames.push(Frame::Eliminate(id, env));
                    return Ok(Step::Evaluate(operand, env));
                }
            }
            id = argument;
        }
        Ok(Step::Evaluate(id, env))
    }

    fn labelled(&self, origin: TermId, label: Label, content: Value<'a>) -> Step<'a> {
        Step::Return(Value::Labelled(origin, self.arena.alloc((label, Cell::new(content)))))
    }

    #[inline(always)]
    fn resume(
        &mut self,
        frame: Frame<'a>,
        value: Value<'a>,
        base: usize,
    ) -> Result<Step<'a>, Halt> {
        match frame {
            Frame::Eliminate(id, env) => self.eliminate(id, env, value),
            Frame::Update(thunk) => {
                thunk.set(value);
                Ok(Step::Return(value))
            }
            Frame::Argument { .. } => {
                let argument = self.quote(value)?;
                self.frames.push(frame);
                Ok(Step::Return(Value::Neutral(self.unwind(argument, base))))
            }
            Frame::Taint(origin, label) => self.open(origin, label, value),
        }
    }

    /// Hands a stuck `term` up through the frames that only build on it, in a loop of their own.
    #[inline(never)]
    fn unwind(&mut self, mut term: TermId, base: usize) -> TermId {
        while let Some(frame) = self.frames[base..].last() {
            match *frame {
                Frame::Update(thunk) => thunk.set(Value::Neutral(term)),
                Frame::Argument { application, function } => {
                    term =
                        self.module.add(Term::App(function, term), self.module[application].span);
                }
                _ => break,
            }
            self.frames.pop();
        }
        term
    }

    /// One arm for each reduction.
    #[inline(always)]
    fn eliminate(&mut self, id: TermId, env: Env<'a>, value: Value<'a>) -> Result<Step<'a>, Halt> {
        Ok(match (self.module[id].term, value) {
            (Term::App(_, argument), Value::Closure(lambda, captured)) => {
                self.call(lambda, captured, self.delay(argument, env))
            }
            (Term::App(_, argument), Value::Neutral(function)) => {
                self.frames.push(Frame::Argument { application: id, function });
                Step::Evaluate(argument, env)
            }
            (Term::Project(side, _), Value::Pair(_, parts)) => {
                self.force(side.pick(parts.each_ref()))
            }
            (Term::Case(_, arms), Value::Inject(side, _, (_, content))) => {
                let arm = side.pick(arms);
                Step::Evaluate(arm.body, self.bind(env, arm.var, share(content)))
            }
            (Term::Binding(_, var, _, body), Value::Labelled(_, (_, content))) => {
                Step::Evaluate(body, self.bind(env, var, share(content)))
            }
            (Term::Instance(_, _, ty), Value::Closure(generic, captured)) => {
                let argument = Value::Type(self.ty(ty, env));
                self.enter(generic, captured, argument)
            }
            _ => return self.eliminate_otherwise(id, env, value),
        })
    }

    #[inline(always)]
    fn call(&mut self, lambda: TermId, env: Env<'a>, argument: Value<'a>) -> Step<'a> {
        self.budget.charge(1);
        let (Term::Lam(var, body), Value::Neutral(stuck)) = (self.module[lambda].term, argument)
        else {
            return self.enter(lambda, env, argument);
        };
        let arena = self.arena;
        let start = || {
            &*arena
                .alloc(Cell::new(Value::Delayed(body, env.bind(arena, var, Cell::new(argument)))))
        };
        let call = Call { lambda, env: env.id(&mut self.last_env), argument: stuck };
        let result = self.calls.result(call, start);
        self.force(result)
    }

    #[inline(always)]
    fn enter(&self, closure: TermId, env: Env<'a>, argument: Value<'a>) -> Step<'a> {
        match self.module[closure].term {
            Term::Lam(var, body) | Term::Generic(_, var, body) => {
                Step::Evaluate(body, self.bind(env, var, argument))
            }
            _ => unreachable!("a closure comes from an abstraction"),
        }
    }

    fn eliminate_otherwise(
        &mut self,
        id: TermId,
        env: Env<'a>,
        value: Value<'a>,
    ) -> Result<Step<'a>, Halt> {
        let (term, dialect) = (self.module[id].term, self.module.dialect());
        let split = |operand| {
            Step::Return(Value::Split(self.arena.alloc(Split { elimination: id, env, operand })))
        };
        Ok(match (term, value) {
            (_, Value::Split(inner)) => split(Operand::Split(inner)),
            (Term::Case(..), Value::Neutral(scrutinee))
                if dialect.reduction == Reduction::Commuting =>
            {
                split(Operand::Scrutinee(scrutinee))
            }
            (Term::Unary(op, level, _), _) => self.open(id, Label { op, level }, value)?,
            (_, Value::Neutral(operand)) => {
                let term = self.stuck_elimination(id, env, operand, &[])?;
                self.stuck(id, term)
            }
            (_, Value::Labelled(_, (label, _))) if !dialect.sees_through(*label) => {
                let stuck = Value::Neutral(self.quote(value)?);
                self.frames.push(Frame::Eliminate(id, env));
                Step::Return(stuck)
            }
            (_, Value::Labelled(_, (qualifier, content))) => {
                self.frames.extend(dialect.taint(*qualifier).map(|label| Frame::Taint(id, label)));
                self.frames.push(Frame::Eliminate(id, env));
                self.force(content)
            }
            _ => return Err(Halt::LostType(dialect)),
        })
    }

    /// Applies the unary `eliminator` to `value`.
    fn open(
        &mut self,
        origin: TermId,
        eliminator: Label,
        value: Value<'a>,
    ) -> Result<Step<'a>, Halt> {
        let dialect = self.module.dialect();
        debug_assert!(matches!(dialect.role(eliminator.op), Role::Eliminator(_)));
        let constructor = match value {
            Value::Labelled(_, (label, content)) => Some((*label, content)),
            _ => None,
        };
        let contraction = match value {
            Value::Neutral(_) | Value::Split(_) => Contraction::Stuck,
            _ => dialect.contraction(&self.module.levels, eliminator, constructor.map(|it| it.0)),
        };
        Ok(match (contraction, constructor) {
            (Contraction::Stuck, _) => {
                let operand = self.quote(value)?;
                self.stuck(origin, Term::Unary(eliminator.op, eliminator.level, operand))
            }
            (Contraction::Leaves(label), Some((_, content))) => {
                self.labelled(origin, label, share(content))
            }
            (Contraction::Leaves(label), None) => self.labelled(origin, label, value),
            (Contraction::Cancels, Some((_, content))) => self.force(content),
            (Contraction::Cancels, None) => Step::Return(value),
        })
    }

    #[inline(always)]
    fn stuck(&mut self, origin: TermId, term: Term) -> Step<'a> {
        Step::Return(Value::Neutral(self.module.add(term, self.module[origin].span)))
    }
}

/// The content of a second thunk that stands for `thunk`, and never repeats its work.
#[inline(always)]
fn share<'a>(thunk: &'a Thunk<'a>) -> Value<'a> {
    match thunk.get() {
        Value::Delayed(..) => Value::Shared(thunk),
        content => content,
    }
}
