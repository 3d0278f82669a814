//! Runs the `sealc` command with the staged calculus added.

fn main() -> std::process::ExitCode {
    sealc_release_3_staged::compiler().main()
}
