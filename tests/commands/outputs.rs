//! Tests that no output replaces a file that the call needs, and that a rewritten file keeps its
//! links and its owner.
#![cfg(target_os = "linux")]

use std::io::Write;

use sealc_tests::Sandbox;

const QUESTION: &str = "levels H  assume s : [bool]_H  def a = s^H  def b = true\n";
const PROGRAM: &str = "levels L < H\ndef main = eta[H] true\n";
const UNTIDY: &str = "def  a=()";
const TIDY: &str = "def a = ()\n";

#[test]
fn text_that_the_encoding_cannot_hold_is_refused() {
    let text = b"-- \xE9\ndef f = \\x : bool. x\n";
    let sandbox = Sandbox::with("a.seal", text);
    sandbox.sealc("fmt --unicode a.seal").exits(2).says("Windows-1252").says("λ");
    sandbox.sealc("fmt --unicode a.seal -o b.seal").exits(2).says("Windows-1252");
    assert_eq!(std::fs::read(sandbox.path("a.seal")).unwrap(), text);
    assert_eq!(sandbox.list(""), ["a.seal"]);

    sandbox.write("a.seal", b"-- \xE9\ntype P = bool*bool");
    sandbox.sealc("fmt --unicode a.seal").exits(0);
    assert_eq!(
        std::fs::read(sandbox.path("a.seal")).unwrap(),
        b"-- \xE9\ntype P = bool \xD7 bool\n"
    );
}

