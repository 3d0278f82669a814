//! Tests that a signal ends the command and leaves no file half written.
#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::Child;

use sealc_tests::{Sandbox, sealc, tool};

const INTERRUPT: i32 = 2;
const ABORT: i32 = 6;

/// Runs `sealc` under strace with `options`. Returns the trace, or `None` if strace is missing.
fn traced(sandbox: &Sandbox, options: &str, arguments: &str) -> Option<String> {
    tool("strace")?;
    let call = format!("env --default-signal strace -o trace {options} \"$SEALC\" {arguments}");
    sandbox.shell(&format!("ulimit -c 0; {call}"));
    Some(sandbox.read("trace"))
}

#[test]
fn a_temporary_file_is_synced_before_it_replaces_anything() {
    for output in ["a.dcc", "new.dcc"] {
        let sandbox = Sandbox::with("a.dcc", "def  a=()");
        let options = "-e trace=/fsync,/rename";
        let Some(trace) = traced(&sandbox, options, &format!("fmt a.dcc -o {output}")) else {
            return;
        };
        let calls = Vec::from_iter(trace.lines().map(|line| &line[..5]));
        assert_eq!(calls, ["fsync", "renam", "+++ e"], "{trace}");
    }
}

#[test]
fn a_signal_during_a_write_waits_until_the_file_is_whole() {
    for signal in ["INT", "TERM", "HUP", "QUIT"] {
        // A file with a second hard link is overwritten in place.
        for (set_up, files) in
            [("", &["a.dcc", "trace"][..]), ("ln a.dcc b", &["a.dcc", "b", "trace"])]
        {
            let sandbox = Sandbox::with("a.dcc", "def  a=()");
            sandbox.shell(set_up).exits(0);
            let options = format!("-e trace=write -e inject=write:signal={signal}:when=1");
            let Some(trace) = traced(&sandbox, &options, "fmt a.dcc") else { return };
            assert!(trace.contains(&format!("killed by SIG{signal}")), "{trace}");
            assert_eq!(sandbox.read("a.dcc"), "def a = ()\n");
            assert_eq!(sandbox.list(""), files);
        }
    }
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    let sandbox = Sandbox::with("a.dcc", "def  a=()");
    let options = "-e trace=write -e inject=write:signal=HUP:when=1 env --ignore-signal=HUP";
    let Some(trace) = traced(&sandbox, options, "fmt a.dcc") else { return };
    assert!(trace.contains("SIGHUP") && trace.ends_with("+++ exited with 0 +++\n"), "{trace}");
}

/// Starts a prompt that answers one entry, reads `rest`, and then waits on its pipe.
fn waiting_prompt(sandbox: &Sandbox, rest: &str) -> Child {
    let mut prompt = sandbox.command(sealc()).arg("repl").spawn().unwrap();
    write!(prompt.stdin.as_mut().unwrap(), "true\n{rest}").unwrap();
    let mut answer = String::new();
    BufReader::new(prompt.stdout.as_mut().unwrap()).read_line(&mut answer).unwrap();
    assert_eq!(answer, "true\n");
    prompt
}

/// Sends `signal` to `child` until it ends, and returns the signal that killed it. One signal may
/// not be enough: if an entry is still running, it stops only that entry.
fn kill(sandbox: &Sandbox, mut child: Child, signal: i32) -> Option<i32> {
    for _ in 0..100 {
        sandbox.shell(&format!("kill -{signal} {}; sleep 0.05", child.id()));
        if let Some(status) = child.try_wait().unwrap() {
            return status.signal();
        }
    }
    child.kill().unwrap();
    child.wait().unwrap().code()
}

#[test]
fn an_interrupt_ends_a_prompt_that_waits_on_a_pipe() {
    let sandbox = Sandbox::default();
    for rest in ["", "def a = ()\ndef b = (\n"] {
        assert_eq!(kill(&sandbox, waiting_prompt(&sandbox, rest), INTERRUPT), Some(INTERRUPT));
    }
}

#[test]
fn an_abort_from_outside_is_no_limit() {
    let sandbox = Sandbox::default();
    assert_eq!(kill(&sandbox, waiting_prompt(&sandbox, ""), ABORT), Some(ABORT));
}

#[test]
fn an_interrupt_ends_a_long_test_of_the_laws() {
    let sandbox = Sandbox::default();
    let search = sandbox.command(sealc()).args(["laws", "dcc", "--cases", "1000000000"]).spawn();
    assert_eq!(kill(&sandbox, search.unwrap(), INTERRUPT), Some(INTERRUPT));
}
