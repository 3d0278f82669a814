//! `infer`, `repair` and the way back to DCC agree with brute force on generated programs.

mod inference;
mod plain;
mod repair;

use sealc::{Compiler, Module, Source, Spelling};

use plain::{Inputs, Value};

/// The calculi in which definitions are rewritten.
const CALCULI: [&str; 3] = ["dcc", "dccpc", "seal"];

/// Writes the type or the term `text` under a label at `level`. `word` is `T` or `eta`.
fn labelled(calculus: &str, word: &str, level: &str, text: &str) -> String {
    match calculus {
        "seal" => format!("[({text})]_{level}"),
        _ => format!("({word}[{level}] ({text}))"),
    }
}

/// Returns the declarations that generated code may use, and the head of a definition `f` of the
/// [`Inputs`].
fn preamble(calculus: &str, levels: &str) -> String {
    let [a, b, c] =
        [("A", "u2"), ("B", "u2"), ("B", "bool")].map(|(it, ty)| labelled(calculus, "T", it, ty));
    format!(
        "calculus {calculus}\nlevels {levels}\ntype Option a = None | Some of a\n\
         def max (x : u2) (y : u2) = if x >= y then x else y\n\
         def f (a : {a}) (b : {b}) (p : u2) (o : Option ({c})) = "
    )
}

/// Evaluates `f` on every input, and requires that it gives what `expected` does, apart from labels.
fn assert_computes(module: &Module, expected: impl Fn(Inputs) -> Value) {
    let eta = |level, text: String| labelled(module.dialect().name, "eta", level, &text);
    let call = |Inputs { a, b, p, o }| {
        let o = o.map_or("None".to_owned(), |it| format!("(Some {})", eta("B", it.to_string())));
        format!("f {} {} {p} {o}", eta("A", a.to_string()), eta("B", b.to_string()))
    };
    let (compiler, calls) = (Compiler::new(), Vec::from_iter(Inputs::all().map(call)).join(", "));
    let checked = compiler.read_term(module.clone(), &Source::new("calls", format!("({calls})")));
    assert_eq!(checked.errors(), []);
    let results = compiler.eval(&checked.module, None, Spelling::Ascii).unwrap();
    let expected = String::from_iter(Inputs::all().map(|it| format!("{} ", expected(it))));
    assert_eq!(constants(&results), constants(&expected), "{}", crate::text(module));
}

/// Returns the numbers, booleans and constructors in `text`, in order.
fn constants(text: &str) -> Vec<&str> {
    let is_constant = |word: &&str| {
        word.parse::<u8>().is_ok() || ["true", "false", "None", "Some"].contains(word)
    };
    text.split(|it: char| !it.is_alphanumeric() && it != '_').filter(is_constant).collect()
}
