//! Optimistic evaluation, after Ennals and Peyton Jones (2003): cheap data is computed at once.
//!
//! In `loop (n - 1) (step x)`, nothing needs `step x` until the loop ends. Laziness alone would
//! keep a thunk for each round, and then need a stack as deep. So a term of a data type that is
//! delayed again and again is evaluated on the spot, within a small budget. If that fails once, the
//! term is left lazy from then on. Speculation changes no result: it stores what a later use of the
//! thunk would have stored.

use sealc_ir::{Budget, Limits, TermId, Type, work_spent};

use crate::machine::{Eagerness, Machine, Speculation};
use crate::value::{Thunk, Value};

/// The most work for one speculation, including any that start within it.
const FUEL: u64 = 500;

impl Machine {
    /// Evaluates the new `thunk` for `term`, if that is likely to be cheap. The first call for a term
    /// only decides its [`Eagerness`], and there must be no call once that is `Lazy`.
    pub fn speculate(&mut self, thunk: Thunk, term: TermId) {
        if self.eagerness[term] == Eagerness::Unseen {
            let is_data = matches!(
                self.module.types.view(self.module[term].ty),
                Type::Pair(..) | Type::Sum(..) | Type::Labelled(..)
            );
            self.eagerness[term] = if is_data { Eagerness::Eager } else { Eagerness::Lazy };
            return;
        }
        if self.speculation != Speculation::Off {
            if self.speculation == Speculation::Running && !self.try_to_evaluate(thunk) {
                self.speculation = Speculation::Doomed;
            }
            return;
        }
        let mut limits = Limits::default();
        limits.work = FUEL;
        let budget = std::mem::replace(&mut self.budget, Budget::new(&limits));
        self.speculation = Speculation::Running;
        let has_succeeded = self.try_to_evaluate(thunk) && self.speculation == Speculation::Running;
        self.speculation = Speculation::Off;
        let work = work_spent(&std::mem::replace(&mut self.budget, budget));
        // The work of a failure is not charged, since each term fails at most once.
        match has_succeeded {
            true => self.budget.charge(work),
            false => self.eagerness[term] = Eagerness::Lazy,
        }
    }

    /// Evaluates `thunk`, and returns whether that gave a value which is not stuck. After an error
    /// the thunks that were under way are still delayed, and meet it again if they are needed.
    fn try_to_evaluate(&mut self, thunk: Thunk) -> bool {
        let (base, position, had_read_position) =
            (self.frames.len(), self.position, self.has_read_position.get());
        let outcome = self.evaluated(thunk);
        while self.frames.len() > base {
            self.frames.pop();
        }
        (self.position, self.lazy.stuck) = (position, None);
        self.has_read_position.set(had_read_position);
        !matches!(outcome, Err(_) | Ok(Value::Neutral(_) | Value::StuckCase(..)))
    }
}
