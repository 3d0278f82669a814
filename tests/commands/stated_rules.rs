//! Tests derivations, reduction, `simplify`, printing, dumps and the report in calculi from files.

use sealc_tests::{Sandbox, calculus_files};

/// Returns a sandbox with the program `p.{calculus}`, the example calculi and the test calculi.
fn sandbox(calculus: &str, program: &str) -> Sandbox {
    let sandbox = Sandbox::with(&format!("p.{calculus}"), program);
    for folder in ["examples/calculi", "tests/commands/calculi"] {
        for file in calculus_files(folder) {
            sandbox
                .write(file.file_name().unwrap().to_str().unwrap(), std::fs::read(&file).unwrap());
        }
    }
    sandbox
}

/// Runs `derive` with `flags`, asserts that it exits with `exit`, and returns what it prints.
#[track_caller]
fn derived(calculus: &str, program: &str, flags: &str, exit: i32) -> String {
    sandbox(calculus, program).sealc(&format!("derive p.{calculus} {flags}")).exits(exit).stdout
}

fn on_one_line(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}

const LEVELS: &str = "levels L < H\n";

#[test]
fn a_derivation_shows_each_grade_and_the_one_that_a_binder_records() {
    let program = format!("{LEVELS}def f (s : T[H] bool) = bind x = s in eta[H] x");
    let expected = "\
Abs  ⊢ \\s : T[H] bool. bind x = s in eta[H] x :[L] T[H] bool -> T[H] bool
└─ Bind  s :[L] T[H] bool ⊢ bind x = s in eta[H] x :[L] T[H] bool
   ├─ Var  s :[L] T[H] bool ⊢ s :[L] T[H] bool   since L ⊑ L
   └─ Return  s :[L] T[H] bool, x :[H] bool ⊢ eta[H] x :[L] T[H] bool
      └─ Var  s :[L] T[H] bool, x :[H] bool ⊢ x :[H] bool   since H ⊑ H
";
    assert_eq!(derived("sdc", &program, "", 0), expected);
    assert!(
        derived("sdc", &program, "--observer H", 0).contains("⊢ s :[H] T[H] bool   since H ⊑ H")
    );
    let latex = derived("sdc", &program, "--fragment", 0);
    assert!(latex.contains(r"\vdash \mathit{x}:^{\mathit{H}}\mathsf{bool}"), "{latex}");
}

#[test]
fn a_derivation_shows_each_time_and_where_one_is_wrong() {
    let expected = "\
Next  ⊢ next (prev (next true)) :[0] Next bool
└─ Prev  ⊢ prev (next true) :[1] bool   since 1 ≤ 1
   └─ Next  ⊢ next true :[0] Next bool
      └─ True  ⊢ true :[1] bool
";
    let program = "def f = next (prev (next true))";
    assert_eq!(derived("circle", program, "", 0), expected);
    assert!(derived("circle", program, "--fragment", 0).contains(r"\mathsf{1}\leq \mathsf{1}"));
    let expected = "\
Abs  ⊢ \\b : bool. next b :[0] bool -> Next bool
└─ Next  b :[0] bool ⊢ next b :[0] Next bool
   └─ Var  b :[0] bool ⊢ b :[1] bool
      └─ ✗ 0 = 1   fails
";
    assert_eq!(derived("circle", "def f (b : bool) = next b", "", 1), expected);
    let mismatch = derived("circle", "def f = next (fst true)", "", 1);
    assert!(mismatch.contains("✗ ⊢ true :[1] _ * _   fails"), "{mismatch}");
}

#[test]
fn a_derivation_shows_an_index_that_is_a_set() {
    let program = "levels A, B\nobserver A\ndef f (b : bool) = hide[B] b";
    let sandbox = sandbox("sets", program);
    sandbox.write(
        "sets.calculus",
        "calculus sets\njudgement e :[k] t  where k is a set\ntype T[l] t  means  t labelled l\n\
         rule Var\n  x :[m] t in context    m <= k\n  ---\n  x :[k] t\n\
         rule Hide\n  e :[k + l] t\n  ---\n  hide[l] e :[k] T[l] t\n",
    );
    let tree = sandbox.sealc("derive p.sets").succeeds();
    assert!(
        tree.ends_with("Var  b :[{A}] bool ⊢ b :[{A, B}] bool   since {A} ⊑ {A, B}\n"),
        "{tree}"
    );
}

