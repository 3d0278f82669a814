//! The one place that keeps recursion from overflowing the call stack.

use crate::check_interrupt;

/// The stack space that must be free before a step. It covers the deepest run of frames between two
/// calls of [`descend`], even in a debug build.
const RED_ZONE: usize = 256 << 10;
const SEGMENT: usize = 16 << 20;

/// Runs one step of a recursion, on a fresh stack segment if the current one is nearly full.
///
/// Every function whose depth of recursion depends on its input makes its recursive calls through
/// `descend`.
pub fn descend<R>(step: impl FnOnce() -> R) -> R {
    check_interrupt();
    if stacker::remaining_stack().is_some_and(|room| room >= RED_ZONE) {
        step()
    } else {
        on_fresh_stack(step)
    }
}

/// Runs `step` on a new stack segment.
pub fn on_fresh_stack<R>(step: impl FnOnce() -> R) -> R {
    stacker::grow(SEGMENT, step)
}
