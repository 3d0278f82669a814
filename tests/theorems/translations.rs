//! Tests round trips through the passes.

use sealc::testkit::{Keys, canonical};
use sealc::{Compiler, Limits, Module, Source, Spelling};
use sealc_equiv::compare_normal_forms;
use sealc_tests::at_least;

use crate::{programs, text};

const PROGRAMS: u64 = 300;

#[track_caller]
fn assert_same(found: &Module, expected: &Module) {
    let (found, expected) = (text(found), text(expected));
    let difference = found.lines().zip(expected.lines()).find(|(a, b)| a != b);
    assert!(found == expected, "{difference:#?}\n{expected}");
}

#[track_caller]
fn after(module: &Module, passes: &[&str]) -> Module {
    Compiler::new()
        .run_passes(module.clone(), passes)
        .unwrap_or_else(|error| panic!("{error}\n{}", text(module)))
}

#[test]
fn seal_to_stlc_and_back_is_the_identity() {
    for module in programs("seal", PROGRAMS, |_| {}) {
        assert_same(&after(&module, &["seal-to-stlc", "stlc-to-seal"]), &module);
    }
}

#[test]
fn stlc_to_seal_and_back_is_key_equal_on_normal_forms() {
    let normal_forms = |module: &Module| {
        let module = after(module, &["normalize"]);
        Vec::from_iter(
            module.definitions().map(|(_, body)| canonical(&module, body, Keys::Identified)),
        )
    };
    for module in programs("stlc", PROGRAMS, |_| {}) {
        let normal = after(&module, &["normalize"]);
        for start in [&module, &normal] {
            let back = after(start, &["stlc-to-seal", "seal-to-stlc"]);
            assert_eq!(normal_forms(&back), normal_forms(start), "{}", text(start));
        }
    }
}

#[test]
fn the_decision_of_key_equality_agrees_with_canonical_texts() {
    let mut counts = [0; 2];
    for module in programs("stlc", PROGRAMS, |it| (it.definitions, it.type_depth) = (12, 2)) {
        let back = after(&module, &["stlc-to-seal", "seal-to-stlc"]);
        let forms = |module: &Module| {
            let normal = after(module, &["normalize"]);
            let form = |(var, body)| {
                (canonical(&normal, body, Keys::Identified), normal.name(var).to_owned())
            };
            let vars = module.definitions().map(|(var, _)| var);
            Vec::from_iter(vars.zip(normal.definitions().map(form)))
        };
        for (a, (ours, name)) in forms(&module) {
            for (b, (theirs, other)) in forms(&back) {
                let both = [(&module, a), (&back, b)];
                match compare_normal_forms(both, Spelling::Ascii, &Limits::default()) {
                    Ok(found) => {
                        assert_eq!(found.are_key_equal, ours == theirs, "{}", text(&module));
                        counts[usize::from(found.are_key_equal)] += 1;
                    }
                    Err(error) => assert!(name != other && error.message.contains("not match")),
                }
            }
        }
    }
    counts.into_iter().for_each(|count| at_least(300, count));
}

#[test]
fn every_dcc_program_comes_back() {
    let compiler = Compiler::new();
    let from_slam =
        programs("slam", PROGRAMS / 10, |_| {}).map(|module| after(&module, &["slam-to-dcc"]));
    for module in programs("dcc", PROGRAMS, |_| {}).chain(from_slam) {
        for calculus in ["dccpc", "seal", "stlc"] {
            let there = compiler.convert(module.clone(), calculus).unwrap();
            let reread = compiler.check(&Source::new("there", text(&there))).unwrap();
            let back = compiler
                .convert(reread, "dcc")
                .unwrap_or_else(|error| panic!("{error}\n{}", text(&there)));
            if calculus == "dccpc" {
                assert_same(&back, &module);
            }
        }
    }
}

/// System F is left out, because equal types there share the quantifier names of the first.
#[test]
fn printing_is_a_fixed_point() {
    for calculus in ["dcc", "dccpc", "seal", "stlc", "slam"] {
        for module in programs(calculus, PROGRAMS / 3, |_| {}) {
            assert_same(
                &Compiler::new().check(&Source::new("printed", text(&module))).unwrap(),
                &module,
            );
        }
    }
}

#[test]
fn simplify_never_grows_a_program_and_leaves_nothing_to_do() {
    let converted = programs("dcc", PROGRAMS / 3, |_| {})
        .map(|module| after(&module, &["dcc-to-dccpc", "dccpc-to-seal"]));
    let others = ["dccpc", "sysf", "slam"]
        .into_iter()
        .flat_map(|calculus| programs(calculus, PROGRAMS / 3, |_| {}));
    let mut saved = 0;
    for module in converted.chain(others) {
        let simpler = after(&module, &["simplify"]);
        saved += module
            .size()
            .checked_sub(simpler.size())
            .unwrap_or_else(|| panic!("it grew:\n{}", text(&module)));
        assert_same(&after(&simpler, &["simplify"]), &simpler);
    }
    assert!(saved > 10 * PROGRAMS);
}

#[test]
fn a_conversion_puts_each_level_in_its_place() {
    let (compiler, mut count) = (Compiler::new(), 0);
    for (from, targets) in
        [("seal", &["seal", "dccpc", "stlc", "sysf"][..]), ("dcc", &["stlc"]), ("slam", &["dcc"])]
    {
        for module in programs(from, 40, |_| {}) {
            for to in targets {
                let image = compiler.convert(module.clone(), to).unwrap();
                let [ours, theirs] =
                    if from == "slam" { [&image, &module] } else { [&module, &image] };
                for name in module.definitions().map(|(var, _)| module.name(var)) {
                    let answer =
                        sealc::equiv::compare_across(&compiler, (ours, name), (theirs, name))
                            .unwrap();
                    assert_eq!(
                        (answer.word(), answer.note),
                        ("equivalent", None),
                        "{name} to {to} in\n{}",
                        text(&module)
                    );
                    count += 1;
                }
            }
        }
    }
    assert!(count >= 500, "only {count} cases");
}
