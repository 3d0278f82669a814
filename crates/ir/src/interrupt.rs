//! Stopping a job from outside. As in rust-analyzer, it unwinds from the next point that looks.
//!
//! Every recursion and every count of work is such a point, so what lies between two is linear.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};

static NEVER: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// What interrupts the job that this thread is running.
    static FLAG: Cell<&'static AtomicBool> = const { Cell::new(&NEVER) };
}

/// The job was given up.
#[derive(Debug, PartialEq, Eq)]
pub struct Interrupted;

/// Runs `job` until it ends or `flag` is set. It may stop anywhere, so it must change nothing that
/// outlives it.
pub fn interruptibly<T>(
    flag: &'static AtomicBool,
    job: impl FnOnce() -> T,
) -> Result<T, Interrupted> {
    let outer = FLAG.replace(flag);
    let outcome = catch_unwind(AssertUnwindSafe(job));
    FLAG.set(outer);
    // The job may have caught the unwinding, and taken it for a fault.
    if flag.load(Ordering::Relaxed) {
        return Err(Interrupted);
    }
    Ok(outcome.unwrap_or_else(|panic| resume_unwind(panic)))
}

/// Leaves the current job here, if it has been interrupted.
#[inline]
pub fn heed_interrupt() {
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
