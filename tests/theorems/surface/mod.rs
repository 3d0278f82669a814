//! Tests that abbreviations have their documented meaning, and are printed as they were written.

mod generics;
mod numbers;
mod patterns;
mod reading_back;
mod spelling;
mod words;
mod written;

use sealc::{Compiler, Module, Source, Spelling};

#[track_caller]
fn checked(text: &str) -> Module {
    let source = Source::new("a.stlc", text);
    Compiler::new()
        .check(&source)
        .unwrap_or_else(|error| panic!("{}\n{text}", error.render(&source)))
}

/// Returns the value of the definition `name`, without white space and parentheses.
fn result(module: &Module, name: &str) -> String {
    bare(&Compiler::new().eval(module, Some(name), Spelling::Ascii).unwrap())
}

fn bare(text: &str) -> String {
    text.replace([' ', '\n', '(', ')'], "")
}
