//! Tests programs, values, conversions and evidence in LaTeX.

use sealc::options::{FigureFormat, FigureOptions, FormatOptions};
use sealc::{Compiler, Source, equiv};
use sealc_tests::{Sandbox, at_least, fixture, fixtures, root};

use crate::derive::{AWKWARD, compiles};

fn auction() -> Sandbox {
    Sandbox::with("a.dcc", std::fs::read(root().join("fixtures/surface/auction.dcc")).unwrap())
}

/// Compiles `fragments` in columns of 8cm. Without `graphicx` nothing shrinks, so each line must
/// fit as it is broken.
fn fit_a_column(sandbox: &Sandbox, fragments: &str) {
    let preamble = r"\documentclass[twocolumn]{article}\textwidth=\dimexpr16cm+\columnsep\relax";
    let strict = r"\newcommand\sealcfill{\hfil}";
    sandbox.write(
        "all.tex",
        format!(r"{preamble}{strict}\begin{{document}}{fragments}\end{{document}}"),
    );
    compiles(sandbox, "all");
}

#[test]
fn every_fixture_fits_a_column() {
    let (compiler, mut options) = (Compiler::new(), FormatOptions::default());
    options.figure.format = FigureFormat::LatexFragment;
    options.figure.width = "8cm".parse().ok();
    let mut fragments = Vec::new();
    for source in fixtures().iter().map(|path| fixture(path)) {
        fragments.extend(compiler.format(&source, &options));
        let converted = compiler.check(&source).and_then(|it| compiler.convert(it, "seal"));
        fragments.extend(converted.map(|it| compiler.typeset(&it, &options.figure)));
    }
    at_least(80, fragments.len());
    fit_a_column(&Sandbox::default(), &fragments.concat());
}

#[test]
fn each_command_prints_its_result_in_the_style_of_a_derivation() {
    let sandbox = auction();
    let eta = r"{\eta }_{\mathit{Alice}\sqcup \mathit{Bob}}";
    let (seal, arrow) = (r"]_{\mathit{Alice}}", r"\sealcstep{dcc-to-dccpc, dccpc-to-seal}");
    for (call, has) in [
        ("derive a.dcc vickrey", [true, false, false]),
        ("check a.dcc", [true, false, false]),
        ("fmt a.dcc", [true, false, false]),
        ("eval a.dcc", [true, false, false]),
        ("convert a.dcc --to seal", [false, true, false]),
        ("convert a.dcc --to seal --with-input", [true, true, true]),
    ] {
        let latex = sandbox.sealc(&format!("{call} --latex")).succeeds();
        assert_eq!([eta, seal, arrow].map(|part| latex.contains(part)), has, "{call}\n{latex}");
        assert_eq!(sandbox.sealc(&format!("{call} --format latex")).succeeds(), latex);
        sandbox.write("whole.tex", latex);
        compiles(&sandbox, "whole");
    }
    let checked = sandbox.sealc("check a.dcc --latex").succeeds();
    assert_eq!(sandbox.sealc("convert a.dcc --to dcc --latex").succeeds(), checked);
    assert_ne!(sandbox.sealc("check a.dcc --latex --core").succeeds(), checked);
}

#[test]
fn latex_never_replaces_a_program() {
    let sandbox = auction();
    let before = sandbox.read("a.dcc");
    sandbox.sealc("fmt a.dcc --latex").succeeds();
    for call in ["fmt a.dcc", "check a.dcc", "convert a.dcc --to dcc"] {
        sandbox.sealc(&format!("{call} --latex -o a.dcc")).exits(2).says("would overwrite");
        sandbox.sealc(&format!("{call} --width 60")).exits(2).says("only to `--latex`");
        sandbox.sealc(&format!("{call} a.dcc --latex")).exits(2);
    }
    sandbox.sealc("convert a.dcc --to seal --latex --out-dir .").succeeds();
    assert_eq!(sandbox.list(""), ["a.dcc", "a.tex"]);
    assert_eq!(sandbox.read("a.dcc"), before);
    for call in ["fmt a.dcc --check --latex", "check a.dcc --json --fragment"] {
        sandbox.sealc(call).exits(2).says("cannot be used with");
    }
    sandbox.sealc("convert a.dcc --to seal --with-input").exits(2);
}

