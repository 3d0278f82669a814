//! Tests that a program with abbreviations has the right value, and keeps them through every pass.

use rayon::prelude::*;
use sealc::testkit::Laws;
use sealc::{Compiler, Module, Source};
use sealc_surface::without_sugar;
use sealc_tests::surface::{Program, program};
use sealc_tests::{at_least, converted};

use super::{bare, checked, result};
use crate::text;

fn programs(count: u64) -> impl ParallelIterator<Item = (Program, Module)> {
    let calculi = Vec::from_iter(Compiler::new().registry().calculi().map(|it| it.name));
    (0..count).into_par_iter().map(move |seed| {
        let program = program(calculi[seed as usize % calculi.len()], seed);
        let module = checked(&program.text);
        (program, module)
    })
}

/// Counts the occurrences in `text` of each word and symbol that only an abbreviation uses.
fn abbreviations(text: &str) -> Vec<(&'static str, usize)> {
    let forms = [
        "==", "&&", "||", "<=", "%", " / ", " - ", "resize", "not ", "Wrap ", "Amber", "Both",
        "across =", ".item", "only =",
    ];
    let text = Vec::from_iter(text.split_whitespace()).join(" ");
    forms.map(|form| (form, text.matches(form).count())).into()
}

#[test]
fn a_generated_program_gives_its_expected_value() {
    let compared =
        programs(450).filter(|(it, _)| !it.ty.text().contains('+')).map(|(program, module)| {
            let found = result(&module, "main");
            let found = ["eta[H]", "ret[H]", "lift", "]_H", "["]
                .iter()
                .fold(found, |text, label| text.replace(label, ""));
            assert_eq!(found, bare(&program.ty.show(&program.value)), "{}", program.text);
        });
    at_least(350, compared.count());
}

#[test]
fn a_program_with_abbreviations_obeys_the_laws() {
    let compiler = Compiler::new();
    programs(90).for_each(|(program, module)| {
        let laws = Laws::new(compiler.registry(), module.dialect().name);
        laws.check_program(&module).unwrap_or_else(|why| panic!("{why}\n{}", program.text));
    });
}

#[test]
fn a_conversion_keeps_every_abbreviation() {
    let compiler = Compiler::new();
    // SLam is left out: `slam-to-dcc` labels every part of a value, so no abbreviation fits.
    let kept = programs(180).filter(|(_, module)| module.dialect().name != "slam").map(
        |(program, module)| {
            let images = compiler.registry().calculi().filter_map(|it| converted(&module, it.name));
            let check = |image: Module| {
                let printed = text(&image);
                assert_eq!(
                    abbreviations(&printed),
                    abbreviations(&program.text),
                    "{}\n{printed}",
                    program.text
                );
                let again = compiler.check(&Source::new("", &printed)).expect(&printed);
                // Two types of one shape share a combinator, which uses the names of the first. The
                // text may therefore gain a constructor.
                let mut counts =
                    abbreviations(&text(&again)).into_iter().zip(abbreviations(&printed));
                assert!(counts.all(|(after, before)| after >= before), "{printed}");
            };
            images.map(check).count()
        },
    );
    at_least(800, kept.sum());
}

#[test]
fn an_arm_that_is_never_taken_reads_back_once_a_pass_has_changed_its_type() {
    let module = checked(
        "calculus slam levels L type Box a = Box of a def f (x : Box u2) = case x of _ => true | y => false",
    );
    let image = text(&converted(&module, "stlc").unwrap());
    assert!(image.contains("type Box a = "), "{image}");
    checked(&image);
}

#[test]
fn the_core_of_a_program_has_no_abbreviation() {
    programs(90).for_each(|(_, module)| {
        let core = text(&without_sugar(module));
        let abbreviates = text(&without_sugar(checked(&core))) != text(&checked(&core));
        assert!(!abbreviates && !core.contains(['{', '%']), "{core}");
    });
}
