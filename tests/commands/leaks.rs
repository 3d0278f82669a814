//! Tests `sealc leaks`.

use sealc_tests::{Sandbox, circuits};

/// Asserts that the last definition leaks to `observer`, runs the witness, and returns it.
#[track_caller]
fn leaks(name: &str, text: &str, observer: &[&str]) -> String {
    let sandbox = Sandbox::with(name, text);
    let answer = sandbox.sealc(&format!("leaks {name} --json --witness w")).exits(1).json();
    assert_eq!((&answer["verdict"], &answer["observer"]), (&"leak".into(), &observer.into()));
    let run = |name| sandbox.sealc(&format!("eval w {name} --ignore-levels")).succeeds();
    assert_ne!(run("left"), run("right"));
    sandbox.read("w")
}

#[track_caller]
fn assert_no_leak(name: &str, text: &str) -> String {
    let answer = Sandbox::with(name, text).sealc(&format!("leaks {name}")).succeeds();
    assert!(answer.starts_with("no-leak\n"), "{answer}");
    answer
}

#[test]
fn shows_the_observer_the_inputs_and_the_results() {
    let text = "levels L < H  def f (s : [bool]_H) = [s^H]_L";
    assert_eq!(
        Sandbox::with("p.seal", text).sealc("leaks p.seal f").exits(1).stdout,
        "leak\nTo the observer {L}, these inputs of `f` look alike, and the results do not:\n\n    \
         def left : bool = (f [true]_H)^L\n    def right : bool = (f [false]_H)^L\n\n\
         `left` gives true, and `right` gives false.\n"
    );
}

#[test]
fn a_cautious_rejection_is_no_leak() {
    assert_no_leak("p.seal", "levels H  def f (s : [bool]_H) = if s^H then s^H else true");
    assert_no_leak("p.seal", "levels H  observer H  def f (s : [bool]_H) = s^H");
    assert_no_leak("p.dcc", "levels H  def f (s : T[H] bool) = bind x = s in (true, eta[H] x)");
}

#[test]
fn the_witness_abstracts_over_the_assumptions_that_are_used() {
    let text =
        "levels H  assume s : [bool]_H  assume unused : bool  def open = s^H  def f = (open, ())";
    let witness = leaks("p.seal", text, &[]);
    assert!(witness.contains("def f (s : [bool]_H)") && !witness.contains("assume s"), "{witness}");
}

#[test]
fn finds_functions_inside_pairs_sums_and_labels() {
    let text = r"levels A, B, H  def f : unit * [unit + [[bool]_H -> bool]_B]_A =
        ((), [inr [\s. s^H]_B]_A)";
    leaks("p.seal", text, &["A", "B"]);
    leaks("p.dcc", "levels A, B  def f (s : T[A] bool) = bind x = s in eta[B] x", &["B"]);
}

#[test]
fn a_higher_observer_may_pass_a_function_that_sees_more() {
    let text = "levels M, H  def f (g : [bool]_M -> bool) (s : [bool]_H) = g [s^H]_M";
    leaks("p.seal", text, &["M"]);
    assert_no_leak("p.seal", &text.replace("M, H", "H < M"));
}

#[test]
fn a_leak_through_a_function_of_a_function_is_found() {
    for text in [
        r"def f (g : ([bool]_H -> bool) -> bool) = g (\s. s^H)",
        r"assume g : ([bool]_H -> bool) -> bool  def f = g (\s. s^H)",
        r"def f (g : bool -> unit * (bool -> [bool]_H -> bool) -> bool) = g true ((), \b s. s^H)",
        r"def f (g : [([bool]_H -> bool) -> bool]_L) = [g^L (\s. s^H)]_L",
        r"def f (g : ((([bool]_H -> bool) -> bool) -> bool) -> bool) = g (\h. h (\s. s^H))",
    ] {
        let output =
            Sandbox::with("p.seal", format!("levels L < H  {text}")).sealc("leaks p.seal").exits(1);
        assert!(output.stdout.contains("`f'` is `f` on inputs that call"), "{output:?}");
    }
}

