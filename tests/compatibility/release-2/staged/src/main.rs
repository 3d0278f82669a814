//! The whole `sealc` command, with the staged calculus in it.

fn main() -> std::process::ExitCode {
    sealc_release_2_staged::compiler().main()
}
