//! Tests that every conversion and every leak gets a certificate, and that Coq accepts it.

use std::collections::HashSet;

use sealc::ir::{Code, DeclKind};
use sealc::{Compiler, Module, ReadOptions, Source, equiv};
use sealc_tests::coq::assert_accepted;
use sealc_tests::{
    at_least, converted, fixture, fixtures, quick_or_full, surface, well_typed_fixtures,
};

use crate::{programs, text};

const CALCULI: [&str; 4] = ["dcc", "dccpc", "seal", "stlc"];

fn is_covered(module: &Module) -> bool {
    CALCULI.contains(&module.dialect().name)
}

#[track_caller]
fn certificate(source: &Module, target: Option<&Module>) -> String {
    Compiler::new().certify(source, target).unwrap_or_else(|error| {
        panic!("{error}\n{}\n{}", text(source), target.map(text).unwrap_or_default())
    })
}

/// Certifies the conversion of each of `programs` to every other calculus that it reaches.
fn along_every_route(programs: impl IntoIterator<Item = Module>) -> Vec<String> {
    let (mut certificates, mut routes) = (Vec::new(), HashSet::new());
    for source in programs {
        let from = source.dialect().name;
        for to in CALCULI.into_iter().filter(|&to| to != from) {
            let Some(target) = converted(&source, to) else { continue };
            certificates.push(certificate(&source, Some(&target)));
            routes.insert([from, to]);
        }
    }
    assert_eq!(routes.len(), 12);
    certificates
}

fn after(module: &Module, pass: &str) -> Module {
    Compiler::new().run_passes(module.clone(), &[pass]).unwrap()
}

#[test]
fn every_fixture_is_certified_along_every_route() {
    let (mut sources, mut alone) = (Vec::new(), Vec::new());
    for module in well_typed_fixtures().into_iter().filter(is_covered) {
        match Compiler::new().certify(&module, None) {
            Ok(certificate) => {
                alone.push(certificate);
                sources.push(module);
            }
            Err(error) => {
                assert!(error.to_string().contains("does not go down the order"), "{error}")
            }
        }
    }
    at_least(25, sources.len());
    assert_accepted(&[alone, along_every_route(sources)].concat());
}

/// Returns `count` random programs of each calculus, and as many that branch on a secret.
fn generated(count: u64) -> impl Iterator<Item = Module> {
    let of = move |calculus| {
        programs(calculus, count, |_| {}).chain(programs(
            calculus,
            count,
            sealc_testkit::follow_secrets,
        ))
    };
    CALCULI.into_iter().flat_map(of)
}

/// Every program must get a certificate. Coq is slow, so it sees only a sample of them.
#[test]
fn generated_programs_are_certified_along_every_route() {
    let with_numbers = CALCULI.into_iter().flat_map(|calculus| {
        let text = (0..quick_or_full(2, 10)).map(move |seed| surface::program(calculus, seed).text);
        text.map(|text| Compiler::new().check(&Source::new("generated", text)).unwrap())
    });
    let certificates = along_every_route(generated(quick_or_full(20, 120)).chain(with_numbers));
    assert_accepted(&sample(&certificates, quick_or_full(70, 300)));
}

/// Returns about `count` of `certificates`, evenly spread.
fn sample(certificates: &[String], count: usize) -> Vec<String> {
    at_least(count, certificates.len());
    // A step that three divides would meet only one of a program's three targets.
    let step = (certificates.len() / count..).find(|step| step % 3 != 0).unwrap();
    certificates.iter().step_by(step).cloned().collect()
}

#[test]
fn a_simplified_conversion_and_a_normal_form_are_certified_as_translations() {
    let mut certificates = Vec::new();
    for source in generated(quick_or_full(8, 60)) {
        let converted = CALCULI.into_iter().filter_map(|to| converted(&source, to));
        let targets =
            converted.map(|it| after(&it, "simplify")).chain([after(&source, "normalize")]);
        certificates.extend(targets.map(|target| certificate(&source, Some(&target))));
    }
    assert_accepted(&sample(&certificates, quick_or_full(30, 120)));
}

