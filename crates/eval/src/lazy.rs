//! How the machine evaluates a lazy `bind`.
//!
//! The body runs first, and the source only when the variable is needed. If the source then gives a
//! labelled value, or is never needed, the `bind` does not appear in the normal form.
//!
//! But a source may be stuck on an assumption. Its `bind` must then appear in the normal form, and
//! the level rules allow that only in the place where it was written. So the machine restarts from
//! the top with that `bind` strict. This ends, because each restart leaves one lazy `bind` fewer.

use sealc_ir::{Arm, TermId, Var};

use crate::Halt;
use crate::machine::{Machine, Step};
use crate::stack::Stack;
use crate::value::{Env, Frame, Position, Value};

/// The work charged for the two thunks of a lazy `bind`.
const BIND_COST: u64 = 8;

/// A restart costs one unit of work for this many definitions, since it resets their values.
const DEFINITIONS_PER_UNIT: usize = 16;

impl Machine {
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
            (self.frames, self.position) = (Stack::default(), Position::Outside);
            // The values of definitions may depend on the abandoned run, so they are forgotten.
            for (&thunk, &body) in &self.definitions {
                self.heap[thunk].content = Value::Delayed(body, Env::EMPTY);
            }
            self.budget.spend((self.definitions.len() / DEFINITIONS_PER_UNIT) as u64)?;
        }
    }

    /// Evaluates the lazy `bind` at `id`. Its variable is bound to a delayed copy of the node,
    /// called its *demand*. If `id` is that copy, the variable is needed,
    /// and the source is evaluated.
    ///
    /// Returns `None` under a binder. No `fix` unfolds there, so nothing loops, and a strict `bind`
    /// will do.
    pub fn lazy_bind(
        &mut self,
        id: TermId,
        (source, Arm { var, body }): (TermId, Arm),
        env: Env,
    ) -> Option<Step> {
        if self.lazy.demands.get(&var) == Some(&id) {
            // The source lies outside every binder, wherever its variable is used.
            let position = std::mem::replace(&mut self.position, Position::Outside);
            self.frames.push(Frame::Source(var, position));
            return Some(self.force(self.heap.lookup(env, var)));
        }
        if self.read_position() != Position::Outside {
            return None;
        }
        self.budget.charge(BIND_COST);
        let demand =
            *self.lazy.demands.entry(var).or_insert_with(|| self.module.push(self.module[id]));
        let with_source = self.bind_term(Env::EMPTY, var, (source, env));
        Some(self.continue_in(Arm { var, body }, env, Value::Delayed(demand, with_source)))
    }

    /// Continues after the source of a lazy `bind` has given `value`. Its variable `var` was needed
    /// at `position`.
    pub fn open_source(
        &mut self,
        (var, position): (Var, Position),
        value: Value,
    ) -> Result<Step, Halt> {
        self.position = position;
        if let Value::Labelled { content, .. } = value {
            return Ok(self.force(content));
        }
        // The source is stuck, so `backtracking` drops this error and restarts. If the `bind` is
        // already strict, its source should never have been delayed, and the error stands.
        self.lazy.stuck = self.lazy.variables.contains(var).then_some(var);
        Err(Halt::LostType(self.module.dialect()))
    }
}
