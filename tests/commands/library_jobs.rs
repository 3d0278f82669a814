//! Tests that the library derives, steps, prints rules, formats and reports as the command does.

use sealc::ir::Code;
use sealc::options::{
    DeriveOptions, Detail, FigureFormat, FigureOptions, FormatOptions, Order, ReportOptions,
    SideConditions, StepOptions, Symbols,
};
use sealc::{Compiler, Error, Limits, Module, ReadOptions, Source, Spelling};
use sealc_tests::Sandbox;

const ACCEPTED: &str = r"levels H
def flip (b : bool) = if b then false else true
def unused [a] (x : a) = x
def main = bind x = eta[H] (flip true) in eta[H] ((\y : bool. y) x)
";
const REJECTED: &str = "levels H
def leak (s : [bool]_H) = s^H
def clash = if () then true else false
def lost = nowhere
def fine = ()
";

fn accepted() -> (Sandbox, Module) {
    let program = Compiler::new().check(&Source::new("a.dcc", ACCEPTED)).unwrap();
    (Sandbox::with("a.dcc", ACCEPTED), program)
}

#[track_caller]
fn code<T: std::fmt::Debug>(result: Result<T, Error>) -> Code {
    result.unwrap_err().diagnostics()[0].code
}

#[test]
fn derives_as_the_command_does() {
    let (sandbox, program) = accepted();
    let compare = |flags: &str, name, options: &DeriveOptions| {
        let text = Compiler::new().derive(&program, name, options).unwrap();
        assert_eq!(text, sandbox.sealc(&format!("derive a.dcc {flags}")).succeeds(), "{flags}");
    };
    let mut options = DeriveOptions::default();
    compare("flip", Some("flip"), &options);
    options.detail = Detail::Brief;
    options.side_conditions = SideConditions::Derived;
    options.spelling = Spelling::Unicode;
    compare("--brief --protection --unicode", None, &options);
    options.figure.format = FigureFormat::LatexFragment;
    options.figure.width = "8.5cm".parse().ok();
    compare("--brief --protection --fragment --width 8.5cm", None, &options);
}

#[test]
fn derives_a_failure_as_the_command_does() {
    let (sandbox, source) = (Sandbox::with("a.seal", REJECTED), Source::new("a.seal", REJECTED));
    let failure = |name, read: &ReadOptions| {
        Compiler::new().derive_failure(&source, read, Some(name), &DeriveOptions::default())
    };
    let mut read = ReadOptions::default();
    for name in ["leak", "clash"] {
        let command = sandbox.sealc(&format!("derive a.seal {name}")).exits(1);
        assert_eq!(failure(name, &read).unwrap(), Some(command.stdout));
    }
    assert_eq!(failure("fine", &read).unwrap(), None);
    for name in ["lost", "absent"] {
        let reason = failure(name, &read).unwrap_err().to_string();
        sandbox.sealc(&format!("derive a.seal {name}")).exits(1).says(&reason);
    }
    read.observer = Some(vec!["H".to_owned()]);
    assert_eq!(failure("leak", &read).unwrap(), None);
}

#[test]
fn steps_as_the_command_does() {
    let (sandbox, program) = accepted();
    let compare = |flags: &str, options: &StepOptions| {
        let text = Compiler::new().steps(&program, None, options).unwrap();
        assert_eq!(text, sandbox.sealc(&format!("eval --steps a.dcc {flags}")).succeeds());
    };
    compare("", &StepOptions::default());
    let mut options = StepOptions::default();
    options.order = Order::CallByValue;
    options.skip = vec!["flip".to_owned()];
    options.figure.width = "30".parse().ok();
    compare("--order value --skip flip --width 30", &options);
    options.figure.format = FigureFormat::Latex;
    compare("--order value --skip flip --width 30 --format latex", &options);
}

#[test]
fn prints_rules_as_the_command_does() {
    let mut options = FigureOptions::default();
    for (format, flag) in [(FigureFormat::Text, ""), (FigureFormat::Latex, "--latex")] {
        options.format = format;
        let command = Sandbox::default().sealc(&format!("rules seal {flag}")).succeeds();
        assert_eq!(Compiler::new().rules("seal", &options).unwrap(), command);
    }
}

