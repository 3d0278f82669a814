//! Runs the ordinary `sealc` command. This copy exists because Cargo builds only a package's own
//! binaries for its tests.

fn main() -> std::process::ExitCode {
    sealc::Compiler::new().main()
}
