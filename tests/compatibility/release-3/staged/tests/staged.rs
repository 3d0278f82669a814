//! Tests the standard laws and the `sealc` commands on the staged calculus.

use std::process::Command;

use sealc::testkit::Laws;

#[test]
fn keeps_the_laws() {
    Laws::new(sealc_release_3_staged::compiler().registry(), "staged").check();
}

/// Runs `command` on the example program, and returns all that it prints.
fn output(command: &str, arguments: &[&str]) -> String {
    let mut sealc = Command::new(env!("CARGO_BIN_EXE_sealc-release-3-staged"));
    let output = sealc.args([command, "programs/negate.staged"]).args(arguments).output().unwrap();
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

#[test]
fn gets_every_command() {
    for (command, arguments, expected) in [
        ("check", &[][..], "main : Code[Later] bool -> Code[Later] bool"),
        ("eval", &[], "quote[Later] (if x~Later then false else true)"),
        ("eval", &["-e", "(quote[Later] true)~Later"], "cannot splice a value at level Later"),
        ("convert", &["--to", "dcc"], "bind code = x in eta[Later] (if code then"),
        ("convert", &["--to", "sysf"], "forall Later."),
        ("derive", &["negate_if"], "Splice"),
    ] {
        let output = output(command, arguments);
        assert!(output.contains(expected), "no {expected:?} in:\n{output}");
    }
}
