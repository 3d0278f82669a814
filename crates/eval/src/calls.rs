//! The recent calls of closures on stuck arguments, so that a repeated call shares its result.
//!
//! Evaluation by need shares the work of an argument, but not that of `f x` written twice.
//! What is forgotten depends only on the order of the calls, so every run does the same work.

use rustc_hash::FxHashMap;
use sealc_ir::{EntityRef, EnvId, TermId};

use crate::value::{Env, Position, Thunk};

/// A call is remembered until at least this many others were made since it last was.
const GENERATION: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Call {
    lambda: TermId,
    env: EnvId,
    /// The argument, in the output.
    argument: TermId,
    position: Position,
}

#[derive(Default)]
pub(crate) struct Calls<'a> {
    /// The first call in each of the latest environments, in a ring. Most see no other, and this
    /// spares them the tables.
    firsts: Vec<(Call, &'a Thunk<'a>)>,
    young: FxHashMap<Call, &'a Thunk<'a>>,
    old: FxHashMap<Call, &'a Thunk<'a>>,
    last_env: EnvId,
}

impl<'a> Calls<'a> {
    /// The thunk for the result of a call, which `start` makes unless the call is recent.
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
