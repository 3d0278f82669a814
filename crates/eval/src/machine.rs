//! A lazy abstract machine after Sestoft (1997). Its stack is on the heap, so it cannot overflow.
//!
//! Garbage is collected only between two steps of [`Machine::run`]. Code that starts a run of its
//! own, and needs a value afterwards, keeps that value alive with [`Machine::holding`].

use std::cell::Cell;

use rustc_hash::FxHashMap;
use sealc_ir::{
    Arm, Budget, DeclKind, EntitySet, Label, Limits, Module, Role, SecondaryMap, Term, TermId,
    TypeId, Var, lazy_binds, rule_set, sugar_mut,
};

use crate::Halt;
use crate::code::{Code, Instruction};
use crate::cost::{DEPTH_COST, add_counted, substitute};
use crate::heap::Heap;
use crate::operators::Operators;
use crate::stack::Stack;
use crate::value::{Env, Frame, Position, Thunk, Unknown, Value};

pub(crate) struct Machine {
    /// The program, followed by the nodes of the output.
    /// A normal form can thus be evaluated in turn.
    pub module: Module,
    pub code: Code,
    pub heap: Heap,
    pub budget: Budget,
    /// The value that is being returned. It stays here, and not in a [`Step`], so that a step
    /// does not have to copy it. Delaying a term may overwrite it. It is no root for the collector,
    /// which runs only before a [`Step::Evaluate`], when this value is dead.
    pub value: Value,
    pub frames: Stack<Frame>,
    /// The cells that the callers of the current run still need.
    held: Vec<Thunk>,
    /// The cell of each definition, with the term that it starts from.
    pub definitions: FxHashMap<Thunk, TermId>,
    pub lazy: LazyBinds,
    /// Whether evaluation has gone under a binder, where no recursion unfolds.
    pub position: Position,
    /// Whether the value of the innermost thunk under evaluation depends on `position`.
    pub has_read_position: Cell<bool>,
    /// Whether each thunk must keep its term, because the calculus has frozen forms that show it.
    pub keeps_terms: bool,
    /// For each term, whether to evaluate it at once when it is delayed.
    pub eagerness: SecondaryMap<TermId, Eagerness>,
    pub speculation: Speculation,
}

/// Whether a [speculation](crate::speculation) is under way. No garbage is collected meanwhile,
/// because the code that started it has not made roots of its values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Speculation {
    Off,
    Running,
    /// A speculation that started within the current one has failed, so the current one fails too.
    Doomed,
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

/// What the machine does when it is asked to delay a certain term.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Eagerness {
    /// The term has not been delayed yet. Code that runs only once builds no chain of thunks.
    #[default]
    Unseen,
    Eager,
    Lazy,
}

/// What the machine does next.
pub(crate) enum Step {
    Evaluate(TermId, Env),
    /// Hands the machine's `value` to the topmost frame.
    Return,
}

impl Machine {
    pub fn new(input: &Module, limits: &Limits) -> Self {
        Machine::with(input, Operators::of(input), limits)
    }

    /// Makes a machine that treats only these `operators` as primitives.
    pub fn with(input: &Module, operators: Operators, limits: &Limits) -> Self {
        let mut machine = Machine {
            module: input.clone(),
            code: Code::new(input, operators),
            heap: Heap::default(),
            budget: Budget::new(limits),
            value: Value::Type(TypeId::UNKNOWN),
            frames: Stack::default(),
            held: Vec::new(),
            definitions: FxHashMap::default(),
            lazy: LazyBinds { variables: lazy_binds(input), ..LazyBinds::default() },
            position: Position::Outside,
            has_read_position: Cell::new(false),
            eagerness: SecondaryMap::new(),
            speculation: Speculation::Off,
            keeps_terms: rule_set(input).forms.iter().any(|form| form.is_frozen),
        };
        for decl in std::mem::take(&mut machine.module.decls) {
            let content = match decl.kind {
                DeclKind::Alias(_) => continue,
                DeclKind::Def(body) if !machine.code.operators.contains(decl.var) => {
                    Value::Delayed(body, Env::EMPTY)
                }
                DeclKind::Assume | DeclKind::Def(_) => {
                    Value::Neutral(machine.module.add(Term::Var(decl.var), input[decl.var].span))
                }
            };
            let thunk = machine.code.add_static(&mut machine.heap, content);
            machine.code.globals[decl.var] = Some(thunk);
            if let Value::Delayed(body, _) = content {
                machine.definitions.insert(thunk, body);
            }
        }
        machine
    }

    /// Abandons the current computation, and resets the budget to the whole limit.
    pub fn restart(&mut self, limits: &Limits) {
        self.frames = Stack::default();
        (self.budget, self.position) = (Budget::new(limits), Position::Outside);
    }

    /// Returns the cell of the declaration `var`.
    pub fn global(&self, var: Var) -> Thunk {
        self.code.globals[var].expect("the variable is declared")
    }

