//! Tests `sealc eval --steps`.

use sealc_tests::{Sandbox, fixtures};

use crate::figures::run;

fn steps(name: &str, program: &str, flags: &str) -> String {
    Sandbox::with(name, program).sealc(&format!("eval --steps {name} {flags}")).succeeds()
}

fn rules(transcript: &str) -> Vec<&str> {
    transcript.lines().filter_map(|line| line.strip_prefix("--> ")).collect()
}

#[test]
fn marks_each_redex_and_names_its_rule() {
    let program = "levels H\nobserver H\ndef s = [true]_H\ndef main = ((), let x = s in x^H)";
    let expected = "\
((), let x = s in x^H)
     ^^^^^^^^^^^^^^^^
--> let
((), s^H)
     ^
--> unfold s
((), [true]_H^H)
     ^^^^^^^^^^
--> beta-unseal
((), true)
";
    assert_eq!(steps("a.seal", program, ""), expected);
    assert_eq!(steps("a.seal", program, "s"), "[true]_H\n");
}

#[test]
fn reduces_in_normal_order() {
    let program = r"def main = (\x : bool. ()) (fst (true, ()))";
    assert_eq!(rules(&steps("a.stlc", program, "")), ["beta"]);
    let program = r"def main (f : bool -> bool -> bool) = f (fst (true, ())) (snd ((), true))";
    assert_eq!(rules(&steps("a.stlc", program, "")), ["beta-fst", "beta-snd"]);
}

#[test]
fn by_value_an_operand_is_evaluated_once_and_before_it_is_used() {
    for (name, term, normal, by_value) in [
        ("a.stlc", r"(\x : bool. ()) (fst (true, ()))", "beta", "beta-fst beta"),
        ("a.stlc", "let x = fst (true, ()) in (x, x)", "let beta-fst beta-fst", "beta-fst let"),
        // The body of a lambda and the branch of a conditional are reduced later.
        (
            "a.stlc",
            r"(\x : bool. fst (x, x), snd ((), ()))",
            "beta-fst beta-snd",
            "beta-snd beta-fst",
        ),
        ("a.stlc", "if true then () else fst ((), ())", "beta-case", "beta-case"),
        ("a.dcc", "bind x = eta[H] (fst ((), ())) in ()", "beta-bind", "beta-fst beta-bind"),
        ("a.seal", "[[fst ((), ())]_H^H]_H", "beta-unseal beta-fst", "beta-fst beta-unseal"),
    ] {
        let program = format!("levels H def main = {term}");
        assert_eq!(rules(&steps(name, &program, "--order normal")).join(" "), normal);
        assert_eq!(rules(&steps(name, &program, "--order value")).join(" "), by_value);
    }
}

#[test]
fn by_value_a_loop_is_run_even_if_unused_and_frozen_code_is_not() {
    let eval = |calculus, term: &str, flags: &str| {
        run(calculus, &format!("def main = {term}"), &format!("eval p --steps {flags}"))
    };
    let unused = r"(\x : Lift bool. ()) (fix f : Lift bool. f)";
    assert_eq!(rules(&eval("dccfix", unused, "").succeeds()), ["beta"]);
    eval("dccfix", unused, "--order value --max-work 5000").exits(3).says("--max-work");
    let settle = r"(fix f : bool -> Lift bool. \b : bool. if b then f false else lift b) true";
    assert!(eval("dccfix", settle, "--order value").succeeds().ends_with("\nlift false\n"));
    let code = eval("modal", r"(\c : Box bool. c) (box (fst (true, ())))", "--order value");
    assert_eq!(rules(&code.succeeds()), ["beta"]);
}

#[test]
fn a_call_of_a_skipped_definition_is_one_step() {
    let program = "def neg (b : bool) = if b then false else true\n\
                   def twice [t] (f : t -> t) (x : t) = f (f x)\n\
                   def main = twice neg (fst (true, ()))";
    let shown = |flags| rules(&steps("a.stlc", program, flags)).join(", ");
    assert_eq!(shown("--skip neg"), "unfold _twice, beta, beta, evaluate neg");
    // By value, a function's name is passed as it is, and the steps of each argument are shown.
    let by_value = "unfold _twice, beta, beta-fst, beta, evaluate neg, evaluate neg";
    assert_eq!(shown("--skip neg --order value"), by_value);
    assert_eq!(shown("--skip neg,twice --order value"), "beta-fst, evaluate _twice");
    assert!(steps("a.stlc", program, "--skip twice").ends_with("--> evaluate _twice\ntrue\n"));
    let sandbox = Sandbox::with("a.stlc", program);
    sandbox.sealc("eval a.stlc --steps --skip nag").exits(2).says("no definition called `nag`");
    for flag in ["--skip neg", "--order value", "--width 60"] {
        sandbox.sealc(&format!("eval a.stlc {flag}")).exits(2).says("--steps");
    }
}

