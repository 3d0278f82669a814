//! Tests `sealc convert`, `sealc eval` and the small commands.

use sealc_tests::{Sandbox, sealc, tool};

const PROGRAM: &str =
    "levels L < H\n-- Raises a bit.\ndef main (s : T[L] bool) = bind x = s in eta[H] x\n";

fn sandbox() -> Sandbox {
    Sandbox::with("a.dcc", PROGRAM)
}

#[test]
fn takes_the_cheapest_route_and_saves_each_stage() {
    let sandbox = sandbox();
    let result = sandbox.sealc("convert a.dcc --to stlc --dump-dir dumps").succeeds();
    let stages =
        ["00-input.dcc", "01-dcc-to-dccpc.dccpc", "02-dccpc-to-seal.seal", "03-seal-to-stlc.stlc"];
    assert_eq!(sandbox.list("dumps"), stages);
    assert!(result.starts_with("calculus stlc\n") && result.contains("-- Raises a bit.\ndef main"));
    for stage in stages {
        assert_eq!(sandbox.sealc(&format!("convert dumps/{stage} --to stlc")).succeeds(), result);
    }
}

#[test]
fn a_plan_that_does_not_fit_is_refused_before_anything_runs() {
    let sandbox = sandbox();
    for (flags, cause) in [
        ("--passes dcc-to-dccpc,seal-to-stlc", "takes seal, but `dcc-to-dccpc` gives dccpc"),
        ("--passes polish", "unknown pass"),
        ("--to slam", "no route"),
        ("--to lisp", "unknown calculus"),
        ("--to seal --print-after polish", "unknown pass"),
    ] {
        sandbox
            .sealc(&format!("convert a.dcc {flags} --dump-dir dumps -o out"))
            .exits(2)
            .says(cause);
        assert_eq!(sandbox.list(""), ["a.dcc"]);
    }
}

#[test]
fn dumps_diffs_and_figures_go_to_standard_error() {
    let sandbox = sandbox();
    let plain = sandbox.sealc("convert a.dcc --to seal").succeeds();
    for (flag, expected) in [
        ("--print-after-all", "-- *** after dcc-to-dccpc ***\ncalculus dccpc\n"),
        ("--print-after dccpc-to-seal", &format!("-- *** after dccpc-to-seal ***\n{plain}")),
        ("--print-before dcc-to-dccpc", "-- *** before dcc-to-dccpc ***\ncalculus dcc\n"),
        ("--print-changed", "-calculus dccpc\n+calculus seal\n"),
        ("--print-after-all --dump-format arena", "@ 3:28"),
        ("--time-passes", "checking"),
        ("--stats", "combinators defined: 1"),
    ] {
        assert_eq!(
            sandbox.sealc(&format!("convert a.dcc --to seal {flag}")).says(expected).succeeds(),
            plain
        );
    }
}

#[test]
fn a_json_dump_lists_children_first_with_their_source_positions() {
    let sandbox = sandbox();
    sandbox.sealc("convert a.dcc --to stlc --dump-dir . --dump-format json").exits(0);
    let dump: serde_json::Value =
        serde_json::from_str(&sandbox.read("03-seal-to-stlc.json")).unwrap();
    assert_eq!((&dump["version"], &dump["calculus"]), (&1.into(), &"stlc".into()));
    let terms = dump["terms"].as_array().unwrap();
    assert!(terms.len() > 10);
    for (id, term) in (0..).zip(terms) {
        assert!(term["parts"].as_array().unwrap().iter().all(|part| part.as_u64().unwrap() < id));
        assert_eq!(term["line"], 3);
    }
}

#[test]
fn graphviz_accepts_the_graphs() {
    let Some(dot) = tool("dot") else { return };
    let sandbox =
        Sandbox::with("a.seal", "levels ⊥ < node' def graph' (ℓ₁ : [bool]_⊥) = [ℓ₁^⊥]_node'");
    let terms = sandbox
        .sealc("convert a.seal --to stlc --print-after-all --dump-format dot")
        .exits(0)
        .stderr;
    for (graph, label) in [(terms, "ℓ₁"), (sandbox.sealc("passes --dot").succeeds(), "erase")] {
        let drawn = sandbox.run(&dot, ["-Tsvg"], &graph).exits(0);
        assert!(drawn.stdout.contains(label) && drawn.stderr.is_empty(), "{drawn:?}");
    }
}

