//! The derivation of a definition fails just where the checker rejects it.

use sealc::ir::{Code, Inference, Span};
use sealc::testkit::Generator;
use sealc::{Checked, Limits, ReadOptions, Source, Spelling};
use sealc_derivation::{Derivation, Detail, ElaborationErrors, Mismatch, Wrapping};
use sealc_elaborate::Inspection;
use sealc_tests::{at_least, further, quick_or_full, surface};

use crate::text;

/// The places of the terms at which the derivation of `name` fails, if it has a term. Every figure of
/// it has a mark just if there are any.
fn failures(source: &Source, checked: &Checked, name: Option<&str>) -> Option<Vec<Span>> {
    let (Inspection { module, definition, mismatches, .. }, unmet) =
        sealc_driver::derivable(checked, name).ok()?;
    let mismatches =
        mismatches.into_iter().map(|(at, (needed, found))| (at, Mismatch { needed, found }));
    let flaws = ElaborationErrors { mismatches: mismatches.collect(), unmet };
    let derivation = Derivation::attempt(&module, definition, flaws, &Limits::default()).unwrap();
    let (mut later, mut places) = (vec![derivation.root()], Vec::new());
    while let Some(inference) = later.pop() {
        places.extend((!inference.applies()).then_some(module[inference.term()].span));
        later.extend(inference.premises());
    }
    for (detail, width) in [(Detail::Full, None), (Detail::Brief, "50".parse().ok())] {
        let outline = derivation.outline(detail).deriving_protection().unwrap();
        let tree = outline.text(Spelling::Ascii, width);
        let latex = outline.latex(Wrapping::Fragment, width);
        let marks = latex.lines().filter(|it| it.starts_with(' ') && it.contains(r"\sealcfail"));
        assert_eq!(tree.contains('✗'), !places.is_empty(), "{tree}\nof\n{}", source.text());
        assert_eq!(marks.count(), tree.matches('✗').count(), "{latex}\nof\n{}", source.text());
    }
    Some(places)
}

#[test]
fn a_side_condition_fails_where_the_error_is() {
    let (compiler, mut rejecting) = (further::compiler(), Vec::new());
    for dialect in compiler.registry().calculi() {
        let mut generator = Generator::new(dialect);
        generator.obeys_levels = false;
        for seed in 0..quick_or_full(10, 25) {
            let source = Source::new("p", text(&generator.program(seed)));
            let checked = compiler.read(&source, &ReadOptions::default()).unwrap();
            for (var, _) in checked.module.definitions() {
                let name = checked.module.name(var);
                let places = failures(&source, &checked, Some(name))
                    .unwrap_or_else(|| panic!("{name} has no term in\n{}", source.text()));
                let error = checked.flow_errors.iter().find(|(it, _)| *it == var);
                let agrees = match error.and_then(|(_, error)| error.span()) {
                    Some(at) => places.iter().any(|it| it.start <= at.start && at.end <= it.end),
                    None => places.is_empty(),
                };
                assert!(agrees, "{name} fails at {places:?} in\n{}", source.text());
                rejecting.extend(error.map(|_| dialect.name));
            }
        }
    }
    at_least(quick_or_full(40, 100), rejecting.len());
    for calculus in ["dcc", "dccpc", "seal", "sdcc", "lsec", "dccfix", "graded", "natural"] {
        assert!(rejecting.contains(&calculus), "no program of {calculus} was rejected");
    }
}

/// `program` with another term in place of one of the constants in its last definition.
fn mistyped(program: &str, random: &mut fastrand::Rng) -> Option<String> {
    let last = program.rfind("def ")?;
    let constants = ["true", "false", "()"].into_iter().flat_map(|it| program.match_indices(it));
    let (at, old) = random.choice(Vec::from_iter(constants.filter(|&(at, _)| at > last)))?;
    let new = random.choice(["()", "true", "7", "(true, ())", r"(\z : unit. z)", "(true ())"])?;
    Some([&program[..at], new, &program[at + old.len()..]].concat())
}

#[test]
fn a_mismatch_fails_where_the_error_is() {
    let (compiler, mut random) = (further::compiler(), fastrand::Rng::with_seed(1));
    let generated = compiler.registry().calculi().flat_map(|dialect| {
        (0..40).map(move |seed| ("p".to_owned(), text(&Generator::new(dialect).program(seed))))
    });
    let sugared = ["dcc", "seal", "slam"].into_iter().flat_map(|calculus| {
        (0..60).map(move |seed| (format!("p.{calculus}"), surface::program(calculus, seed).text))
    });
    let (mut mismatches, mut shown) = (0, 0);
    for (name, program) in generated.chain(sugared) {
        let Some(program) = mistyped(&program, &mut random) else { continue };
        let source = Source::new(&name, program);
        let checked = compiler.read(&source, &ReadOptions::default()).unwrap();
        let [error] = &checked.type_errors[..] else { continue };
        mismatches += usize::from(error.code == Code::TypeMismatch);
        let Some(places) = failures(&source, &checked, None) else { continue };
        // Under subtyping, a branch that is blamed as a whole may fail in a part of it.
        let at = error.span().unwrap();
        let is_inside = |it: &Span| at.start <= it.start && it.end <= at.end;
        let has_subtyping = checked.module.dialect().inference == Inference::Subtyping;
        let agrees = places.contains(&at) || (has_subtyping && places.iter().any(is_inside));
        assert!(agrees, "{places:?} in\n{}", source.text());
        shown += usize::from(error.code == Code::TypeMismatch);
    }
    at_least(200, mismatches);
    at_least(mismatches * 9 / 10, shown);
}
