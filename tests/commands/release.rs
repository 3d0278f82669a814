//! Tests `sealc leaks --release` and `sealc leaks --measure`.

use sealc_tests::{EXAMPLE_CALCULI, Output, Sandbox, root};
use serde_json::{Value, json};

const LOGIN: &str = "levels H
    def login (pin : T[H] u16) (guess : u16) = bind p = pin in p == guess
    def below (pin : T[H] u16) (guess : u16) = bind p = pin in p < guess
    def sloppy (pin : T[H] u16) (guess : u16) = bind p = pin in p <= guess";

/// Runs `leaks` on the program `text`, in the file `name` and with the example calculi loaded.
fn leaks(name: &str, text: &str, arguments: &str) -> Output {
    let calculi = root().join(EXAMPLE_CALCULI);
    Sandbox::with(name, text)
        .sealc(&format!("leaks {name} {arguments} --load '{}'", calculi.display()))
}

/// Returns the bounds on the number of results of a definition that leaks.
#[track_caller]
fn results(name: &str, text: &str, arguments: &str) -> Value {
    leaks(name, text, &format!("{arguments} --measure --json")).exits(1).json()["results"].take()
}

fn exactly(count: u64) -> Value {
    json!({ "at_least": count, "at_most": count })
}

#[test]
fn evidence_has_both_inputs_the_released_value_and_both_results() {
    let sandbox = Sandbox::with("p.dcc", LOGIN);
    let answer =
        sandbox.sealc("leaks p.dcc --release login --json --witness w.dcc").exits(1).json();
    let released = json!({ "policy": "login", "value": "false", "left": "left_login", "right": "right_login" });
    assert_eq!(answer["released"], json!([released]));
    assert_eq!(answer["definitions"].as_array().unwrap().len(), 4);
    assert_eq!(answer.get("results"), None);
    let run = |name| sandbox.sealc(&format!("eval w.dcc {name} --ignore-levels")).succeeds();
    assert_eq!([run("left_login"), run("right_login")], ["false\n"; 2]);
    assert_ne!(run("left"), run("right"));
}

#[test]
fn a_note_names_the_observer_of_the_count_if_the_evidence_has_another() {
    let text = "levels A, B  def f (s : T[A] (bool * T[B] u8)) = bind x = s in x";
    let output = leaks("p.dcc", text, "--measure").exits(1);
    assert!(output.stdout.ends_with("note: the count is that of the observer {B}\n"), "{output:?}");
    let output = leaks("p.dcc", text, "--measure --observer B").exits(1);
    assert!(output.stdout.contains("512") && !output.stdout.contains("the count is"), "{output:?}");
}

#[test]
fn all_the_policies_are_released_together() {
    leaks("p.dcc", LOGIN, "sloppy --release below --release below").exits(1);
    let output = leaks("p.dcc", LOGIN, "--release login --release below").exits(0);
    assert!(output.stdout.contains("agree on `login` and `below`"), "{output:?}");
    assert_eq!(output.stderr, "", "a policy is meant to open labels, so it gets no warning");
}

#[test]
fn an_assumption_is_an_input_of_both_and_a_label_on_a_policy_hides_nothing() {
    let text = "levels H  assume s : [u8]_H  assume pad : [u8]_H
        def opened = s^H  def sealed = [opened]_H  def padded = opened + pad^H  def f = opened / 2";
    leaks("p.seal", text, "f --release sealed").exits(0);
    let sandbox = Sandbox::with("p.seal", text);
    sandbox.sealc("leaks p.seal f --release padded --witness w.seal").exits(1);
    let run = |name| sandbox.sealc(&format!("eval w.seal {name} --ignore-levels")).succeeds();
    assert_eq!(run("left_padded"), run("right_padded"));
    assert!(
        sandbox.read("w.seal").contains("def left_padded : u8 ="),
        "{}",
        sandbox.read("w.seal")
    );
}

#[test]
fn a_policy_that_does_not_fit_is_an_error_that_says_why() {
    let text = r"levels H
        def short (s : [u8]_H) = s^H
        def long (s : [u8]_H) (p : u8) (q : u8) = s^H
        def other (s : [u8]_H) (wide : u16) = s^H
        def holder (s : [u8]_H) (p : u8) = (s^H, \x : bool. x)
        def generic [a] (s : [a]_H) (p : u8) = s^H
        def f (s : [u8]_H) (p : u8) = s^H + p";
    for (arguments, message) in [
        ("f --release short", "`short` has 1 parameter where `f` has 2"),
        ("f --release long", "so its result is a function"),
        ("f --release other", "the parameter `wide` of the policy `other`"),
        ("f --release holder", "the result of the policy `holder` holds a function"),
        ("f --release generic", "the policy cannot be used: `generic` is generic"),
        ("f --release absent", "no definition called `absent`"),
        ("generic --release f", "`generic` is generic"),
        ("--all --release f", "cannot be used with"),
        ("--all --measure", "cannot be used with"),
    ] {
        assert_eq!(leaks("p.seal", text, arguments).exits(2).says(message).stdout, "");
    }
}

