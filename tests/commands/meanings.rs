//! Tests that `equiv`, `leaks` and `--verify meaning` rely only on what a calculus states.

use sealc_tests::{Sandbox, binary, words};

use crate::figures::run;

/// Runs `line` and returns its verdict. Asserts that the two runs of any witness differ.
#[track_caller]
fn verdict(calculus: &str, definitions: &str, line: &str) -> String {
    let sandbox = Sandbox::with("p", format!("calculus {calculus} levels L < H\n{definitions}"));
    let sealc = |line: &str| sandbox.run(binary("sealc-further"), words(line), "");
    let output = sealc(&format!("{line} --witness w"));
    let verdict = output.stdout.lines().next().unwrap_or(&output.stderr).to_owned();
    if output.code == Some(1) {
        let [left, right] =
            ["left", "right"].map(|run| sealc(&format!("eval w {run} --ignore-levels")).succeeds());
        assert!(
            left != right && left.replace("true", "false") == right.replace("true", "false"),
            "{left} {right}"
        );
    }
    verdict
}

#[test]
fn equivalence() {
    let settle = r"def s = fix f : bool -> Lift bool. \b. if b then f false else lift b";
    for (calculus, definitions, flags, expected) in [
        (
            "sdcc",
            "def a = eta[L] (eta[H] true)  def b = eta[L] (eta[H] false)",
            "--observer L",
            "equivalent",
        ),
        (
            "sdcc",
            "def a = eta[L] (eta[H] ((), true))  def b = eta[L] (eta[H] ((), false))",
            "--observer H",
            "different",
        ),
        (
            "sdcc",
            r"assume g : T[H] bool -> T[L] bool  def a = g (eta[H] true)  def b = g (eta[H] false)",
            "--observer H",
            "equivalent",
        ),
        (
            "sdcc",
            r"assume g : T[L] bool -> T[H] (bool * bool)  def a = g (eta[L] true)  def b = g (eta[L] false)",
            "--observer H",
            "different",
        ),
        (
            "lsec",
            "def a = ret[L] (true, ())  def b = ret[L] (false, ())",
            "--observer H",
            "different",
        ),
        (
            "lsec",
            "def a (s : S[L] bool) = up[H] s  def b (s : S[L] bool) = bind x = up[H] s in ret[H] x",
            "--observer H",
            "equivalent",
        ),
        // Only `com` takes a secret out from under a lower label.
        (
            "lsec",
            "assume g : S[H] bool -> S[L] (S[H] bool)  def a = g (ret[H] true)  def b = g (ret[H] false)",
            "--observer H",
            "unknown",
        ),
        (
            "graded",
            "def a = bind x = ret[H] true in ret[L] (x, x)  def b = ret[H] (true, false)",
            "--observer L",
            "equivalent",
        ),
        (
            "graded",
            "def a = bind x = ret[H] true in ret[L] (x, x)  def b = ret[H] (true, false)",
            "--observer H",
            "different",
        ),
        ("dccfix", "def a = seq x = lift true in lift x  def b = lift true", "", "equivalent"),
        ("dccfix", "def a = lift (true, ())  def b = lift (false, ())", "", "different"),
        ("dccfix", &format!("{settle}  def a = s true  def b = lift false"), "", "unknown"),
        ("dccfix", &format!("{settle}  def a = s true  def b = lift true"), "", "different"),
        ("dccfix", &format!(r"{settle}  def a = s  def b = \b : bool. lift true"), "", "different"),
        (
            "dccfix",
            "def a = fix f : Lift bool. f  def b = lift true",
            "--max-work 100000",
            "unknown",
        ),
        // A context that passes a loop tells these apart.
        (
            "dccfix",
            "def a (x : Lift unit) = seq y = x in lift true  def b (x : Lift unit) = lift true",
            "",
            "unknown",
        ),
        (
            "dccfix",
            "assume x : Lift unit  def a = seq y = x in lift true  def b = lift true",
            "",
            "unknown",
        ),
        ("release", "def a = eta[H] true  def b = eta[H] false", "--observer L", "different"),
        ("release", "def a = eta[H] true  def b = eta[H] false", "", "unknown"),
        (
            "release",
            "def a = declassify[H, L] (eta[H] true)  def b = eta[L] true",
            "--observer L",
            "equivalent",
        ),
        (
            "modal",
            "def a (c : Box bool) = unbox u = c in box u  def b (c : Box bool) = c",
            "",
            "equivalent",
        ),
        ("modal", "def a = unbox u = box true in u  def b = false", "", "different"),
        ("modal", "def a = box (fst (true, ()))  def b = box false", "", "different"),
        ("modal", "def a (c : Box bool) = c  def b (c : Box bool) = box true", "", "different"),
        (
            "circle",
            "def a (c : Next bool) = next (prev c)  def b (c : Next bool) = c",
            "",
            "equivalent",
        ),
        (
            "circle",
            "assume c : Next bool  def a = fst (true, next ())  def b = false",
            "",
            "different",
        ),
        // No term of the first stage can look into a later one.
        ("circle", "def a = next true  def b = next false", "", "unknown"),
        ("natural", "def a = [true]_H  def b = [false]_H", "", "equivalent"),
        (
            "natural",
            r"def a = iter (succ zero) (\b. if b then false else true) true  def b = false",
            "",
            "equivalent",
        ),
        (
            "natural",
            r"def a = iter (succ zero) (\b. if b then false else true) true  def b = true",
            "",
            "different",
        ),
        ("natural", "def a = zero  def b = succ zero", "", "unknown"),
        (
            "natural",
            r"assume n : nat  def a = iter n (\b. false) true  def b = true",
            "",
            "unknown",
        ),
        (
            "natural",
            r"def a (n : nat) = iter n (\b. b) true  def b (n : nat) = true",
            "",
            "unknown",
        ),
        ("natural", "def a (n : nat) = true  def b (n : nat) = false", "", "different"),
        (
            "coarse",
            "def a = done[L, H] true  def b = done[L, H] false",
            "--observer L",
            "equivalent",
        ),
        (
            "coarse",
            "def a = done[L, H] true  def b = done[L, H] false",
            "--observer H",
            "different",
        ),
        ("subsumed", "def a = ret true  def b = ret true", "", "unknown"),
    ] {
        assert_eq!(
            verdict(calculus, definitions, &format!("equiv p a b {flags}")),
            expected,
            "{calculus}: {definitions}"
        );
    }
}

