//! A cache of recent calls on stuck arguments, so that a repeated call shares its result.
//!
//! Evaluation by need shares the work of an argument, but not that of `f x` written twice. Eviction
//! depends only on the order of the calls, so every run does the same amount of work.

use rustc_hash::FxHashMap;
use sealc_ir::{EntityRef, EnvId, TermId};

use crate::value::{Env, Position, Thunk};

/// A call stays in the cache until at least this many other calls were made since its last use.
const GENERATION: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Call {
    lambda: TermId,
    env: EnvId,
    /// The stuck argument, as a term of the output.
    argument: TermId,
    position: Position,
}

/// A cache with two generations: when `young` is full it replaces `old`.
#[derive(Default)]
pub(crate) struct CallCache<'a> {
    /// A ring buffer of the first call in each of the latest environments. Most environments see
    /// only one call, and this keeps those out of the hash tables.
    firsts: Vec<(Call, &'a Thunk<'a>)>,
    young: FxHashMap<Call, &'a Thunk<'a>>,
    old: FxHashMap<Call, &'a Thunk<'a>>,
    last_env: EnvId,
}

impl<'a> CallCache<'a> {
    /// Returns the thunk for the result of a call. `start` makes the thunk if the call is not
    /// cached.
    pub fn result(
        &mut self,
        lambda: TermId,
        env: Env<'a>,
        (argument, position): (TermId, Position),
        start: impl FnOnce() -> &'a Thunk<'a>,
    ) -> &'a Thunk<'a> {
        let known = self.last_env;
        let call = Call { lambda, env: env.id(&mut self.last_env), argument, position };
        let slot = call.env.index().wrapping_sub(1) % GENERATION;
        if self.last_env != known {
            let first = (call, start());
            match self.firsts.get_mut(slot) {
                Some(oldest) => *oldest = first,
                None => self.firsts.push(first),
            }
            return first.1;
        }
        if self.young.len() == GENERATION {
            std::mem::swap(&mut self.young, &mut self.old);
            self.young.clear();
        }
        self.young.entry(call).or_insert_with(|| {
            let first = self.firsts.get(slot).filter(|first| first.0 == call).map(|first| first.1);
            first.or_else(|| self.old.get(&call).copied()).unwrap_or_else(start)
        })
    }
}
