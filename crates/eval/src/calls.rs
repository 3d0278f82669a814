//! The recent calls of closures on stuck arguments, so that a repeated call shares its result.
//!
//! Evaluation by need shares the work of an argument, but not that of `f x` written twice.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use sealc_ir::TermId;

use crate::value::Thunk;

const SLOTS: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Call {
    pub lambda: TermId,
    /// The identity of the closure's environment.
    pub env: usize,
    /// The argument, in the output.
    pub argument: TermId,
}

/// Each call has one slot, and evicts whichever was there.
pub(crate) struct Calls<'a>(Vec<Option<(Call, &'a Thunk<'a>)>>);

impl<'a> Calls<'a> {
    pub fn new() -> Self {
        Calls(vec![None; SLOTS])
    }

    /// The thunk for the result of `call`, which `start` makes unless the call is recent.
    #[inline]
    pub fn result(&mut self, call: Call, start: impl FnOnce() -> &'a Thunk<'a>) -> &'a Thunk<'a> {
        match &mut self.0[FxBuildHasher.hash_one(call) as usize % SLOTS] {
            Some((recent, result)) if *recent == call => result,
            slot => slot.insert((call, start())).1,
        }
    }
}
