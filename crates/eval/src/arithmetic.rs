//! How the machine applies an operator: in one step, on machine words.

use sealc_ir::sugar::{Infix, Primitive};
use sealc_ir::{Arm, Label, Rules, Side, Term, TermId, Var};

use crate::Halt;
use crate::code::Instruction;
use crate::machine::{Machine, Step};
use crate::operators::Operator;
use crate::value::{Env, Frame, Value};
use crate::words::Number;

/// How deeply the operators may be nested in a term that [`Machine::known`] computes.
const MAX_NESTING: u32 = 4;

/// A fully evaluated operand without functions or stuck parts.
struct Constant {
    /// The side of each injection from left to right, with `true` for `inl`. These determine a
    /// constant of a given type, and for a number they are its bits.
    bits: Vec<bool>,
    has_labels: bool,
}

impl Machine {
    /// Returns the word that `term` stands for, if it only applies operators to known words. That
    /// is quick and cannot fail, so it needs neither a frame nor a thunk.
    #[inline]
    pub fn known(&self, term: TermId, env: Env) -> Option<u64> {
        self.known_within(term, env, MAX_NESTING)
    }

    #[inline(always)] // As a call, it adds 7% to the instructions of a loop on numbers.
    fn known_within(&self, term: TermId, env: Env, nesting: u32) -> Option<u64> {
        let mut content = match self.instruction(term) {
            &Instruction::Local(var) => &self.heap[self.heap.lookup(env, var)].content,
            &Instruction::Static(thunk) => &self.heap[thunk].content,
            Instruction::Operate(operator, operands) => {
                return self.known_result(operator, operands, env, nesting.checked_sub(1)?);
            }
            _ => return None,
        };
        if let &Value::Shared(original) = content {
            content = &self.heap[original].content;
        }
        if let &Value::Word { bits, .. } = content { Some(bits) } else { None }
    }

    fn known_result(
        &self,
        operator: &Operator,
        &[first, last]: &[TermId; 2],
        env: Env,
        nesting: u32,
    ) -> Option<u64> {
        operator.apply_to_words([
            self.known_within(first, env, nesting)?,
            self.known_within(last, env, nesting)?,
        ])
    }

    /// Continues the application `id` of an operator, whose first operand has just been returned.
    #[inline]
    pub fn after_first_operand(&mut self, id: TermId, env: Env) -> Result<Step, Halt> {
        let (operator, last) = self.operation(id);
        if let Value::Word { bits: a, .. } = self.value
            && let Some(bits) = self.known(last, env).and_then(|b| operator.apply_to_words([a, b]))
        {
            return Ok(self.give(operator.word(bits)));
        }
        if operator.primitive.arity() == 1 {
            return self.operate(id, [self.value; 2]);
        }
        self.frames.push(Frame::SecondOperand(id, self.heap.thunk(self.value)));
        Ok(Step::Evaluate(last, env))
    }

    /// Returns the operator of the application `id`, and its last operand.
    #[inline]
    fn operation(&self, id: TermId) -> (Operator, TermId) {
        let Instruction::Operate(operator, [_, last]) = *self.instruction(id) else {
            unreachable!("only an operator waits for operands")
        };
        (operator, last)
    }

    /// Finishes the application `id` of an operator, given the values of its `operands`.
    pub fn operate(&mut self, id: TermId, operands: [Value; 2]) -> Result<Step, Halt> {
        let (operator, _) = self.operation(id);
        if let [Some(a), Some(b)] = operands.map(|it| self.heap.number(&it)) {
            let result = self.heap.pack(operator.apply([a.bits, b.bits]));
            return Ok(self.give(result));
        }
        self.holding(&operands, |this| match this.operate_on_data(operator, operands)? {
            Some(step) => Ok(step),
            None => this.stuck_operation(id, operands),
        })
    }

    /// Rebuilds the application `id` of an operator, with its `operands` in normal form.
    fn stuck_operation(&mut self, id: TermId, [first, last]: [Value; 2]) -> Result<Step, Halt> {
        let Term::App(mut function, _) = self.module[id].term else {
            unreachable!("an operator is applied")
        };
        function = match self.module[function].term {
            Term::App(operator, _) => {
                let partial = Term::App(self.occurrence(operator)?, self.quote(first)?);
                self.rebuild(function, partial)
            }
            _ => self.occurrence(function)?,
        };
        let last = self.quote(last)?;
        Ok(self.stuck(id, Term::App(function, last)))
    }

    /// Returns the term of the output that stands for the variable `operator`.
    fn occurrence(&mut self, operator: TermId) -> Result<TermId, Halt> {
        let value = self.run(Step::Evaluate(operator, Env::EMPTY), self.frames.len())?;
        self.quote(value)
    }

