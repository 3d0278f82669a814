//! Passes that are written in calculus files.

mod faults;
mod limits;
mod published;
mod restated;

use sealc::ir::Diagnostic;
use sealc::{Compiler, Error, Module, Source};

/// The example `name` of `examples/calculi`.
fn example(name: &str) -> String {
    let path = sealc_tests::root().join(format!("examples/calculi/{name}.calculus"));
    std::fs::read_to_string(path).unwrap()
}

/// The built-in calculi, and those that `texts` state.
fn try_load(texts: &[&str]) -> Result<Compiler, Error> {
    let files = Vec::from_iter(texts.iter().map(|&text| Source::new("rules", text)));
    Compiler::new().with_rules(&files)
}

#[track_caller]
fn load(texts: &[&str]) -> Compiler {
    try_load(texts).unwrap_or_else(|error| panic!("{error}"))
}

/// The well-typed program `text` of `calculus`.
#[track_caller]
fn program(compiler: &Compiler, calculus: &str, text: &str) -> Module {
    let source = Source::new(format!("program.{calculus}"), text);
    compiler.check(&source).unwrap_or_else(|error| panic!("{}", error.render(&source)))
}

/// What `pass` makes of the program `text`, or why it stops.
#[track_caller]
fn run(compiler: &Compiler, pass: &str, text: &str) -> Result<Module, Box<Diagnostic>> {
    let input = program(compiler, compiler.registry().pass(pass).unwrap().from.name, text);
    compiler.run_passes(input, &[pass]).map_err(|error| error.diagnostics()[0].clone().into())
}

/// The text of what `pass` makes of the program `text`, on one line. It must read back.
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