#[test]
fn a_replaced_shared_rule_has_its_name_and_its_conditions() {
    let expected = "\
Wrap  ⊢ eta[H] (if true then () else ()) :[L] T[H] unit
└─ LowCase  ⊢ if true then () else () :[H] unit
   ├─ True  ⊢ true :[H] bool
   ├─ Unit  ⊢ () :[H] unit
   ├─ Unit  ⊢ () :[H] unit
   └─ ✗ H ⊑ L   fails
";
    let program = format!("{LEVELS}def f = eta[H] (if true then () else ())");
    assert_eq!(derived("strict", &program, "", 1), expected);
}

#[test]
fn a_derived_rule_answers_for_the_terms_that_it_stands_for() {
    // The patterns stand for two tests, whose condition is shown once.
    let program = format!(
        "{LEVELS}type C = R | G | B\ndef f (c : C) = eta[H] (case c of R => true | G => false | B => true)"
    );
    let tree = derived("strict", &program, "--brief", 1);
    assert!(tree.contains("└─ Match  ⊢ case c of"), "{tree}");
    assert_eq!(tree.matches("✗ H ⊑ L   fails").count(), 1, "{tree}");
    // A pattern in a binder stands for `let`s, which have no line of their own.
    let program = format!("{LEVELS}def f = \\(g, b) : (bool -> bool) * bool. g b");
    let tree = derived("strict", &program, "", 1);
    assert!(tree.contains("\n└─ ✗ bool -> bool is flat   fails\n"), "{tree}");
}

#[test]
fn a_predicate_is_derived_by_its_cases() {
    let expected = "\
└─ flat-3  unit * (bool -> bool) is flat
   ├─ flat-1  unit is flat
   └─ ✗ bool -> bool is flat   fails
";
    let tree = derived(
        "strict",
        &format!("{LEVELS}def f = let p = ((), \\x : bool. x) in p"),
        "--protection",
        1,
    );
    assert!(tree.starts_with("FlatLet  ") && tree.ends_with(expected), "{tree}");
    let tree =
        derived("strict", &format!("{LEVELS}def f = let p = eta[H] () in p"), "--protection", 0);
    assert!(tree.ends_with("└─ flat-4  T[H] unit is flat\n   └─ flat-1  unit is flat\n"), "{tree}");
}

/// Each row has a calculus, a program and its normal form.
const REDUCTIONS: [(&str, &str, &str); 11] = [
    (
        "circle",
        r"def f = next ((\x : bool. x) (prev ((\c : Next bool. c) (next (not true)))))",
        r"next ((\x : bool. x) (not true))",
    ),
    (
        "circle",
        "def f = next (next (prev (prev (next (next true)))))",
        "next (next (prev (next true)))",
    ),
    // The reduct has `Labeled[L] bool` where the redex has `Labeled[H] bool`.
    ("cg", "levels L < H def f = toLabeled (unlabel (label[H] true))", "ret (label[L] true)"),
    ("lets", "def f = dup ((1 : u4) + 1)", "two 2 2"),
    (
        "lets",
        "def f = (swap (two true false), first (dup true))",
        "(two false true, (inl true : bool + unit))",
    ),
    (
        "lets",
        r"def f = (twice x = (1 : u4) in x + x, \x : bool. const x)",
        r"(4, \x : bool. \x' : unit. x)",
    ),
    // A constructor without a label has the least one, and so matches `v@m`.
    (
        "lowering",
        "levels L < M < H def g (s : bool@H) = declassify[H, M] s def f = (g true@H, g false, declassify[H, L] true@M)",
        "(true@M, false@M, true)",
    ),
    ("raising", "levels L < H def f = bind x = eta[H] true in (eta[L] x, ())", "(eta[H] true, ())"),
    ("boxed", "levels L < H observer H def f = [([(2 : u4)]_L at H)^H + 1]_L", "[3]_L"),
    (
        "iso",
        "type List = mu a. unit + u4 * a  def cons (x : u4) (xs : List) : List = fold (inr (x, xs))
         def f = cons 1 (cons 2 (fold (inl ())))",
        "(fold (inr (1, fold (inr (2, fold (inl ()))))) : List)",
    ),
    (
        "pdcc",
        r"levels L < H def f = bind g = eta[H] (/\a. \x : a. x) in eta[H] (g [bool] true)",
        "eta[H] true",
    ),
];

