//! `sealc derive` on a definition that is rejected.

use sealc_tests::Sandbox;

use crate::figures::run;

/// The lines of a tree that have the mark, from there on.
fn marks(tree: &str) -> Vec<&str> {
    tree.lines().filter_map(|line| Some(line.split_once("✗ ")?.1)).collect()
}

#[test]
fn every_calculus_marks_the_condition_that_fails() {
    for (calculus, definition, failure) in [
        ("dcc", "(s : T[H] bool) = bind x = s in x", "H ⪯ bool"),
        ("dccpc", "(s : T[H] bool) = eta[L] (bind x = s in x)", "H ⊑ {L}"),
        ("seal", "(s : [bool]_H) = s^H", "H ⊑ {}"),
        ("slam", "(h : bool@H) : bool@L = if h then true else false", "bool@H <: bool"),
        ("slam", "(h : bool) = if h then true else ()", "unit <: bool"),
        ("sdcc", "(s : T[H] bool) = up[L] s", "H ⊑ L"),
        ("lsec", "(s : S[H] bool) = up[L] s", "H ⊑ L"),
        ("dccfix", "= fix x : bool. x", "bool is pointed"),
        ("graded", "(s : S[H] bool) = up[L] s", "H ⊑ L"),
        (
            "modal",
            "(x : bool) = box x",
            "a `box` may use only what `unbox` binds, and definitions that use no assumption",
        ),
        ("dcc", "[l, t] (s : T[l] t) (n : u8) = bind x = s in (x, n + 1)", "l ⪯ t * u8"),
        (
            "dcc",
            "[l < m] (s : T[l] unit) = eta[m] () def g = f[H, L]",
            "the levels meet the generic's conditions",
        ),
    ] {
        let output = run(calculus, &format!("def f {definition}"), "derive p").exits(1);
        assert_eq!(marks(&output.stdout), [format!("{failure}   fails")], "{}", output.stdout);
        assert!(output.stderr.starts_with("error["), "{}", output.stderr);
    }
}

#[test]
fn a_mismatch_has_the_type_that_is_needed_and_then_its_own() {
    let declarations = "type P = {w : bool, p : u8} assume n : T[H] u8 assume f : T[H] u16 -> unit";
    for (term, needed, found) in [
        ("f true", "true : T[H] u16", "true : bool"),
        ("f 300", "300 : T[H] u16", "300 : u16"),
        ("true ()", "true : unit -> _", "true : bool"),
        ("bind x = () in x", "() : T[_] _", "() : unit"),
        ("(n + 1 : u8)", "n : u8", "n : T[H] u8"),
        ("if n then () else ()", "n : bool", "n : T[H] u8"),
        ("{w = n, p = 1}", "n : bool", "n : T[H] u8"),
        (r"\r : P. case r of {w = true, p} => p | _ => r", "r : u8", "r : P"),
    ] {
        let program = format!("{declarations} def main = {term}");
        let tree = run("dcc", &program, "derive p --brief").exits(1).says("type-mismatch").stdout;
        let lines = Vec::from_iter(tree.lines().skip_while(|line| !line.contains('✗')));
        assert_eq!(marks(&tree), [format!("⊢ {needed}   fails, but")], "{tree}");
        assert!(lines[1].ends_with(&format!("└─ ⊢ {found}")), "{tree}");
        let written = term.trim_start_matches('(').trim_end_matches(" : u8)");
        assert!(tree.lines().next().unwrap().contains(written), "{tree}");
    }
}

#[test]
fn each_failure_is_marked_and_a_large_premise_that_holds_is_left_out() {
    let large = ["true"; 9].join(", ");
    let program = format!("def f (s : [bool]_H) = (s^H, ({large}), [s^H]_L)");
    let tree = run("seal", &program, "derive p").exits(1).stdout;
    assert_eq!(marks(&tree), ["H ⊑ {}   fails", "H ⊑ {L}   fails"]);
    assert!(tree.contains("⋮  s : [bool]_H; {} ⊢ (true, ") && !tree.contains("True"), "{tree}");
    let tree = run("seal", &program, "derive p --observer L").exits(1).stdout;
    assert_eq!(marks(&tree), ["H ⊑ {L}   fails"; 2]);
}

#[test]
fn other_errors_hide_no_tree_and_a_lack_of_one_is_explained() {
    let program = "levels H assume s : T[H] bool
        def broken : bool = () def unknown = x def cut = (
        def vague = () () def needy = vague def alike = (\\x : unit. x) == (\\x : unit. x)
        def good = true def leak = bind x = s in (x, broken)";
    let sandbox = Sandbox::with("a.dcc", program);
    let derive = |name: &str| sandbox.sealc(&format!("derive a.dcc {name}")).exits(1);
    assert_eq!(marks(&derive("").stdout), ["H ⪯ bool * bool   fails"]);
    assert_eq!(marks(&derive("broken").stdout), ["⊢ () : bool   fails, but"]);
    for (name, reason) in [
        ("unknown", "a name that is not in scope"),
        ("cut", "does not parse"),
        ("needy", "needs a declaration that is rejected"),
        ("alike", "the types of the other subterms"),
        ("absent", "no such definition"),
        ("leak --max-work 40", "--max-work"),
    ] {
        assert_eq!(derive(name).says("no derivation is shown: ").says(reason).stdout, "");
    }
    assert_eq!(derive("good").stdout, "");
    derive("leak --fragment -o leak.tex");
    assert!(sandbox.read("leak.tex").contains(r"\sealcleaf{\sealcfail{\mathit{H}\preceq"));
}

#[test]
fn a_deep_failure_overflows_no_stack() {
    let lets = "let x = () in ".repeat(20_000);
    for (last, failure) in [("[()]_H^H", "H ⊑ {}   fails"), ("fst ()", "() : _ * _   fails, but")]
    {
        let tree =
            run("seal", &format!("def f = {lets}{last}"), "derive p --brief").exits(1).stdout;
        assert!(tree.starts_with("Let*") && marks(&tree)[0].ends_with(failure), "{tree}");
    }
}
