//! Tests that a name in a message means what it does in the program, and that the lines of a
//! message agree with each other.

use sealc::ir::Diagnostic;
use sealc::{Compiler, Limits, ReadOptions, Source};
use sealc_tests::Sandbox;

/// Returns the first error of `text`, which may import a file that declares `not`.
#[track_caller]
fn error(calculus: &str, text: &str) -> Diagnostic {
    let library = |_: &Source, _: &str| Ok(Source::new("lib", "def not (b : bool) = b"));
    let source =
        Source::new(format!("a.{calculus}"), text).with_imports(&Limits::default(), library);
    Compiler::new().read(&source, &ReadOptions::default()).unwrap().errors().remove(0)
}

#[track_caller]
fn help(calculus: &str, text: &str) -> String {
    error(calculus, text).help.unwrap_or_default()
}

#[test]
fn no_suggestion_uses_a_predeclared_name_that_the_program_has_rebound() {
    for (name, text) in [
        ("not", "def not (b : bool) = b  def f (x : bool) = !x"),
        ("not", "import \"lib\"  def f (x : bool) = ¬x"),
        ("not", "def f (not : bool -> bool) (x : bool) = !x"),
        ("not", "def f (x : bool) = let not = \\b : bool. b in !x"),
        ("not", "type Sign = not of bool  def f (x : bool) = !x"),
        ("resize", "def resize (x : u8) : u16 = 0  def f (x : u8) : u16 = x"),
        ("resize", "def f (resize : u16 -> u8) (x : u16) : u8 = x"),
        ("u32", "type u32 = bool  def f (x : int) = x"),
    ] {
        let help = help("dcc", text);
        assert!(help.contains(&format!("the program's own `{name}` hides")), "{text}: {help}");
        assert!(!help.contains("in place of") && !help.contains(&format!("`{name} ")), "{help}");
    }
}

#[test]
fn a_name_that_is_rebound_elsewhere_is_still_suggested() {
    for text in [
        "def g (not : bool) = not  def f (x : bool) = !x",
        "def f (x : bool) = (\\not : bool. not, !x)",
        "def f (x : bool) = !x  def not = true",
    ] {
        assert!(help("dcc", text).contains("`not x` in place of `!x`"), "{text}");
    }
}

#[test]
fn a_suggested_binder_captures_nothing() {
    let text = "levels H  def f (v : bool) (a : T[H] bool) (g : bool -> T[H] bool) =
        a >>= g";
    assert!(help("dcc", text).contains("bind w = a in g w"));
}

#[test]
fn a_label_that_is_too_low_for_another_opening_is_not_proposed() {
    let head = "levels L < M < H  def f";
    for (calculus, definition, suggestion) in [
        ("dcc", "(a : T[L] bool) (b : T[H] bool) = bind x = a in bind y = b in x && y", "eta[H]"),
        ("dccpc", "(a : T[L] bool) (b : T[H] bool) = bind x = a in bind y = b in x && y", "eta[H]"),
        ("seal", "(a : [bool]_L) (b : [bool]_H) = a^L && b^H", "]_H"),
        ("seal", "(a : [bool]_M) (b : [bool]_H) = [a^M && b^H]_L", "]_H"),
    ] {
        let help = help(calculus, &format!("{head} {definition}"));
        assert!(help.contains(suggestion), "{help}");
        for low in ["eta[L]", "[…]_L", "observer L", "observer M", "result M"] {
            assert!(!help.contains(low), "{help}");
        }
    }
    let unrelated = help("seal", "levels A, B  def f (a : [bool]_A) (b : [bool]_B) = a^A && b^B");
    assert!(unrelated.contains("high enough") && !unrelated.contains("observer A"), "{unrelated}");
}

#[test]
fn a_let_after_any_declaration_is_said_to_be_a_def() {
    for first in ["levels L < H", "calculus dcc", "type A = bool", "assume a : bool", "def a = ()"]
    {
        for space in ["\n", "\n  "] {
            let help = help("dcc", &format!("{first}{space}let x = true"));
            assert!(help.contains("a definition starts with `def`"), "{first}: {help}");
        }
    }
}

#[test]
fn the_parameters_of_two_definitions_are_told_apart() {
    let text = "def up [l < m] (x : T[l] bool) : T[m] bool = bind v = x in eta[m] v
        def down [l < m] (x : T[m] bool) : T[l] bool = up x";
    let error = error("dcc", text);
    assert_eq!(error.message, "`up` needs l' < m', but m is not below l");
    assert_eq!(error.labels[0].1, "here l' is m and m' is l");
}

#[test]
fn a_signature_tells_a_parameter_from_what_it_hides() {
    let text = "levels H  type A = X | Y  assume s : T[H] bool
        def f [A] (x : A) = (x, X)  def g [H] (x : T[H] bool) = (x, s)";
    let signatures = Sandbox::with("a.dcc", text).sealc("check a.dcc").succeeds();
    assert_eq!(signatures, "f [A'] : A' -> A' * A\ng [H] : T[H] bool -> T[H] bool * T[H'] bool\n");
}

#[test]
fn a_level_that_a_parameter_hides_has_another_name() {
    let head = "levels L < H  assume s : T[H] bool  def up [l < m] (x : T[l] bool) : T[m] bool =
        bind v = x in eta[m] v";
    for (definition, words) in [
        ("def f [H] : T[H] bool = bind x = s in eta[H] x", "`T[H] bool` is not protected at H'"),
        ("def f [H] : T[H] bool = s", "expected `T[H] bool`, found `T[H'] bool`"),
        ("def f [H] : T[H] bool = up s", "H' is not below H"),
    ] {
        let error = error("dcc", &format!("{head} {definition}"));
        assert!(error.message.contains(words), "{}", error.message);
        let help = error.help.unwrap();
        assert!(help.contains("`H'` is the declared level `H`") && !help.contains('⋢'), "{help}");
    }
    let accepted = format!("{head}  def f [H] (x : T[H] bool) = (x, s)  def it = f (eta[L] true)");
    assert!(Compiler::new().check(&Source::new("a.dcc", accepted)).is_ok());
}