#[test]
fn leaks() {
    for (calculus, definitions, expected) in [
        ("sdcc", "def f (s : T[H] bool) = up[L] s", "leak"),
        ("sdcc", r"def f (s : T[H] bool) = up[L] (map (\x. true) s)", "no-leak"),
        ("lsec", "def f (s : S[H] bool) = bind x = up[L] s in ret[L] (x, ())", "leak"),
        ("graded", "def f (s : S[H] bool) (p : S[L] bool) = (p, bind x = s in p)", "no-leak"),
        ("dccfix", "def f (s : T[H] bool) = bind x = s in lift x", "leak"),
        ("dccfix", "def f (s : T[H] bool) = bind x = s in eta[H] (lift x)", "no-leak"),
        (
            "dccfix",
            "def f (s : T[H] bool) = bind x = s in eta[H] (fix g : Lift bool. lift x)",
            "unknown",
        ),
        ("release", "def f (s : T[H] bool) = declassify[H, L] s", "leak"),
        (
            "release",
            "def f (s : T[H] bool) = declassify[H, L] (bind x = s in eta[H] true)",
            "no-leak",
        ),
        (
            "release",
            r"def f (k : (T[H] bool -> T[L] bool) -> T[L] bool) = k (\s. declassify[H, L] s)",
            "leak",
        ),
        (
            "release",
            r"def apply (k : T[H] bool -> T[L] bool) s = k s  def f = apply (\s. declassify[H, L] s)",
            "leak",
        ),
        (
            "release",
            r"def f (k : (T[H] bool -> T[L] bool) -> bool) = k (\s. declassify[H, L] s)",
            "unknown",
        ),
        (
            "release",
            r"def f = eta[L] (\k : (T[H] bool -> T[L] bool) -> T[L] bool. k (\x. declassify[H, L] x))",
            "leak",
        ),
        (
            "release",
            r"def f (k : T[L] (T[H] bool -> T[L] bool) -> T[L] bool) = k (eta[L] (\x. declassify[H, L] x))",
            "leak",
        ),
        (
            "release",
            r"def f (k : unit + (T[H] bool -> T[L] bool) -> T[L] bool) = k (inr (\x. declassify[H, L] x))",
            "leak",
        ),
        (
            "sdcc",
            r"def f (k : T[L] (T[H] bool -> T[L] bool) -> T[L] bool) = k (eta[L] (\x. up[L] x))",
            "leak",
        ),
        // The input may declassify in its turn.
        (
            "release",
            "levels L < M < H  observer M  def f (k : T[M] bool -> T[L] bool) (s : T[H] bool) = k (declassify[H, M] s)",
            "leak",
        ),
        (
            "dccfix",
            "assume s : T[H] bool  def loop = fix g : Lift bool. g  def f = seq y = (fix g : Lift bool. lift false) in bind x = s in lift (if y then true else x)",
            "leak",
        ),
        ("fitch", "def f (x : D[L] bool) = extract x", "no-leak"),
        ("circle", "def e = ()  def f (c : Next bool) = next (prev c)", "no-leak"),
        ("natural", r"def f (s : [bool]_H) = iter (succ zero) (\b. s^H) true", "leak"),
        ("natural", r"def f (s : [nat]_H) = iter s^H (\b. false) true", "unknown"),
        ("natural", r"def f (s : [nat]_H) = [iter s^H (\b. false) true]_H", "unknown"),
        ("modal", "def f (c : Box bool) = unbox u = c in u", "no-leak"),
    ] {
        for line in ["leaks p", "leaks p --all --max-work 100000"] {
            assert_eq!(verdict(calculus, definitions, line), expected, "{calculus}: {definitions}");
        }
    }
}

