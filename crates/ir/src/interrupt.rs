//! Cancelling a running job. As in rust-analyzer, the job polls a flag and unwinds when it is set.
//!
//! The flag is polled by [`descend`](crate::descend) and whenever work is spent from a
//! [`Budget`](crate::Budget), so at most a linear amount of work lies between two polls.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};

static NEVER: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// The flag that interrupts the job which this thread is running.
    static FLAG: Cell<&'static AtomicBool> = const { Cell::new(&NEVER) };
}

/// The error for a job that was cancelled.
#[derive(Debug, PartialEq, Eq)]
pub struct Interrupted;

/// Runs `job` until it ends or `flag` is set. The job may be stopped at any point, so it must not
/// change anything that outlives it.
pub fn interruptibly<T>(
    flag: &'static AtomicBool,
    job: impl FnOnce() -> T,
) -> Result<T, Interrupted> {
    let outer = FLAG.replace(flag);
    let outcome = catch_unwind(AssertUnwindSafe(job));
    FLAG.set(outer);
    // Test the flag and not the outcome: the job may have caught the unwinding as if it were a
    // panic.
    if flag.load(Ordering::Relaxed) {
        return Err(Interrupted);
    }
    Ok(outcome.unwrap_or_else(|panic| resume_unwind(panic)))
}

/// Unwinds out of the current job if it has been interrupted.
#[inline]
pub fn check_interrupt() {
    if FLAG.get().load(Ordering::Relaxed) {
        resume_unwind(Box::new(Interrupted));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Budget, Limits, descend};

    #[test]
    fn a_job_stops_at_its_next_recursion_or_count_of_work() {
        static STOP: AtomicBool = AtomicBool::new(false);
        let points: [fn(); 2] =
            [|| descend(|| ()), || Budget::new(&Limits::default()).spend(1).unwrap()];
        for point in points {
            STOP.store(false, Ordering::Relaxed);
            let mut steps = 0;
            let outcome = interruptibly(&STOP, || {
                for step in 1..10 {
                    point();
                    steps = step;
                    STOP.store(step == 3, Ordering::Relaxed);
                }
            });
            assert_eq!((outcome, steps), (Err(Interrupted), 3));
            // Outside a job, the flag means nothing.
            point();
        }
    }
}
