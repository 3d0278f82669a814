//! Tests `sealc test`, which runs the `-->` lines of files.

use sealc::Compiler;
use sealc_tests::{Output, Sandbox, binary, words};

const PROGRAM: &str = r"levels powerset {A, B}
def yes = [true]_A
def no = [false]_A
def both' = [(3 : u8)]_(A + B)
def constant (b : bool) : u8 = 3
def main (s : [bool]_A) = [s^A]_A
";
const LEAKY: &str = "levels powerset {A, B}\ndef open (s : [bool]_(A + B)) = s^(A + B)\n";

/// Returns a sandbox in which `a.seal` has `lines` as its first lines, and then `program`.
fn with_lines(program: &str, lines: &[&str]) -> Sandbox {
    let lines = String::from_iter(lines.iter().map(|line| format!("--> {line}\n")));
    let sandbox = Sandbox::with("a.seal", lines + program);
    sandbox.write("renamed.seal", "levels B, A  def other (t : [bool]_A) = [t^A]_A");
    sandbox.write("relabelled.seal", "levels B, A  def main (s : [bool]_B) = [s^B]_B");
    sandbox.write("seen.seal", "levels A  observer A  def main (s : [bool]_A) = [s^A]_A");
    sandbox
}

/// Returns the value of `field` for each expectation in the JSON of one file.
fn each(field: &str, output: &Output) -> Vec<String> {
    let json = output.json();
    let lines = json["expectations"].as_array().unwrap().iter();
    lines.map(|line| line[field].as_str().unwrap_or("nothing").to_owned()).collect()
}

/// Checks that each row's command gives its first result and not its second, for which `found` is
/// as in its third.
fn hold_and_fail(program: &str, rows: &[(&str, [&str; 3])]) {
    let test = |column: usize| {
        let lines = Vec::from_iter(rows.iter().map(|(it, all)| format!("{it} => {}", all[column])));
        let lines = Vec::from_iter(lines.iter().map(String::as_str));
        with_lines(program, &lines).sealc("test a.seal --json")
    };
    assert_eq!(each("outcome", &test(0).exits(0)), vec!["holds"; rows.len()]);
    let found = Vec::from_iter(rows.iter().map(|(_, [.., found])| *found));
    assert_eq!(each("found", &test(1).exits(1)), found);
}

#[test]
fn every_kind_of_result_can_hold_and_can_fail() {
    let other = "another last definition";
    hold_and_fail(
        PROGRAM,
        &[
            ("check", ["accepted", "rejected", "accepted"]),
            ("check", ["exit 0", "rejected syntax", "accepted"]),
            ("eval absent", ["exit 2", "rejected", "exit 2"]),
            ("equiv yes no", ["equivalent", "different", "equivalent"]),
            ("equiv yes no --observer A", ["different", "equivalent", "different"]),
            ("equiv yes no --json", ["equivalent", "no-leak", "equivalent"]),
            ("leaks main", ["no-leak", "leak", "no-leak"]),
            ("leaks main", ["accepted", "unknown", "accepted"]),
            ("equiv main main --observer A --max-search 0", ["unknown", "equivalent", "unknown"]),
            ("eval yes", ["prints   [true]_A", "prints [false]_A", "prints [true]_A"]),
            ("eval both'", ["prints [3]_A_B", "prints [3]_A", "prints [3]_(A + B)"]),
            ("eval absent", ["exit 2", "prints", "exit 2"]),
            ("eval -e '(yes, ())'", ["term ([true]_A,())", "term yes", "prints ([true]_A, ())"]),
            ("eval -e \"both'\"", ["term [0x3]_A_B", "term [4]_A_B", "prints [3]_(A + B)"]),
            ("eval constant", [r"term \c. 3", r"term \c. 2", r"prints \b : bool. 3"]),
            ("convert --to seal", ["same as renamed.seal", "same as relabelled.seal", other]),
            ("convert --to seal", ["same as a.seal", "same as seen.seal", "another observer"]),
            ("convert --to stlc", ["accepted", "same as a.seal", "another calculus"]),
            ("check", ["least {}", "same as a.seal", "no well-typed program"]),
        ],
    );
    hold_and_fail(
        LEAKY,
        &[
            ("check", ["rejected", "accepted", "rejected not-visible"]),
            ("check", ["rejected not-visible", "rejected not-protected", "rejected not-visible"]),
            ("check --json", ["rejected not-visible", "exit 2", "rejected not-visible"]),
            ("check", ["least {B + A}", "least {A, B}", "least {A_B}"]),
            ("check", ["least {A_B}", "least {}", "least {A_B}"]),
            ("leaks", ["leak", "no-leak", "leak"]),
            ("leaks --all", ["leak", "different", "leak"]),
            (
                "leaks",
                [
                    "exit 1",
                    "results 2",
                    "exit 1, with no count of results; `leaks --measure` gives one",
                ],
            ),
        ],
    );
}

