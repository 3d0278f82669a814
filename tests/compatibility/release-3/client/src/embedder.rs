//! What a program that embeds sealc can do since release 3.

use std::path::{Path, PathBuf};

use sealc::equiv::{self, LeakOptions};
use sealc::ir::Code;
use sealc::options::*;
use sealc::{Compiler, Error, Module, Repair, Source, Spelling, Suggestions};

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../inputs").join(name)
}

fn input(name: &str) -> Source {
    Source::new(name, std::fs::read_to_string(path(name)).unwrap())
}

/// Reads an input that need only be simply typed.
fn read(name: &str) -> Module {
    Compiler::new().read(&input(name), &Default::default()).unwrap().module
}

fn code(error: Error) -> Code {
    error.diagnostics()[0].code
}

fn figure(format: FigureFormat) -> FigureOptions {
    let mut figure = FigureOptions::default();
    (figure.format, figure.width) = (format, "8.5cm".parse().ok());
    figure
}

#[test]
fn calculus_files_add_calculi_and_passes_in_any_order() {
    let files = ["routed.calculus", "deep.calculus"].map(input);
    let compiler = Compiler::new().with_rules(&files).unwrap().with_rules(&files).unwrap();
    let program = compiler.check(&input("spread.routed")).unwrap();
    let program = compiler.convert(program, "dcc").unwrap();
    assert_eq!(
        compiler.eval(&program, None, Spelling::Ascii).unwrap(),
        "((eta[H] true, (), eta[H] (eta[L] false)), false)\n"
    );
    assert_eq!(compiler.rules("deep", &Default::default()).unwrap(), files[1].text());

    let orphan = input("faulty/orphan.calculus");
    let error = Compiler::new().with_rules(std::slice::from_ref(&orphan)).unwrap_err();
    assert_eq!(error.calculus_file().map(Source::text), Some(orphan.text()));
    assert_eq!(code(error), Code::UnknownCalculus);
}

#[test]
fn a_verdict_does_not_depend_on_suggestions() {
    for suggestions in [Suggestions::Check, Suggestions::Skip] {
        let error = Compiler::new().with_suggestions(suggestions).check(&input("peek.seal"));
        let error = error.unwrap_err();
        assert!(error.calculus_file().is_none());
        assert_eq!(code(error), Code::NotVisible);
    }
}

#[test]
fn derivations_show_rules_and_failures() {
    let (compiler, program) = (Compiler::new(), read("flag.dcc"));
    let mut options = DeriveOptions::default();
    let full = compiler.derive(&program, Some("flip"), &options).unwrap();
    assert!(full.contains("Bind") && full.contains("Var") && !full.contains("P-Label"));
    options.detail = Detail::Brief;
    options.side_conditions = SideConditions::Derived;
    options.spelling = Spelling::Unicode;
    let brief = compiler.derive(&program, Some("flip"), &options).unwrap();
    assert!(brief.contains("η[H]") && !brief.contains("Var") && brief.contains("P-Label"));

    let failure = |name| compiler.derive_failure(&input(name), &Default::default(), None, &options);
    assert!(failure("peek.seal").unwrap().is_some_and(|tree| tree.contains("Unseal")));
    assert_eq!(failure("flag.dcc").unwrap(), None);
}

#[test]
fn steps_lead_to_the_value() {
    let steps = |options: &_| Compiler::new().steps(&read("flag.dcc"), None, options).unwrap();
    let mut options = StepOptions::default();
    let all = steps(&options);
    (options.order, options.skip) = (Order::CallByValue, vec!["flip".to_owned()]);
    let skipped = steps(&options);
    assert!(all.contains("bind") && !skipped.contains("bind"));
    for text in [all, skipped] {
        assert!(text.starts_with("flip (eta[H] true)\n") && text.ends_with("\neta[H] false\n"));
    }
}

#[test]
fn latex_is_a_document_or_a_fragment() {
    let (compiler, program) = (Compiler::new(), read("flag.dcc"));
    let answer = equiv::leaks(&compiler, &read("peek.seal"), None).unwrap();
    for format in [FigureFormat::Latex, FigureFormat::LatexFragment] {
        let figure = figure(format);
        let rules = compiler.rules("dcc", &figure).unwrap();
        for text in [rules, compiler.typeset(&program, &figure), equiv::typeset(&answer, &figure)] {
            assert!(text.contains(r"\math"), "{text}");
            let is_document = text.lines().any(|line| line == r"\begin{document}");
            assert_eq!(is_document, format == FigureFormat::Latex, "{text}");
        }
    }
    let plain = figure(FigureFormat::Text);
    assert_eq!(compiler.typeset(&program, &plain), sealc::print(&program, Spelling::Ascii));
    assert_eq!(equiv::typeset(&answer, &plain), answer.explain(Spelling::Ascii));
}