/// Two definitions of one type seldom mean the same, so this tests the search where it must fail.
#[test]
fn two_definitions_are_certified_as_equal_only_if_they_are() {
    let (mut certificates, mut different) = (Vec::new(), 0);
    for module in programs("seal", quick_or_full(150, 1500), |it| {
        (it.definitions, it.library, it.type_depth, it.size) = (8, 2, 1, 8);
    }) {
        let definitions = Vec::from_iter(module.definitions());
        let [.., (other, body), (last, _)] = definitions[..] else { continue };
        if module[other].ty != module[last].ty {
            continue;
        }
        let (mut target, mut all_seeing) = (module.clone(), module.clone());
        target.decls.last_mut().unwrap().kind = DeclKind::Def(body);
        all_seeing.observer = module.levels.iter().collect();
        let names = [other, last].map(|var| module.name(var));
        let answer = equiv::compare(&Compiler::new(), &all_seeing, names[0], names[1]).unwrap();
        match (Compiler::new().certify(&module, Some(&target)), answer.word()) {
            (Ok(certificate), "equivalent") => certificates.push(certificate),
            (Err(error), "different") if error.diagnostics()[0].code == Code::Mistranslated => {
                different += 1
            }
            (outcome, word) => panic!("{word}: {:?}\n{}", outcome.err(), text(&module)),
        }
    }
    at_least(5, different);
    assert_accepted(&sample(&certificates, 3));
}

/// Certifies the leak of each definition of `module` that has one.
fn leak_certificates(module: &Module) -> Vec<String> {
    let compiler = Compiler::new();
    let answers = module
        .definitions()
        .map(|(var, _)| equiv::leaks(&compiler, module, Some(module.name(var))));
    let leaks = answers.flatten().filter(|answer| answer.word() == "leak");
    let certify = |answer| {
        compiler.certify_leak(&answer).unwrap_or_else(|error| {
            panic!("{error}\n{}\n{}", text(module), answer.explain(sealc::Spelling::Ascii))
        })
    };
    leaks.map(certify).collect()
}

#[test]
fn every_leak_of_a_fixture_or_a_generated_program_is_certified() {
    let compiler = Compiler::new();
    let read = fixtures()
        .into_iter()
        .filter_map(|it| compiler.read(&fixture(&it), &ReadOptions::default()).ok());
    let simply_typed =
        read.filter(|it| it.type_errors.is_empty()).map(|it| it.module).filter(is_covered);
    let mut certificates =
        Vec::from_iter(simply_typed.flat_map(|module| leak_certificates(&module)));
    at_least(10, certificates.len());
    for calculus in ["dcc", "dccpc", "seal"] {
        let modules = programs(calculus, quick_or_full(100, 1000), |it| it.obeys_levels = false);
        let found = Vec::from_iter(modules.flat_map(|module| leak_certificates(&module)));
        certificates.extend(sample(&found, quick_or_full(8, 50)));
    }
    assert_accepted(&certificates);
}

#[test]
fn a_program_that_breaks_a_level_condition_is_not_certified() {
    let source = Source::new("a.seal", "levels H  def peek (s : [bool]_H) = s^H");
    let module = Compiler::new().read(&source, &ReadOptions::default()).unwrap().module;
    let error = Compiler::new().certify(&module, None).unwrap_err();
    assert_eq!(error.diagnostics()[0].code, Code::NotVisible);
}

#[test]
fn a_definition_that_does_not_leak_gets_no_certificate_of_a_leak() {
    let compiler = Compiler::new();
    let module =
        compiler.check(&Source::new("a.seal", "levels H  def id (s : [bool]_H) = s")).unwrap();
    let error =
        compiler.certify_leak(&equiv::leaks(&compiler, &module, None).unwrap()).unwrap_err();
    assert_eq!(error.diagnostics()[0].code, Code::Usage);
}
