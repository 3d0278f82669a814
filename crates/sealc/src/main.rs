//! The `sealc` command.

use libmimalloc_sys::{mi_option_set_default, mi_option_t};

/// It is quick with small blocks on any thread, and asks for huge pages.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// mimalloc's option for how many milliseconds it keeps memory that was freed.
const PURGE_DELAY: mi_option_t = 15;

fn main() -> std::process::ExitCode {
    #[expect(
        unsafe_code,
        reason = "keeping the arenas of finished stages adds half to a conversion's memory"
    )]
    // SAFETY: setting an option is safe while no other thread runs, and none has been started.
    unsafe {
        mi_option_set_default(PURGE_DELAY, 0)
    };
    sealc::Compiler::new().main()
}

#[cfg(test)]
mod tests {
    /// The bindings have no name for the option, so it is known by its default.
    #[test]
    #[expect(unsafe_code, reason = "there is no safe way to read an option")]
    fn the_purge_delay_still_has_its_number() {
        // SAFETY: no test sets an option.
        assert_eq!(unsafe { libmimalloc_sys::mi_option_get(super::PURGE_DELAY) }, 1000);
    }
}
