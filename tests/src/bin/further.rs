//! Runs `sealc` with the calculi of [`sealc_tests::further::compiler`].

fn main() -> std::process::ExitCode {
    sealc_tests::further::compiler().main()
}