#[test]
fn the_machine_and_the_steps_reach_the_stated_normal_form() {
    for (calculus, program, normal) in REDUCTIONS {
        let sandbox = sandbox(calculus, program);
        let run = |flags| sandbox.sealc(&format!("eval p.{calculus} {flags}")).succeeds();
        assert_eq!(on_one_line(&run("")), normal);
        for flags in ["--steps", "--steps --order value"] {
            let steps = run(flags);
            assert!(steps.contains("-->") && on_one_line(&steps).ends_with(normal), "{steps}");
        }
    }
}

/// Each row has a calculus, and declarations that must print exactly as they are written.
const PRINTED: [(&str, &str); 6] = [
    (
        "boxed",
        r"levels L < H observer H
          type P = {x : u4, y : bool}
          def a : [P]_L = [{x = 3, y = true}]_L
          def b (f : bool -> [bool -> bool]_L) : bool = (f true)^L false
          def c : [bool + unit]_L = [inl true]_L
          def d : [bool + unit]_H = [(inl true : bool + unit)]_L at H
          def e (s : [P]_L) : [u4]_H = [let {x, y} = s^L in x + 1]_H
          def f (s : [P]_L) : u4 = s^L.x",
    ),
    (
        "iso",
        r"type P = {x : u4, y : bool} type Ps = mu a. unit + P * a
          def a : Ps = fold (inr ({x = 1, y = true}, fold (inl ())))
          def b : unit + P * Ps = unroll (fold (inl ()) : Ps)
          def c (xs : Ps) : u4 = case unroll xs of inl _ => 0 | inr (p, _) => p.x",
    ),
    (
        "raising",
        r"levels L < H
          def a (s : T[H] u4) : T[H] u4 = bind x = s in eta[L] (3 : u4)
          def b (s : T[H] u4) : T[H] (u4 + unit) = bind x = s in eta[L] (inl x : u4 + unit)",
    ),
    (
        "lowering",
        r"levels L < H
          def a (s : u4@H) : u4 = declassify[H, L] s + 1
          def b : bool + unit = declassify[H, L] (inl true : bool + unit)@H",
    ),
    (
        "cg",
        r"levels L < H
          type P = {x : u4, y : bool}
          def a (s : Labeled[H] P) : CG[H, H] u4 = bind {x, y} = unlabel s in ret (x + 1)
          def b (c : CG[L, L] (Labeled[L] bool)) : CG[L, L] (Labeled[H] bool) =
            bind x : Labeled[H] bool = c in ret x
          def c (c : CG[H, L] bool) : CG[L, L] (Labeled[H] bool) = toLabeled (c : CG[L, H] bool)",
    ),
    (
        "pdcc",
        r"levels L < H
          def a (s : T[H] (forall a. a -> a)) : T[H] u4 = bind f = s in eta[H] (f [u4] 3)
          def b : T[H] (forall a. a -> a) = eta[H] (/\a. \x : a. x)",
    ),
];

#[test]
fn a_printed_program_is_the_one_that_was_read() {
    for (calculus, program) in PRINTED {
        let sandbox = sandbox(calculus, program);
        let convert = format!("convert p.{calculus} --to {calculus}");
        let printed = sandbox.sealc(&convert).succeeds();
        assert_eq!(on_one_line(&printed), on_one_line(&format!("calculus {calculus} {program}")));
        sandbox.write(&format!("p.{calculus}"), &printed);
        sandbox.sealc(&format!("fmt --check p.{calculus}")).exits(0);
        for flag in ["--core", "--unicode", "--simplify"] {
            sandbox.sealc(&format!("{convert} {flag} -o q.{calculus}")).exits(0);
            sandbox.sealc(&format!("check q.{calculus}")).exits(0);
        }
    }
}

