//! Tests passes that are written in calculus files.

mod faults;
mod limits;
mod published;
mod restated;

use sealc::ir::Diagnostic;
use sealc::{Compiler, Error, Module, Source};

/// Returns the text of `examples/calculi/{name}.calculus`.
fn example(name: &str) -> String {
    let path = sealc_tests::root().join(format!("examples/calculi/{name}.calculus"));
    std::fs::read_to_string(path).unwrap()
}

/// Returns a compiler with the built-in calculi and the calculus files `texts`.
fn try_load(texts: &[&str]) -> Result<Compiler, Error> {
    let files = Vec::from_iter(texts.iter().map(|&text| Source::new("rules", text)));
    Compiler::new().with_rules(&files)
}

#[track_caller]
fn load(texts: &[&str]) -> Compiler {
    try_load(texts).unwrap_or_else(|error| panic!("{error}"))
}

/// Checks `text` as a program of `calculus`, and panics if it is rejected.
#[track_caller]
fn program(compiler: &Compiler, calculus: &str, text: &str) -> Module {
    let source = Source::new(format!("program.{calculus}"), text);
    compiler.check(&source).unwrap_or_else(|error| panic!("{}", error.render(&source)))
}

/// Runs `pass` on the program `text`, and returns the result or the first error.
#[track_caller]
fn run(compiler: &Compiler, pass: &str, text: &str) -> Result<Module, Box<Diagnostic>> {
    let input = program(compiler, compiler.registry().pass(pass).unwrap().from.name, text);
    compiler.run_passes(input, &[pass]).map_err(|error| error.diagnostics()[0].clone().into())
}

/// Runs `pass` on the program `text`, checks the printed result, and returns it on one line.
#[track_caller]
fn image(compiler: &Compiler, pass: &str, text: &str) -> String {
    let output = run(compiler, pass, text).unwrap_or_else(|error| panic!("{error}"));
    let printed = crate::text(&output);
    program(compiler, output.dialect().name, &printed);
    Vec::from_iter(printed.split_whitespace()).join(" ")
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "`{part}` is not in\n{text}");
}
