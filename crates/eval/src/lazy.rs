//! How the machine evaluates a lazy `bind`.
//!
//! The body runs first, and the source only when the variable is needed. If the source then gives a
//! labelled value, or is never needed, the `bind` does not appear in the normal form.
//!
//! But a source may be stuck on an assumption. Its `bind` must then appear in the normal form, and
//! the level rules allow that only in the place where it was written. So the machine restarts from
//! the top with that `bind` strict. This ends, because each restart leaves one lazy `bind` fewer.

use std::cell::Cell;

use sealc_ir::{Arm, TermId, Var};

use crate::Halt;
use crate::calls::CallCache;
use crate::machine::{Machine, Step};
use crate::stack::Stack;
use crate::value::{Env, Frame, Position, Value};

/// The work charged for the two suspensions of a lazy `bind`.
const BIND_COST: u64 = 8;

/// A restart costs one unit of work for this many variables, since it resets their values.
const VARIABLES_PER_UNIT: usize = 16;

impl<'a> Machine<'a> {
    /// Runs `evaluation`, and restarts it whenever the source of a lazy `bind` turns out to be
    /// stuck.
    pub fn backtracking<T>(
        &mut self,
        evaluation: impl Fn(&mut Self) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        loop {
            let outcome = evaluation(self);
            let Some(var) = self.lazy.stuck.take() else { return outcome };
            self.lazy.variables.remove(var);
            (self.frames, self.calls) = (Stack::default(), CallCache::default());
            self.position = Position::Outside;
            // The values of definitions may depend on the abandoned run, so they are forgotten.
            for thunk in self.globals.values().flatten() {
                if let Value::Suspended(it) = thunk.get() {
                    it.values.iter().for_each(|value| value.set(Value::Delayed(it.term, it.env)));
                }
            }
            self.budget.spend((self.globals.keys().len() / VARIABLES_PER_UNIT) as u64)?;
        }
    }

    /// Evaluates the lazy `bind` at `id`. Its variable is bound to a suspended copy of the node,
    /// called its *demand*. If `id` is that copy, the variable is needed,
    /// and the source is evaluated.
    ///
    /// Returns `None` under a binder. No `fix` unfolds there, so nothing loops, and a strict `bind`
    /// will do.
    pub fn lazy_bind(
        &mut self,
        id: TermId,
        (source, Arm { var, body }): (TermId, Arm),
        env: Env<'a>,
    ) -> Option<Step<'a>> {
        if self.lazy.demands.get(&var) == Some(&id) {
            // The source lies outside every binder, wherever its variable is used.
            let position = std::mem::replace(&mut self.position, Position::Outside);
            self.frames.push(Frame::Source(var, position));
            return Some(self.force(self.lookup(var, env)));
        }
        if self.position != Position::Outside {
            return None;
        }
        self.budget.charge(BIND_COST);
        let demand =
            *self.lazy.demands.entry(var).or_insert_with(|| self.module.push(self.module[id]));
        let with_source = Env::EMPTY.bind(self.arena, var, Cell::new(self.delay(source, env)));
        Some(Step::Evaluate(body, self.bind(env, var, self.suspend(demand, with_source))))
    }

    /// Continues after the source of a lazy `bind` has given `value`. Its variable `var` was needed
    /// at `position`.
    pub fn open_source(
        &mut self,
        (var, position): (Var, Position),
        value: Value<'a>,
    ) -> Result<Step<'a>, Halt> {
        self.position = position;
        if let Value::Labelled(_, (_, content)) = value {
            return Ok(self.force(content));
        }
        // The source is stuck, so `backtracking` drops this error and restarts. If the `bind` is
        // already strict, its source should never have been delayed, and the error stands.
        self.lazy.stuck = self.lazy.variables.contains(var).then_some(var);
        Err(Halt::LostType(self.module.dialect()))
    }
}