#[test]
fn formats_as_the_command_does() {
    let untidy = "levels  H\ndef f=\\x:bool.eta[H]  (x x) -- ill typed";
    for (name, text, calculus, symbols, flags) in [
        ("a.dcc", untidy, None, Symbols::AsWritten, ""),
        ("a.txt", untidy, Some("dcc"), Symbols::Unicode, "--from dcc --unicode"),
        ("mine.calculus", "calculus   mine\nextends   dcc", None, Symbols::AsWritten, ""),
    ] {
        let mut options = FormatOptions::default();
        (options.calculus, options.symbols) = (calculus.map(str::to_owned), symbols);
        let formatted = Compiler::new().format(&Source::new(name, text), &options).unwrap();
        let command = Sandbox::with(name, text).sealc(&format!("fmt {name} -o - {flags}"));
        assert_eq!(formatted, command.succeeds());
        assert_ne!(formatted, text);
    }
}

/// Returns `page` without the lines that hold a time.
fn untimed(page: &str) -> Vec<&str> {
    let has_time = |line: &str| [" µs", " ms", " s<"].iter().any(|unit| line.contains(unit));
    page.lines().filter(|line| !has_time(line)).collect()
}

#[test]
fn reports_as_the_command_does() {
    for (name, text, to, exit, outcome) in [
        ("a.dcc", ACCEPTED, "stlc", 0, "<b>Converted</b>"),
        ("a.dcc", "def main = fst true", "stlc", 1, "<b>Rejected</b>"),
        ("a.dccfix", "def main : Lift unit = fix x. x", "dcc", 1, "<b>Stopped</b>"),
    ] {
        let mut options = ReportOptions::default();
        options.to = Some(to.to_owned());
        let page = Compiler::new().report(&Source::new(name, text), &options).unwrap();
        assert!(page.contains(outcome), "{text}");
        let sandbox = Sandbox::with(name, text);
        sandbox.sealc(&format!("convert {name} --to {to} --report a.html")).exits(exit);
        assert_eq!(untimed(&page), untimed(&sandbox.read("a.html")));
    }
}

#[test]
fn a_wrong_call_is_an_error() {
    let (compiler, (_, program)) = (Compiler::new(), accepted());
    let source = Source::new("a.dcc", ACCEPTED);
    let (read, derive) = Default::default();
    assert_eq!(code(compiler.derive(&program, Some("absent"), &derive)), Code::Usage);
    assert_eq!(code(compiler.derive_failure(&source, &read, Some("absent"), &derive)), Code::Usage);

    let mut steps = StepOptions::default();
    assert_eq!(code(compiler.steps(&program, Some("absent"), &steps)), Code::Usage);
    steps.skip = vec!["absent".to_owned()];
    assert_eq!(code(compiler.steps(&program, None, &steps)), Code::Usage);

    assert_eq!(code(compiler.rules("absent", &Default::default())), Code::UnknownCalculus);

    let mut format = FormatOptions::default();
    assert_eq!(code(compiler.format(&Source::new("a.txt", ""), &format)), Code::Usage);
    format.symbols = Symbols::Unicode;
    let rules = Source::new("mine.calculus", "calculus mine");
    assert_eq!(code(compiler.format(&rules, &format)), Code::Usage);

    let mut report = ReportOptions::default();
    report.to = Some("absent".to_owned());
    assert_eq!(code(compiler.report(&source, &report)), Code::UnknownCalculus);
}

#[test]
fn a_faulty_program_or_a_limit_is_an_error() {
    let compiler = Compiler::new();
    let broken = Source::new("a.dcc", "def main = (");
    assert_eq!(code(compiler.format(&broken, &Default::default())), Code::Syntax);
    let leak = Source::new("a.seal", "levels H  def leak (s : [bool]_H) = s^H");
    let leak = compiler.read(&leak, &Default::default()).unwrap().module;
    assert_eq!(code(compiler.derive(&leak, None, &Default::default())), Code::NotVisible);

    let mut limits = Limits::default();
    limits.work = 20;
    let (compiler, (_, program)) = (compiler.with_limits(limits), accepted());
    assert_eq!(code(compiler.derive(&program, None, &Default::default())), Code::Limit);
    let mut options = StepOptions::default();
    for format in [FigureFormat::Text, FigureFormat::Latex] {
        options.figure.format = format;
        assert_eq!(code(compiler.steps(&program, None, &options)), Code::Limit);
    }
}