#[test]
fn a_generic_definition_is_printed_as_its_instances() {
    let program =
        "levels L < H observer H def hide [a] (x : a) = [x]_L at H  def f = hide (3 : u4)";
    let printed = sandbox("boxed", program).sealc("convert p.boxed --to boxed").succeeds();
    assert!(printed.contains("(x : u4) : [u4]_H = [x]_L at H\n"), "{printed}");
    sandbox("boxed", &printed).sealc("check p.boxed").exits(0);
}

#[test]
fn simplify_keeps_the_conditions_that_a_reduct_would_break() {
    let simplified = |definitions: &str| {
        let sandbox = sandbox("strict", &format!("{LEVELS}{definitions}"));
        sandbox.sealc("convert p.strict --to strict --simplify -o q.strict").exits(0);
        sandbox.sealc("check q.strict").exits(0);
        on_one_line(&sandbox.read("q.strict"))
    };
    for kept in [
        // β-reduction or inlining would move the `if` to a higher grade.
        r"def f (b : bool) : T[H] unit = (\y : unit. eta[H] y) (if b then () else ())",
        r"def _t (b : bool) : unit = if b then () else () def f (b : bool) : T[H] unit = eta[H] (_t b)",
        // A `let` may not bind a function.
        r"def f : (bool -> bool) * (bool -> bool) = (\g : bool -> bool. (g, g)) (\x : bool. x)",
    ] {
        assert!(simplified(kept).ends_with(kept), "{}", simplified(kept));
    }
    assert!(simplified("def f (b : bool) = bind x = eta[H] b in eta[H] x").ends_with("= eta[H] b"));
}

#[test]
fn a_dump_shows_a_form_by_its_written_parts() {
    let sandbox = sandbox("boxed", "levels L < H def f = [true]_L at H");
    let call = "convert p.boxed --to boxed --simplify --dump-dir d --dump-format json -o out";
    sandbox.sealc(call).exits(0);
    let input = sandbox.list("d").remove(0);
    let dump: serde_json::Value =
        serde_json::from_str(&sandbox.read(&format!("d/{input}"))).unwrap();
    let terms = dump["terms"].as_array().unwrap().iter();
    let terms = terms.map(|it| format!("{} {} {}", it["form"], it["levels"], it["parts"]));
    let expected =
        [r#""unit" null []"#, r#""inl" null [0]"#, r#""seal" ["L"] [1]"#, r#""raise" ["H"] [2]"#];
    assert_eq!(Vec::from_iter(terms), expected);
}

#[test]
fn the_report_gives_the_index_of_each_judgement() {
    let page = |calculus: &str, program: &str| {
        let sandbox = sandbox(calculus, program);
        sandbox
            .sealc(&format!("convert p.{calculus} --to stlc --report page.html -o out"))
            .exits(0);
        sandbox.read("page.html")
    };
    let times = page("circle", "def f = next (next true)");
    for (time, is_shown) in [(0, true), (1, true), (2, true), (3, false)] {
        assert_eq!(times.contains(&format!("{time} <small>the index of the judgement")), is_shown);
    }
    let grades = page("sdc", &format!("{LEVELS}def f = eta[H] true"));
    assert_eq!(grades.matches("the index of the judgement").count(), 2);
}

#[test]
fn a_reduct_may_have_boolean_operators_and_several_substitutions() {
    for (list, parity) in [
        ("nil", false),
        ("cons true nil", true),
        ("cons true (cons true nil)", false),
        ("cons false (cons true nil)", true),
    ] {
        let program =
            format!("def f = fold ({list} : List bool) with nil => false | x y => xor x y");
        assert_eq!(
            sandbox("lists", &program).sealc("eval p.lists").succeeds(),
            format!("{parity}\n")
        );
    }
}
