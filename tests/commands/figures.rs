//! Tests every command on calculi that are defined by a figure, which is a list of their rules.

use sealc_tests::{Output, Sandbox, binary, words};

/// Runs `line`, in which `p` is a program of `calculus` with the levels `L < H`.
pub fn run(calculus: &str, definitions: &str, line: &str) -> Output {
    let text = format!("calculus {calculus} levels L < H\n{definitions}");
    Sandbox::with("p", text).run(binary("sealc-further"), words(line), "")
}

fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

const NOT: &str = r"(\b : bool. if b then false else true)";
const SETTLE: &str = r"(fix f : bool -> Lift bool. \b : bool. if b then f false else lift b)";

#[test]
fn eval_and_steps_and_normalize_reach_the_same_normal_form() {
    let power = r"next (\x : bool. prev (let twice = \c : Next bool. next (if prev c then x else false) in twice (twice (next true))))";
    for (calculus, term, normal) in [
        ("sdcc", &*format!("map {NOT} (mu (eta[H] (up[H] (eta[L] true))))"), "eta[H] false"),
        ("sdcc", r"\s : T[L] bool. com (eta[H] s)", r"\s : T[L] bool. com (eta[H] s)"),
        ("graded", "bind x = ret[H] true in ret[L] x", "ret[H] true"),
        ("graded", r"\s : S[L] bool. bind x = ret[H] () in s", r"\s : S[L] bool. up[H] s"),
        ("release", "declassify[H, L] (eta[H] true)", "eta[L] true"),
        (
            "natural",
            r"iter (succ (succ zero)) (\n. succ (succ n)) zero",
            "succ (succ (succ (succ zero)))",
        ),
        (
            "natural",
            r"\n : nat. iter (succ n) (\b : bool. b) true",
            r"\n : nat. iter n (\b : bool. b) true",
        ),
        // One value of `g` is needed, and the other lies under a lambda.
        (
            "dccfix",
            r"let g = fix f : Lift bool. lift true in (g, \u : unit. g)",
            r"(lift true, \u : unit. fix f : Lift bool. lift true)",
        ),
        (
            "dccfix",
            r"let g = fix f : Lift bool. lift true in (\u : unit. g, g)",
            r"(\u : unit. fix f : Lift bool. lift true, lift true)",
        ),
        ("dccfix", "fst (true, fix f : Lift bool. f)", "true"),
        (
            "dccfix",
            "if a then lift true else fix f : Lift bool. f",
            "if a then lift true else fix f : Lift bool. f",
        ),
        ("dccfix", &format!("{SETTLE} true"), "lift false"),
        ("modal", "unbox u = box (fst (true, ())) in (u, box u)", "(true, box (fst (true, ())))"),
        (
            "modal",
            r"unbox f = box (\x : bool. x) in box (let y = true in f y)",
            r"box (let y = true in (\x : bool. x) y)",
        ),
        ("circle", power, r"next (\x : bool. if (if true then x else false) then x else false)"),
        (
            "circle",
            "next (next (prev (fst (next true, ()))))",
            "next (next (prev (fst (next true, ()))))",
        ),
        (
            "coarse",
            "toLabeled (bind x = unlabel (label[H] true) in ret x)",
            "done[H, L] (label[H] true)",
        ),
        (
            "lists",
            "fold cons true (cons false nil) of empty => nil | x r => cons (x, x) r",
            "cons (true, true) (cons (false, false) nil)",
        ),
        (
            "lists",
            "(flows[L, H], flows[H, L], and (true, a), and (a, true))",
            "(true, false, a, and (a, true))",
        ),
        ("lists", "(nil : List bool)", "(nil : List bool)"),
        ("subsumed", "bind x = taint[H] true in ret x", "ret true"),
    ] {
        let program = format!("assume a : bool  def main = {term}");
        let [eval, steps, normalized] =
            ["eval p", "eval p --steps", "convert p --passes normalize"]
                .map(|line| on_one_line(&run(calculus, &program, line).succeeds()));
        assert_eq!(eval, normal, "{term}");
        assert!(steps.ends_with(normal), "{steps}");
        let again = Sandbox::with("p", &normalized).run(binary("sealc-further"), ["eval", "p"], "");
        assert_eq!(on_one_line(&again.succeeds()), normal, "{normalized}");
    }
}

#[test]
fn a_loop_ends_at_the_work_limit() {
    for term in ["fix f : Lift bool. f", r"(fix f : bool -> Lift bool. \b. f b) true"] {
        for line in ["eval p", "eval p --steps", "convert p --passes normalize"] {
            let program = format!("def main = {term}");
            run("dccfix", &program, &format!("{line} --max-work 100000"))
                .exits(3)
                .says("--max-work");
        }
    }
}

