//! A lazy abstract machine after Sestoft (1997). Its stack is on the heap, so it cannot overflow.

use std::cell::Cell;

use bumpalo::Bump;
use rustc_hash::FxHashMap;
use sealc_ir::{
    Arm, Budget, DeclKind, EntitySet, Label, Limits, Module, Own, Role, SecondaryMap, Term, TermId,
    TypeId, Var, lazy_binds, rule_set, sugar_mut,
};

use crate::Halt;
use crate::calls::CallCache;
use crate::cost::{add_counted, substitute};
use crate::operators::Operators;
use crate::reducts::Reducts;
use crate::stack::Stack;
use crate::value::{Env, Frame, Position, Suspension, Thunk, Value, share};

pub(crate) struct Machine<'a> {
    /// The program, followed by the nodes of the output.
    /// A normal form can thus be evaluated in turn.
    pub module: Module,
    pub arena: &'a Bump,
    pub budget: Budget,
    pub frames: Stack<Frame<'a>>,
    pub calls: CallCache<'a>,
    pub reducts: Reducts,
    pub operators: Operators,
    pub lazy: LazyBinds,
    pub position: Position,
    /// Whether each thunk must be a [`Suspension`], as in a calculus with recursion or frozen
    /// terms.
    pub needs_suspensions: bool,
    pub globals: SecondaryMap<Var, Option<&'a Thunk<'a>>>,
}

/// The lazy `bind`s of a program, each identified by its variable.
#[derive(Default)]
pub(crate) struct LazyBinds {
    pub variables: EntitySet<Var>,
    /// A copy of the node of each lazy `bind` that has run. Evaluating it demands the variable.
    pub demands: FxHashMap<Var, TermId>,
    /// The lazy `bind` whose source has just been found stuck.
    pub stuck: Option<Var>,
}

