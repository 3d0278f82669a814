//! Long jobs, which run on a thread of their own so that Ctrl-C can leave them behind.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::time::Duration;

use sealc_driver::{Driver, Error};
use sealc_ir::{Code, Diagnostic, Limits};

use crate::{Console, Run};

/// How often the prompt looks for Ctrl-C while it waits.
const POLL: Duration = Duration::from_millis(20);

pub(super) struct Worker {
    is_interrupted: Arc<AtomicBool>,
}

/// Where a job puts its output.
pub(super) struct Outlet(SyncSender<String>);

impl Outlet {
    /// Prints `text`, and tells whether anyone still waits for more.
    pub fn print(&self, text: String) -> bool {
        self.0.send(text).is_ok()
    }

    /// Runs `job` within the default work limit, and then twice that, up to the real one.
    ///
    /// A job cannot be stopped from outside. This way one that was left behind ends with its round.
    pub fn in_rounds(
        &self,
        driver: Driver,
        job: impl Fn(&Driver) -> Result<String, Error>,
    ) -> Result<(), Error> {
        let (most, mut limits) = (driver.limits.work, driver.limits);
        limits.work = most.min(Limits::default().work);
        loop {
            match job(&Driver { limits, ..driver.clone() }) {
                Err(error)
                    if error.diagnostics().iter().any(|it| it.code == Code::Limit)
                        && limits.work < most
                        && self.print(String::new()) =>
                {
                    limits.work = most.min(limits.work.saturating_mul(2))
                }
                outcome => return outcome.map(|text| _ = self.print(text)),
            }
        }
    }
}

impl Worker {
    /// From here on, Ctrl-C does not end the process.
    pub fn new() -> Worker {
        let is_interrupted = Arc::default();
        _ = signal_hook::flag::register(signal_hook::consts::SIGINT, Arc::clone(&is_interrupted));
        Worker { is_interrupted }
    }

    /// Prints the output of `job` as it comes, until it ends or the user has had enough.
    pub fn run(
        &self,
        console: &mut Console,
        job: impl FnOnce(&Outlet) -> Result<(), Error> + Send + 'static,
    ) -> Run {
        self.is_interrupted.store(false, Ordering::Relaxed);
        let (sender, output) = mpsc::sync_channel(0);
        let thread = std::thread::spawn(move || job(&Outlet(sender)));
        while !console.is_closed {
            match output.recv_timeout(POLL) {
                _ if self.is_interrupted.load(Ordering::Relaxed) => {
                    console.note("interrupted\n");
                    break;
                }
                Ok(text) => console.print(&text)?,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    let outcome = thread.join().unwrap_or_else(|panic| {
                        let cause = sealc_pipeline::panic_message(&*panic);
                        Err(Diagnostic::error(
                            Code::Internal,
                            format!("sealc has a fault: {cause}"),
                        )
                        .into())
                    });
                    return outcome.map_err(|error| console.fail(error));
                }
            }
        }
        Ok(())
    }
}
