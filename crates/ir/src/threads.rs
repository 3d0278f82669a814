//! When a second thread is worth starting, and a job that runs on one ahead of its need.
//!
//! A thread only makes a result come sooner. Every job here is pure, and is also run without one.

use std::num::NonZeroUsize;
use std::panic::resume_unwind;
use std::thread::{Builder, JoinHandle};

use crate::on_fresh_stack;

/// A smaller program is done within a few milliseconds.
const LEAST_NODES: usize = 1 << 15;

/// How many threads a job may keep busy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Threads(pub NonZeroUsize);

impl Threads {
    /// Only the caller's.
    pub const ONE: Threads = Threads(NonZeroUsize::MIN);

    /// What is left for each of `jobs` that run side by side.
    pub fn shared_among(self, jobs: usize) -> Threads {
        NonZeroUsize::new(self.0.get() / jobs.max(1)).map_or(Threads::ONE, Threads)
    }

    /// Whether to start a thread for a program of this many nodes.
    pub fn can_help_with(self, nodes: usize) -> bool {
        self != Threads::ONE && nodes >= LEAST_NODES
    }
}

/// The result of a job that may have started already. If it is dropped, nobody waits for the job.
pub struct Ahead<T>(Progress<T>);

enum Progress<T> {
    Started(JoinHandle<T>),
    Due(Box<dyn FnOnce() -> T>),
}

impl<T: Send + 'static> Ahead<T> {
    /// Starts `job`, on a program of this many `nodes`, if a thread can help and is to be had.
    pub fn new(
        threads: Threads,
        nodes: usize,
        job: impl FnOnce() -> T + Clone + Send + 'static,
    ) -> Ahead<T> {
        let start = |job| Builder::new().spawn(|| on_fresh_stack(job)).ok();
        let thread = threads.can_help_with(nodes).then(|| start(job.clone())).flatten();
        Ahead(thread.map_or_else(|| Progress::Due(Box::new(job)), Progress::Started))
    }

    /// Waits for the job, or runs it. Its panic becomes the caller's.
    pub fn finish(self) -> T {
        match self.0 {
            Progress::Started(thread) => thread.join().unwrap_or_else(|panic| resume_unwind(panic)),
            Progress::Due(job) => job(),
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
            (two, LEAST_NODES, true),
            (two, LEAST_NODES - 1, false),
            (two.shared_among(2), LEAST_NODES, false),
            (two.shared_among(3), LEAST_NODES, false),
            (Threads::ONE, usize::MAX, false),
        ] {
            let ran_on = Ahead::new(threads, nodes, || thread::current().id()).finish();
            assert_eq!(ran_on != thread::current().id(), is_started, "{threads:?}, {nodes}");
        }
    }
}