/// What the machine does next.
pub(crate) enum Step<'a> {
    Evaluate(TermId, Env<'a>),
    Return(Value<'a>),
}

impl<'a> Machine<'a> {
    pub fn new(input: &Module, arena: &'a Bump, limits: &Limits) -> Self {
        Machine::with(input, Operators::of(input), arena, limits)
    }

    /// Makes a machine that treats only these `operators` as primitives.
    pub fn with(input: &Module, operators: Operators, arena: &'a Bump, limits: &Limits) -> Self {
        let mut machine = Machine {
            operators,
            module: input.clone(),
            arena,
            budget: Budget::new(limits),
            frames: Stack::default(),
            calls: CallCache::default(),
            reducts: Reducts::default(),
            lazy: LazyBinds { variables: lazy_binds(input), ..LazyBinds::default() },
            position: Position::Outside,
            needs_suspensions: rule_set(input).reduction_depends_on_place(),
            globals: SecondaryMap::new(),
        };
        for decl in std::mem::take(&mut machine.module.decls) {
            let content = match decl.kind {
                DeclKind::Alias(_) => continue,
                DeclKind::Def(body) if !machine.operators.contains(decl.var) => {
                    match machine.needs_suspensions {
                        true => machine.suspend(body, Env::EMPTY),
                        false => Value::Delayed(body, Env::EMPTY),
                    }
                }
                DeclKind::Assume | DeclKind::Def(_) => {
                    Value::Neutral(machine.module.add(Term::Var(decl.var), input[decl.var].span))
                }
            };
            machine.globals[decl.var] = Some(&*arena.alloc(Cell::new(content)));
        }
        machine
    }

    /// Abandons the current computation, and resets the budget to the whole limit.
    pub fn restart(&mut self, limits: &Limits) {
        self.frames = Stack::default();
        (self.budget, self.position) = (Budget::new(limits), Position::Outside);
    }

    /// Makes later uses of `definition` evaluate `term`, which must be equal to it.
    pub fn replace(&mut self, definition: Var, term: TermId) {
        self.globals[definition] =
            Some(self.arena.alloc(Cell::new(Value::Delayed(term, Env::EMPTY))));
    }

    /// Runs from `step` until a value is returned with only `base` frames on the stack.
    pub fn run(&mut self, mut step: Step<'a>, base: usize) -> Result<Value<'a>, Halt> {
        loop {
            step = match step {
                Step::Evaluate(term, env) => self.evaluate(term, env)?,
                Step::Return(value)
                    if self.frames.len() > base
                        && let Some(frame) = self.frames.pop() =>
                {
                    self.resume(frame, value)?
                }
                Step::Return(value) => return Ok(value),
            };
        }
    }

    /// Takes one step on the term `id`. A constructor is a value, with a thunk for each part. An
    /// elimination pushes a frame, and evaluates its principal operand.
    fn evaluate(&mut self, id: TermId, env: Env<'a>) -> Result<Step<'a>, Halt> {
        let term = self.module[id].term;
        let step = match term {
            // A variable and an abstraction allocate nothing, and so cost no work.
            Term::Var(var) => return Ok(self.force(self.lookup(var, env))),
            Term::Lam(..) | Term::Generic(..) => return Ok(Step::Return(Value::Closure(id, env))),
            Term::Unit => Step::Return(Value::Unit(id)),
            Term::Pair(first, second) => {
                let parts = [first, second].map(|part| Cell::new(self.delay(part, env)));
                Step::Return(Value::Pair(id, self.arena.alloc(parts)))
            }
            Term::Inject(side, sum, content) => {
                let parts = (self.ty(sum, env), Cell::new(self.delay(content, env)));
                Step::Return(Value::Inject(side, id, self.arena.alloc(parts)))
            }
            Term::Unary(op, level, content)
                if matches!(self.module.dialect().role(op), Role::Constructor(_)) =>
            {
                self.labelled(id, Label { op, level }, self.delay(content, env))
            }
            Term::Let(var, value, body) => {
                Step::Evaluate(body, self.bind(env, var, self.delay(value, env)))
            }
            Term::Ascribe(inner, _) => Step::Evaluate(inner, env),
            Term::Instance(..) if let Some(own) = Own::phrase(term) => {
                self.phrase((id, own), env).and_then(|it| self.reduce_phrase(it))?
            }
            Term::Binding(_, var, source, body)
                if self.lazy.variables.contains(var)
                    && let Some(step) = self.lazy_bind(id, (source, Arm { var, body }), env) =>
            {
                step
            }
            Term::App(operand, _)
            | Term::Project(_, operand)
            | Term::Case(operand, _)
            | Term::Unary(_, _, operand)
            | Term::Binding(_, _, operand, _)
            | Term::Instance(_, operand, _) => match self.evaluated_variable(operand, env) {
                Some(value) => self.eliminate(id, env, value)?,
                None => {
                    self.frames.push(Frame::Eliminate(id, env));
                    Step::Evaluate(operand, env)
                }
            },
        };
        self.budget.spend(1)?;
        Ok(step)
    }

    /// Returns the value of `term` if it is a variable that is already evaluated,
    /// which saves a frame.
    fn evaluated_variable(&self, term: TermId, env: Env<'a>) -> Option<Value<'a>> {
        let Term::Var(var) = self.module[term].term else { return None };
        Some(self.value_cell(self.lookup(var, env)).get())
            .filter(|it| !matches!(it, Value::Delayed(..)))
    }

    /// Hands `value` to the frame that waited for it.
    fn resume(&mut self, frame: Frame<'a>, value: Value<'a>) -> Result<Step<'a>, Halt> {
        match frame {
            Frame::Eliminate(id, env) => self.eliminate(id, env, value),
            Frame::Match(phrase) => self.reduce_phrase(phrase),
            Frame::Update(thunk) => {
                thunk.set(value);
                Ok(Step::Return(value))
            }
            Frame::Argument { application, function } => {
                let argument = self.quote(value)?;
                // Most frames of a deep stack are `Argument`s that will each build a node, so
                // reserve room.
                sealc_ir::reserve(&mut self.module, self.frames.len());
                let call = self.rebuild(application, Term::App(function, argument));
                Ok(match self.operators.saturated(&self.module, call) {
                    Some(operator) => Step::Evaluate(operator.call(&mut self.module), Env::EMPTY),
                    None => Step::Return(Value::Neutral(call)),
                })
            }
            Frame::Taint(origin, label) => self.open(origin, label, value),
            Frame::Source(var, position) => self.open_source((var, position), value),
        }
    }

    pub fn lookup(&self, var: Var, env: Env<'a>) -> &'a Thunk<'a> {
        self.globals[var].or_else(|| env.get(var)).expect("every variable is in scope")
    }

    pub fn is_global(&self, var: Var) -> bool {
        self.globals[var].is_some()
    }

    pub fn bind(&self, env: Env<'a>, var: Var, content: Value<'a>) -> Env<'a> {
        env.bind(self.arena, var, Cell::new(content))
    }

    /// Substitutes into `ty` the types that `env` gives its type variables.
    pub fn ty(&mut self, ty: TypeId, env: Env<'a>) -> TypeId {
        let argument = |var| match env.get(var)?.get() {
            Value::Type(argument) => Some(argument),
            _ => None,
        };
        substitute(&mut self.module.types, &mut self.budget, ty, argument)
    }

    /// Returns the content of a new thunk for `term`. A variable shares its existing thunk, and a
    /// lambda is already a value.
    pub fn delay(&self, term: TermId, env: Env<'a>) -> Value<'a> {
        match self.module[term].term {
            Term::Var(var) if !(self.needs_suspensions && self.is_global(var)) => {
                share(self.lookup(var, env))
            }
            Term::Lam(..) => Value::Closure(term, env),
            _ if self.needs_suspensions => self.suspend(term, env),
            _ => Value::Delayed(term, env),
        }
    }

    pub fn suspend(&self, term: TermId, env: Env<'a>) -> Value<'a> {
        let values = [(); 2].map(|()| Cell::new(Value::Delayed(term, env)));
        Value::Suspended(self.arena.alloc(Suspension { term, env, values }))
    }

    /// Returns the cell that holds, or will hold, the value of `thunk` at the current position.
    pub fn value_cell(&self, thunk: &'a Thunk<'a>) -> &'a Thunk<'a> {
        match thunk.get() {
            Value::Shared(original) => original,
            Value::Suspended(suspension) => &suspension.values[self.position as usize],
            _ => thunk,
        }
    }

    /// Starts to evaluate `thunk` if it has no value yet. An update frame will store the value.
    pub fn force(&mut self, thunk: &'a Thunk<'a>) -> Step<'a> {
        let thunk = self.value_cell(thunk);
        let Value::Delayed(term, env) = thunk.get() else { return Step::Return(thunk.get()) };
        self.budget.charge(1);
        self.frames.push(Frame::Update(thunk));
        Step::Evaluate(term, env)
    }

    pub fn labelled(&self, origin: TermId, label: Label, content: Value<'a>) -> Step<'a> {
        Step::Return(Value::Labelled(origin, self.arena.alloc((label, Cell::new(content)))))
    }

    /// Adds the irreducible `term` to the output in place of `origin`,
    /// and returns it as a neutral value.
    pub fn stuck(&mut self, origin: TermId, term: Term) -> Step<'a> {
        Step::Return(Value::Neutral(self.rebuild(origin, term)))
    }

    /// Adds `term` to the output, with the source position and the sugar of `origin`.
    #[inline]
    pub fn rebuild(&mut self, origin: TermId, term: Term) -> TermId {
        let span = self.module[origin].span;
        let (id, work) = add_counted(&mut self.module, term, span);
        self.budget.charge(work);
        let sugar = sugar_mut(&mut self.module);
        sugar.inherit_form(id, sugar.form(origin));
        id
    }
}
