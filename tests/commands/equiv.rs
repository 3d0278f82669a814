//! Tests `sealc equiv` and `convert --verify meaning`.

use sealc::calculi::{Seal, SealOp};
use sealc::ir::{Code, Term, TermId};
use sealc::pipeline::{Manager, Outcome, Pass, PassInfo, Rewriter, Translate, Verify};
use sealc::{Compiler, Limits, Source, Spelling};
use sealc_tests::{Sandbox, circuits, tool, well_typed_fixtures};

/// Asserts that the definitions `a` and `b` differ, checks and runs the witness, and returns it.
#[track_caller]
fn differs(name: &str, text: &str, flags: &str) -> String {
    witness(&Sandbox::with(name, text), &format!("equiv {name} a b {flags}"))
}

#[track_caller]
fn witness(sandbox: &Sandbox, question: &str) -> String {
    let answer = sandbox.sealc(&format!("{question} --json --witness w")).exits(1).json();
    assert_eq!(answer["verdict"], "different");
    sandbox.sealc("check w").succeeds();
    for run in [&answer["left"], &answer["right"]] {
        let result = sandbox.sealc(&format!("eval w {}", run["name"].as_str().unwrap())).succeeds();
        assert!(result.contains(&run["result"].to_string()), "{result} is not {run}");
    }
    assert_ne!(answer["left"]["result"], answer["right"]["result"]);
    sandbox.read("w")
}

#[track_caller]
fn assert_equivalent(name: &str, text: &str) {
    let answer = Sandbox::with(name, text).sealc(&format!("equiv {name} a b")).succeeds();
    assert!(answer.starts_with("equivalent\n"), "{answer}");
}

#[test]
fn shows_the_context() {
    let text = "levels H  observer H  def a (x : [bool]_H) = x  def b (x : [bool]_H) = [true]_H";
    assert_eq!(
        Sandbox::with("p.seal", text).sealc("equiv p.seal a b").exits(1).stdout,
        "different\nThe observer {H} tells `a` from `b`:\n\n    \
         def left : bool = (a [false]_H)^H\n    def right : bool = (b [false]_H)^H\n\n\
         `left` gives false, and `right` gives true.\n"
    );
}

#[test]
fn assumptions_become_definitions_and_taken_names_are_primed() {
    let text =
        "assume f : bool * bool -> bool  assume unused : unit + bool  def left = ()  def right = ()
        def a = f (true, false)  def b = f (false, true)";
    let witness = differs("p.seal", text, "");
    assert!(!witness.contains("assume") && witness.contains("def left' "), "{witness}");
}

#[test]
fn an_unknown_function_gives_equal_results_for_equal_functions() {
    let head = r"assume g : (bool -> bool) -> bool  assume f : bool -> bool  def a = g f";
    assert_equivalent("p.stlc", &format!(r"{head}  def b = g (\x. f (f (f x)))"));
    differs("p.stlc", &format!(r"{head}  def b = g (\x. f (f x))"), "");
}

#[test]
fn tells_kiersteads_terms_apart() {
    let word = ["bool"; 40].join(" * ");
    for (argument, read) in [("bool", "v"), ("bool -> bool", "v true"), (&word, "fst v")] {
        let text = format!(
            r"type V = {argument}  assume g : (V -> bool) -> bool  def read (v : V) = {read}
            def a = g (\x. g (\y. read x))  def b = g (\x. g (\y. read y))"
        );
        differs("p.seal", &text, "");
    }
}

#[test]
fn a_witness_in_stlc_has_keys_and_coercions_first() {
    let text = r"levels L < H  assume s : alpha[L] -> bool  assume k : alpha[H]
        def a = s  def b = \j : alpha[L]. true";
    let witness = differs("p.stlc", text, "");
    assert!(witness.find("alpha[H] -> alpha[L]").unwrap() < witness.find("def s").unwrap());
    assert_equivalent("p.stlc", &text.replace("assume k : alpha[H]", ""));
}

#[test]
fn a_forged_coercion_is_authority_and_a_key_inside_a_value_is_unknown() {
    let terms = r"def a = \j : alpha[H]. true  def b = \j : alpha[H]. false";
    let forged = "levels L < H  assume k : alpha[L]  assume up : alpha[L] -> alpha[H]";
    differs("p.stlc", &format!("{forged} {terms}"), "");
    let junk = Sandbox::with("p.stlc", format!("levels H  assume p : alpha[H] * unit  {terms}"));
    assert_eq!(junk.sealc("equiv p.stlc a b").exits(3).says("no sealing type").stdout, "unknown\n");
}

