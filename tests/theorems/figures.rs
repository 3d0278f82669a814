//! Tests that SDCC and λsec give the same verdicts as DCC, with witnesses in their own forms.

use sealc::equiv::{self, Verdict};
use sealc::pipeline::{Manager, Verify};
use sealc::{Compiler, Module, ReadOptions, Source};
use sealc_testkit::follow_secrets;
use sealc_tests::at_least;

use crate::{programs, text};

/// Prints `module` and elaborates the text, which need only be simply typed.
fn reread(module: &Module) -> Module {
    let checked =
        Compiler::new().read(&Source::new("p", text(module)), &ReadOptions::default()).unwrap();
    assert_eq!(checked.type_errors, []);
    checked.module
}

/// Compares the verdicts of `calculus` with DCC's, and returns how many were `equivalent`,
/// `different` and `unknown`.
fn compare_with_dcc(calculus: &str) -> [usize; 3] {
    let (compiler, mut counts) = (Compiler::new(), [0; 3]);
    let random = programs(calculus, 300, |it| (it.definitions, it.type_depth) = (8, 2));
    let suspect = programs(calculus, 150, |it| {
        (it.definitions, it.type_depth) = (8, 0);
        follow_secrets(it);
    });
    for module in random.chain(suspect) {
        let image = compiler.convert(module.clone(), "dcc").unwrap();
        let definitions: Vec<_> = module.definitions().map(|(var, _)| var).collect();
        for (place, &b) in definitions.iter().enumerate() {
            for &a in definitions[..place].iter().filter(|&&a| module[a].ty == module[b].ty) {
                let [ours, theirs] = [&module, &image].map(|it| {
                    equiv::compare(&compiler, it, module.name(a), module.name(b)).unwrap()
                });
                let count = match (&ours.verdict, &theirs.verdict) {
                    (Verdict::Alike, Verdict::Alike) => 0,
                    (Verdict::Apart(witness), Verdict::Apart(_))
                        if witness.calculus() == calculus =>
                    {
                        1
                    }
                    (Verdict::Unknown(_), Verdict::Apart(_)) => 2,
                    _ => panic!("{} and {}:\n{}", ours.word(), theirs.word(), text(&module)),
                };
                counts[count] += 1;
            }
        }
    }
    counts
}

#[test]
fn sdcc_has_the_equivalence_of_dcc() {
    let [equivalent, different, unknown] = compare_with_dcc("sdcc");
    at_least(100, equivalent);
    at_least(100, different);
    assert_eq!(unknown, 0);
}

#[test]
fn lsec_equates_what_dcc_does_and_shows_a_difference_in_its_own_forms() {
    let [equivalent, different, _] = compare_with_dcc("lsec");
    at_least(100, equivalent);
    at_least(100, different);
}

#[test]
fn a_program_of_sdcc_that_breaks_the_order_leaks_just_when_its_image_does() {
    let (compiler, mut leaks) = (Compiler::new(), 0);
    let unchecked = Manager::new(Verify::None, *compiler.limits());
    let suspect = programs("sdcc", 200, |it| {
        it.obeys_levels = false;
        follow_secrets(it);
    });
    for module in suspect {
        let module = reread(&module);
        let image = unchecked
            .run(module.clone(), &[compiler.registry().pass("sdcc-to-dcc").unwrap()], &mut [])
            .unwrap();
        for (var, _) in module.definitions() {
            let [ours, theirs] = [&module, &image]
                .map(|it| equiv::leaks(&compiler, it, Some(module.name(var))).unwrap());
            assert_eq!(
                ours.witness().is_some(),
                theirs.witness().is_some(),
                "{}\n{}",
                module.name(var),
                text(&module)
            );
            leaks += usize::from(ours.witness().is_some());
        }
    }
    at_least(10, leaks);
}

#[test]
fn a_trip_through_sdcc_or_dccfix_corresponds_to_where_it_started() {
    let (compiler, mut compared) = (Compiler::new(), 0);
    for module in programs("dcc", 60, |_| {}) {
        for calculus in ["sdcc", "dccfix"] {
            let image = compiler.convert(module.clone(), calculus).unwrap();
            for [a, b] in [[&module, &image], [&image, &module]] {
                let answer = equiv::compare_across(&compiler, (a, "d3"), (b, "d3")).unwrap();
                assert_eq!(answer.word(), "equivalent", "{}", text(&module));
                compared += 1;
            }
        }
    }
    at_least(240, compared);
}
