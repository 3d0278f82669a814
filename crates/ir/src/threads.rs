//! Deciding when a second thread is worth starting, and running a job in the background.
//!
//! Results do not depend on the number of threads. Every job here is pure, and runs on the caller's
//! thread if no other is available.

use std::num::NonZeroUsize;
use std::panic::resume_unwind;
use std::thread::{Builder, JoinHandle};

use crate::on_fresh_stack;

/// The fewest nodes for which a thread is started. A smaller program takes only a few milliseconds.
const MIN_NODES: usize = 1 << 15;

/// How many threads a job may keep busy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Threads(pub NonZeroUsize);

impl Threads {
    /// Only the calling thread, so that no other is started.
    pub const ONE: Threads = Threads(NonZeroUsize::MIN);

    /// Divides the threads among `jobs` jobs that run side by side. Each gets at least one.
    pub fn shared_among(self, jobs: usize) -> Threads {
        NonZeroUsize::new(self.0.get() / jobs.max(1)).map_or(Threads::ONE, Threads)
    }

    /// Returns whether it is worth starting a thread for a program of this many `nodes`.
    pub fn can_help_with(self, nodes: usize) -> bool {
        self != Threads::ONE && nodes >= MIN_NODES
    }
}

/// A job that may be running on another thread before its result is needed. Dropping it does not
/// wait for the thread.
pub struct BackgroundJob<T>(Progress<T>);

enum Progress<T> {
    Started(JoinHandle<T>),
    NotStarted(Box<dyn FnOnce() -> T>),
}

impl<T: Send + 'static> BackgroundJob<T> {
    /// Starts `job` on a new thread if a program of this many `nodes` is worth one and the system
    /// provides one. Otherwise the job is kept for [`BackgroundJob::finish`] to run.
    pub fn new(
        threads: Threads,
        nodes: usize,
        job: impl FnOnce() -> T + Clone + Send + 'static,
    ) -> BackgroundJob<T> {
        let start = |job| Builder::new().spawn(|| on_fresh_stack(job)).ok();
        let thread = threads.can_help_with(nodes).then(|| start(job.clone())).flatten();
        BackgroundJob(thread.map_or_else(|| Progress::NotStarted(Box::new(job)), Progress::Started))
    }

    /// Waits for the job, or runs it if it has not started. A panic in the job is resumed in the
    /// caller.
    pub fn finish(self) -> T {
        match self.0 {
            Progress::Started(thread) => thread.join().unwrap_or_else(|panic| resume_unwind(panic)),
            Progress::NotStarted(job) => job(),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    #[test]
    fn only_a_large_program_with_a_thread_to_spare_starts_one() {
        let two = Threads(NonZeroUsize::new(2).unwrap());
        for (threads, nodes, is_started) in [
            (two, MIN_NODES, true),
            (two, MIN_NODES - 1, false),
            (two.shared_among(2), MIN_NODES, false),
            (two.shared_among(3), MIN_NODES, false),
            (Threads::ONE, usize::MAX, false),
        ] {
            let ran_on = BackgroundJob::new(threads, nodes, || thread::current().id()).finish();
            assert_eq!(ran_on != thread::current().id(), is_started, "{threads:?}, {nodes}");
        }
    }
}