    /// Makes later uses of `definition` evaluate `term`, which must be equal to it.
    pub fn replace(&mut self, definition: Var, term: TermId) {
        let thunk = self.global(definition);
        self.heap[thunk].content = Value::Delayed(term, Env::EMPTY);
        self.definitions.insert(thunk, term);
    }

    /// Runs from `step` until a value is returned with only `base` frames on the stack.
    pub fn run(&mut self, mut step: Step, base: usize) -> Result<Value, Halt> {
        loop {
            step = match step {
                Step::Evaluate(term, env) => {
                    if self.heap.is_due() && self.speculation == Speculation::Off {
                        self.collect_garbage(env);
                    }
                    self.evaluate(term, env)?
                }
                Step::Return
                    if self.frames.len() > base
                        && let Some(frame) = self.frames.pop() =>
                {
                    self.resume(frame)?
                }
                Step::Return => return Ok(self.value),
            };
        }
    }

    /// Makes `value` the result of the current step.
    #[inline]
    pub fn give(&mut self, value: Value) -> Step {
        self.value = value;
        Step::Return
    }

    /// Frees every cell that the machine cannot reach as it evaluates a term in `env`.
    fn collect_garbage(&mut self, Env(env): Env) {
        let cells = self.code.statics.iter().chain(&self.held).copied().chain([env]);
        self.heap.collect(cells.map(Some).chain(self.frames.iter().map(|it| it.reference())));
    }

    /// Runs `job`, during which nothing that `values` refer to is freed.
    pub fn holding<T>(&mut self, values: &[Value], job: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.held.len();
        values.iter().for_each(|value| value.for_each_reference(|cell| self.held.push(cell)));
        let result = job(self);
        self.held.truncate(outer);
        result
    }

    /// Runs `job` one level deeper in the call stack. That level counts as work until `job` succeeds.
    pub fn nested<T>(&mut self, job: impl FnOnce(&mut Self) -> Result<T, Halt>) -> Result<T, Halt> {
        self.budget.spend(DEPTH_COST)?;
        let result = sealc_ir::descend(|| job(self))?;
        self.budget.refund(DEPTH_COST);
        Ok(result)
    }

    /// Gives `term` and its subterms their instructions, unless they have them.
    pub fn decode(&mut self, term: TermId) {
        self.code.decode(&self.module, &mut self.heap, term);
    }

    #[inline]
    pub fn instruction(&self, id: TermId) -> &Instruction {
        &self.code.instructions[id]
    }

    /// Returns the thunk of `term`, if it is a variable or a literal.
    #[inline]
    pub fn thunk_of_atom(&self, term: TermId, env: Env) -> Option<Thunk> {
        match *self.instruction(term) {
            Instruction::Local(var) => Some(self.heap.lookup(env, var)),
            Instruction::Static(thunk) => Some(thunk),
            _ => None,
        }
    }

    /// Takes one step on the term `id`. An elimination pushes a frame, and evaluates its principal
    /// operand.
    fn evaluate(&mut self, id: TermId, env: Env) -> Result<Step, Halt> {
        let step = match *self.instruction(id) {
            Instruction::Undecoded => {
                self.decode(id);
                return Ok(Step::Evaluate(id, env));
            }
            // A variable, a literal and an abstraction allocate nothing, and so cost no work.
            Instruction::Local(var) => return Ok(self.force(self.heap.lookup(env, var))),
            Instruction::Static(thunk) => return Ok(self.force(thunk)),
            Instruction::Abstraction => return Ok(self.give(Value::Closure(id, env))),
            Instruction::Apply(function, _) => self.begin_elimination(id, env, function)?,
            Instruction::If(condition, [yes, no]) => match self.known(condition, env) {
                Ok(bit) => Step::Evaluate(if bit == 1 { yes } else { no }, env),
                Err(Unknown::Needs(thunk)) => self.retry_after(thunk, id, env),
                Err(Unknown::Otherwise) => {
                    self.frames.push(Frame::Eliminate(id, env));
                    Step::Evaluate(condition, env)
                }
            },
            Instruction::Match(tests) => {
                let tests = self.code.bit_tests[tests];
                match self.known(tests.subject, env) {
                    Ok(bits) if tests.rejects(bits) => Step::Evaluate(tests.on_failure, env),
                    Err(Unknown::Needs(thunk)) => self.retry_after(thunk, id, env),
                    Ok(_) | Err(Unknown::Otherwise) => self.evaluate_term(id, env)?,
                }
            }
            Instruction::Operate(operator, [first, _]) => match self.known(id, env) {
                Ok(bits) => self.give(operator.word(bits)),
                Err(Unknown::Needs(thunk)) => self.retry_after(thunk, id, env),
                Err(Unknown::Otherwise) => {
                    self.frames.push(Frame::FirstOperand(id, env));
                    Step::Evaluate(first, env)
                }
            },
            Instruction::Phrase(code) => {
                self.phrase(code, env).and_then(|it| self.reduce_phrase(it))?
            }
            Instruction::Other => self.evaluate_term(id, env)?,
        };
        self.budget.spend(1)?;
        Ok(step)
    }

