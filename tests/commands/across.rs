//! Tests `sealc equiv --with`, which compares definitions of two programs in different calculi.

use sealc_tests::{Output, Sandbox};
use serde_json::Value;

/// Runs `equiv --with` on the definitions `names` of two programs, one in each of `calculi`.
fn across(calculi: [&str; 2], [ours, theirs]: [&str; 2], names: &str) -> (Sandbox, Output) {
    let [first, second] = calculi;
    let sandbox = Sandbox::with(&format!("p.{first}"), ours);
    sandbox.write(&format!("q.{second}"), theirs);
    let output = sandbox.sealc(&format!("equiv p.{first} {names} --with q.{second} --json"));
    (sandbox, output)
}

const FLIP: &str = r"
    def flip = /\a. \f : a -> a -> bool. \x : a. \y : a. f y x
    def id = /\a. \x : a. x
    def flipped = flip [bool] (\x : bool. \y : bool. x) true false
    def same = id [bool] true
    def church = (/\a. \x : a. \y : a. y) [bool] true false
    def own = id [forall a. a -> a] id [bool * bool] (true, false)
    def main = snd own";

#[test]
fn a_type_variable_may_stand_for_data() {
    for (name, value) in [("flipped", false), ("same", true), ("church", false), ("main", false)] {
        let ask = |constant: bool| {
            let ours = format!("def it = {constant}");
            across(["seal", "sysf"], [&ours, FLIP], &format!("it {name}"))
        };
        let (sandbox, output) = ask(value);
        assert_eq!(
            sandbox.sealc(&format!("eval q.sysf {name}")).succeeds().trim(),
            value.to_string()
        );
        output.exits(0);
        assert_eq!(ask(!value).1.exits(1).json()["right"]["result"], value);
        sandbox.sealc("convert q.sysf --passes simplify,normalize --verify meaning").exits(0);
    }
}

#[test]
fn a_polymorphic_input_that_may_be_given_data_is_unknown() {
    let ours = "def f (g : unit -> unit -> unit) = true";
    let theirs = r"def f (g : forall a. a -> a -> a) = g [bool] true false";
    let (_, output) = across(["seal", "sysf"], [ours, theirs], "f f");
    assert_eq!(output.exits(3).says("takes a polymorphic input").json()["verdict"], "unknown");
}

#[test]
fn slam_and_dcc_agree_on_what_no_context_of_theirs_tells_apart() {
    let text = "levels L < H  observer H
        def e1 (f : bool@H -> bool) = f true  def e2 (f : bool@H -> bool) = f false";
    let sandbox = Sandbox::with("c.slam", text);
    sandbox.sealc("convert c.slam --to dcc -o c.dcc").exits(0);
    for question in ["c.dcc e1 e2", "c.dcc e1 e2 --with c.slam", "c.slam e1 e2 --with c.dcc"] {
        sandbox.sealc(&format!("equiv {question}")).exits(0);
    }
}

/// Whether `program` is well typed once the witness's definitions in `answer` are appended to it.
fn evidence_checks(answer: &Value, calculus: &str, program: &str) -> bool {
    let definitions =
        answer["definitions"].as_array().unwrap().iter().map(|it| it.as_str().unwrap());
    let text = format!("{program}\n{}", definitions.collect::<Vec<_>>().join("\n"));
    Sandbox::with("w", text).sealc(&format!("check w --from {calculus}")).code == Some(0)
}

#[test]
fn evidence_that_dcc_rejects_is_not_passed_off_as_dcc() {
    let text = "levels l
        def e1 (f : T[l] bool -> bool) = eta[l] (f (eta[l] true))
        def e2 (f : T[l] bool -> bool) = eta[l] (f (eta[l] false))";
    let text = text.replace("levels l", "levels l  observer l");
    let sandbox = Sandbox::with("p.dcc", &text);
    sandbox.sealc("equiv p.dcc e1 e2").exits(0);
    for other in ["sysf", "stlc", "seal", "dccpc"] {
        sandbox.sealc(&format!("convert p.dcc --to {other} -o other")).exits(0);
        let answer = sandbox.sealc("equiv p.dcc e1 e2 --with other --json").exits(1).json();
        let calculus = answer["calculus"].as_str().unwrap();
        let note = answer["note"].as_str().unwrap();
        assert!(note.contains(&format!("the evidence is in {calculus}, not in dcc")), "{answer}");
        if other == "sysf" {
            let text = format!("{text}  def e2' = e2");
            assert!(
                evidence_checks(&answer, calculus, &text)
                    && !evidence_checks(&answer, "dcc", &text)
            );
        }
    }
}

#[test]
fn levels_out_of_place_are_noted_beside_the_verdict() {
    let ours = "levels L < H  def f (s : [bool]_H) = [s^H]_H  def c = [true]_H
        def u (x : [unit]_H) = true";
    for (calculus, theirs, names, clash) in [
        (
            "sysf",
            r"def g = /\L H. \s : L -> bool. \k : L. s k",
            "f g",
            Some("the type variable `L`"),
        ),
        ("sysf", r"def g = /\L H. \s : H -> bool. \k : H. s k", "f g", None),
        (
            "sysf",
            r"def g = /\h l. \s : l -> bool. \k : l. s k",
            "f g",
            Some("the type variable `l`, taken for L"),
        ),
        (
            "sysf",
            r"def g = /\a b. \s : a -> bool. \k : a. s k",
            "f g",
            Some("the type variable `a`, taken for L"),
        ),
        ("sysf", r"def g = /\a. \s : a -> bool. \k : a. s k", "f g", None),
        (
            "sysf",
            r"def g : forall L. (L -> bool) -> L -> bool = /\a. \s : a -> bool. s",
            "f g",
            Some("the type variable `L`"),
        ),
        ("seal", "levels L < H  def g (x : [unit]_H) = true", "u g", None),
        ("seal", "levels L < H  def g (x : unit) = true", "u g", Some("no level")),
        ("stlc", "levels L < H  def g (x : alpha[L] -> unit) = true", "u g", Some("L")),
        ("stlc", r"levels L < H  def g = \u : unit. false", "c g", Some("no level")),
        ("stlc", r"levels L < H  def g = \k : alpha[H]. true", "c g", None),
    ] {
        let answer = across(["seal", calculus], [ours, theirs], names).1.exits(0).json();
        let note = answer["note"].as_str().unwrap_or_default();
        assert_eq!(
            note.contains("the same levels in the same places"),
            clash.is_some(),
            "{answer}"
        );
        assert!(clash.is_none_or(|it| note.contains(&format!("the other `g` has {it}"))), "{note}");
    }
}

#[test]
fn an_observer_who_sees_no_level_is_told_who_does() {
    let text = "levels Public < Secret  def a = eta[Public] true  def b = eta[Public] false
        def c = eta[Secret] true  def d = eta[Secret] false";
    let sandbox = Sandbox::with("p.dcc", text);
    let note = |question: &str| {
        sandbox.sealc(&format!("equiv p.dcc {question} --json")).exits(0).json()["note"].take()
    };
    for (question, least) in [("a b", "Public"), ("c d", "Secret"), ("a b --with p.dcc", "Public")]
    {
        let expected =
            format!("this observer sees no level; a least one who tells them apart is {{{least}}}");
        assert_eq!(note(question), expected);
        sandbox.sealc(&format!("equiv p.dcc {question} --observer {{{least}}}")).exits(1);
    }
    assert_eq!([note("a a"), note("c d --observer Public")], [Value::Null, Value::Null]);
}
