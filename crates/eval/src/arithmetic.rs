//! How the machine applies an operator: in one step, on machine words.
//!
//! Mostly the operands are words at hand, and [`Machine::known`] computes a whole expression. Other
//! operands are evaluated first, each under a frame. If they turn out not to be words, they are
//! evaluated all the way down, and [`crate::constants`] takes over.

use sealc_ir::{Term, TermId};
use sealc_surface::operators::is_constant;

use crate::Halt;
use crate::code::Instruction;
use crate::machine::{Machine, Step};
use crate::operators::Operator;
use crate::value::{Env, Frame, Thunk, Unknown, Value};

/// How deeply the operators may be nested in a term that [`Machine::known`] computes.
const MAX_NESTING: u32 = 4;

impl Machine {
    /// Returns the word that `term` stands for, if it only applies operators to known words. That
    /// is quick and cannot fail, so it needs neither a frame nor a thunk.
    #[inline]
    pub fn known(&self, term: TermId, env: Env) -> Result<u64, Unknown> {
        self.known_within(term, env, MAX_NESTING)
    }

    #[inline(always)] // As a call, it adds 7% to the instructions of a loop on numbers.
    fn known_within(&self, term: TermId, env: Env, nesting: u32) -> Result<u64, Unknown> {
        let mut thunk = match self.instruction(term) {
            &Instruction::Local(var) => self.heap.lookup(env, var),
            &Instruction::Static(thunk) => thunk,
            Instruction::Operate(operator, operands) if nesting > 0 => {
                return self.known_result(operator, operands, env, nesting - 1);
            }
            _ => return Err(Unknown::Otherwise),
        };
        loop {
            match self.heap[thunk].content {
                Value::Word { bits, .. } => return Ok(bits),
                Value::Shared(original) => thunk = original,
                Value::Delayed(..) => return Err(Unknown::Needs(thunk)),
                _ => return Err(Unknown::Otherwise),
            }
        }
    }

    fn known_result(
        &self,
        operator: &Operator,
        &[first, last]: &[TermId; 2],
        env: Env,
        nesting: u32,
    ) -> Result<u64, Unknown> {
        let words =
            [self.known_within(first, env, nesting)?, self.known_within(last, env, nesting)?];
        operator.apply_to_words(words).ok_or(Unknown::Otherwise)
    }

    /// Evaluates `thunk`, and then starts again on the term `id`, which needs it.
    #[inline]
    pub fn retry_after(&mut self, thunk: Thunk, id: TermId, env: Env) -> Step {
        self.frames.push(Frame::Retry(id, env));
        self.force(thunk)
    }

    /// Returns the operator of the application `id`, and its last operand.
    fn operation(&self, id: TermId) -> (Operator, TermId) {
        let Instruction::Operate(operator, [_, last]) = *self.instruction(id) else {
            unreachable!("only an operator waits for operands")
        };
        (operator, last)
    }

    /// Continues the application `id` of an operator, whose first operand has just been returned.
    pub fn after_first_operand(&mut self, id: TermId, env: Env) -> Step {
        let ((operator, last), first) = (self.operation(id), self.heap.thunk(self.value));
        self.frames.push(Frame::LastOperand(id, first));
        if operator.primitive.arity() == 1 { Step::Return } else { Step::Evaluate(last, env) }
    }

    /// Continues the application `id` of an operator, whose last operand has just been returned.
    pub fn after_last_operand(&mut self, id: TermId, first: Thunk) -> Step {
        let Term::App(function, _) = self.module[id].term else {
            unreachable!("an operator is applied")
        };
        self.operate(self.operation(id).0, (id, function), first)
    }

    /// Continues an `application` whose argument has just been returned, if its stuck `function` is
    /// an operator that was passed around, and any earlier operand is a constant.
    #[inline]
    pub fn operate_indirectly(&mut self, application: TermId, function: TermId) -> Option<Step> {
        let (operator, first) = self.code.operators.awaiting(&self.module, function)?;
        let first = match first {
            Some(term) if is_constant(&self.module, term) => Value::Delayed(term, Env::EMPTY),
            Some(_) => return None,
            None => self.value,
        };
        let first = self.heap.thunk(first);
        Some(self.operate(operator, (application, function), first))
    }

    /// Applies `operator` to `first` and the returned value. The `application` of `function` is
    /// the term that asked for this.
    fn operate(
        &mut self,
        operator: Operator,
        (application, function): (TermId, TermId),
        first: Thunk,
    ) -> Step {
        if let [Some(a), Some(b)] =
            [&self.heap[first].content, &self.value].map(|it| self.heap.number(it))
        {
            let result = self.heap.pack(operator.apply([a.bits, b.bits]));
            return self.give(result);
        }
        let last = self.heap.thunk(self.value);
        let operands = self.heap.thunk(Value::Pair(function, [first, last]));
        self.frames.extend([
            Frame::Operands(application, operands),
            Frame::Part(last),
            Frame::Part(first),
        ]);
        Step::Return
    }

    /// Schedules the evaluation of each part of the returned value, from left to right.
    pub fn evaluate_parts(&mut self) -> Result<Step, Halt> {
        self.budget.spend(1)?;
        match self.value {
            Value::Pair(_, [first, second]) => self.frames.extend([second, first].map(Frame::Part)),
            Value::Inject(.., content) | Value::Labelled { content, .. } => {
                self.frames.push(Frame::Part(content))
            }
            _ => {}
        }
        Ok(Step::Return)
    }

    /// Finishes the `application` of an operator, now that every part of its `operands` has a value.
    pub fn after_operands(&mut self, application: TermId, operands: Thunk) -> Result<Step, Halt> {
        let pair = self.heap[operands].content;
        let Value::Pair(function, operands) = pair else { unreachable!("the operands are a pair") };
        let (operator, _) =
            self.code.operators.awaiting(&self.module, function).expect("an operator is applied");
        match self.operate_on_constants(operator, operands) {
            Some(step) => Ok(step),
            None => self
                .holding(&[pair], |this| this.stuck_operation((application, function), operands)),
        }
    }

    /// Rebuilds the `application` of an operator, with its `operands` in normal form.
    fn stuck_operation(
        &mut self,
        (application, mut function): (TermId, TermId),
        [first, last]: [Thunk; 2],
    ) -> Result<Step, Halt> {
        // An operator that was passed around is in the output already.
        if let Instruction::Operate(..) = self.instruction(application) {
            function = match self.module[function].term {
                Term::App(operator, _) => {
                    let partial =
                        Term::App(self.normal_operator(operator)?, self.quote_thunk(first)?);
                    self.rebuild(function, partial)
                }
                _ => self.normal_operator(function)?,
            };
        }
        let last = self.quote_thunk(last)?;
        Ok(self.stuck(application, Term::App(function, last)))
    }

    /// Returns the term of the output that stands for the variable `operator`.
    fn normal_operator(&mut self, operator: TermId) -> Result<TermId, Halt> {
        let thunk = self.thunk_of_atom(operator, Env::EMPTY).expect("an operator is a variable");
        self.quote_thunk(thunk)
    }
}
