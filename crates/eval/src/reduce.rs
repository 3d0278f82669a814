//! What the machine does when an elimination meets the value of its principal operand.

use sealc_ir::{Arm, Contraction, Label, Reduction, Rules, Term, TermId};

use crate::Halt;
use crate::code::Instruction;
use crate::machine::{Machine, Step};
use crate::value::{Env, Frame, Value};

impl Machine {
    /// Applies the elimination `id` to the returned value. Calls and branches come first, as the commonest.
    #[inline(always)] // As a call, it adds 8% to the instructions of an evaluation.
    pub fn eliminate(&mut self, id: TermId, env: Env) -> Result<Step, Halt> {
        Ok(match (self.instruction(id), &self.value) {
            (&Instruction::Apply(_, argument), &Value::Closure(lambda, captured)) => {
                self.budget.charge(1);
                let Arm { var, body } = self.abstraction(lambda);
                Step::Evaluate(body, self.bind_term(captured, var, (argument, env)))
            }
            // The argument waits on the machine's stack, so `f (f (f …))` needs no recursion.
            (&Instruction::Apply(_, argument), &Value::Neutral(function)) => {
                self.frames.push(Frame::Argument { application: id, function });
                Step::Evaluate(argument, env)
            }
            (&Instruction::If(_, [yes, no]), &Value::Word { bits, .. }) => {
                Step::Evaluate(if bits == 1 { yes } else { no }, env)
            }
            _ => self.eliminate_term(id, env)?,
        })
    }

    /// Applies any other elimination. The first arms reduce, and the last ones are stuck.
    fn eliminate_term(&mut self, id: TermId, env: Env) -> Result<Step, Halt> {
        let (term, dialect) = (self.module[id].term, self.module.dialect());
        let value = match term {
            Term::Project(..) | Term::Case(..) => self.heap.unpack(&self.module, self.value),
            _ => self.value,
        };
        Ok(match (term, value) {
            // The β rules.
            (Term::Project(side, _), Value::Pair(_, parts)) => self.force(side.pick(parts)),
            (Term::Case(_, arms), Value::Inject(side, _, _, content)) => {
                self.continue_in(side.pick(arms), env, self.share(content))
            }
            (Term::Binding(_, var, _, body), Value::Labelled { content, .. }) => {
                self.continue_in(Arm { var, body }, env, self.share(content))
            }
            (Term::Instance(_, _, ty), Value::Closure(generic, captured)) => {
                let argument = Value::Type(self.ty(ty, env));
                self.continue_in(self.abstraction(generic), captured, argument)
            }
            // The commuting conversions, which are carried out when the value is read back.
            (_, Value::StuckCase(..)) => self.stuck_case(id, env, value),
            (Term::Case(..), Value::Neutral(_)) if dialect.reduction == Reduction::Commuting => {
                self.stuck_case(id, env, value)
            }
            // A unary eliminator follows the calculus's own rule.
            (Term::Unary(op, level, _), _) => self.open(id, Label { op, level }, value)?,
            // A shared elimination sees through a qualifier, which may taint the result.
            (_, Value::Labelled { op, level, content, .. })
                if Rules(dialect).sees_through(Label { op, level }) =>
            {
                let is_passed_on = Rules(dialect).passes_qualifier(term);
                let taint = Rules(dialect).taint(Label { op, level }).filter(|_| is_passed_on);
                self.frames.extend(taint.map(|it| Frame::Taint(it.op, it.level, id)));
                self.frames.push(Frame::Eliminate(id, env));
                self.force(content)
            }
            (_, Value::Labelled { .. } | Value::Phrase(_)) => {
                self.frames.push(Frame::Eliminate(id, env));
                let stuck = self.quote(value)?;
                self.give(Value::Neutral(stuck))
            }
            (_, Value::Neutral(operand)) => {
                let term = self.stuck_elimination(id, env, operand, &[])?;
                self.stuck(id, term)
            }
            _ => return Err(Halt::LostType(dialect)),
        })
    }

    /// Returns the variable and the body of the abstraction `closure`.
    #[inline]
    pub fn abstraction(&self, closure: TermId) -> Arm {
        let (Term::Lam(var, body) | Term::Generic(_, var, body)) = self.module[closure].term else {
            unreachable!("a closure comes from an abstraction")
        };
        Arm { var, body }
    }

    fn stuck_case(&mut self, elimination: TermId, env: Env, operand: Value) -> Step {
        let operand = self.heap.thunk(operand);
        self.give(Value::StuckCase(elimination, env, operand))
    }

    /// Applies the unary `eliminator` to `value`.
    pub fn open(&mut self, origin: TermId, eliminator: Label, value: Value) -> Result<Step, Halt> {
        let (rules, levels) = (Rules(self.module.dialect()), &self.module.levels);
        let (contraction, content) = match value {
            Value::Neutral(_) | Value::StuckCase(..) | Value::Phrase(_) => {
                (Contraction::Stuck, None)
            }
            Value::Labelled { op, level, content, .. } => {
                (rules.contraction(levels, eliminator, Some(Label { op, level })), Some(content))
            }
            _ => (rules.contraction(levels, eliminator, None), None),
        };
        Ok(match contraction {
            Contraction::Stuck => {
                let operand = self.quote(value)?;
                self.stuck(origin, Term::Unary(eliminator.op, eliminator.level, operand))
            }
            Contraction::Leaves(Label { op, level }) => {
                let content = content.unwrap_or_else(|| self.heap.thunk(value));
                self.give(Value::Labelled { op, level, origin, content })
            }
            Contraction::Cancels => match content {
                Some(content) => self.force(content),
                None => self.give(value),
            },
        })
    }
}