#[test]
fn a_context_of_dcc_answers_under_the_observers_labels() {
    let text = "levels A, B  observer A, B  type F = T[A] bool -> T[A] bool
        def a (f : F) = f (eta[A] true)  def b (f : F) = f (eta[A] false)";
    assert!(differs("p.dcc", text, "").contains("def left : T[A] (T[B] bool)"));
    assert_equivalent("p.dcc", &text.replace("-> T[A] bool", "-> T[B] bool"));
}

#[test]
fn a_context_of_dcc_opens_labels_in_any_order() {
    // No one place in the result of `f` is protected at both levels.
    for result in [
        "T[A] (bool * T[B] bool)",
        "T[B] (T[A] bool + unit)",
        "T[A] (bool -> unit + T[B] (bool * bool))",
    ] {
        let text = format!(
            "levels A, B  observer A, B  assume f : T[B] (unit + T[A] bool) -> {result}
            def a = f (eta[B] (inr (eta[A] true)))  def b = f (eta[B] (inr (eta[A] false)))"
        );
        differs("p.dcc", &text, "");
    }
}

#[test]
fn a_difference_that_dcc_cannot_show_has_a_witness_in_the_other_calculus() {
    let text = "levels l  observer l  type F = T[l] bool -> bool
        def a (f : F) = f (eta[l] true)  def b (f : F) = f (eta[l] false)";
    let sandbox = Sandbox::with("p.dcc", text);
    sandbox.sealc("convert p.dcc --to seal -o p.seal").succeeds();
    assert!(witness(&sandbox, "equiv p.dcc a b --with p.seal").starts_with("calculus seal"));
}

#[test]
fn compares_across_calculi() {
    let text = "levels L < H  observer H  assume s : [bool]_L
        def a (x : [bool]_H) = [if s^L then x^H else false]_H";
    let (right, wrong) = (Sandbox::with("p.seal", text), text.replace("false", "true"));
    right.write("wrong.seal", wrong);
    for route in ["--to seal", "--to dccpc", "--to stlc", "--to sysf", "--passes erase"] {
        right.sealc(&format!("convert p.seal {route} -o same")).succeeds();
        right.sealc(&format!("convert wrong.seal {route} -o other")).succeeds();
        right.sealc("equiv p.seal a a --with same").succeeds();
        right.sealc("equiv same a a --with p.seal").succeeds();
        if route.ends_with("sysf") || route.ends_with("erase") {
            right.sealc("equiv p.seal a a --with other --witness none").exits(1).says("no witness");
        } else {
            witness(&right, "equiv p.seal a a --with other");
            witness(&right, "equiv other a a --with p.seal");
        }
        right.sealc("equiv p.seal a a --with other --observer L").succeeds();
    }
}

#[test]
fn system_f_takes_the_assumptions_that_its_parameters_name() {
    let text = "levels H  observer H  assume s : [bool]_H  assume t : [bool]_H
        def a = s^H  def b = t^H  def c = if t^H then s^H else s^H";
    let sandbox = Sandbox::with("p.seal", text);
    sandbox.sealc("convert p.seal --to sysf -o p.sysf").succeeds();
    sandbox.sealc("equiv p.seal a b --with p.sysf").exits(1);
    sandbox.sealc("equiv p.seal a c --with p.sysf").succeeds();
    sandbox.sealc("equiv p.seal c a --with p.sysf").succeeds();
    sandbox.write("q.sysf", r"def b = /\H. \k : H. \other : H -> bool. other k");
    sandbox.sealc("equiv p.seal b b --with q.sysf").succeeds();
}

#[test]
fn an_erased_program_hides_nothing() {
    let sandbox = Sandbox::with("p.seal", "levels H  def a = [true]_H  def b = [false]_H");
    sandbox.sealc("convert p.seal --passes erase -o p.stlc").succeeds();
    sandbox.sealc("equiv p.stlc a a --with p.seal").succeeds();
    sandbox.sealc("equiv p.stlc a b --with p.seal").exits(1);
    sandbox.sealc("equiv p.seal a b --with p.stlc").succeeds();
}

