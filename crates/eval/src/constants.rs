//! Operators on constants that are not plain words: numbers with a qualifier, numbers that were
//! built from their bits, and data that is compared.

use sealc_ir::sugar::{Infix, Primitive};
use sealc_ir::{Arm, Label, Rules, Side, Term, Var};

use crate::machine::{Machine, Step};
use crate::operators::Operator;
use crate::value::{Env, Frame, Thunk, Value};
use crate::words::Number;

/// Data without functions or stuck parts.
#[derive(Default)]
struct Constant {
    /// The side of each injection from left to right, with `true` for `inl`. These determine a
    /// constant of a given type, and for a number they are its bits.
    bits: Vec<bool>,
    has_labels: bool,
}

impl Machine {
    /// Applies `operator` to `operands` whose every part is evaluated. Returns `None` if one is not
    /// a constant.
    pub fn operate_on_constants(
        &mut self,
        operator: Operator,
        operands: [Thunk; 2],
    ) -> Option<Step> {
        let [(first_taint, first), (last_taint, last)] =
            operands.map(|it| self.without_qualifier(it));
        let number = |thunk| self.heap.number(self.value_of(thunk)?);
        let words = if let (Some(a), Some(b)) = (number(first), number(last)) {
            [a.bits, b.bits]
        } else {
            let (a, b) = (self.constant(first)?, self.constant(last)?);
            // With labels on its parts, or with no bits, a comparison is tainted by just what its
            // circuit looks at.
            if a.has_labels || b.has_labels || a.bits.is_empty() {
                return Some(self.enter_circuit(operator, operands));
            }
            match operator.primitive {
                Primitive::Infix(infix) if infix.is_equality() => [0, (a.bits != b.bits).into()],
                _ => [a, b]
                    .map(|it| it.bits.iter().fold(0, |high, &bit| high << 1 | u128::from(bit))),
            }
        };
        let taints = [first_taint, last_taint].into_iter().zip(is_read(operator, words));
        for Label { op, level } in taints.filter_map(|(taint, is_read)| taint.filter(|_| is_read)) {
            self.frames.push(Frame::Taint(op, level, operator.body));
        }
        let result = self.heap.pack(operator.apply(words));
        Some(self.give(result))
    }

    /// If the value of `thunk` has a qualifier that taints whatever takes it apart, returns that
    /// taint and the content. Any other thunk is returned as it is.
    fn without_qualifier(&self, thunk: Thunk) -> (Option<Label>, Thunk) {
        let rules = Rules(self.module.dialect());
        let Some(&Value::Labelled { op, level, origin, content }) = self.value_of(thunk) else {
            return (None, thunk);
        };
        // A circuit takes its operands apart by these two forms. Their subterms do not matter.
        let arm = Arm { var: Var::from_u32(0), body: origin };
        let eliminations = [Term::Project(Side::Left, origin), Term::Case(origin, [arm; 2])];
        let is_passed_on = rules.sees_through(Label { op, level })
            && eliminations.into_iter().all(|it| rules.passes_qualifier(it));
        match rules.taint(Label { op, level }).filter(|_| is_passed_on) {
            Some(taint) => (Some(taint), content),
            None => (None, thunk),
        }
    }

    /// Reads the value of `thunk` as a constant, if it is one.
    fn constant(&self, thunk: Thunk) -> Option<Constant> {
        let (mut constant, mut pending, mut next) = (Constant::default(), Vec::new(), Some(thunk));
        while let Some(part) = next.take().or_else(|| pending.pop()) {
            match self.value_of(part)? {
                Value::Unit(_) => {}
                &Value::Pair(_, [first, second]) => {
                    next = Some(first);
                    pending.push(second);
                }
                &Value::Inject(side, _, _, content) => {
                    next = Some(content);
                    constant.bits.push(side == Side::Left);
                }
                &Value::Labelled { content, .. } => {
                    (next, constant.has_labels) = (Some(content), true)
                }
                value => {
                    let Number { bits, width, .. } = self.heap.number(value)?;
                    constant.bits.extend((0..width).rev().map(|place| bits >> place & 1 == 1));
                }
            }
        }
        Some(constant)
    }

    /// Starts to run the circuit of `operator` on `operands`, gate by gate.
    fn enter_circuit(&mut self, operator: Operator, operands: [Thunk; 2]) -> Step {
        let (mut body, mut env) = (operator.body, Env::EMPTY);
        for &operand in &operands[..operator.primitive.arity()] {
            let arm = self.abstraction(body);
            (body, env) = (arm.body, self.heap.bind(env, arm.var, self.share(operand)));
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
