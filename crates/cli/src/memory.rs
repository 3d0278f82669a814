//! Reports a lack of memory as a limit (exit 3), and not as a fault in sealc.

use std::io::Write;

use sealc_driver::Renderer;
use sealc_ir::{Code, Diagnostic};

use super::Exit;

/// The messages that bumpalo and stacker panic with when they get no memory.
const EXHAUSTION: [&str; 4] = [
    "out of memory",
    "failed to allocate stack",
    "mprotect/mmap failed",
    "unable to allocate fiber",
];

/// Installs the handlers that end the process with a message and exit 3 when memory runs out. Any
/// other panic prints nothing, so the code that catches it must report it.
pub(super) fn watch(renderer: Renderer) {
    #[cfg(unix)]
    watch_aborts();

    std::panic::set_hook(Box::new(move |panic| {
        if panic
            .payload_as_str()
            .is_some_and(|it| EXHAUSTION.iter().any(|cause| it.contains(cause)))
        {
            let error = Diagnostic::error(Code::Limit, "the process ran out of memory");
            // The lock is held until the process ends, so that no other thread repeats the message.
            let mut messages = std::io::stderr().lock();
            _ = messages.write_all(renderer.all(None, &[error]).as_bytes());
            std::process::exit(Exit::Unknown as i32);
        }
    }));
}

/// Turns the abort that follows a failed allocation into exit 3, whichever allocator is in use.
///
/// Rust aborts a process for three causes: a failed allocation, a panic that cannot unwind, and an
/// overflow of the stack. The other two, and a `SIGABRT` from another process, kill it as usual.
#[cfg(unix)]
#[expect(unsafe_code, reason = "stable Rust has no hook for a failed allocation")]
fn watch_aborts() {
    use signal_hook::low_level;

    let on_abort = |signal: &libc::siginfo_t| {
        // SAFETY: `SIGABRT` comes only from `kill` and its like, which all record the sender.
        let is_own = unsafe { signal.si_pid() } as u32 == std::process::id();
        // Rust reports an overflow from a handler that runs on the alternate signal stack.
        // SAFETY: all zeros is a valid `stack_t`, and with no new stack the call only fills it in.
        let is_overflow = unsafe {
            let mut stack: libc::stack_t = std::mem::zeroed();
            libc::sigaltstack(std::ptr::null(), &mut stack);
            stack.ss_flags & libc::SS_ONSTACK != 0
        };
        if is_own && !is_overflow && !std::thread::panicking() {
            low_level::exit(Exit::Unknown as i32);
        }
        _ = low_level::emulate_default_handler(libc::SIGABRT);
    };
    // SAFETY: the handler neither allocates nor locks, and all that it calls is async-signal-safe.
    _ = unsafe { signal_hook_registry::register_sigaction(libc::SIGABRT, on_abort) };
}
