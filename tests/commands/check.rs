//! Tests `sealc check`.

use sealc_tests::Sandbox;
use serde_json::{Value, json};

#[test]
fn lists_types_and_the_least_observer() {
    let sandbox = Sandbox::with("a.seal", "levels L < H\nobserver H\ndef f (s : [bool]_L) = s^L");
    assert_eq!(
        sandbox.sealc("check a.seal").succeeds(),
        "f : [bool]_L -> bool\nleast observer: {L}\n"
    );
    assert_eq!(sandbox.sealc("check -q a.seal").succeeds(), "");
}

#[test]
fn json_has_a_line_for_every_file_and_the_highest_code_wins() {
    let sandbox = Sandbox::with("a.seal", "levels H\ndef f (é : [bool]_H) = é^H");
    sandbox.write("b.stlc", "def main = ()");
    let output = sandbox.sealc("check --json a.seal missing.dcc b.stlc").exits(2);
    let lines: Vec<Value> =
        output.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let column = |key: &str| Value::from_iter(lines.iter().map(|line| line[key].clone()));
    assert_eq!(column("file"), json!(["a.seal", "missing.dcc", "b.stlc"]));
    assert_eq!(column("calculus"), json!(["seal", null, "stlc"]));
    assert_eq!(column("ok"), json!([false, false, true]));
    assert_eq!(column("least_observer"), json!([["H"], null, null]));
    assert_eq!(lines[0]["definitions"], json!([{"name": "f", "type": "[bool]_H -> bool"}]));
    let error = &lines[0]["diagnostics"][0];
    assert_eq!(
        [&error["code"], &error["severity"], &error["line"], &error["column"]],
        [&json!("not-visible"), &json!("error"), &json!(2), &json!(24)]
    );
}

#[test]
fn new_aliases_come_first_and_read_back() {
    let lets: String = (0..12).map(|i| format!("let x{} = (x{i}, x{i}) in ", i + 1)).collect();
    let program = format!("def big (x0 : bool) = {lets}x12\n");
    let sandbox = Sandbox::with("a.stlc", &program);
    let listing = sandbox.sealc("check a.stlc").succeeds();
    let (aliases, ty) = listing.split_once("big : ").unwrap();
    assert_eq!(
        sandbox.sealc("check --json a.stlc").json()["types"].as_object().unwrap().len(),
        aliases.lines().count()
    );
    sandbox.write("b.stlc", format!("{program}{aliases}def same : {ty} = big"));
    sandbox.sealc("check -q b.stlc").exits(0);
}

#[test]
fn the_calculus_is_that_of_the_flag_else_the_line_else_the_extension() {
    let sandbox = Sandbox::with("a.dcc", "calculus seal");
    sandbox.write("b.dcc", "");
    sandbox.write("c.txt", "def main = ()");
    for (call, calculus) in [("a.dcc --from stlc", "stlc"), ("a.dcc", "seal"), ("b.dcc", "dcc")] {
        assert_eq!(
            sandbox.sealc(&format!("check --json {call}")).exits(0).json()["calculus"],
            calculus
        );
    }
    sandbox.sealc("check c.txt").exits(2).says("--from");
    sandbox.sealc("check c.txt --from lisp").exits(2).says("unknown calculus");
}

#[test]
fn the_observer_flag_replaces_the_files() {
    let sandbox =
        Sandbox::with("a.seal", "levels L < H observer H assume s : [bool]_L def main = s^L");
    sandbox.write("b.stlc", "levels L");
    for (observer, code) in [("L", 0), ("H,L", 0), ("''", 1), ("X", 2)] {
        sandbox.sealc(&format!("check a.seal --observer {observer}")).exits(code);
    }
    sandbox.sealc("check b.stlc --observer ''").exits(2).says("no observer");
}

#[test]
fn names_are_compared_in_nfc_and_keywords_are_reserved_only_in_their_calculus() {
    let sandbox = Sandbox::with(
        "a.seal",
        "levels ⊥ < T < ⊤ type α = bool def caf\u{e9} (η : α) = η def bind = cafe\u{301}",
    );
    assert!(sandbox.sealc("check a.seal").succeeds().contains("bind : α -> α"));
    sandbox.sealc("check a.seal --from dcc").exits(1).says("reserved word `η`");
    for target in ["dcc", "sysf"] {
        sandbox.sealc(&format!("convert a.seal --to {target} -o b.txt")).exits(0);
        sandbox.sealc("check b.txt").exits(0);
    }
}

#[test]
fn the_users_text_cannot_steer_the_terminal() {
    let sandbox = Sandbox::with("a.dcc", "-- \x1B[2J\x07\ndef main = ()");
    sandbox.write("b\x1B.dcc", "def main = \x1B[31m -- \u{202E}");
    for call in ["convert a.dcc --to seal", "check b\x1B.dcc a.dcc"] {
        let output = sandbox.sealc(call);
        assert!(
            output.stdout.contains("main")
                && !(output.stdout + &output.stderr).contains(['\x1B', '\x07', '\u{202E}'])
        );
    }
    assert!(sandbox.sealc("check b\x1B.dcc --color always").stderr.contains("\x1B[3"));
}