#[test]
fn the_other_program_must_match() {
    let sandbox = Sandbox::with("p.seal", "levels L < H  assume s : bool  def a = [s]_H");
    for (other, cause) in [
        ("levels L < M  def a = eta[M] true", "only one declares `M`"),
        ("levels L, H  def a = eta[H] true", "`L < H` holds in only one"),
        ("levels L < H  def a = eta[H] true", "only one program assumes `s`"),
        ("levels L < H  assume s : bool  assume t : bool  def a = eta[H] s", "assumes `t`"),
        ("levels L < H  assume s : bool  def a = eta[L] true", "the types do not match"),
        ("levels L < H  assume t : bool  def a = eta[H] t", "assumes `t`"),
        ("levels L < H  assume s : unit  def a = eta[H] true", "the types do not match"),
        ("levels L < H  def b = eta[H] true", "q.dcc: the program has no definition called `a`"),
    ] {
        sandbox.write("q.dcc", other);
        sandbox.sealc("equiv p.seal a a --with q.dcc").exits(2).says(cause);
    }
    sandbox.write("q.dcc", "levels H, L, L < H  assume s : bool  def a = eta[H] s");
    sandbox.sealc("equiv p.seal a a --with q.dcc --observer H").succeeds();
}

#[test]
fn a_question_that_cannot_be_asked_is_a_wrong_call() {
    for (name, text, cause) in [
        ("p.seal", "levels H  def a = [true]_H^H  def b = true", "cannot unseal"),
        ("p.seal", "def a = ()  def b = true", "the types do not match"),
        ("p.seal", "def a = ()", "no definition called `b`"),
        ("p.slam", "levels L  def a = ()  def b = ()", "convert --to dcc"),
        ("p.sysf", "def a = ()  def b = ()", "no equivalence of its own"),
    ] {
        Sandbox::with(name, text).sealc(&format!("equiv {name} a b")).exits(2).says(cause);
    }
}

#[test]
fn the_limit_gives_unknown_and_no_witness() {
    let sandbox = Sandbox::with("p.seal", circuits::wrong_gate().program);
    let output =
        sandbox.sealc("equiv p.seal ripple lookahead --max-search 1000 --json --witness w");
    assert_eq!(output.exits(3).says("--max-search").json()["verdict"], "unknown");
    assert_eq!(sandbox.list("."), ["p.seal"]);
}

#[test]
fn a_huge_type_is_never_spelled_out() {
    let aliases: String = (0..60).map(|n| format!("type W{} = W{n} * W{n}\n", n + 1)).collect();
    let head = format!("type W0 = bool\n{aliases}assume w : W60  assume f : W60 -> bool");
    assert_equivalent("p.seal", &format!(r"{head}  def a = (w, f w)  def b = (\x. (x, f x)) w"));
    assert!(differs("p.seal", &format!("{head}  def a = f w  def b = true"), "").len() < 1 << 20);
    differs("p.seal", &format!("{head}  def a = w  def b = (snd w, fst w)"), "");
}

#[test]
fn a_large_value_is_compared_to_its_end() {
    let aliases: String = (0..12).map(|n| format!("type W{} = W{n} * W{n}\n", n + 1)).collect();
    // The first halves are equal, but only the solver can tell.
    let text = format!(
        "type W0 = bool\n{aliases}assume w : W12  assume f : bool -> bool
        def a = (f true, w, true)  def b = (f (f (f true)), w, true)"
    );
    assert_equivalent("p.seal", &text);
    differs("p.seal", &text.replacen("w, true", "w, false", 1), "");
}

#[test]
fn slam_is_compared_with_its_translation() {
    let text = "levels L < H  observer H  def a (x : bool@H) = if x then false else true";
    let sandbox = Sandbox::with("p.slam", text);
    sandbox.write("wrong.slam", text.replace("false", "true"));
    sandbox.sealc("convert p.slam --to dcc -o p.dcc").succeeds();
    sandbox.sealc("equiv p.slam a a --with p.dcc").succeeds();
    witness(&sandbox, "equiv p.dcc a a --with wrong.slam");
    witness(&sandbox, "equiv wrong.slam a a --with p.dcc");
    // The observer is that of the first program, whichever keys the second assumes.
    sandbox.sealc("convert p.slam --to stlc --observer L -o p.stlc").succeeds();
    witness(&sandbox, "equiv wrong.slam a a --with p.stlc");
}

#[test]
fn decides_circuits_of_64_bits() {
    for problem in circuits::all().into_iter().filter(|problem| problem.command == "equiv") {
        let sandbox = Sandbox::with("p.seal", &problem.program);
        let question = format!("equiv p.seal {}", problem.definitions.join(" "));
        match problem.verdict {
            "different" => _ = witness(&sandbox, &question),
            verdict => assert!(sandbox.sealc(&question).succeeds().starts_with(verdict)),
        }
    }
}

#[test]
fn z3_agrees_on_the_circuits() {
    let Some(z3) = tool("z3") else { return };
    // `adders_under_function` is left out, because z3 takes minutes on it.
    for problem in [circuits::adders(), circuits::wrong_gate(), circuits::rare_leak()] {
        let answer = Sandbox::default().run(&z3, ["-in", "-T:60"], &problem.smt).succeeds();
        assert_eq!(answer.trim(), problem.smt_verdict, "{}", problem.name);
    }
}