    /// Takes one step on a term that has no instruction of its own. A constructor is a value, with
    /// a thunk for each part.
    fn evaluate_term(&mut self, id: TermId, env: Env) -> Result<Step, Halt> {
        let term = self.module[id].term;
        Ok(match term {
            Term::Unit => self.give(Value::Unit(id)),
            Term::Pair(first, second) => {
                let parts = [first, second].map(|part| self.thunk(part, env));
                self.give(Value::Pair(id, parts))
            }
            Term::Inject(side, sum, content) => {
                let (sum, content) = (self.ty(sum, env), self.thunk(content, env));
                self.give(Value::Inject(side, id, sum, content))
            }
            Term::Unary(op, level, content)
                if matches!(self.module.dialect().role(op), Role::Constructor(_)) =>
            {
                let content = self.thunk(content, env);
                self.give(Value::Labelled { op, level, origin: id, content })
            }
            Term::Let(var, value, body) => {
                Step::Evaluate(body, self.bind_term(env, var, (value, env)))
            }
            Term::Ascribe(inner, _) => Step::Evaluate(inner, env),
            Term::Binding(_, var, source, body)
                if self.lazy.variables.contains(var)
                    && let Some(step) = self.lazy_bind(id, (source, Arm { var, body }), env) =>
            {
                step
            }
            Term::Project(_, operand)
            | Term::Case(operand, _)
            | Term::Unary(_, _, operand)
            | Term::Binding(_, _, operand, _)
            | Term::Instance(_, operand, _) => self.begin_elimination(id, env, operand)?,
            Term::Var(_) | Term::Lam(..) | Term::Generic(..) | Term::App(..) => {
                unreachable!("these have instructions")
            }
        })
    }

    /// Starts the elimination `id`. It needs no frame if `operand` is an evaluated variable.
    #[inline(always)] // As a call, it adds 10% to the instructions of an evaluation.
    fn begin_elimination(&mut self, id: TermId, env: Env, operand: TermId) -> Result<Step, Halt> {
        if let Some(thunk) = self.thunk_of_atom(operand, env)
            && let Some(value) = self.value_of(thunk)
        {
            self.value = *value;
            return self.eliminate(id, env);
        }
        self.frames.push(Frame::Eliminate(id, env));
        Ok(Step::Evaluate(operand, env))
    }

    /// Hands the returned value to the frame that waited for it.
    fn resume(&mut self, frame: Frame) -> Result<Step, Halt> {
        Ok(match frame {
            Frame::Eliminate(id, env) => self.eliminate(id, env)?,
            Frame::Match(cell) => match self.heap[cell].content {
                Value::Phrase(phrase) => self.reduce_phrase(phrase)?,
                _ => unreachable!("only a phrase waits for a match"),
            },
            Frame::Update { thunk, had_read_position } => {
                self.update(thunk);
                *self.has_read_position.get_mut() |= had_read_position;
                Step::Return
            }
            Frame::Retry(id, env) => Step::Evaluate(id, env),
            Frame::FirstOperand(id, env) => self.after_first_operand(id, env),
            Frame::LastOperand(id, first) => self.after_last_operand(id, first),
            Frame::Operands(id, operands) => self.after_operands(id, operands)?,
            Frame::Part(thunk) => {
                self.frames.push(Frame::Parts);
                self.force(thunk)
            }
            Frame::Parts => self.evaluate_parts()?,
            Frame::Argument { application, function }
                if let Some(step) = self.operate_indirectly(application, function) =>
            {
                step
            }
            Frame::Argument { application, function } => {
                let argument = self.quote(self.value)?;
                // Most frames of a deep stack are `Argument`s that will each build a node, so
                // reserve room.
                sealc_ir::reserve(&mut self.module, self.frames.len());
                self.stuck(application, Term::App(function, argument))
            }
            Frame::Taint(op, level, origin) => {
                self.open(origin, Label { op, level }, self.value)?
            }
            Frame::Source(var, position) => self.open_source((var, position), self.value)?,
        })
    }

    /// Continues with the body of `arm`, in `env` extended with a thunk for its variable.
    #[inline]
    pub fn continue_in(&mut self, Arm { var, body }: Arm, env: Env, content: Value) -> Step {
        Step::Evaluate(body, self.heap.bind(env, var, content))
    }

    /// Substitutes into `ty` the types that `env` gives its type variables.
    pub fn ty(&mut self, ty: TypeId, env: Env) -> TypeId {
        let argument = |var| match self.heap[self.heap.find(env, var)?].content {
            Value::Type(argument) => Some(argument),
            _ => None,
        };
        substitute(&mut self.module.types, &mut self.budget, ty, argument)
    }

    /// Adds the irreducible `term` to the output in place of `origin`,
    /// and returns it as a neutral value.
    #[inline]
    pub fn stuck(&mut self, origin: TermId, term: Term) -> Step {
        let neutral = self.rebuild(origin, term);
        self.give(Value::Neutral(neutral))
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
