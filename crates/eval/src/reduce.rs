//! What the machine does when an elimination meets the value of its principal operand.

use std::cell::Cell;

use sealc_ir::{Arm, Contraction, Label, Reduction, Rules, Term, TermId};

use crate::Halt;
use crate::machine::{Machine, Step};
use crate::value::{CaseOperand, Env, Frame, StuckCase, Value, share};

impl<'a> Machine<'a> {
    /// Applies the elimination `id` to `value`. The first arms reduce, and the last ones are stuck.
    pub fn eliminate(
        &mut self,
        id: TermId,
        env: Env<'a>,
        value: Value<'a>,
    ) -> Result<Step<'a>, Halt> {
        let dialect = self.module.dialect();
        Ok(match (self.module[id].term, value) {
            // The β rules.
            (Term::App(_, argument), Value::Closure(lambda, captured)) => {
                self.call(lambda, captured, self.delay(argument, env))
            }
            (Term::Project(side, _), Value::Pair(_, parts)) => {
                self.force(side.pick(parts.each_ref()))
            }
            (Term::Case(_, arms), Value::Inject(side, _, (_, content))) => {
                self.enter(side.pick(arms), env, share(content))
            }
            (Term::Binding(_, var, _, body), Value::Labelled(_, (_, content))) => {
                self.enter(Arm { var, body }, env, share(content))
            }
            (Term::Instance(_, _, ty), Value::Closure(generic, captured)) => {
                let argument = Value::Type(self.ty(ty, env));
                self.enter(self.abstraction(generic), captured, argument)
            }
            // The commuting conversions, which are carried out when the value is read back.
            (_, Value::StuckCase(inner)) => self.stuck_case(id, env, CaseOperand::StuckCase(inner)),
            (Term::Case(..), Value::Neutral(scrutinee))
                if dialect.reduction == Reduction::Commuting =>
            {
                self.stuck_case(id, env, CaseOperand::Scrutinee(scrutinee))
            }
            // A unary eliminator follows the calculus's own rule.
            (Term::Unary(op, level, _), _) => self.open(id, Label { op, level }, value)?,
            // A shared elimination sees through a qualifier, which may taint the result.
            (_, Value::Labelled(_, (label, content))) if Rules(dialect).sees_through(*label) => {
                let is_passed_on = Rules(dialect).passes_qualifier(self.module[id].term);
                let taint = Rules(dialect).taint(*label).filter(|_| is_passed_on);
                self.frames.extend(taint.map(|it| Frame::Taint(id, it)));
                self.frames.push(Frame::Eliminate(id, env));
                self.force(content)
            }
            (_, Value::Labelled(..) | Value::Phrase(_)) => {
                let stuck = Value::Neutral(self.quote(value)?);
                self.frames.push(Frame::Eliminate(id, env));
                Step::Return(stuck)
            }
            // The argument waits on the machine's stack, so `f (f (f …))` needs no recursion.
            (Term::App(_, argument), Value::Neutral(function)) => {
                self.frames.push(Frame::Argument { application: id, function });
                Step::Evaluate(argument, env)
            }
            (_, Value::Neutral(operand)) => {
                let term = self.stuck_elimination(id, env, operand, &[])?;
                self.stuck(id, term)
            }
            _ => return Err(Halt::LostType(dialect)),
        })
    }

    /// Applies a closure to `argument`. A recent call on the same stuck argument shares its result.
    fn call(&mut self, lambda: TermId, env: Env<'a>, argument: Value<'a>) -> Step<'a> {
        self.budget.charge(1);
        let (arm, arena) = (self.abstraction(lambda), self.arena);
        let Value::Neutral(stuck) = argument else {
            return self.enter(arm, env, argument);
        };
        let result = self.calls.result(lambda, env, (stuck, self.position), || {
            let env = env.bind(arena, arm.var, Cell::new(argument));
            arena.alloc(Cell::new(Value::Delayed(arm.body, env)))
        });
        self.force(result)
    }

    fn enter(&self, Arm { var, body }: Arm, env: Env<'a>, content: Value<'a>) -> Step<'a> {
        Step::Evaluate(body, self.bind(env, var, content))
    }

    fn abstraction(&self, closure: TermId) -> Arm {
        let (Term::Lam(var, body) | Term::Generic(_, var, body)) = self.module[closure].term else {
            unreachable!("a closure comes from an abstraction")
        };
        Arm { var, body }
    }

    fn stuck_case(&self, elimination: TermId, env: Env<'a>, operand: CaseOperand<'a>) -> Step<'a> {
        Step::Return(Value::StuckCase(self.arena.alloc(StuckCase { elimination, env, operand })))
    }

    /// Applies the unary `eliminator` to `value`.
    pub fn open(
        &mut self,
        origin: TermId,
        eliminator: Label,
        value: Value<'a>,
    ) -> Result<Step<'a>, Halt> {
        let (rules, levels) = (Rules(self.module.dialect()), &self.module.levels);
        let (contraction, content) = match value {
            Value::Neutral(_) | Value::StuckCase(_) | Value::Phrase(_) => {
                (Contraction::Stuck, None)
            }
            Value::Labelled(_, (label, content)) => {
                (rules.contraction(levels, eliminator, Some(*label)), Some(content))
            }
            _ => (rules.contraction(levels, eliminator, None), None),
        };
        Ok(match contraction {
            Contraction::Stuck => {
                let operand = self.quote(value)?;
                self.stuck(origin, Term::Unary(eliminator.op, eliminator.level, operand))
            }
            Contraction::Leaves(label) => {
                self.labelled(origin, label, content.map_or(value, share))
            }
            Contraction::Cancels => content.map_or(Step::Return(value), |it| self.force(it)),
        })
    }
}
