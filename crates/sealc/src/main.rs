//! The `sealc` command.

/// It reuses the pages of one stage for the next, and asks for huge ones.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    sealc::Compiler::new().main()
}
