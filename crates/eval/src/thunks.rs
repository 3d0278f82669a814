//! How the machine delays a term, forces it, and stores its value.
//!
//! A recursion unfolds outside every binder and not under one, so a term may have two values. Most
//! have one: if its evaluation never read the position, a thunk is overwritten with its value, and
//! lets go of its environment. Otherwise it becomes [`Value::Positional`].

use sealc_ir::TermId;

use crate::Halt;
use crate::code::Instruction;
use crate::machine::{Machine, Step};
use crate::value::{Env, Frame, Position, Thunk, Value};

impl Machine {
    /// Returns the content of a new thunk for `term`. A variable shares its existing thunk, and a
    /// lambda is already a value. An operator on known words is cheaper to apply than to delay.
    #[inline]
    pub fn delay(&mut self, term: TermId, env: Env) -> Value {
        match self.instruction(term) {
            Instruction::Local(var) => self.share(self.heap.lookup(env, var)),
            Instruction::Abstraction => Value::Closure(term, env),
            Instruction::Phrase(code) if let Some(var) = self.code.phrases[code].recursion => {
                self.share(self.heap.lookup(env, var))
            }
            _ if self.keeps_terms => Value::Delayed(term, env),
            Instruction::Static(thunk) => self.share(thunk),
            Instruction::Operate(..) if let Some(number) = self.known(term, env) => {
                self.heap.pack(number)
            }
            _ => Value::Delayed(term, env),
        }
    }

    /// Allocates a thunk for `term`.
    pub fn thunk(&mut self, term: TermId, env: Env) -> Thunk {
        let content = self.delay(term, env);
        self.heap.thunk(content)
    }

    /// Returns the content for a second thunk that shares the work and the value of `thunk`.
    #[inline]
    pub fn share(&self, thunk: Thunk) -> Value {
        match self.heap[thunk].content {
            Value::Delayed(..) => Value::Shared(thunk),
            content => content,
        }
    }

    /// Returns the current position, and notes that the value under evaluation depends on it.
    pub fn read_position(&self) -> Position {
        self.has_read_position.set(true);
        self.position
    }

    /// Returns the cell that holds, or will hold, the value of `thunk` at the current position.
    #[inline]
    fn resolve(&self, mut thunk: Thunk) -> Thunk {
        loop {
            thunk = match self.heap[thunk].content {
                Value::Shared(original) => original,
                Value::Positional { position, there, elsewhere } => {
                    if self.read_position() == position { there } else { elsewhere }
                }
                _ => return thunk,
            };
        }
    }

    /// Returns the value of `thunk`, if it has been evaluated at the current position.
    #[inline]
    pub fn value_of(&self, thunk: Thunk) -> Option<Value> {
        let thunk = self.resolve(thunk);
        Some(self.heap[thunk].content).filter(|it| !matches!(it, Value::Delayed(..)))
    }

    /// Starts to evaluate `thunk` if it has no value yet. An update frame will store the value.
    #[inline]
    pub fn force(&mut self, thunk: Thunk) -> Step {
        let thunk = self.resolve(thunk);
        let content = self.heap[thunk].content;
        let Value::Delayed(term, env) = content else { return Step::Return(content) };
        self.budget.charge(1);
        let had_read_position = self.has_read_position.take();
        self.frames.push(Frame::Update { thunk, had_read_position });
        Step::Evaluate(term, env)
    }

    /// Runs the machine until `thunk` has a value.
    pub fn evaluated(&mut self, thunk: Thunk) -> Result<Value, Halt> {
        match (self.frames.len(), self.force(thunk)) {
            (_, Step::Return(value)) => Ok(value),
            (base, step) => self.nested(|this| this.run(step, base)),
        }
    }

    /// Stores `value` in `thunk`, which has just been evaluated.
    #[inline]
    pub fn update(&mut self, thunk: Thunk, mut value: Value) {
        if self.has_read_position.get() || self.keeps_terms {
            let [there, elsewhere] =
                [value, self.heap[thunk].content].map(|it| self.heap.thunk(it));
            value = Value::Positional { position: self.position, there, elsewhere };
        }
        self.heap[thunk].content = value;
    }
}
