//! Tests the passes of `examples/calculi`.

use sealc::ir::Code;
use sealc::pipeline::{Manager, Verify};
use sealc::testkit::Generator;
use sealc_tests::{at_least, quick_or_full};

use super::{assert_has, example, image, load, program, run};

#[test]
fn each_pass_translates_generated_programs_and_keeps_their_meaning() {
    let count = quick_or_full(25, 500);
    for (file, pass) in [
        ("cg", "cg-to-dcc"),
        ("circle", "circle-to-stlc"),
        ("graded", "graded-to-dcc"),
        ("modal", "modal-to-stlc"),
        ("pdcc", "dcc-to-pdcc"),
        ("sdc", "seal-to-sdc"),
        ("sdc", "sdc-to-seal"),
    ] {
        let compiler = load(&[&example(file)]);
        let info = compiler.registry().pass(pass).unwrap();
        let manager = Manager::new(Verify::Meaning(sealc_equiv::keeps_meaning), *compiler.limits());
        let mut translated = 0;
        for seed in 0..count {
            let input = Generator::new(info.from).program(seed);
            match manager.run(input, &[info], &mut []) {
                Ok(_) => translated += 1,
                Err(stop) => {
                    let (cause, input) = (stop.fault.diagnostic, crate::text(&stop.input));
                    let may_refuse = pass.contains("seal") && cause.code == Code::Untranslatable;
                    assert!(may_refuse || cause.code == Code::Limit, "{pass}: {cause}\n{input}");
                }
            }
        }
        at_least(count as usize / 4, translated);
    }
}

#[test]
fn subsumption_becomes_a_coercion_that_is_defined_once() {
    let text = "levels L < A < H, L < B < H
        -- A taint may rise.
        def weaker (c : CG[A, A] bool) : CG[L, H] bool = c
        def again (c : CG[A, A] bool) = (\\d : CG[L, H] bool. d) c
        def joined (b : bool) (x : Labeled[A] u8) (y : Labeled[B] u8) = if b then x else y
        def raised (f : Labeled[H] bool -> Labeled[A] bool) : Labeled[B] bool -> Labeled[H] bool = f";
    let output = image(&load(&[&example("cg")]), "cg-to-dcc", text);
    assert_has(&output, "bind y = x in eta[H] y -- A taint may rise. def weaker");
    assert_has(&output, "T[A] u8");
    assert_eq!(output.matches("_coerce1 c").count(), 2, "{output}");
    assert_has(&output, "if b then _coerce2 x else _coerce3 y");
}

#[test]
fn a_substitution_shares_its_source() {
    let text = "levels L < H
        def both (f : unit -> T[H] bool) = bind x = f () in (eta[H] x, eta[H] (not x))";
    let output = image(&load(&[&example("sdc")]), "sdc-to-seal", text);
    assert_has(&output, "let y = f () in ([y^H]_H, [not y^H]_H)");
}

#[test]
fn a_partial_pass_refuses_what_its_target_rejects_even_unverified() {
    let compiler = load(&[&example("sdc")]);
    let text = "levels L < A < H, L < B < H
        def fine = ()
        def fork (s : T[H] bool) : T[A] (T[B] bool) = bind x = s in eta[A] (eta[B] x)";
    let pass = compiler.registry().pass("sdc-to-seal").unwrap();
    for verify in [Verify::None, Verify::Types] {
        let manager = Manager::new(verify, *compiler.limits());
        let stop = manager.run(program(&compiler, "sdc", text), &[pass], &mut []).unwrap_err();
        let cause = stop.fault.diagnostic;
        assert!(!stop.is_internal && cause.code == Code::Untranslatable, "{cause}");
        assert_has(&cause.message, "cannot translate `fork`, since seal rejects the result: ");
        assert_eq!(&text[cause.span().unwrap().range()], "bind x = s in eta[A] (eta[B] x)");
    }
}

#[test]
fn levels_that_the_target_cannot_take_are_refused() {
    let compiler = load(&[&example("sdc")]);
    let refusal = run(&compiler, "seal-to-sdc", "levels A, B  def main = [()]_A").unwrap_err();
    assert_eq!(refusal.code, Code::Untranslatable);
    assert_has(&refusal.message, "needs a least level");
}

#[test]
fn an_observer_of_one_level_keeps_its_list() {
    let text = "levels L < A < H, L < B < H  observer A, B  def main = ()";
    assert_has(&image(&load(&[&example("sdc")]), "sdc-to-seal", text), "observer A, B");
}

#[test]
fn a_pass_may_give_a_calculus_its_meaning() {
    let stated = "mean  next e  =>  e\nmean  prev e  =>  e\n";
    let rules = example("circle").replace(stated, "mean by circle-to-stlc\n");
    let compiler = load(&[&rules.replace("Next t  means  t", "Next t")]);
    let text = "def a (c : Next bool) = c
        def b (c : Next bool) = next (not (not (prev c)))";
    let module = program(&compiler, "circle", text);
    assert_eq!(sealc_ir::Rules(module.dialect()).translation().unwrap().0, "circle-to-stlc");
    let answer = sealc::equiv::compare(&compiler, &module, "a", "b").unwrap();
    assert!(matches!(answer.verdict, sealc::equiv::Verdict::Alike), "{answer:?}");
}