#[test]
fn policies_and_exact_counts_can_be_expected() {
    let program = "levels H
        def login (pin : [u16]_H) (guess : u16) = pin^H == guess
        def sloppy (pin : [u16]_H) (guess : u16) = pin^H <= guess
        def all (s : [u64]_H) = s^H";
    let [exact, near] = [1u128 << 64, (1 << 64) + 1].map(|count| format!("results {count}"));
    hold_and_fail(
        program,
        &[
            ("leaks login --release login", ["no-leak", "leak", "no-leak"]),
            ("leaks sloppy --release login --measure", ["leak", "no-leak", "leak"]),
            ("leaks login --measure", ["results 2", "results 1", "results 2"]),
            ("leaks all --measure", [&exact, &near, &exact]),
        ],
    );
    let sandbox = with_lines(program, &["leaks login --measure --max-search 0 => results 1"]);
    let found = each("found", &sandbox.sealc("test a.seal --json").exits(1));
    assert!(found[0].ends_with(" results"), "bounds that do not meet are no count: {found:?}");
}

#[test]
fn a_failure_has_its_place_and_its_evidence() {
    let text =
        format!("{LEAKY}  --> leaks open => no-leak\ndef é = () --> leaks é => leak\n-- --> off");
    let sandbox = Sandbox::with("a.seal", text);
    sandbox.write("b.stlc", "--> check=>accepted\r\n");
    let text = sandbox.sealc("test a.seal b.stlc").exits(1).stdout;
    let first = "a.seal:3:3: leaks open => no-leak\n  expected: no-leak\n  found:    leak\n";
    assert!(text.starts_with(first) && text.contains("def left"), "{text}");
    assert!(text.contains("\na.seal:4:12: ") && text.ends_with("\n1 passed, 2 failed\n"), "{text}");
    assert_eq!(sandbox.sealc("test a.seal b.stlc -j 1").stdout, text);
    assert_eq!(sandbox.sealc("test b.stlc").succeeds(), "1 passed, 0 failed\n");

    let lines = Compiler::new().test(&sandbox.path("a.seal")).unwrap();
    let places = Vec::from_iter(lines.iter().map(|it| (it.position().line, it.holds())));
    assert_eq!(places, [(3, false), (4, false)]);
    assert!(lines[0].to_string().contains(first));
    assert!(Compiler::new().test(&sandbox.path("b.stlc")).unwrap()[0].holds());
}

/// Checks that each row's line is malformed for the row's reason, and that no file changes.
fn are_malformed(rows: &[(&str, &str)]) {
    let lines = Vec::from_iter(rows.iter().map(|&(line, _)| line));
    let sandbox = with_lines(&PROGRAM.replace(' ', "  "), &lines);
    let before = (sandbox.list(""), sandbox.read("a.seal"));
    let reasons = each("reason", &sandbox.sealc("test a.seal --json").exits(2));
    assert_eq!(reasons.len(), rows.len());
    for (found, (line, reason)) in reasons.iter().zip(rows) {
        assert!(found.contains(reason), "{line}: {found}");
    }
    let text = sandbox.sealc("test a.seal").exits(2).stdout;
    assert!(text.contains(&format!("a.seal:{}:1: ", rows.len())), "{text}");
    assert_eq!((sandbox.list(""), sandbox.read("a.seal")), before);
}

#[test]
fn a_malformed_line_is_an_error() {
    are_malformed(&[
        ("", "expected `=>`"),
        ("check accepted", "expected `=>`"),
        ("=> accepted", "expected a command"),
        ("check =>", "is no result"),
        ("check => accepted today", "is no result"),
        ("check => least A", "is no result"),
        ("leaks => results many", "is no result"),
        ("check => exit 9", "`exit` takes"),
        ("check => rejected sideways", "no diagnostic has the code"),
        ("eval -e 'yes => accepted", "never closed"),
        ("rm => exit 2", "no command"),
        ("check --sideways => exit 2", "--sideways"),
        ("check --help => accepted", "help"),
        ("eval => no-leak", "--json"),
        ("eval yes => term absent", "unknown name"),
        ("convert --to seal => same as absent.seal", "cannot read"),
    ]);
}