#[test]
fn an_input_that_cannot_be_handled_is_named() {
    let text = r"levels H
        def policy (g : (bool -> bool) -> bool) (s : [bool]_H) = s^H
        def f (g : (bool -> bool) -> bool) (s : [bool]_H) = (g (\b. s^H), s^H)";
    let output = leaks("p.seal", text, "f --release policy --measure --json").exits(3);
    let answer = output.json();
    assert!(
        answer["reason"].as_str().unwrap().contains("the parameter `g` of `f` takes a function")
    );
    assert_eq!(answer["results"], json!({ "at_least": 1, "at_most": null }));
    let answer = leaks("p.seal", text, "f --measure --json").exits(1).json();
    assert_eq!(answer["results"], json!({ "at_least": 2, "at_most": 4 }));
    assert!(answer["note"].as_str().unwrap().contains("`g`"));
}

#[test]
fn a_policy_must_be_accepted_even_if_others_are_skipped() {
    let text = format!("{LOGIN}  def broken (pin : T[H] u16) (guess : u16) = pin + guess");
    leaks("p.dcc", &text, "sloppy --release login").exits(2).says("--skip-rejected");
    leaks("p.dcc", &text, "sloppy --release login --skip-rejected").exits(1);
    leaks("p.dcc", &text, "sloppy --release broken --skip-rejected").exits(2).says("type-mismatch");
}

#[test]
fn both_work_in_every_calculus_that_has_leaks() {
    let bind = |ty: &str| (format!("(s : {ty})"), "bind x = s in BODY");
    for (calculus, (parameters, body)) in [
        ("dcc", bind("T[H] u4")),
        ("dccpc", bind("T[H] u4")),
        ("dccfix", bind("T[H] u4")),
        ("sdc", bind("T[H] u4")),
        ("pdcc", bind("T[H] u4")),
        ("seal", ("(s : [u4]_H)".to_owned(), "let x = s^H in BODY")),
        ("slam", ("(x : u4@H)".to_owned(), "(BODY : u4@L)")),
        ("stlc", ("(s : alpha[H] -> u4) (k : alpha[L])".to_owned(), "let x = s (up k) in BODY")),
        ("lsec", ("(s : S[H] u4)".to_owned(), "((bind x = s in ret[L] (BODY)) : S[L] u4)")),
        ("sdcc", ("(s : T[H] u4)".to_owned(), r"map (\x. BODY) (up[L] s)")),
        ("release", ("(s : T[H] u4)".to_owned(), "declassify[H, L] (bind x = s in eta[H] (BODY))")),
    ] {
        let define =
            |(name, it)| format!("def {name} {parameters} = {}\n", body.replace("BODY", it));
        let definitions = [("two", "x % 2"), ("three", "x % 3"), ("six", "x % 6")].map(define);
        let forgery = if calculus == "stlc" { "assume up : alpha[L] -> alpha[H]" } else { "" };
        let text = format!("levels L < H  {forgery}\n{}", definitions.concat());
        let name = format!("p.{calculus}");
        assert_eq!(results(&name, &text, "six"), exactly(6), "{calculus}");
        assert_eq!(results(&name, &text, "six --release two"), exactly(3), "{calculus}");
        leaks(&name, &text, "six --release two --release three").exits(0);
    }
    leaks("p.sysf", "def f = true", "--measure").exits(2).says("no equivalence");
}

#[test]
fn both_follow_the_pass_that_gives_a_calculus_its_meaning() {
    let rules = "calculus mine\nextends seal\nmean by mine-to-seal\npass to seal\n";
    let sandbox = Sandbox::with("mine.calculus", rules);
    sandbox.write(
        "p.mine",
        "levels H  def two (s : [u4]_H) = s^H % 2  def six (s : [u4]_H) = s^H % 6",
    );
    let answer = sandbox
        .sealc("leaks p.mine --release two --measure --json --load mine.calculus")
        .exits(1)
        .json();
    assert_eq!((&answer["results"], &answer["calculus"]), (&exactly(3), &json!("seal")));
    assert_eq!(answer["released"][0]["policy"], "two");
}