#[test]
fn text_is_formatted_with_its_comments() {
    let source = Source::new("a.txt", "levels  H\r\ndef main=eta[H]  true  -- a flag");
    let mut options = FormatOptions::default();
    (options.calculus, options.symbols) = (Some("dcc".to_owned()), Symbols::Unicode);
    let text = Compiler::new().format(&source, &options).unwrap();
    assert_eq!(text, "levels H\ndef main = η[H] true -- a flag\n");
}

#[test]
fn a_report_names_its_passes() {
    let mut options = ReportOptions::default();
    (options.passes, options.to) = (vec!["dcc-to-sdcc".to_owned()], Some("seal".to_owned()));
    let page = Compiler::new().report(&input("flag.dcc"), &options).unwrap();
    assert!(["<html", "dcc-to-sdcc", "dccpc-to-seal"].iter().all(|part| page.contains(part)));
}

#[test]
fn inference_adds_the_least_labels() {
    let compiler = Compiler::new();
    let inferred = compiler.infer(&input("plain.seal"), &Default::default()).unwrap();
    assert!(inferred.text.contains("(s : [bool]_H) : bool * [bool]_H ="));
    assert!(inferred.checked.is_ok());
    assert_eq!(inferred.changed, ["both"]);
    let error = compiler.infer(&input("declared.dcc"), &Default::default()).unwrap_err();
    assert_eq!(code(error), Code::NotProtected);
}

#[test]
fn repair_mends_only_what_does_not_leak() {
    let compiler = Compiler::new();
    let repair = |file, name| compiler.repair(&input(file), &Default::default(), name).unwrap();
    let Repair::Done(all) = repair("harmless.dcc", None) else { panic!("nothing leaks") };
    assert_eq!(all.changed, ["split", "fee"]);
    let text = all.text + "\ndef main = fee 3 (eta[H] 4)";
    let program = compiler.check(&Source::new("a.dcc", text)).unwrap();
    assert_eq!(compiler.eval(&program, None, Spelling::Ascii).unwrap(), "(3, eta[H] 7)\n");

    let one = repair("harmless.dcc", Some("split"));
    assert!(matches!(one, Repair::Done(it) if it.changed == ["split"] && !it.checked.is_ok()));
    assert!(matches!(repair("peek.seal", None), Repair::Leak(answer) if answer.word() == "leak"));
}

#[test]
fn a_leak_is_measured_beyond_its_policies() {
    let (compiler, program) = (Compiler::new(), read("login.dcc"));
    let ask = |name, release: &[&str], measure| {
        let mut options = LeakOptions::default();
        options.release.extend(release.iter().map(|&it| it.to_owned()));
        options.measure = measure;
        equiv::leaks_with(&compiler, &program, Some(name), &options).unwrap()
    };
    let released = ask("parity", &["digit"], false);
    assert_eq!((released.word(), released.measure), ("no-leak", None));

    let [two, five] = [ask("parity", &[], true), ask("digit", &["parity"], true)];
    let [two, five] = [two, five].map(|answer| answer.measure.unwrap());
    assert_eq!(five.exact().and_then(|count| count.to_u128()), Some(5));
    assert_eq!(five.at_most.as_ref(), Some(&five.at_least));
    assert_eq!((two.at_least.to_string(), two.at_least.bits()), ("2".to_owned(), 1.0));
    assert!(two.at_least < five.at_least && five.to_string().contains('5'));
}

#[test]
fn certificates_state_their_theorems() {
    let (compiler, source) = (Compiler::new(), read("flag.dcc"));
    assert!(compiler.certify(&source, None).unwrap().contains("Theorem main_noninterfering"));
    let target = compiler.convert(source.clone(), "stlc").unwrap();
    let proof = compiler.certify(&source, Some(&target)).unwrap();
    assert!(proof.contains("Theorem main_same_meaning"));
    let error = compiler.certify(&source, Some(&read("wrong.seal"))).unwrap_err();
    assert_eq!(code(error), Code::Mistranslated);

    let answer = equiv::leaks(&compiler, &read("peek.seal"), None).unwrap();
    assert!(compiler.certify_leak(&answer).unwrap().contains("Theorem peek_leaks"));
}

#[test]
fn expectations_hold_or_fail_at_their_lines() {
    let expectations = Compiler::new().test(&path("failing.dcc")).unwrap();
    let outcomes = Vec::from_iter(expectations.iter().map(|it| (it.position().line, it.holds())));
    assert_eq!(outcomes, [(3, true), (4, false)]);
    assert!(expectations[1].to_string().contains("prints eta[H] true"));
    assert!(Compiler::new().test(&path("flag.dcc")).is_err());
}
