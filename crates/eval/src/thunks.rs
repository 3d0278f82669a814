//! How the machine delays a term, forces it, and stores its value.
//!
//! A recursion unfolds outside every binder and not under one, so a term may have two values. Most
//! have one: if its evaluation never read the position, a thunk is overwritten with its value, and
//! lets go of its environment. Otherwise it becomes [`Value::Positional`].

use sealc_ir::{TermId, Var};

use crate::Halt;
use crate::code::Instruction;
use crate::machine::{Eagerness, Machine, Step};
use crate::value::{Env, Frame, Position, Thunk, Value};

impl Machine {
    /// Makes the new `thunk` stand for `term` in `env`. A variable shares its existing thunk, and a
    /// lambda is already a value. An operator on known words is cheaper to apply than to delay.
    #[inline]
    pub fn delay(&mut self, thunk: Thunk, term: TermId, env: Env) {
        match *self.instruction(term) {
            Instruction::Local(var) => {
                self.heap[thunk].content = self.share(self.heap.lookup(env, var))
            }
            Instruction::Abstraction => self.heap[thunk].content = Value::Closure(term, env),
            Instruction::Phrase(code) if let Some(var) = self.code.phrases[code].recursion => {
                self.heap[thunk].content = self.share(self.heap.lookup(env, var))
            }
            _ if self.keeps_terms => {}
            Instruction::Static(cell) => self.heap[thunk].content = self.share(cell),
            Instruction::Operate(operator, _) if let Ok(bits) = self.known(term, env) => {
                self.heap[thunk].content = operator.word(bits)
            }
            _ if self.eagerness[term] == Eagerness::Lazy => {}
            _ => self.speculate(thunk, term),
        }
    }

    /// Allocates a thunk for `term` in `env`.
    pub fn thunk(&mut self, term: TermId, env: Env) -> Thunk {
        let thunk = self.heap.thunk(Value::Delayed(term, env));
        self.delay(thunk, term, env);
        thunk
    }

    /// Returns `outer` extended with a thunk for `var`, which stands for `term` in `env`.
    #[inline]
    pub fn bind_term(&mut self, outer: Env, var: Var, (term, env): (TermId, Env)) -> Env {
        let inner = self.heap.bind(outer, var, Value::Delayed(term, env));
        self.delay(inner.0, term, env);
        inner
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
    pub fn value_of(&self, thunk: Thunk) -> Option<&Value> {
        let thunk = self.resolve(thunk);
        Some(&self.heap[thunk].content).filter(|it| !matches!(it, Value::Delayed(..)))
    }

    /// Starts to evaluate `thunk` if it has no value yet. An update frame will store the value.
    #[inline]
    pub fn force(&mut self, thunk: Thunk) -> Step {
        let thunk = self.resolve(thunk);
        let Value::Delayed(term, env) = self.heap[thunk].content else {
            return self.give(self.heap[thunk].content);
        };
        self.budget.charge(1);
        let had_read_position = self.has_read_position.take();
        self.frames.push(Frame::Update { thunk, had_read_position });
        Step::Evaluate(term, env)
    }

    /// Runs the machine until `thunk` has a value.
    pub fn evaluated(&mut self, thunk: Thunk) -> Result<Value, Halt> {
        match (self.frames.len(), self.force(thunk)) {
            (_, Step::Return) => Ok(self.value),
            (base, step) => self.nested(|this| this.run(step, base)),
        }
    }

    /// Stores the returned value in `thunk`, which has just been evaluated.
    #[inline]
    pub fn update(&mut self, thunk: Thunk) {
        if self.has_read_position.get() || self.keeps_terms {
            let (there, elsewhere) =
                (self.heap.thunk(self.value), self.heap.thunk(self.heap[thunk].content));
            self.heap[thunk].content =
                Value::Positional { position: self.position, there, elsewhere };
        } else {
            self.heap[thunk].content = self.value;
        }
    }
}
