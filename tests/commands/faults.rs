//! Tests that the verifier catches passes that are broken on purpose.

use sealc_tests::{Output, Sandbox, binary, words};

const PROGRAM: &str = "levels L < H\nobserver L\ndef main (s : [bool]_L) = [if s^L then false else true]_L\ndef low (s : [bool]_L) = s^L\n";

fn faulty(sandbox: &Sandbox, line: &str) -> Output {
    sandbox.run(binary("sealc-faulty"), words(line), "")
}

#[test]
fn each_kind_of_fault_is_caught_and_can_be_replayed() {
    for (pass, cause) in [
        ("drop-unseal", "expected a sum, found `[bool]_L`"),
        ("forge-type", "does not have its recorded type"),
        ("hoist-variable", "`s` is used outside its scope"),
        ("lower-observer", "cannot unseal a value at level L"),
        ("raise-observer", "the observer was raised"),
        ("lose-definition", "the definition `low` is missing"),
        ("change-type", "but the pass promises"),
        ("forget-binder", "has not called `bind`"),
        ("panic", "no case for seal"),
        ("swap-branches --verify meaning", "main"),
    ] {
        let sandbox = Sandbox::with("a.seal", PROGRAM);
        sandbox.write("out.stlc", "precious");
        let name = pass.split(' ').next().unwrap();
        let output = faulty(
            &sandbox,
            &format!("convert a.seal --to stlc -o out.stlc --passes simplify,{pass}"),
        );
        let output = output.exits(70).says(&format!("the pass `{name}` is faulty")).says(cause);
        assert_eq!(sandbox.read("out.stlc"), "precious");
        let replay = output.stderr.lines().last().unwrap();
        assert!(replay.contains("sealc-reproducer-"));
        sandbox.shell(replay).exits(70).says(cause);
    }
}

#[test]
fn a_reproducer_is_shrunk() {
    let padding =
        (0..200).map(|it| format!("def d{it} (b : bool) = (if b then b else true, [b]_H)\n"));
    let sandbox = Sandbox::with("a.seal", format!("{PROGRAM}{}", padding.collect::<String>()));
    let output = faulty(&sandbox, "convert a.seal --passes drop-unseal").exits(70);
    let path =
        output.stderr.split_whitespace().find(|it| it.contains("sealc-reproducer-")).unwrap();
    let reproducer = std::fs::read_to_string(path).unwrap();
    let definitions: Vec<_> = reproducer.lines().filter(|line| line.starts_with("def ")).collect();
    assert_eq!(definitions, ["def main (s : [bool]_L) : bool = if s^L then true else true"]);
}

#[test]
fn the_error_is_shown_inside_the_offending_program() {
    let sandbox = Sandbox::with("a.seal", PROGRAM);
    faulty(&sandbox, "convert a.seal --passes drop-unseal")
        .says("<output of drop-unseal>:6:9")
        .says("[case s of inl _ => false | inr _ => true]_L");
}

#[test]
fn only_what_is_asked_for_is_verified() {
    let sandbox = Sandbox::with("a.seal", PROGRAM);
    faulty(&sandbox, "convert a.seal --passes drop-unseal --verify none").exits(0);
    faulty(&sandbox, "convert a.seal --passes swap-branches").exits(0);
}

#[test]
#[cfg(unix)]
fn an_abort_for_a_fault_is_not_taken_for_a_lack_of_memory() {
    let sandbox = Sandbox::with("a.seal", PROGRAM);
    for pass in ["panic-twice", "overflow"] {
        let output = faulty(&sandbox, &format!("convert a.seal --passes {pass}"));
        assert_eq!(output.code, None, "{output:?}");
    }
}