#[test]
fn latex_underlines_the_redex_and_a_width_breaks_the_term() {
    let program = "def f_1 = true\ndef main = ((), f_1)";
    let latex = steps("a.stlc", program, "--fragment");
    let expected = r"\sealcline{0}{\langle (),\sealcredex{\mathit{f\_1}}\rangle }
\sealcstep{unfold f$\_$1}{\langle (),\mathsf{true}\rangle }";
    assert!(latex.contains(expected), "{latex}");
    let long = format!("def main = fst (({}), ())", ["true"; 30].join(", "));
    let narrow = steps("a.stlc", &long, "--width 30");
    assert!(narrow.lines().all(|line| line.len() <= 30), "{narrow}");
    assert_eq!(narrow.matches("true").count(), 60);
}

#[test]
fn only_a_stuck_case_of_stlc_commutes() {
    let program = "def main (b : bool) = fst (if b then (b, ()) else (true, ()))";
    let commuted = ["commuting conversion", "beta-fst", "beta-fst"];
    assert_eq!(rules(&steps("a.stlc", program, "")), commuted);
    assert_eq!(rules(&steps("a.seal", program, "")), [""; 0]);
    assert_eq!(rules(&steps("a.stlc", program, "-e 'main true'"))[2..], ["beta-case", "beta-fst"]);
}

#[test]
fn carets_count_columns_and_colour_replaces_them() {
    let program = "assume 秘密 : bool\ndef main = (秘密, fst (秘密, ()))";
    let plain = "(秘密, π₁ (秘密, ()))\n       ^^^^^^^^^^^^^\n⟶ beta-fst\n(秘密, 秘密)\n";
    assert_eq!(steps("a.stlc", program, "--unicode"), plain);
    let coloured = steps("a.stlc", program, "--color always");
    assert!(coloured.starts_with("(秘密, \x1B[1;4;33mfst (秘密, ())\x1B[0m)\n"), "{coloured}");
    assert!(!coloured.contains('^') && coloured.ends_with("\n(秘密, 秘密)\n"));
}

#[test]
fn ignores_levels_only_when_asked() {
    let sandbox = Sandbox::with("a.seal", "levels H\ndef main = [true]_H^H");
    assert_eq!(sandbox.sealc("eval --steps a.seal").exits(1).stdout, "");
    assert_eq!(
        rules(&sandbox.sealc("eval --steps a.seal --ignore-levels").succeeds()),
        ["beta-unseal"]
    );
}

#[test]
fn every_fixture_ends_as_eval_does() {
    let sandbox = Sandbox::default();
    let mut compared = 0;
    for path in fixtures() {
        let call = format!("eval --ignore-levels --max-work 2000000 '{}'", path.display());
        let (result, transcript) =
            (sandbox.sealc(&call), sandbox.sealc(&format!("{call} --steps")));
        if transcript.code != Some(3) {
            assert_eq!(transcript.code, result.code, "{call}");
            let before = transcript.stdout.strip_suffix(&result.stdout).expect(&call);
            assert!(before.lines().last().is_none_or(|line| line.starts_with("--> ")), "{call}");
            compared += usize::from(!before.is_empty());
        }
    }
    assert!(compared >= 8, "only {compared} fixtures took a step");
}

/// Returns a sandbox with a program that takes 2^60 steps.
fn endless() -> Sandbox {
    let doublings = (0..60).map(|n| format!("def f{} (x : bool) = f{n} (f{n} x)\n", n + 1));
    let program =
        format!("def f0 (x : bool) = x\n{}def main = f60 true", String::from_iter(doublings));
    Sandbox::with("a.stlc", program)
}

#[test]
fn stops_at_the_work_limit_and_leaves_a_file_untouched() {
    let sandbox = endless();
    let output = sandbox.sealc("eval --steps a.stlc --max-work 20000").exits(3).says("--max-work");
    assert!(output.stdout.starts_with("f60 true\n^^^\n--> unfold f60\n"));
    assert!(output.stdout.len() <= 20000);
    for flags in ["--format latex", "--skip f60 --order value -o out"] {
        let call = format!("eval --steps a.stlc --max-work 20000 {flags}");
        assert_eq!(sandbox.sealc(&call).exits(3).says("--max-work").stdout, "");
    }
    sandbox.write("out", "old");
    sandbox.sealc("eval --steps a.stlc --max-work 20000 -o out").exits(3);
    assert_eq!(sandbox.read("out"), "old");
    sandbox.sealc("eval --steps a.stlc -e 'f0 true' -o out").succeeds();
    assert_eq!(rules(&sandbox.read("out")), ["unfold f0", "beta"]);
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let output = endless().shell("{ $SEALC eval --steps a.stlc; echo $? >&2; } | head -n 1");
    assert_eq!((&*output.stdout, &*output.stderr), ("f60 true\n", "0\n"));
}

#[test]
fn the_last_term_by_value_is_spelled_as_eval_spells_it() {
    let sandbox =
        Sandbox::with("a.stlc", "type P = {x : u8, y : u8}  def m : P = {y = 1 + 1, x = 2}");
    let steps = sandbox.sealc("eval a.stlc --steps --order value").succeeds();
    assert!(steps.ends_with(&format!("\n{}", sandbox.sealc("eval a.stlc").succeeds())), "{steps}");
}