#[test]
fn a_long_recursion_takes_linear_work() {
    let numeral = |bits: usize| format!("{}succ zero{}", "double (".repeat(bits), ")".repeat(bits));
    let program = format!(
        r"def double (n : nat) = iter n (\k. succ (succ k)) zero  def main = iter ({}) {NOT} true",
        numeral(14)
    );
    assert_eq!(run("natural", &program, "eval p --max-work 4000000").succeeds(), "true\n");
    let list = format!("{}nil", "cons true ".repeat(10_000));
    let program = format!("def main = fold {list} of empty => true | x r => and (x, r)");
    assert_eq!(run("lists", &program, "eval p --max-work 2000000").succeeds(), "true\n");
}

#[test]
fn a_chain_of_functions_is_normalised_once_beside_a_recursion() {
    let chain: String =
        (0..40).map(|n| format!("def d{} (b : bool) = d{n} (d{n} b)\n", n + 1)).collect();
    let program = format!("def settle = {SETTLE}  def d0 (b : bool) = b  {chain}");
    let output =
        run("dccfix", &program, "convert p --passes normalize --max-work 100000").succeeds();
    assert!(output.ends_with("def d40 (b : bool) : bool = b\n"), "{output}");
}

#[test]
fn simplify_takes_the_reductions_that_copy_nothing_and_do_not_grow() {
    for (calculus, term, simple) in [
        ("sdcc", r"mu (eta[H] (map (\x. x) (up[H] (eta[L] a))))", "eta[H] a"),
        ("lsec", "bind x = ret[L] a in bind y = ret[L] (x, x) in ret[L] (fst y)", "ret[L] a"),
        ("lsec", "bind y = ret[L] (a, a) in ret[L] (y, y)", "let y = (a, a) in ret[L] (y, y)"),
        ("graded", "bind x = ret[H] a in ret[L] x", "ret[H] a"),
        ("dccfix", "fix f : Lift bool. seq x = lift a in f", "fix f : Lift bool. f"),
        ("natural", r"iter zero (\b. b) a", "a"),
        ("natural", r"iter (succ zero) (\b : bool. b) a", r"iter (succ zero) (\b : bool. b) a"),
        ("modal", "unbox u = box (fst (true, ())) in box u", "box (fst (true, ()))"),
    ] {
        let output = run(
            calculus,
            &format!("assume a : bool  def main = {term}"),
            "convert p --passes simplify",
        );
        let output = on_one_line(&output.succeeds());
        assert!(output.ends_with(&format!(" = {simple}")), "{output}");
    }
}

#[test]
fn a_rule_waits_for_inference() {
    for (calculus, term, ty) in [
        ("lsec", r"(\x. up[H] x) (ret[L] true)", "S[H] bool"),
        ("sdcc", r"(\x. com (com (com x))) (eta[L] (eta[H] ()))", "T[H] (T[L] unit)"),
        (
            "graded",
            r"(\a b. bind x = (bind y = a in b) in a) (ret[L] ()) (ret[H] true)",
            "S[H] unit",
        ),
        ("graded", r"(\a. (bind x = a in ret[L] x : S[H] bool)) (ret[H] true)", "S[H] bool"),
        ("coarse", r"(\a. bind x = a in ret x) (done[L, H] true)", "C[L, H] bool"),
        ("modal", r"(\c. unbox u = c in box (u, u)) (box true)", "Box (bool * bool)"),
        ("lists", "cons nil (cons (cons true nil) nil)", "List (List bool)"),
    ] {
        let listing = run(calculus, &format!("def main = {term}"), "check p").succeeds();
        assert!(listing.starts_with(&format!("main : {ty}\n")), "{listing}");
    }
}

#[test]
fn an_error_gives_the_real_levels_and_places() {
    for (calculus, program, code, message) in [
        ("graded", r"def f = (\x. up[L] x) (ret[H] true)", "not-below", "`up` needs H ⊑ L"),
        (
            "graded",
            "def f : S[L] bool = bind x = ret[H] true in ret[L] x",
            "type-mismatch",
            "expected `S[L] bool`, found `S[H] bool`",
        ),
        (
            "graded",
            r"def f = (\a. (bind x = a in ret[L] x : S[L] bool)) (ret[H] true)",
            "type-mismatch",
            "expected the level L, found H",
        ),
        ("graded", "levels A", "level-order", "needs all joins"),
        (
            "coarse",
            "def f = bind x = done[H, H] () in done[L, L] ()",
            "not-below",
            "`bind` needs H ⊑ L",
        ),
        ("modal", "def f (x : bool) = box x", "side-condition", "`x` cannot be used here"),
        (
            "modal",
            "assume a : bool  def b = a  def f = box b",
            "side-condition",
            "`b` cannot be used here",
        ),
        ("modal", r"def f = box (\x : bool. box x)", "side-condition", "`x` cannot be used here"),
        ("circle", "def f (x : bool) = next x", "side-condition", "it belongs to another stage"),
        (
            "fitch",
            r"def f = shut (\y : bool. open (shut y))",
            "side-condition",
            "`y` cannot be used here",
        ),
        ("circle", "def f = prev (next true)", "side-condition", "`prev` needs a later stage"),
        (
            "lists",
            "def f (s : Locked[H] bool) = lock[L] (unlock s)",
            "not-visible",
            "cannot unlock a value at level H",
        ),
        ("lists", "def f = nil", "needs-annotation", "its type is `List _`"),
        ("lists", "def f = fold nil of x => ()", "syntax", "expected `empty`"),
        (
            "release",
            "def f (s : T[H] bool) = declassify[H] s",
            "syntax",
            "the form is `declassify[l, m] …`",
        ),
        (
            "subsumed",
            "def f = bind x = true in ret x",
            "type-mismatch",
            "expected `M[_] _`, found `bool`",
        ),
    ] {
        run(calculus, program, "check p").exits(1).says(&format!("[{code}]")).says(message);
    }
}

