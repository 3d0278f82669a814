//! Tests that `--max-work` counts the types that a program builds beyond those in its text.

use sealc_tests::Sandbox;

const LIMIT: &str = "--max-work 20000";

fn numbered(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

/// Returns programs whose text is linear in `n`, and whose types are at least quadratic.
fn growing(n: usize) -> Vec<(&'static str, String)> {
    let all = numbered(n, |i| format!("a{i} -> ")) + "unit";
    let binders = |binder: &str, rest: &str| numbered(n, |i| format!("{binder} a{i}. {rest}"));
    let aliases = |body: fn(usize) -> String| {
        let chain = numbered(n, |i| format!("type A{} a = {}\n", i + 1, body(i)));
        format!("levels L\ntype A0 a = a * unit\n{chain}def main = ()")
    };
    let mut programs = vec![
        ("a.sysf", format!("def main = {}\\x : {all}. x", binders("/\\", ""))),
        (
            "a.sysf",
            format!(
                "assume f : {}{all}  def main = f{}",
                binders("forall", ""),
                " [bool]".repeat(n)
            ),
        ),
        ("a.sysf", format!("assume f : {}{all}  def main = ()", binders("forall", "unit -> "))),
    ];
    for file in ["a.sysf", "a.dcc", "a.slam"] {
        programs.push((file, aliases(|i| format!("A{i} a * unit"))));
        programs.push((file, aliases(|i| format!("A{i} (A{i} a)"))));
    }
    programs
}

#[test]
fn elaboration_ends_at_the_limit_with_one_error() {
    for ((file, small), (_, large)) in growing(8).into_iter().zip(growing(400)) {
        Sandbox::with(file, small).sealc(&format!("check -q {file} {LIMIT}")).exits(0);
        let output = Sandbox::with(file, large).sealc(&format!("check -q {file} {LIMIT}"));
        let output = output.exits(3).says("--max-work").says("the limit is reached here");
        assert_eq!(output.stderr.matches("error[").count(), 1);
    }
}

#[test]
fn the_stack_of_a_substitution_counts_too() {
    let program = format!("type A a = {}a  assume x : A bool  def main = ()", "a * ".repeat(5000));
    for file in ["a.sysf", "a.dcc"] {
        Sandbox::with(file, &program).sealc(&format!("check -q {file} {LIMIT}")).exits(3);
    }
}

#[test]
fn an_alias_is_instantiated_once_at_the_same_arguments() {
    let uses = numbered(1000, |i| format!("assume x{i} : A bool\n"));
    let program = format!("type A a = {}a\n{uses}def main = ()", "a * ".repeat(1000));
    Sandbox::with("a.sysf", program).sealc(&format!("check -q a.sysf {LIMIT}")).exits(0);
}

#[test]
fn the_verifier_counts_what_inference_did_not_see() {
    // The type of `q` is unsolved while the type abstractions are elaborated, and afterwards
    // mentions all of their variables.
    let (binders, all) =
        (numbered(400, |i| format!("/\\a{i}. ")), numbered(400, |i| format!("a{i} -> ")));
    let program = format!(
        "def main = let p = inl () in let q = inl () in
         let f = {binders}let g = \\z : unit + ({all}unit). if true then p else z in q in
         let r = if true then p else q in ()"
    );
    Sandbox::with("a.sysf", program).sealc(&format!("check -q a.sysf {LIMIT}")).exits(3);
}

#[test]
fn evaluation_counts_the_types_that_it_builds() {
    let program = format!(
        "type A a = {}a  def main = /\\a. {}()",
        "a * ".repeat(300),
        "\\x : A a. ".repeat(300)
    );
    let sandbox = Sandbox::with("a.sysf", program);
    sandbox.sealc(&format!("check -q a.sysf {LIMIT}")).exits(0);
    sandbox.sealc(&format!("eval a.sysf {LIMIT}")).exits(3).says("--max-work");
}

#[test]
fn evaluation_counts_the_types_of_the_applications_that_it_builds() {
    // `g` is elaborated once, but each call gives its forty applications new types.
    let (binders, all) =
        (numbered(40, |i| format!("forall a{i}. ")), numbered(40, |i| format!("a{i} -> ")));
    let program = |calls: usize| {
        let call = |i| format!("(g [{}bool], ", "unit * ".repeat(i));
        format!(
            "assume f : {binders}{all}unit  assume use : forall a. a -> unit
             def g = /\\b. use [{}unit] (f{})
             def main = {}(){}",
            "b -> ".repeat(40),
            " [b]".repeat(40),
            numbered(calls, call),
            ")".repeat(calls)
        )
    };
    Sandbox::with("a.sysf", program(1)).sealc(&format!("eval a.sysf {LIMIT}")).exits(0);
    let sandbox = Sandbox::with("a.sysf", program(30));
    sandbox.sealc(&format!("check -q a.sysf {LIMIT}")).exits(0);
    sandbox.sealc(&format!("eval a.sysf {LIMIT}")).exits(3).says("--max-work");
}

#[test]
fn a_low_limit_leaves_an_ordinary_program_readable() {
    Sandbox::with("a.sysf", "def id = /\\a. \\x : a. x  def main = id [bool] true")
        .sealc("check -q a.sysf --max-work 1")
        .exits(0);
}

#[test]
fn closing_over_levels_counts_for_all_definitions_together() {
    let (levels, all) =
        (numbered(50, |i| format!("l{i}, ")), numbered(50, |i| format!("alpha[l{i}] -> ")));
    for (count, code) in [(1, 0), (20, 3)] {
        let definitions =
            numbered(count, |i| format!("def d{i} (x : {all}{}unit) = x\n", "unit * ".repeat(i)));
        Sandbox::with("a.stlc", format!("levels {levels}top\n{definitions}"))
            .sealc(&format!("convert a.stlc --to sysf {LIMIT}"))
            .exits(code);
    }
}

#[test]
fn passing_assumptions_on_counts_for_all_definitions_together() {
    for (count, code) in [(20, 0), (400, 3)] {
        let step =
            |i| format!("assume s{i} : bool  def d{} = if s{i} then d{i} else false\n", i + 1);
        Sandbox::with("a.stlc", format!("def d0 = true\n{}", numbered(count, step)))
            .sealc(&format!("convert a.stlc --to sysf {LIMIT}"))
            .exits(code);
    }
}