#[test]
fn an_input_that_takes_a_function_is_unknown_unless_the_rules_hold() {
    let text =
        r"levels H  def f (g : ([bool]_H -> bool) -> bool) = g (\s. if s^H then true else true)";
    Sandbox::with("p.seal", text).sealc("leaks p.seal").exits(3).says("takes a function");
    assert_no_leak("p.seal", &text.replace("s^H", "true"));
}

#[test]
fn a_forged_key_leaks() {
    let text = "levels L < H  assume up : alpha[L] -> alpha[H]
        def f (s : alpha[H] -> bool) (k : alpha[L]) = s (up k)";
    leaks("p.stlc", text, &["L"]);
}

#[test]
fn a_sealed_constant_is_no_secret() {
    let answer = assert_no_leak("p.seal", "levels H  def secret = [true]_H  def f = secret^H");
    assert!(answer.contains("`secret`") && answer.contains("`assume`"), "{answer}");
    assert!(
        !assert_no_leak("p.seal", "levels H  assume s : [bool]_H  def f = s").contains("assume")
    );
}

#[test]
fn a_program_that_is_not_simply_typed_is_a_wrong_call() {
    Sandbox::with("p.seal", "def f = fst true").sealc("leaks p.seal").exits(2);
    Sandbox::with("p.sysf", "def f = ()").sealc("leaks p.sysf").exits(2).says("no equivalence");
}

#[test]
fn finds_the_one_secret_of_64_bits_that_shows() {
    let program = circuits::rare_leak().program;
    leaks("p.seal", &program, &["L"]);
    let sandbox = Sandbox::with("p.seal", program);
    sandbox.sealc("leaks p.seal --max-search 500").exits(3).says("--max-search");
}

const TWO_DEFINITIONS: &str =
    "levels L < H  def leak (s : T[H] bool) = bind x = s in eta[L] x  def main = true";

#[test]
fn an_answer_about_the_last_definition_warns_of_the_others() {
    let sandbox = Sandbox::with("p.dcc", TWO_DEFINITIONS);
    for flags in ["", "--json"] {
        sandbox.sealc(&format!("leaks p.dcc {flags}")).exits(0).says("warning").says("`leak`");
    }
    assert_eq!(sandbox.sealc("leaks p.dcc main").exits(0).stderr, "");
    sandbox.write("p.dcc", TWO_DEFINITIONS.replace("eta[L]", "eta[H]"));
    assert_eq!(sandbox.sealc("leaks p.dcc").exits(0).stderr, "");
}

#[test]
fn all_asks_about_every_definition() {
    let sandbox = Sandbox::with("p.dcc", TWO_DEFINITIONS);
    let text = sandbox.sealc("leaks p.dcc --all --witness w").exits(1).stdout;
    assert!(
        text.starts_with("leak\nleak: leak\n") && text.ends_with("\nmain: no-leak\n"),
        "{text}"
    );
    let run = |name| sandbox.sealc(&format!("eval w {name} --ignore-levels")).succeeds();
    assert_ne!(run("left"), run("right"));

    let json = sandbox.sealc("leaks p.dcc --all --json").exits(1).json();
    let answers = json["answers"].as_array().unwrap();
    let verdicts: Vec<_> = answers.iter().map(|it| [&it["name"], &it["verdict"]]).collect();
    assert_eq!(verdicts, [["leak", "leak"], ["main", "no-leak"]]);
    sandbox.sealc("leaks p.dcc main --all").exits(2);
}

#[test]
fn all_gives_the_worst_verdict() {
    let tight = "levels H  def a (s : [bool]_H) = if s^H then true else true";
    let unknown = r"def b (g : ([bool]_H -> bool) -> bool) = g (\s. if s^H then true else true)";
    for (text, code, verdict) in [
        (tight.to_owned(), 0, "no-leak\n"),
        (format!("{tight}  {unknown}  def c = ()"), 3, "unknown\n"),
        (format!("{tight}  {unknown}  def c (s : [bool]_H) = s^H"), 1, "leak\n"),
    ] {
        let output = Sandbox::with("p.seal", text).sealc("leaks p.seal --all").exits(code);
        assert!(output.stdout.starts_with(verdict), "{output:?}");
    }
}

