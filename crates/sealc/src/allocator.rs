//! The command's allocator, mimalloc, and its settings. The library leaves that choice to its user.
#![expect(unsafe_code, reason = "mimalloc has only a C interface for its settings")]

use libmimalloc_sys::{mi_option_set_default, mi_option_t};

/// The allocator. mimalloc is quick with small blocks on any thread, and asks for huge pages.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// mimalloc's option for how many milliseconds it keeps memory that was freed.
const PURGE_DELAY: mi_option_t = 15;

/// mimalloc's option for how many KiB of address space it reserves ahead of need.
#[cfg(any(target_os = "linux", test))]
const ARENA_RESERVE: mi_option_t = 23;

/// Chooses mimalloc's settings. It must be called before any thread is started.
pub fn configure() {
    // Keeping the memory of finished stages would add half to what a conversion needs. Returning it
    // with no delay at all would add a tenth to the time, since the next stage asks for it again.
    set(PURGE_DELAY, 1);
    #[cfg(windows)]
    // SAFETY: the callback is a plain function that ignores its argument and does not allocate.
    unsafe {
        libmimalloc_sys::mi_register_error(Some(exit_if_out_of_memory), std::ptr::null_mut());
    }
}

fn set(option: mi_option_t, value: std::ffi::c_long) {
    // SAFETY: setting an option is safe while no other thread runs, and neither caller runs beside
    // one.
    unsafe { mi_option_set_default(option, value) }
}

/// Rust's runtime allocates before `main`, and mimalloc takes its reserve then. So this setting is
/// made by a constructor, which the system runs earlier still.
#[cfg(target_os = "linux")]
#[used]
// SAFETY: the section holds pointers to C functions, and this one needs nothing of Rust's runtime.
#[unsafe(link_section = ".init_array")]
static BEFORE_MAIN: extern "C" fn() = reserve_nothing_under_a_limit;

/// Keeps mimalloc from reserving 1 GiB ahead of need, if the process runs under `ulimit -v` or
/// `-d`.
///
/// Stacks are mapped outside the allocator, and cannot use its reserve. Under a limit that just
/// admitted the reserve, a deep term would run out of memory although it fits a smaller limit.
#[cfg(target_os = "linux")]
extern "C" fn reserve_nothing_under_a_limit() {
    use rustix::process::{Resource, getrlimit};
    if [Resource::As, Resource::Data].into_iter().any(|it| getrlimit(it).current.is_some()) {
        set(ARENA_RESERVE, 0);
    }
}

/// Ends the process with exit 3, the code for a limit, when mimalloc reports that it got no memory.
/// Rust would abort instead, and on Windows no handler can catch that.
#[cfg(windows)]
extern "C" fn exit_if_out_of_memory(error: std::ffi::c_int, _: *mut std::ffi::c_void) {
    use std::io::Write;
    const ENOMEM: std::ffi::c_int = 12;
    if error == ENOMEM {
        _ = std::io::stderr().write_all(b"error[limit]: the process ran out of memory\n");
        std::process::exit(3);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The bindings have no names for these options, so each number is checked by its default
    /// value.
    #[test]
    fn the_options_still_have_their_numbers() {
        // SAFETY: no test sets an option.
        let default = |option| unsafe { libmimalloc_sys::mi_option_get(option) };
        assert_eq!([PURGE_DELAY, ARENA_RESERVE].map(default), [1000, 1 << 20]);
    }
}