#[test]
fn a_derivation_has_the_conditions_and_contexts_of_the_figure() {
    for (calculus, program, line) in [
        (
            "lsec",
            "def f (s : S[L] bool) = up[H] s",
            "Up  s : S[L] bool ⊢ up[H] s : S[H] bool   since L ⊑ H",
        ),
        (
            "graded",
            "def f (s : S[H] bool) = bind x = s in ret[L] x",
            ": S[H] bool   since H ⊔ L = H",
        ),
        ("modal", "def f (c : Box bool) = unbox u = c in box u", "└─ Var  u : bool ⊢ u : bool"),
        (
            "circle",
            "def f (c : Next bool) = next (prev c)",
            "Prev  ⊢ prev c : bool   since a later stage",
        ),
        ("circle", "def f (c : Next bool) = next (prev c)", "Var  c : Next bool ⊢ c : Next bool"),
        (
            "lists",
            "def f = lock[H] (unlock (lock[L] ()))",
            "⊢ unlock (lock[L] ()) : unit   since L ⊑ {H}",
        ),
        (
            "subsumed",
            "def f = bind x : M[H] unit = ret (ret ()) in x",
            "since M[L] (M[L] unit) <: M[L] (M[H] unit)",
        ),
    ] {
        let derivation = run(calculus, program, "derive p").succeeds();
        assert!(derivation.contains(line), "{derivation}");
    }
}

#[test]
fn dumps_show_levels_and_operands_as_they_are_written() {
    let program = "def f (s : C[L, H] bool) = bind x = s in done[H, H] x";
    let dump = |format| {
        run(
            "coarse",
            program,
            &format!("convert p --passes simplify --print-before simplify --dump-format {format}"),
        )
        .stderr
    };
    let json = dump("json");
    let json: serde_json::Value =
        serde_json::from_str(json.lines().find(|it| it.starts_with('{')).unwrap()).unwrap();
    let forms = |key: &str| {
        Vec::from_iter(json[key].as_array().unwrap().iter().map(|it| it["form"].as_str().unwrap()))
    };
    assert_eq!(forms("terms"), ["var", "var", "done", "bind", "lam"]);
    assert_eq!(forms("types"), ["unknown", "unit", "sum", "c", "c", "fun"]);
    assert_eq!(
        (&json["terms"][2]["levels"], &json["terms"][3]["parts"]),
        (&serde_json::json!(["H", "H"]), &serde_json::json!([0, 2]))
    );
    assert_eq!(
        json["types"][3],
        serde_json::json!({"form": "c", "parts": [2], "levels": ["L", "H"]})
    );
    for text in [dump("arena"), dump("dot")] {
        assert!(
            text.contains("done H H") && !text.contains("pair") && text.matches("lam").count() == 1,
            "{text}"
        );
    }
}

#[test]
fn fmt_lays_out_clauses_and_keeps_comments() {
    let long = "(cons true (cons false (cons true (cons false nil))))";
    let program =
        format!("def f = fold {long} of empty => nil -- none\n | (x : bool) r => cons x r");
    let expected = format!(
        "def f =\n  fold {long} of empty =>\n    nil -- none\n  | (x : bool) r => cons x r\n"
    );
    let formatted = run("lists", &program, "fmt p -o -");
    assert!(formatted.stdout.ends_with(&expected), "{formatted:?}");
}

#[test]
fn a_name_that_the_target_reserves_gives_way() {
    let sandbox = Sandbox::with(
        "a.dcc",
        "levels up  type Lift = bool  def map (fix : Lift) = eta[up] fix  def lift = map true",
    );
    for target in ["sdcc", "dccfix"] {
        sandbox.sealc(&format!("convert a.dcc --to {target} -o out --verify meaning")).exits(0);
        assert!(sandbox.sealc("eval out").succeeds().ends_with("] true\n"));
    }
}

#[test]
fn checking_a_deep_program_is_no_search_from_each_binder() {
    let modal = format!("def f (c : Box bool) = {}box u", "unbox u = c in ".repeat(40_000));
    run("modal", &modal, "check -q p").exits(0);
    let graded = format!(r"def f = (\a. {}a) (ret[H] true)", "bind x = a in ".repeat(40_000));
    run("graded", &graded, "check -q p").exits(0);
}