#[test]
fn an_input_that_holds_a_key_is_answered_exactly() {
    assert_no_leak("p.stlc", "levels H  assume p : alpha[H] * bool  def d = snd p");
    assert_no_leak("p.stlc", "levels H  assume p : alpha[H] + bool  def d = p");
    assert_no_leak("p.stlc", "levels H  assume p : bool * (unit * alpha[H])  def d = (fst p, ())");
}

/// Returns the verdict of `leaks --all` on each definition.
fn verdicts(name: &str, text: &str, flags: &str) -> Vec<serde_json::Value> {
    let call = format!("leaks {name} --all --json {flags}");
    let json = Sandbox::with(name, text).sealc(&call).exits(1).json();
    json["answers"].as_array().unwrap().iter().map(|it| it["verdict"].clone()).collect()
}

#[test]
fn all_takes_work_in_proportion_to_leaks_that_stand_alone() {
    for (name, rest) in
        [("p.dcc", "(s : T[H] bool) = bind x = s in x"), ("p.slam", "(s : bool@H) : bool = s")]
    {
        let definitions = String::from_iter((0..300).map(|i| format!("def d{i} {rest}\n")));
        let verdicts = verdicts(name, &format!("levels L < H\n{definitions}"), "--max-work 20000");
        assert_eq!(verdicts, ["leak"; 300]);
    }
}

#[test]
fn leaks_that_build_on_each_other_count_against_the_limit() {
    let chain = String::from_iter((0..300).map(|i| format!("def d{} = d{i}\n", i + 1)));
    let text = format!("levels H  def d0 (s : [bool]_H) = s^H\n{chain}def last = ()");
    let verdicts = verdicts("p.seal", &text, "--max-work 20000");
    assert_eq!([&verdicts[50], &verdicts[300], &verdicts[301]], ["leak", "unknown", "no-leak"]);
}

#[test]
fn a_leak_found_in_the_image_stands_when_its_own_evidence_passes_the_limit() {
    // Evidence in SLam needs all these aliases, and evidence in DCC does not.
    let aliases = String::from_iter((0..200).map(|i| format!("type S{} = S{i}\n", i + 1)));
    let leak = |i| format!("def f{i} (h : S200) : bool@L = if id h then true else false\n");
    let leaks = String::from_iter((0..12).map(leak));
    let text = format!("levels L < H  def id [a] (x : a) = x  type S0 = bool@H\n{aliases}{leaks}");
    assert!(verdicts("p.slam", &text, "--max-work 1500").ends_with(&["leak"; 12].map(Into::into)));
    let output = Sandbox::with("p.slam", text).sealc("leaks p.slam --all --max-work 1500").exits(1);
    assert!(output.stdout.contains("the evidence is in dcc, not in slam"), "{}", output.stdout);
}

#[test]
fn all_gives_the_evidence_that_each_definition_has_alone() {
    let programs = [
        (
            "p.dcc",
            "levels L < H  type Secret = T[H] bool  assume pin : Secret
             def a = bind x = pin in x  def b (s : Secret) = bind x = s in x  def c = b pin",
        ),
        (
            "p.dcc",
            "levels L < H  type Option a = None | Some of a  assume pin : T[H] u4
             def id [a] (x : a) = x  def a = bind x = pin in x < 3
             def b (s : T[H] (Option u2)) = bind x = s in x  def c = bind x = pin in id x",
        ),
        (
            "p.slam",
            "levels L < H  assume pin : bool@H
             def a : bool = pin  def b (s : bool@H) : bool = s  def c = b pin",
        ),
    ];
    for (name, text) in programs {
        let sandbox = Sandbox::with(name, text);
        let all = sandbox.sealc(&format!("leaks {name} --all")).exits(1).stdout;
        for definition in ["a", "b", "c"] {
            let alone = sandbox.sealc(&format!("leaks {name} {definition}")).exits(1).stdout;
            assert!(all.contains(&format!("{definition}: {alone}")), "{alone}\n{all}");
        }
    }
}
