//! Reading values back as terms, which is where reduction goes under binders.

use sealc_ir::{Arm, Binder, Connective, Term, TermId, TypeId, Var, sugar_mut};

use crate::Halt;
use crate::cost::{QUOTE_COST, add_counted};
use crate::machine::{Machine, Step};
use crate::value::{Env, Frame, Position, Thunk, Value};

impl Machine {
    /// Returns the normal form of `term`, whose free variables must all be declarations.
    pub fn normalize(&mut self, term: TermId) -> Result<TermId, Halt> {
        self.backtracking(|machine| machine.finish(Step::Evaluate(term, Env::EMPTY), 0))
    }

    /// Returns the normal form of the definition `var`, and keeps its value for later uses.
    pub fn normalize_definition(&mut self, var: Var) -> Result<TermId, Halt> {
        self.backtracking(|machine| machine.quote_thunk(machine.global(var)))
    }

    /// Normalises the body `term` of a binder, inside the eliminations `around`, outermost first.
    fn normalize_under(
        &mut self,
        term: TermId,
        env: Env,
        around: &[Frame],
    ) -> Result<TermId, Halt> {
        let base = self.frames.len();
        self.budget.spend(around.len() as u64)?;
        self.frames.extend(around.iter().copied());
        let outer = std::mem::replace(&mut self.position, Position::UnderBinder);
        let normal = self.finish(Step::Evaluate(term, env), base);
        self.position = outer;
        normal
    }

    pub fn quote_thunk(&mut self, thunk: Thunk) -> Result<TermId, Halt> {
        let (base, step) = (self.frames.len(), self.force(thunk));
        self.finish(step, base)
    }

    /// Runs from `step` to a value, with `base` frames left on the stack, and reads the value back.
    fn finish(&mut self, step: Step, base: usize) -> Result<TermId, Halt> {
        self.nested(|this| this.run(step, base).and_then(|value| this.quote(value)))
    }

    #[inline]
    pub fn quote(&mut self, value: Value) -> Result<TermId, Halt> {
        if let Value::Neutral(term) = value {
            return Ok(term);
        }
        let value = self.heap.unpack(&self.module, value);
        self.holding(&[value], |this| this.quote_constructor(value))
    }

    fn quote_constructor(&mut self, value: Value) -> Result<TermId, Halt> {
        self.budget.spend(QUOTE_COST)?;
        let (origin, term) = match value {
            Value::Neutral(term) => return Ok(term),
            Value::Unit(origin) => (origin, Term::Unit),
            Value::Closure(origin, env) => (origin, self.quote_abstraction(origin, env)?),
            Value::Pair(origin, [first, second]) => {
                (origin, Term::Pair(self.quote_thunk(first)?, self.quote_thunk(second)?))
            }
            Value::Inject(side, origin, sum, content) => {
                (origin, Term::Inject(side, sum, self.quote_thunk(content)?))
            }
            Value::Labelled { op, level, origin, content } => {
                (origin, Term::Unary(op, level, self.quote_thunk(content)?))
            }
            Value::StuckCase(elimination, env, operand) => {
                return self.quote_stuck_case((elimination, env, operand));
            }
            Value::Phrase(phrase) => self.quote_phrase(phrase)?,
            Value::Word { .. } | Value::DoubleWord { .. } => unreachable!("words are unpacked"),
            Value::Delayed(..)
            | Value::Shared(_)
            | Value::Positional { .. }
            | Value::Type(_)
            | Value::Skip { .. } => unreachable!("only cells hold these"),
        };
        let span = self.module[origin].span;
        let (id, work) = add_counted(&mut self.module, term, span);
        self.budget.spend(work)?;
        Ok(id)
    }

    fn quote_abstraction(&mut self, id: TermId, env: Env) -> Result<Term, Halt> {
        match self.module[id].term {
            Term::Lam(var, body) => {
                let ty = self.ty(self.module[var].ty, env);
                let Arm { var, body } = self.normalize_arm(Arm { var, body }, ty, env, &[])?;
                Ok(Term::Lam(var, body))
            }
            Term::Generic(op, var, body) => {
                let fresh = self.module.bind_type(self.module[var]);
                let env = self.heap.bind(env, var, Value::Type(self.module[fresh].ty));
                Ok(Term::Generic(op, fresh, self.normalize_under(body, env, &[])?))
            }
            _ => unreachable!("a closure comes from an abstraction"),
        }
    }

    /// Normalises the body of `arm` with a fresh variable of type `ty`.
    fn normalize_arm(
        &mut self,
        arm: Arm,
        ty: TypeId,
        env: Env,
        around: &[Frame],
    ) -> Result<Arm, Halt> {
        self.budget.spend(QUOTE_COST)?;
        let binder = Binder { ty, ..self.module[arm.var] };
        let var = self.module.bind(binder);
        // A normal form may be evaluated in turn.
        if self.lazy.variables.contains(arm.var) {
            self.lazy.variables.insert(var);
        }
        let sugar = sugar_mut(&mut self.module);
        sugar.set_var(var, sugar.var(arm.var));
        let occurrence = Value::Neutral(self.module.add(Term::Var(var), binder.span));
        let env = self.heap.bind(env, arm.var, occurrence);
        Ok(Arm { var, body: self.normalize_under(arm.body, env, around)? })
    }

    /// Reads back a stuck `case` by the commuting conversions: every elimination that was applied
    /// to it goes into both of its branches.
    fn quote_stuck_case(&mut self, outermost: (TermId, Env, Thunk)) -> Result<TermId, Halt> {
        let ((mut elimination, mut env, mut operand), mut around) = (outermost, Vec::new());
        while let Value::StuckCase(inner, its_env, its_operand) = self.heap[operand].content {
            around.push(Frame::Eliminate(elimination, env));
            (elimination, env, operand) = (inner, its_env, its_operand);
        }
        let scrutinee = self.quote(self.heap[operand].content)?;
        let case = self.stuck_elimination(elimination, env, scrutinee, &around)?;
        Ok(self.rebuild(elimination, case))
    }

    /// Rebuilds the elimination `id` on a stuck `operand`, with its other parts in normal form. The
    /// eliminations `around` go into its branches.
    pub fn stuck_elimination(
        &mut self,
        id: TermId,
        env: Env,
        operand: TermId,
        around: &[Frame],
    ) -> Result<Term, Halt> {
        Ok(match self.module[id].term {
            Term::Project(side, _) => Term::Project(side, operand),
            Term::Instance(op, _, ty) => Term::Instance(op, operand, self.ty(ty, env)),
            Term::Case(_, [left, right]) => {
                // Under subtyping, reduction may have made the scrutinee's type smaller.
                let summands = self.module.typing().split(operand, Connective::Sum);
                let [on_left, on_right] = summands.unwrap_or([TypeId::UNKNOWN; 2]);
                let left = self.holding(&[Value::Closure(id, env)], |this| {
                    this.normalize_arm(left, on_left, env, around)
                })?;
                let arms = [left, self.normalize_arm(right, on_right, env, around)?];
                Term::Case(operand, arms)
            }
            Term::Binding(op, var, _, body) => {
                let ty = self.ty(self.module[var].ty, env);
                let Arm { var, body } = self.normalize_arm(Arm { var, body }, ty, env, around)?;
                Term::Binding(op, var, operand, body)
            }
            _ => unreachable!("other eliminations get stuck in the machine"),
        })
    }
}