    /// Applies an operator that was passed around as a function, if its operands are constants. It
    /// has been given any `first` operand already.
    pub fn operate_indirectly(
        &mut self,
        (operator, first): (Operator, Option<TermId>),
        last: Value,
    ) -> Result<Option<Step>, Halt> {
        if first.is_some_and(|it| !sealc_surface::operators::is_constant(&self.module, it)) {
            return Ok(None);
        }
        let first = first.map_or(last, |it| Value::Delayed(it, Env::EMPTY));
        self.holding(&[last], |this| {
            let first = this.heap.thunk(first);
            let first = this.evaluated(first)?;
            this.holding(&[first], |this| this.operate_on_data(operator, [first, last]))
        })
    }

    /// Applies `operator` to `operands` that are not both words: they have a qualifier, or were
    /// built from their bits, or are data to compare. Returns `None` if one is not a constant.
    fn operate_on_data(
        &mut self,
        operator: Operator,
        operands: [Value; 2],
    ) -> Result<Option<Step>, Halt> {
        let [first, last] = operands;
        let (first_taint, first) = self.without_qualifier(first)?;
        let Some(a) = self.constant(first)? else { return Ok(None) };
        let (last_taint, last) = self.without_qualifier(last)?;
        let Some(b) = self.constant(last)? else { return Ok(None) };
        // With labels on its parts, or with no bits, a comparison is tainted by just what its
        // circuit looks at.
        if a.has_labels || b.has_labels || a.bits.is_empty() {
            return Ok(Some(self.enter_circuit(operator, operands)));
        }
        let words = match operator.primitive {
            Primitive::Infix(infix) if infix.is_equality() => [0, (a.bits != b.bits).into()],
            _ => [a, b].map(|it| it.bits.iter().fold(0, |high, &bit| high << 1 | u128::from(bit))),
        };
        let taints = [first_taint, last_taint].into_iter().zip(is_read(operator, words));
        for Label { op, level } in taints.filter_map(|(taint, is_read)| taint.filter(|_| is_read)) {
            self.frames.push(Frame::Taint(op, level, operator.body));
        }
        let result = self.heap.pack(operator.apply(words));
        Ok(Some(self.give(result)))
    }

    /// If `value` has a qualifier that taints whatever takes it apart, returns that taint and the
    /// content. Any other value is returned as it is.
    fn without_qualifier(&mut self, value: Value) -> Result<(Option<Label>, Value), Halt> {
        let rules = Rules(self.module.dialect());
        if let Value::Labelled { op, level, origin, content } = value
            && let Some(taint) = rules.taint(Label { op, level })
            && rules.sees_through(Label { op, level })
            && rules.passes_qualifier(Term::Project(Side::Left, origin))
            && rules.passes_qualifier(Term::Case(
                origin,
                [Arm { var: Var::from_u32(0), body: origin }; 2],
            ))
        {
            return Ok((Some(taint), self.evaluated(content)?));
        }
        Ok((None, value))
    }

    /// Evaluates all of `value` from left to right, up to the first part that is not data.
    fn constant(&mut self, mut value: Value) -> Result<Option<Constant>, Halt> {
        let (mut constant, mut pending) =
            (Constant { bits: Vec::new(), has_labels: false }, vec![]);
        loop {
            match value {
                _ if let Some(Number { bits, width, .. }) = self.heap.number(&value) => {
                    constant.bits.extend((0..width).rev().map(|place| bits >> place & 1 == 1));
                }
                Value::Unit(_) => {}
                Value::Pair(_, [first, second]) => pending.extend([second, first]),
                Value::Inject(side, _, _, content) => {
                    constant.bits.push(side == Side::Left);
                    pending.push(content);
                }
                Value::Labelled { content, .. } => {
                    constant.has_labels = true;
                    pending.push(content);
                }
                _ => return Ok(None),
            }
            let Some(part) = pending.pop() else { return Ok(Some(constant)) };
            self.budget.spend(1)?;
            value = self.evaluated(part)?;
        }
    }

    /// Starts to run the circuit of `operator` on `operands`, gate by gate.
    fn enter_circuit(&mut self, operator: Operator, operands: [Value; 2]) -> Step {
        let (mut body, mut env) = (operator.body, Env::EMPTY);
        for &operand in &operands[..operator.primitive.arity()] {
            let arm = self.abstraction(body);
            (body, env) = (arm.body, self.heap.bind(env, arm.var, operand));
        }
        Step::Evaluate(body, env)
    }
}

/// Returns whether the circuit of `operator` looks at each of its `operands`. Only then does the
/// qualifier of that operand reach the result.
fn is_read(operator: Operator, [a, b]: [u128; 2]) -> [bool; 2] {
    match operator.primitive {
        Primitive::Infix(Infix::Multiply) => [b != 0, true],
        // On one bit, `1 / b` is 1 even if `b` is zero.
        Primitive::Infix(Infix::Divide) if operator.width.bits() == 1 => [true, a == 0],
        _ => [true; 2],
    }
}