#[test]
fn typing_clears_nothing_where_no_claim_is_made() {
    let program = "def f (s : T[H] bool) = declassify[H, L] s";
    run("release", program, "check p").exits(0);
    run("release", program, "leaks p --max-search 50").exits(3);
}

#[test]
fn meaning_is_verified_as_far_as_it_is_stated() {
    for (calculus, program, route, code) in [
        ("graded", "def f (s : S[L] bool) = bind x = s in ret[H] x", "--to stlc", 0),
        ("modal", "def f (c : Box bool) = unbox u = c in box u", "--passes simplify --to stlc", 0),
        ("dccfix", "def f (a : Lift bool) = seq x = a in lift x", "--to dcc", 0),
        ("dccfix", "def f = fix g : Lift bool. lift true", "--passes simplify", 3),
        ("natural", r"def f = iter zero (\b. b) true", "--passes simplify", 0),
        ("natural", "def f (n : nat) = succ n", "--passes simplify", 3),
    ] {
        run(calculus, program, &format!("convert p {route} --verify meaning")).exits(code);
    }
}

#[test]
fn a_translation_made_by_hand_is_checked_in_both_directions() {
    let sandbox =
        Sandbox::with("a.dcc", "levels H  def f (s : T[H] bool) = bind x = s in eta[H] (x, true)");
    for (body, code) in [("(x, true)", 0), ("(true, x)", 1)] {
        sandbox.write("b.sdcc", format!(r"levels H  def f (s : T[H] bool) = map (\x. {body}) s"));
        sandbox.write(
            "b.lsec",
            format!("levels H  def f (s : S[H] bool) = bind x = s in ret[H] {body}"),
        );
        for [a, b] in [["a.dcc", "b.sdcc"], ["b.sdcc", "a.dcc"], ["b.lsec", "a.dcc"]] {
            sandbox.sealc(&format!("equiv {a} f f --with {b} --observer H")).exits(code);
        }
    }
}

#[test]
fn a_type_that_a_translation_drops_needs_no_counterpart() {
    let sandbox = Sandbox::with("a.dccfix", "def f (b : bool) = (lift b, lift (lift true))");
    for (body, code) in [("(b, true)", 0), ("(b, b)", 1)] {
        sandbox.write("b.dcc", format!("def f (b : bool) = {body}"));
        for [a, b] in [["a.dccfix", "b.dcc"], ["b.dcc", "a.dccfix"]] {
            sandbox.sealc(&format!("equiv {a} f f --with {b}")).exits(code);
        }
    }
}

#[test]
fn a_pass_that_gives_the_meaning_also_clears_definitions() {
    assert_eq!(run("circle", "def a = true  def b = false", "leaks p").exits(0).stderr, "");
}

#[test]
fn export_follows_the_passes() {
    assert!(
        run("graded", "def f = up[H] (ret[L] true)", "export p --to ocaml")
            .succeeds()
            .contains("key")
    );
    run("dccfix", "def f = fix g : Lift bool. g", "export p --to ocaml")
        .exits(1)
        .says("no recursion");
    run("natural", "def f = zero", "export p --to ocaml").exits(2).says("no route");
}