#[test]
fn many_files_keep_their_order_and_all_are_tried() {
    let sandbox = Sandbox::default();
    for index in 10..50 {
        sandbox.write(
            &format!("{index}.dcc"),
            if index % 3 == 0 { "def main = missing" } else { PROGRAM },
        );
    }
    let [parallel, serial] = ["4", "1"].map(|jobs| {
        sandbox
            .shell(&format!("\"$SEALC\" convert *.dcc --to seal --out-dir out -j {jobs}"))
            .exits(1)
    });
    assert_eq!((parallel.stderr.matches("error[").count(), sandbox.list("out").len()), (13, 27));
    assert_eq!(parallel.stderr, serial.stderr);
    assert_eq!(sandbox.read("out/10.seal"), sandbox.sealc("convert 10.dcc --to seal").succeeds());
}

#[test]
fn two_inputs_may_not_share_an_output() {
    let sandbox = sandbox();
    sandbox.write("a.dccpc", PROGRAM);
    sandbox
        .sealc("convert a.dcc a.dccpc --to seal --out-dir out")
        .exits(2)
        .says("would both be written");
    sandbox.sealc("convert a.dcc a.dccpc --to seal").exits(2).says("--out-dir");
    assert_eq!(sandbox.list(""), ["a.dcc", "a.dccpc"]);
}

#[test]
fn simplify_keeps_lets_and_copies_nothing() {
    let sandbox = Sandbox::with(
        "a.seal",
        "levels H observer H assume f : bool -> bool\ndef _unused = ()\ndef _once = f\n\
         def main (b : bool) = let y = [_once b]_H^H in ((\\x. (x, x)) y, (\\x. (x, x)) (f y))",
    );
    let expected = "def main (b : bool) : (bool * bool) * bool * bool =\n  let y = f b in ((y, y), (\\x : bool. (x, x)) (f y))\n";
    let result = sandbox.sealc("convert a.seal --passes simplify").succeeds();
    assert!(result.ends_with(expected) && !result.contains('_'), "{result}");
}

#[test]
fn eval_takes_a_name_a_term_or_standard_input() {
    let sandbox = Sandbox::with("a.seal", "levels H def s = [true]_H def main = s^H");
    sandbox.sealc("eval a.seal").exits(1);
    assert_eq!(sandbox.sealc("eval a.seal --ignore-levels").succeeds(), "true\n");
    assert_eq!(sandbox.sealc("eval a.seal s --observer H").succeeds(), "[true]_H\n");
    assert_eq!(
        sandbox.sealc("eval a.seal --observer H --unicode -e '\\x : unit. fst (s, x)'").succeeds(),
        "λx : unit. [true]_H\n"
    );
    sandbox.sealc("eval a.seal --observer H -e 's s'").exits(1).says("<term>:1:1");
    sandbox.sealc("eval a.seal --observer H other").exits(2).says("no definition called `other`");
    assert_eq!(
        sandbox.run(sealc(), ["eval", "-"], "calculus stlc def main = snd ((), false)").succeeds(),
        "false\n"
    );
}

#[test]
fn passes_explain_and_completions() {
    let sandbox = Sandbox::default();
    assert!(sandbox.sealc("passes").succeeds().contains("stlc-to-seal"));
    assert!(sandbox.sealc("explain").succeeds().contains("not-visible"));
    sandbox.sealc("explain nonsense").exits(2);
    for shell in ["bash", "zsh", "fish"] {
        assert!(sandbox.sealc(&format!("completions {shell}")).succeeds().contains("dump-format"));
    }
}

#[test]
fn help_states_the_real_limits() {
    let (help, limits) = (Sandbox::default().sealc("--help").succeeds(), sealc::Limits::default());
    for limit in [limits.file_size, limits.levels, limits.work, limits.search] {
        assert!(help.contains(&format!(" {limit}]")), "{limit}");
    }
}

#[test]
fn equal_polymorphic_types_keep_each_definitions_own_names() {
    let sandbox =
        Sandbox::with("a.stlc", "levels L, H def f (k : alpha[L]) = k def g (k : alpha[H]) = k");
    assert!(
        sandbox
            .sealc("convert a.stlc --to sysf")
            .succeeds()
            .ends_with("def g : forall H. H -> H = /\\H. \\k : H. k\n")
    );
}

#[test]
fn a_diff_pairs_declarations_whatever_their_names_and_comments() {
    let program =
        "def _ = true\n-- above\n\n-- def f\ndef _ = ()\n-- one\n\ndef f = fst (true, ())";
    let output = Sandbox::with("a.stlc", program)
        .sealc("convert a.stlc --passes normalize --print-changed")
        .exits(0);
    let expected = "@@\n -- one\n \n-def f : bool = fst (true, ())\n+def f : bool = true\n";
    assert_eq!(output.stderr, format!("-- *** changes by normalize ***\n{expected}"));
}