#[test]
fn a_policy_may_lie_under_a_label_or_take_a_key_first() {
    let text = r"levels H  def f (s : T[H] u4) = bind x = s in x % 4
        def policy = eta[H] (\s : T[H] u4. bind x = s in x % 2)";
    assert_eq!(results("p.dcc", text, "f --release policy"), exactly(2));
    let text = "levels L < H  assume up : alpha[L] -> alpha[H]
        def policy (k : alpha[H]) (s : alpha[H] -> u4) = s k % 2
        def f (s : alpha[H] -> u4) (k : alpha[L]) = s (up k)";
    assert_eq!(results("p.stlc", text, "f --release policy"), exactly(8));
}

#[test]
fn what_may_run_for_ever_has_no_upper_bound_and_keeps_no_policy() {
    let text = "levels H
        def policy (s : T[H] bool) = bind x = s in if x then lift () else fix f : Lift unit. f
        def f (s : T[H] bool) = bind x = s in x";
    leaks("p.dccfix", text, "f --release policy --max-work 100000").exits(3).says("for ever");
}

#[test]
fn a_definition_that_does_not_leak_has_one_result() {
    let answer = leaks("p.dcc", LOGIN, "login --release login --measure --json").exits(0).json();
    assert_eq!((&answer["results"], &answer["bits"]), (&exactly(1), &exactly(0)));
    let text = "levels H  def same [a] (s : [a]_H) = s";
    assert_eq!(leaks("p.seal", text, "--measure --json").exits(0).json()["results"], exactly(1));
}

#[test]
fn counts_are_exact_beside_public_inputs() {
    assert_eq!(results("p.dcc", LOGIN, "login"), exactly(2));
    for (body, count) in [
        ("s^H / 65536 * 65536 + p", 65_536),
        ("s^H % 8 + p", 8),
        ("s^H % 10 + p", 10),
        ("p - s^H % 1000", 1000),
        ("if s^H < 10 then s^H + p else p", 10),
        ("if s^H < p then s^H else p", 1 << 32),
        ("if p == 12345 then s^H else s^H % 2", 1 << 32),
        ("hash s^H % 10", 10),
    ] {
        let text =
            format!("levels H  assume hash : u32 -> u32  def f (s : [u32]_H) (p : u32) = {body}");
        assert_eq!(results("p.seal", &text, ""), exactly(count), "{body}");
    }
}

#[test]
fn counts_are_exact_without_public_inputs() {
    for (body, count) in [
        ("s^H % 1000", 1000),
        ("s^H * 2654435761", 1 << 32),
        ("s^H / 1000 + 5", 4_294_968),
        ("(s^H + t^H) / 3", 1_431_655_766),
        ("(s^H % 100, t^H % 99)", 9900),
        ("if s^H < 50000 then s^H else 50000", 50_001),
        ("(resize (s^H / 1000) : u12)", 4096),
        ("if t^H < 1500 then t^H else if s^H < 700 then 9000 + s^H else 0", 2200),
    ] {
        let text = format!("levels H  def f (s : [u32]_H) (t : [u32]_H) = {body}");
        assert_eq!(results("p.seal", &text, ""), exactly(count), "{body}");
    }
}

#[test]
fn a_huge_count_keeps_all_its_digits() {
    let output =
        leaks("p.seal", "levels H  def f (s : [u128 + unit]_H) = s^H", "--measure --json").exits(1);
    let count = "340282366920938463463374607431768211457";
    assert!(
        output.stdout.contains(&format!(r#""results":{{"at_least":{count},"at_most":{count}}}"#)),
        "{output:?}"
    );
    assert_eq!(output.json()["bits"], exactly(128));
}

#[test]
fn bounds_that_do_not_meet_come_with_the_reason() {
    let text = "levels H  def f (s : [u32]_H) = s^H * s^H";
    let answer = leaks("p.seal", text, "--measure --json --max-search 1000000").exits(1).json();
    let [low, high] = ["at_least", "at_most"].map(|it| answer["results"][it].as_u64().unwrap());
    assert!(low < high && (low..=high).contains(&715_827_884), "{answer}");
    assert!(answer["note"].as_str().unwrap().contains("--max-search"));

    let text = r"levels H  def f (s : [u8]_H) = (s^H, \b : bool. b)";
    let output = leaks("p.seal", text, "--measure").exits(1);
    assert!(output.stdout.starts_with("leak\nAn observer can see at least 2 distinct results"));
    assert!(output.stdout.contains("the result holds a function"));
}
