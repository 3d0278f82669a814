//! Tests the command's allocator under a limit on address space.
#![cfg(all(feature = "cli", target_os = "linux"))]

use std::io::Write;
use std::process::{Command, Stdio};

/// Runs `sealc` on `program` in `kibibytes` of address space, and returns its exit code.
fn exit_code(kibibytes: u32, arguments: &str, program: &str) -> Option<i32> {
    let script = format!("ulimit -v {kibibytes}; exec \"$0\" {arguments} - --from stlc");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_sealc")]);
    let mut child = shell.stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(program.as_bytes()).unwrap();
    child.wait().unwrap().code()
}

#[test]
fn more_room_never_makes_a_deep_term_fail() {
    let program = format!("def a = {}true{}", "fst (".repeat(60_000), ", ())".repeat(60_000));
    // The last two limits barely fit the 1 GiB that mimalloc reserves by default.
    for kibibytes in [800_000, 1_100_000, 1_140_000] {
        assert_eq!(exit_code(kibibytes, "check -q", &program), Some(0), "within {kibibytes} KiB");
    }
}

#[test]
fn a_failed_allocation_is_a_limit() {
    // The value doubles with each definition. Its text is within the limit on work, but not in
    // memory.
    let step = |n| format!("def d{} = (d{n}, d{n})\n", n + 1);
    let program = format!("def d0 = ()\n{}", String::from_iter((0..23).map(step)));
    for kibibytes in [100_000, 260_000] {
        assert_eq!(exit_code(kibibytes, "eval", &program), Some(3), "within {kibibytes} KiB");
    }
}
