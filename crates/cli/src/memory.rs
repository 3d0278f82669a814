//! Running out of memory, which is a limit that was reached and no fault.

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use sealc_driver::Renderer;
use sealc_ir::{Code, Diagnostic};

use super::Exit;

/// What bumpalo and stacker panic with when they get no memory.
const EXHAUSTION: [&str; 3] = ["out of memory", "failed to allocate stack", "mprotect/mmap failed"];

/// From here on, a lack of memory ends the process with a message and exit 3. Any other panic is
/// silent, for whoever catches it to report.
pub(super) fn watch(renderer: Renderer) {
    // When the allocator gets no memory, Rust says so and aborts.
    let (abort, always) = (signal_hook::consts::SIGABRT, Arc::new(AtomicBool::new(true)));
    _ = signal_hook::flag::register_conditional_shutdown(abort, Exit::Unknown as i32, always);

    std::panic::set_hook(Box::new(move |panic| {
        if panic
            .payload_as_str()
            .is_some_and(|it| EXHAUSTION.iter().any(|cause| it.contains(cause)))
        {
            let error = Diagnostic::error(Code::Limit, "the process ran out of memory");
            // The lock is never given back, so that no other job says it again.
            let mut messages = std::io::stderr().lock();
            _ = messages.write_all(renderer.all(None, &[error]).as_bytes());
            std::process::exit(Exit::Unknown as i32);
        }
    }));
}