#[test]
fn names_and_comments_stay_text() {
    let comment = r"\bye 100% $x_1 ^^5c #1 } ~ & `\bye` `--flag }` café 秘密 “a” `";
    let long = format!("{} {}", "word ".repeat(3000), "x".repeat(300));
    let program = format!(
        "-- {comment}\n-- {long}\n--> check => accepted\n{AWKWARD}def main =\n-- own\n() -- {comment}\n"
    );
    let sandbox = Sandbox::with("a.seal", program);
    let latex = sandbox.sealc("fmt a.seal --fragment --width 8cm").succeeds();
    assert!(latex.is_ascii() && !latex.contains(r"\bye") && !latex.contains("accepted"));
    assert!(latex.contains(r"caf\'{e}") && latex.contains(r"\sealcchar{79D8}"));
    assert!(latex.contains(r"\sealcremark{2}{{}own}"), "a comment is indented like its code");
    assert!(latex.lines().all(|line| line.len() < 2000));
    fit_a_column(&sandbox, &latex);
}

#[test]
fn deep_rejected_and_empty_programs_are_typeset() {
    let mut options = FormatOptions::default();
    options.figure.format = FigureFormat::Latex;
    let deep = format!("def main = {}x{}", "f ([".repeat(2000), "]_H)".repeat(2000));
    let calls = format!("def main = {}x{}", "f (".repeat(2000), ")".repeat(2000));
    for text in [&*format!("{deep}\n{calls}"), ""] {
        let latex = Compiler::new().format(&Source::new("a.seal", text), &options).unwrap();
        compiles(&Sandbox::with("a.tex", latex), "a");
    }
}

const LEAKY: &str = "levels L < H
type Account = {balance : T[H] u32, overdrawn : T[L] bool, branch : u16, opened_in : u16}
def is_empty (s : T[H] u32) = bind x = s in x == 0
def open_account (s : T[H] u32) : Account = bind x = s in
  {balance = eta[H] x, overdrawn = eta[L] (x < 100), branch = 12345, opened_in = 1999}
def yes = eta[L] true
def no = eta[L] false";

#[test]
fn evidence_has_the_words_and_the_exit_code_of_its_text() {
    let (sandbox, mut fragments) = (Sandbox::with("a.dcc", LEAKY), String::new());
    sandbox.write("b.seal", "levels L < H  def no = [false]_L");
    let (eta, seal) = (r"{\eta }_{\mathit{", r"]_{\mathit{L}}");
    for (call, code, part) in [
        ("leaks a.dcc open_account --release is_empty --measure", 1, eta),
        ("leaks a.dcc --all", 1, eta),
        ("leaks a.dcc yes", 0, r"\emptyset"),
        ("leaks a.dcc is_empty --max-search 0", 3, "unknown"),
        ("equiv a.dcc yes no --observer L --skip-rejected", 1, r"\{\mathit{L}\}"),
        ("equiv a.dcc yes no --syntactic --skip-rejected --with b.seal", 1, seal),
    ] {
        let text = sandbox.sealc(call).exits(code).stdout;
        let latex = sandbox.sealc(&format!("{call} --fragment --width 8cm")).exits(code).stdout;
        assert!(latex.is_ascii() && latex.contains(part), "{call}\n{latex}");
        let prose = text.lines().filter(|line| !line.starts_with(' '));
        let words = prose.flat_map(|line| line.split([' ', ',', '.']));
        for word in words.filter(|word| word.chars().all(|c| c.is_ascii_alphanumeric())) {
            assert!(latex.contains(word), "{call} lacks {word}:\n{latex}");
        }
        fragments += &latex;
    }
    fit_a_column(&sandbox, &fragments);

    let latex = sandbox.sealc("leaks a.dcc is_empty --latex --witness w.dcc").exits(1).stdout;
    assert!(sandbox.read("w.dcc").contains("eta[H]"));
    sandbox.sealc("leaks a.dcc --latex --json").exits(2);
    let (compiler, mut options) = (Compiler::new(), FigureOptions::default());
    options.format = FigureFormat::Latex;
    let program = compiler.read(&Source::new("a.dcc", LEAKY), &Default::default()).unwrap().module;
    let answer = equiv::leaks(&compiler, &program, Some("is_empty")).unwrap();
    assert_eq!(equiv::typeset(&answer, &options), latex);
}