/// Returns a sandbox, and seven paths that all lead to its `w.seal`.
fn with_many_names() -> (Sandbox, [&'static str; 7]) {
    let sandbox = Sandbox::with("w.seal", QUESTION);
    sandbox
        .shell("mkdir d; ln -s w.seal soft; ln w.seal hard; ln -s .. d/up; cp w.seal v.seal")
        .exits(0);
    (sandbox, ["w.seal", "./w.seal", "$PWD/w.seal", "d/../w.seal", "soft", "hard", "d/up/soft"])
}

#[test]
fn no_side_output_is_an_input_under_any_name() {
    let (sandbox, names) = with_many_names();
    for call in [
        "equiv w.seal a b --observer H --witness",
        "equiv v.seal a b --observer H --with w.seal --witness",
        "equiv v.seal a b --observer H --with w.seal -o",
        "equiv - a b --from seal --observer H < w.seal --witness",
        "leaks w.seal a --witness",
        "leaks w.seal --all --witness",
        "convert w.seal --to stlc --observer H --report",
    ] {
        for name in names {
            let output = sandbox.shell(&format!("\"$SEALC\" {call} {name}"));
            assert_eq!(output.exits(2).says("would overwrite the input").stdout, "");
            assert_eq!(sandbox.read("w.seal"), QUESTION);
        }
    }
}

#[test]
fn no_two_outputs_are_one_file_even_a_new_one() {
    let (sandbox, _) = with_many_names();
    sandbox.shell("ln -s new dangling").exits(0);
    let before = sandbox.list("");
    for call in [
        "leaks w.seal a -o new --witness ./new",
        "leaks w.seal a -o dangling --witness d/up/new",
        "leaks v.seal a -o soft --witness hard",
        "convert w.seal --observer H --to stlc -o new --report d/../new",
        "convert w.seal --observer H --to stlc --dump-dir st -o st/00-input.seal",
        "convert w.seal --observer H --to stlc --dump-dir st --report st/./00-input.seal",
        "convert w.seal --observer H --to stlc --dump-dir new -o new",
        "convert w.seal --observer H --to stlc --out-dir . --report w.stlc",
    ] {
        sandbox.sealc(call).exits(2).says("would overwrite");
        assert_eq!((sandbox.list(""), &*sandbox.read("w.seal")), (before.clone(), QUESTION));
    }
    sandbox.shell("\"$SEALC\" leaks w.seal a --witness out > out").exits(2).says("would overwrite");
    sandbox.sealc("leaks w.seal a -o /dev/null --witness /dev/null").exits(1);
}

#[test]
fn a_result_does_not_replace_another_input() {
    let sandbox = Sandbox::with("a.dcc", PROGRAM);
    sandbox.write("a.seal", TIDY);
    sandbox.sealc("convert a.dcc a.seal --to seal --out-dir .").exits(2);
    assert_eq!(sandbox.read("a.seal"), TIDY);
}

#[test]
fn a_name_for_a_descriptor_writes_to_that_descriptor() {
    let sandbox = Sandbox::with("a.dcc", PROGRAM);
    sandbox.shell("ln -s /dev/fd/3 link").exits(0);
    let names = [("/dev/stdout", 1), ("/dev/stderr", 2), ("/dev/fd/3", 3), ("link", 3)];
    for (name, number) in names.into_iter().chain([("/proc/self/fd/3", 3)]) {
        let call = format!("\"$SEALC\" eval a.dcc -o {name}");
        let appended = format!("echo old > log; {call} {number}>> log; echo new >> log");
        let shared =
            format!("{{ echo old >&{number}; {call}; echo new >&{number}; }} {number}> log");
        for script in [appended, shared] {
            sandbox.shell(&script).exits(0);
            assert_eq!(sandbox.read("log"), "old\neta[H] true\nnew\n", "{script}");
        }
    }
    sandbox.shell("\"$SEALC\" eval a.dcc -o /dev/fd/9 9>&-").exits(2).says("9 is not open");
    sandbox
        .shell("\"$SEALC\" eval a.dcc -o /dev/stdin < a.dcc")
        .exits(2)
        .says("would overwrite the input");
    assert_eq!(sandbox.read("a.dcc"), PROGRAM);
}

#[test]
fn fmt_rewrites_the_file_behind_a_descriptor_and_prints_a_stream() {
    for input in ["/dev/fd/3 3<> a.seal", "/dev/stdin < a.seal"] {
        let sandbox = Sandbox::with("a.seal", format!("{UNTIDY}\n\n\n\n\n"));
        sandbox.shell(&format!("\"$SEALC\" fmt --from seal {input}")).exits(0);
        assert_eq!(sandbox.read("a.seal"), TIDY);
    }
    let piped =
        Sandbox::with("a.seal", UNTIDY).shell("cat a.seal | \"$SEALC\" fmt --from seal /dev/stdin");
    assert_eq!(piped.succeeds(), TIDY);
}

#[test]
fn a_rewritten_file_keeps_its_other_names() {
    let sandbox = Sandbox::with("a.seal", format!("{UNTIDY}\n\n\n\n\n"));
    sandbox
        .shell("ln a.seal b.seal; \"$SEALC\" fmt a.seal b.seal; test a.seal -ef b.seal")
        .exits(0);
    assert_eq!((&*sandbox.read("b.seal"), sandbox.list("").len()), (TIDY, 2));
}

#[test]
fn a_file_with_other_names_survives_a_full_disk() {
    let long: String = (0..2000).map(|i| format!("def d{i}=()\n")).collect();
    let sandbox = Sandbox::with("a.seal", &long);
    sandbox
        .shell("ln a.seal b.seal; ulimit -f 8; \"$SEALC\" fmt a.seal")
        .exits(2)
        .says("too large");
    assert_eq!((sandbox.read("b.seal"), sandbox.list("").len()), (long, 2));
}

fn is_root() -> bool {
    Sandbox::default().shell("id -u").succeeds() == "0\n"
}

#[test]
fn a_rewritten_file_keeps_its_owner() {
    if !is_root() {
        _ = writeln!(std::io::stderr(), "skipped: only root can give a file away");
        return;
    }
    let script = "chown 1234:4321 a.seal; chmod 640 a.seal; \"$SEALC\" fmt a.seal
                  stat -c '%u:%g %a' a.seal; cat a.seal";
    let output = Sandbox::with("a.seal", UNTIDY).shell(script);
    assert_eq!(output.succeeds(), format!("1234:4321 640\n{TIDY}"));
}

#[test]
fn the_real_obstacle_is_named() {
    let sandbox = Sandbox::with("a.seal", UNTIDY);
    // Root ignores permissions, so the command then runs as another user.
    let user = if is_root() { "setpriv --reuid 1234 --regid 1234 --clear-groups" } else { "" };
    let run = |line: &str| sandbox.shell(&format!("{user} ./sealc {line}"));
    let set_up = "cp \"$SEALC\" sealc; mkdir shut; cp a.seal shut; chmod 666 shut/a.seal
                  chmod 555 shut; chmod 444 a.seal; chmod 777 .";
    sandbox.shell(set_up).exits(0);
    run("fmt a.seal").exits(2).says("cannot write a.seal: Permission denied");
    run("fmt a.seal -o shut/new").exits(2).says("no file can be made in the directory shut");
    run("fmt a.seal -o nowhere/new").exits(2).says("the directory nowhere does not exist");
    run("fmt shut/a.seal").exits(0);
    assert_eq!([sandbox.read("a.seal"), sandbox.read("shut/a.seal")], [UNTIDY, TIDY]);
    sandbox.shell("chmod 755 shut").exits(0);
}

#[test]
fn only_the_stages_of_this_run_are_left() {
    let sandbox = Sandbox::with("a.dcc", PROGRAM);
    let strangers = ["01-notes.txt", "03-simplify.dcc", "README"];
    for long in ["", "--dump-format json"] {
        sandbox.sealc(&format!("convert a.dcc --to sysf --dump-dir st {long}")).exits(0);
        assert!(sandbox.list("st").len() > 3);
        strangers.iter().for_each(|name| sandbox.write(&format!("st/{name}"), "mine"));
        sandbox.sealc("convert a.dcc --to dccpc --dump-dir st").exits(0);
        let mut expected = [&["00-input.dcc", "01-dcc-to-dccpc.dccpc"][..], &strangers].concat();
        expected.sort();
        assert_eq!(sandbox.list("st"), expected);
    }
}

#[test]
fn a_rejected_program_leaves_no_stage_of_an_earlier_run() {
    let sandbox = Sandbox::with("a.dcc", PROGRAM);
    sandbox.sealc("convert a.dcc --to stlc --dump-dir st").exits(0);
    sandbox.sealc("convert missing.dcc --to stlc --dump-dir st").exits(2);
    assert_eq!(sandbox.list("st").len(), 4);
    sandbox.write("a.dcc", "def a = b");
    sandbox.sealc("convert a.dcc --to stlc --dump-dir st").exits(1);
    assert_eq!(sandbox.list("st"), [""; 0]);
}

#[test]
fn a_dump_that_is_the_input_is_neither_removed_nor_replaced() {
    let sandbox = Sandbox::with("a.dcc", PROGRAM);
    sandbox.sealc("convert a.dcc --to stlc --dump-dir st").exits(0);
    let stage = sandbox.list("st").into_iter().find(|name| name.ends_with(".seal")).unwrap();
    sandbox.sealc(&format!("convert st/{stage} --to stlc --dump-dir st")).exits(0);
    let mut expected = ["00-input.seal", "01-seal-to-stlc.stlc", &stage];
    expected.sort();
    assert_eq!(sandbox.list("st"), expected);

    sandbox.write("st/00-input.seal", UNTIDY);
    sandbox.sealc("convert st/00-input.seal --to stlc --dump-dir st").exits(2).says("overwrite");
    assert_eq!(sandbox.read("st/00-input.seal"), UNTIDY);
}