#[test]
fn a_line_writes_no_file_and_waits_for_no_input() {
    let (writes, reads) = ("writes no file", "reads only regular files");
    are_malformed(&[
        ("eval -o out => exit 2", writes),
        ("check --output=out => accepted", writes),
        ("eval -o /dev/stderr => accepted", writes),
        ("equiv yes no --observer A --witness out => different", writes),
        ("convert --to stlc --report out.html => accepted", writes),
        ("convert --to stlc --dump-dir out => accepted", writes),
        ("convert --to stlc --dump-dir - => accepted", writes),
        ("convert --to stlc --out-dir out => accepted", writes),
        ("convert --simplify -o a.seal => accepted", writes),
        ("fmt => accepted", writes),
        ("equiv yes no --with - => exit 2", reads),
        ("check - => accepted", reads),
        ("convert --to seal => same as -", reads),
        ("repl => accepted", "cannot run"),
        ("lsp => accepted", "cannot run"),
        ("test => accepted", "cannot run"),
        ("completions => accepted", "cannot run"),
    ]);
    #[cfg(unix)]
    are_malformed(&[
        ("check /dev/stdin => exit 2", reads),
        ("check --load /dev/stdin => exit 1", reads),
    ]);

    let harmless = ["eval -o /dev/null => prints", "eval yes -o - => prints [true]_A"];
    with_lines(PROGRAM, &harmless).sealc("test a.seal").succeeds();
}

#[test]
fn an_added_pass_runs_and_its_fault_saves_no_reproducer() {
    let sandbox = with_lines(PROGRAM, &["convert --passes panic => exit 70", "check => accepted"]);
    let before = sandbox.list("");
    sandbox.run(binary("sealc-faulty"), words("test a.seal"), "").succeeds();
    assert_eq!(sandbox.list(""), before);
    sandbox.sealc("test a.seal").exits(1);
}

#[test]
fn a_file_without_expectations_does_not_pass() {
    let sandbox = with_lines(PROGRAM, &["check => accepted"]);
    let output = sandbox.sealc("test a.seal seen.seal").exits(2).says("has no expectation");
    assert_eq!(output.stdout, "1 passed, 0 failed, 1 file not tested\n");
    assert_eq!(sandbox.sealc("test seen.seal --json").exits(2).json()["ok"], false);
    sandbox.sealc("test absent.seal").exits(2).says("cannot read");
    sandbox.sealc("test -").exits(2).says("regular file");
    assert!(Compiler::new().test(&sandbox.path("seen.seal")).is_err());
}

#[test]
fn paths_are_relative_to_the_file_and_flags_are_passed_on() {
    let sandbox = Sandbox::default();
    for folder in ["programs/near", "far"] {
        std::fs::create_dir_all(sandbox.path(folder)).unwrap();
    }
    sandbox.write("far/one.calculus", "calculus one\nextends dcc\n--> check => accepted\n");
    sandbox.write("programs/near/two.calculus", "calculus two\nextends one\n");
    sandbox.write("programs/other.one", "def main = true");
    sandbox.write(
        "programs/-a.one",
        "def main = fst (true, ())
        --> equiv main main --with other.one => equivalent
        --> check --from two --load near => accepted
        --> convert --simplify => same as other.one
        --> eval --max-work 1000 => prints true
        --> eval => prints true",
    );
    let call = "test programs/-a.one far/one.calculus --load far";
    assert_eq!(sandbox.sealc(call).succeeds(), "6 passed, 0 failed\n");
    sandbox.sealc("test programs/-a.one").exits(1);
    sandbox.shell("cd programs; \"$SEALC\" test --load ../far -- -a.one").succeeds();
    let limited = sandbox.sealc("test programs/-a.one --load far --max-work 1 --json").exits(1);
    assert_eq!(each("outcome", &limited)[3..], ["holds", "fails"]);
}

#[test]
fn a_huge_type_is_compared_as_a_graph() {
    let aliases = (0..80).map(|it| format!("type T{} = T{it} * T{it}\n", it + 1));
    let program = format!("type T0 = bool\n{}def main (x : T80) = x", String::from_iter(aliases));
    let lines = ["convert --to seal => same as a.seal", r"eval => term \y : T80. y"];
    with_lines(&program, &lines).sealc("test a.seal").succeeds();
}
