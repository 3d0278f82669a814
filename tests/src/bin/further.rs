//! The `sealc` command with the example calculi, and those that try the rest of what a figure can say.

fn main() -> std::process::ExitCode {
    sealc_tests::further::compiler().main()
}
