//! Tests that no verdict rests on a guess at what a third-party calculus means.

use sealc_tests::{Output, Sandbox, binary, words};

/// Runs `line`, in which `p` is a program of `calculus` with the levels `L < H`.
fn ask(calculus: &str, definitions: &str, line: &str) -> Output {
    let text = format!("calculus {calculus} levels L < H  {definitions}");
    Sandbox::with("p", text).run(binary("sealc-outsiders"), words(line), "")
}

#[track_caller]
fn assert_unknown(output: Output, reason: &str) {
    let output = output.exits(3);
    assert_eq!(output.stdout, "unknown\n");
    let message = output.stderr.split_whitespace().filter(|&it| it != "│").collect::<Vec<_>>();
    assert!(message.join(" ").contains(reason), "{output:?}");
}

const SECRETS: &str = "def a = eta[H] true  def b = eta[H] false";

#[test]
fn a_label_that_some_context_opens_hides_nothing() {
    for (calculus, reason) in [
        ("free", "no flow rule keeps a context from opening `T[l] …`"),
        ("declassifying", "`declassify[l] …` has a flow rule of its own"),
        ("relabelling", "`declassify[l] …` has a typing rule of its own"),
        ("choosy", "`declassify[l] …` has a typing rule of its own"),
        ("sly", "`declassify[l] …` has a flow rule of its own"),
        ("flat", "`T[l] …` has a reading of its own"),
        ("trusting", "it protects more types than DCC does"),
        ("wrapping", "`bind x = … in …` has a typing rule of its own"),
        ("sticky", "`open[l] …` has a reduction of its own"),
    ] {
        assert_unknown(ask(calculus, SECRETS, "equiv p a b"), reason);
        assert_unknown(ask(calculus, SECRETS, "leaks p"), reason);
    }
}

#[test]
fn being_well_typed_clears_nothing_where_a_form_declassifies() {
    for (calculus, term) in
        [("relabelling", "declassify[L] s"), ("declassifying", "eta[L] (declassify[H] s)")]
    {
        let direct = format!("def f (s : T[H] bool) = {term}");
        let indirect =
            format!(r"def f (k : (T[H] bool -> T[L] bool) -> bool) = k (\s : T[H] bool. {term})");
        for program in [direct, indirect] {
            ask(calculus, &program, "check p").exits(0);
            for line in ["leaks p", "leaks p --max-search 50"] {
                assert_unknown(ask(calculus, &program, line), "declassify");
            }
            ask(calculus, &program, "leaks p --all").exits(3);
        }
    }
}

const NUMBERS: &str =
    "assume n : nat[H]  def a = zero[L] ()  def b = succ[L] a  def c = not[L] true  def d = true";

#[test]
fn own_data_is_taken_neither_for_keys_nor_for_labels() {
    for line in ["equiv p a b", "equiv p c d", "leaks p"] {
        assert_unknown(ask("numbers", NUMBERS, line), "`nat[l]` is a base type");
    }
    let answer = ask("numbers", NUMBERS, "equiv p a b --json").exits(3).json();
    assert_eq!(answer["observer"], serde_json::json!([]));
    ask("numbers", NUMBERS, "convert p --passes drop-succ").exits(0);
    ask("numbers", NUMBERS, "convert p --passes drop-succ --verify meaning")
        .exits(3)
        .says("nat[l]");
}

#[test]
fn a_form_with_no_reduction_stays() {
    for line in [
        "convert p --passes simplify",
        "convert p --passes normalize",
        "eval p c",
        "eval p c --steps",
    ] {
        let output = ask("numbers", NUMBERS, line).succeeds();
        assert!(output.contains("not[L] true") && !output.contains("c : bool = true"), "{output}");
    }
    for line in
        ["convert p --passes simplify", "convert p --passes normalize", "eval p", "eval p --steps"]
    {
        let stuck = "if flip[L] true then true else false";
        let output = ask("numbers", &format!("def e = {stuck}"), line).succeeds();
        assert!(output.trim_end().ends_with(stuck), "{output}");
    }
    assert_eq!(ask("numbers", NUMBERS, "eval p b").succeeds(), "succ[L] (zero[L] ())\n");
}

#[test]
fn a_result_of_the_wrong_type_is_blamed_on_its_calculus() {
    for (calculus, term) in [
        ("wrapping", "bind x = eta[H] true in x"),
        ("wrapping", "((), bind x = eta[H] true in x)"),
        ("wrapping", "bind y = (bind x = eta[H] true in x) in y"),
        ("sticky", "open[H] (eta[H] true)"),
        ("sticky", r"\x : bool. open[H] (eta[H] x)"),
    ] {
        let program = format!("observer H  def main = {term}");
        ask(calculus, &program, "check p").exits(0);
        for line in ["eval p", "eval p --steps", "convert p --passes normalize"] {
            ask(calculus, &program, line)
                .exits(70)
                .says(&format!("the calculus `{calculus}` is faulty"));
        }
    }
}

#[test]
fn standard_rules_keep_their_answers() {
    let leak = "def f (s : T[H] bool) = bind x = s in eta[L] x";
    for (program, line, code) in [
        (SECRETS, "equiv p a b", 0),
        (SECRETS, "equiv p a b --observer H", 1),
        (SECRETS, "leaks p", 0),
        (leak, "leaks p", 1),
    ] {
        let [twin, own] = ["twin", "dcc"].map(|it| ask(it, program, line).exits(code).stdout);
        assert_eq!(twin, own);
    }
    ask("twin", SECRETS, "convert p --passes simplify,normalize --verify meaning").exits(0);
}
