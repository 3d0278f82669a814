//! Tests `equiv` and `leaks` on generated programs of calculi that are loaded from files.

use std::collections::HashMap;

use sealc::testkit::Generator;
use sealc::{Compiler, Limits, Module, Source, equiv};
use sealc_equiv::{Refutation, test_claim};
use sealc_tests::{at_least, quick_or_full, root};

use crate::text;

/// Returns the file of the built-in, example or test calculus `name`.
fn rules(name: &str) -> String {
    let folders = ["crates/calculi/rules", "examples/calculi", "tests/commands/calculi"];
    let read =
        |folder| std::fs::read_to_string(root().join(format!("{folder}/{name}.calculus"))).ok();
    folders.into_iter().find_map(read).unwrap()
}

/// Returns a compiler with `mine`, a copy of the calculus `name` that has no passes and has `old`
/// replaced by `new`.
fn load(name: &str, (old, new): (&str, &str)) -> Compiler {
    let text = rules(name).replace(&format!("calculus {name}\n"), "calculus mine\n");
    assert!(text.contains(old), "{name} has no {old:?}");
    let text = text.split("\npass ").next().unwrap().replacen(old, new, 1);
    Compiler::new().with_rules(&[Source::new("mine.calculus", text)]).unwrap()
}

fn generator(compiler: &Compiler, calculus: &str) -> Generator {
    let mut generator = Generator::new(compiler.registry().calculus(calculus).unwrap());
    (generator.definitions, generator.size) = (10, 8);
    generator
}

/// Returns the verdict of `leaks` on each definition. If `compares`, it also has the verdict of
/// `equiv` on each definition and the previous one of its type.
fn verdicts(compiler: &Compiler, module: &Module, compares: bool) -> Vec<(String, &'static str)> {
    let (mut verdicts, mut last) = (Vec::new(), HashMap::new());
    for (var, _) in module.definitions() {
        let name = module.name(var);
        let answer = equiv::leaks(compiler, module, Some(name)).unwrap();
        verdicts.push((format!("leaks {name}"), answer.word()));
        if let Some(earlier) = last.insert(module[var].ty, name).filter(|_| compares) {
            let answer = equiv::compare(compiler, module, earlier, name).unwrap();
            verdicts.push((format!("equiv {earlier} {name}"), answer.word()));
        }
    }
    verdicts
}

#[test]
fn a_copy_of_a_built_in_answers_as_the_original() {
    for name in ["seal", "dcc", "dccpc", "sdcc", "lsec", "stlc", "slam"] {
        let (compiler, mut cases) = (load(name, ("", "")), 0);
        let mut generator = generator(&compiler, name);
        for seed in 0..quick_or_full(8, 300) {
            generator.obeys_levels = seed % 2 == 0 || name == "slam";
            let program = text(&generator.program(seed));
            let copy = program.replacen(&format!("calculus {name}"), "calculus mine", 1);
            let [original, copy] = [&program, &copy].map(|text| {
                let read = compiler.read(&Source::new("p", text), &Default::default()).unwrap();
                verdicts(&compiler, &read.module, generator.obeys_levels && name != "slam")
            });
            assert_eq!(original, copy, "{program}");
            cases += original.len();
        }
        at_least(60, cases);
    }
}

#[test]
fn the_solver_clears_each_well_typed_definition_of_a_sound_calculus() {
    for name in ["sdc", "cg", "graded", "comonad", "option"] {
        let (compiler, mut cases) = (load(name, ("", "")), 0);
        for seed in 0..quick_or_full(20, 300) {
            let module = generator(&compiler, "mine").program(seed);
            for (question, verdict) in verdicts(&compiler, &module, false) {
                assert_eq!(verdict, "no-leak", "{question} in\n{}", text(&module));
                cases += 1;
            }
        }
        at_least(150, cases);
    }
}

#[test]
fn a_false_claim_is_refuted() {
    for (name, fault, definition) in [
        ("sdc", ("    m <= k", ""), "def f (s : T[H] bool) = bind x = s in x"),
        ("lsec", ("l <= m", "m <= l"), "def f (s : S[H] (bool * bool)) = up[L] s"),
        ("sums", ("", ""), "def f (s : T[H] (unit + T[H] bool)) = bind x = s in x"),
        ("cg", ("Labeled[+l]", "Labeled[-l]"), "def f (s : Labeled[H] bool) : Labeled[L] bool = s"),
        // No input of this calculus can read a label into `bool`, so this has no witness.
        (
            "cg",
            ("Labeled[+l]", "Labeled[-l]"),
            "def f (g : Labeled[L] bool -> bool) (s : Labeled[H] bool) = g s",
        ),
    ] {
        let source = Source::new("p.mine", format!("levels L < H  {definition}"));
        let module = load(name, fault).check(&source).unwrap();
        let refutation = test_claim(&module, &Limits::default());
        let why = match (refutation, definition.contains("g s")) {
            (Err(Refutation::Witnessed(why)), false) | (Err(Refutation::ByMeaning(why)), true) => {
                why
            }
            (other, _) => panic!("{name}: {other:?}"),
        };
        assert!(why.contains("`f`"), "{name}: {why}");
    }
}
