//! `sealc eval --steps`

use sealc_tests::{Sandbox, fixtures};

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

/// A program that takes 2^60 steps.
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
