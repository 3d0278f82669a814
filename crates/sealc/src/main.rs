//! The `sealc` command.

mod allocator;

fn main() -> std::process::ExitCode {
    allocator::configure();
    sealc::Compiler::new().main()
}
