//! Postpones a signal that would end the process until no file is half written.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use signal_hook::{consts, flag, low_level};

/// The signals by which a user, a terminal or a supervisor asks a process to end.
const REQUESTS_TO_END: &[c_int] = &[
    consts::SIGINT,
    consts::SIGTERM,
    #[cfg(unix)]
    consts::SIGHUP,
    #[cfg(unix)]
    consts::SIGQUIT,
    #[cfg(unix)]
    consts::SIGXCPU,
];

/// What the signal handlers share with the threads that write files.
struct Writes {
    /// How many files are being written.
    count: Mutex<usize>,
    /// Whether no file is being written, in which case a signal ends the process at once.
    is_idle: Arc<AtomicBool>,
    /// The number of the signal that has arrived, or zero.
    pending: Arc<AtomicUsize>,
}

/// The handlers are installed at the first write, so a command that writes no file has none.
static WRITES: LazyLock<Writes> = LazyLock::new(|| {
    let (is_idle, pending) = (Arc::new(AtomicBool::new(true)), Arc::default());
    for &signal in REQUESTS_TO_END.iter().filter(|&&signal| !is_ignored(signal)) {
        // The signal is recorded first, so a write that begins just then sees it. If a handler
        // cannot be installed, the signal keeps its usual effect, and the write goes ahead.
        _ = flag::register_usize(signal, Arc::clone(&pending), signal as usize);
        _ = flag::register_conditional_default(signal, Arc::clone(&is_idle));
    }
    Writes { count: Mutex::new(0), is_idle, pending }
});

impl Writes {
    /// Adds `change` to the number of writes under way. If that leaves none and a signal is
    /// pending, the process ends.
    fn recount(&self, change: isize) {
        let mut count = self.count.lock().unwrap_or_else(PoisonError::into_inner);
        *count = count.saturating_add_signed(change);
        self.is_idle.store(*count == 0, SeqCst);
        if let (0, signal @ 1..) = (*count, self.pending.load(SeqCst)) {
            _ = low_level::emulate_default_handler(signal as c_int);
        }
    }
}

/// A guard that postpones any signal to end the process. When the last guard is dropped, the
/// process dies of the signal.
pub(super) struct Uninterrupted(());

impl Uninterrupted {
    /// Starts a write. It never returns if a signal is pending already.
    pub fn begin() -> Uninterrupted {
        WRITES.recount(1);
        let begun = Uninterrupted(());
        if WRITES.pending.load(SeqCst) != 0 {
            // The process is about to end, so this thread starts no new write.
            drop(begun);
            loop {
                std::thread::park();
            }
        }
        begun
    }
}

impl Drop for Uninterrupted {
    fn drop(&mut self) {
        WRITES.recount(-1);
    }
}

/// Makes a write past `ulimit -f` fail with an error. By default it would kill the process.
pub(crate) fn survive_size_limit() {
    #[cfg(unix)]
    let _ = flag::register(consts::SIGXFSZ, Arc::default());
}

/// Whether the process was started with `signal` ignored, as `nohup` starts it. A handler would
/// undo that.
#[cfg(unix)]
#[expect(unsafe_code, reason = "there is no safe way to read what a signal does")]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn is_ignored(_: c_int) -> bool {
    false
}