/// This faulty pass keeps every type, but swaps the branches of each `if` inside a seal.
struct Swap {
    is_sealed: bool,
}

impl Pass for Swap {
    type From = Seal;
    type To = Seal;

    const NAME: &str = "swap";
    const ABOUT: &str = "a broken pass";

    fn run(cx: &mut Rewriter<'_, Seal, Seal>) -> Outcome<()> {
        cx.program(&mut Swap { is_sealed: false })
    }
}

impl Translate<Seal, Seal> for Swap {
    fn term(&mut self, cx: &mut Rewriter<'_, Seal, Seal>, id: TermId) -> Outcome<TermId> {
        let was_sealed = self.is_sealed;
        self.is_sealed |= matches!(cx.input.term(id), Term::Unary(SealOp::Seal, ..));
        let copy = cx.copy(self, id)?;
        self.is_sealed = was_sealed;
        Ok(match cx.out[copy].term {
            Term::Case(test, [yes, no]) if was_sealed => cx.add(Term::Case(test, [no, yes])),
            _ => copy,
        })
    }
}

#[test]
fn verify_meaning_catches_swapped_branches_inside_a_seal() {
    let run = |verify, otherwise| {
        let text = format!(
            "levels H  def fine = true  def pick (x : bool) = [if x then fine else {otherwise}]_H"
        );
        let program = Compiler::new().check(&Source::new("p.seal", text)).unwrap();
        Manager::new(verify, Limits::default()).run(program, &[PassInfo::of::<Swap>()], &mut [])
    };
    let meaning = Verify::Meaning(sealc::equiv::keeps_meaning);
    assert!(run(Verify::Types, "false").is_ok() && run(meaning, "true").is_ok());
    let failure = run(meaning, "false").unwrap_err();
    assert!(failure.is_internal && failure.fault.diagnostic.code == Code::Internal);
    assert_eq!(failure.fault.diagnostic.message, "the meaning of `pick` has changed");
}

#[test]
fn verify_meaning_reports_what_it_cannot_decide() {
    let sandbox = Sandbox::with("p.seal", circuits::adders().program);
    sandbox.sealc("convert p.seal --to sysf --verify meaning").succeeds();
    let output = sandbox.sealc("convert p.seal --to stlc --verify meaning --max-search 2000");
    assert_eq!(output.exits(3).says("`ripple`").says("--max-search").stdout, "");
}

#[test]
fn verify_meaning_takes_each_definition_once() {
    // Unfolded, the last definition applies `f` 2⁴⁰ times.
    let step = |n| format!("def d{} (x : bool) = d{n} (d{n} x)\n", n + 1);
    let steps: String = (0..40).map(step).collect();
    let text = format!("levels H  assume f : bool -> bool  def d0 = f\n{steps}");
    let flags = "--to sysf --verify meaning --max-search 1000";
    Sandbox::with("p.dcc", text).sealc(&format!("convert p.dcc {flags}")).succeeds();
}

#[test]
fn every_pass_keeps_the_meaning_of_every_fixture() {
    let (compiler, mut verified, mut undecided) = (Compiler::new(), 0, Vec::new());
    let mut limits = Limits::default();
    limits.work = 1_000_000;
    let manager = Manager::new(Verify::Meaning(sealc::equiv::keeps_meaning), limits);
    for program in well_typed_fixtures() {
        for pass in compiler.registry().passes().filter(|it| it.target(program.dialect()).is_some())
        {
            match manager.run(program.clone(), &[*pass], &mut []) {
                Ok(_) => verified += 1,
                Err(failure) if failure.fault.diagnostic.code == Code::Untranslatable => {}
                Err(failure) if failure.fault.diagnostic.code == Code::Limit => {
                    let stage = if failure.output.is_some() { "verifying" } else { "running" };
                    undecided.push(format!("{stage} {} on {}", pass.name, program.dialect().name))
                }
                Err(failure) => {
                    let text = sealc::print(&program, Spelling::Ascii);
                    panic!("{}: {}\n{text}", pass.name, failure.fault.diagnostic)
                }
            }
        }
    }
    assert!(verified > 50);
    // One fixture has a normal form that is past the work limit, and two have a recursion.
    undecided.sort();
    assert_eq!(
        undecided,
        [
            "running normalize on dccfix",
            "running normalize on stlc",
            "verifying normalize on dccfix",
            "verifying simplify on dccfix",
            "verifying simplify on dccfix"
        ]
    );
}
