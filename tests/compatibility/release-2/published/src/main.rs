//! The whole `sealc` command, with four more calculi in it.

fn main() -> std::process::ExitCode {
    sealc_release_2_published::compiler().main()
}
