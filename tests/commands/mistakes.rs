//! The message for each of a beginner's mistakes says what to do, and doing that mends the program.

use sealc::ir::Diagnostic;
use sealc::{Compiler, ReadOptions, Source};
use sealc_tests::at_least;

/// An entry of `mistakes.txt`.
pub struct Mistake {
    pub has_quick_fix: bool,
    pub calculus: &'static str,
    words: &'static str,
    /// The number of errors, which is 2 if the mistake is made at two places.
    count: usize,
    pub wrong: String,
    pub corrected: String,
}

pub fn mistakes() -> Vec<Mistake> {
    let entries = include_str!("mistakes.txt").split("\n\n").filter(|it| !it.starts_with('#'));
    let read = |entry: &'static str| {
        let (heading, program) = entry.split_once('\n').unwrap();
        let ((kind, calculus), words) =
            heading.split_once(": ").map(|it| (it.0.split_once(' ').unwrap(), it.1)).unwrap();
        let (calculus, count) = calculus.strip_suffix(" ×2").map_or((calculus, 1), |it| (it, 2));
        let levels = if program.contains("level") { "" } else { "levels L < H\n" };
        let [wrong, corrected] = [0, 1].map(|side| {
            let parts = program.trim_end().split(['«', '»']).enumerate();
            let parts = parts.map(|(place, part)| match place % 2 {
                0 => part,
                _ => part.split(" ⟹ ").nth(side).unwrap(),
            });
            format!("{levels}{}\n", String::from_iter(parts))
        });
        Mistake { has_quick_fix: kind == "fix", calculus, words, count, wrong, corrected }
    };
    entries.map(read).collect()
}

fn errors(compiler: &Compiler, calculus: &str, text: &str) -> Vec<Diagnostic> {
    let source = Source::new(format!("a.{calculus}"), text);
    compiler.read(&source, &ReadOptions::default()).unwrap().errors()
}

fn help(compiler: &Compiler, calculus: &str, text: &str) -> String {
    errors(compiler, calculus, text).remove(0).help.unwrap_or_default()
}

/// `text` as a reader changes it, if `error` says to write something in place of something else.
fn as_told(text: &str, error: &Diagnostic) -> Option<String> {
    let line = error.help.as_ref()?.lines().next_back()?;
    let (new, old) = line.strip_suffix('`')?.split_once("` in place of `")?;
    let (new, at) = (new.split_once("write `")?.1, error.span()?.range().start);
    let places = text.match_indices(old).map(|(start, _)| start);
    let start = places.min_by_key(|&start| start.abs_diff(at)).expect("the text is quoted");
    Some(format!("{}{new}{}", &text[..start], &text[start + old.len()..]))
}

#[test]
fn each_message_leads_to_a_program_that_is_accepted() {
    let (compiler, mut faults, mut spelled_out) = (Compiler::new(), Vec::new(), 0);
    for Mistake { calculus, words, count, wrong, corrected, .. } in mistakes() {
        let found = errors(&compiler, calculus, &wrong);
        assert_eq!(found.len(), count, "{wrong}{found:?}");
        let error = &found[0];
        let help = error.help.clone().unwrap_or_default();
        let told = as_told(&wrong, error);
        spelled_out += usize::from(told.is_some());
        if !help.replace('\n', " ").contains(words)
            || told.is_some_and(|it| it != corrected)
            || !errors(&compiler, calculus, &corrected).is_empty()
        {
            faults.push(format!("{wrong}{corrected}{help}\n"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    at_least(75, spelled_out);
}

#[test]
fn no_advice_excuses_a_leak_or_goes_against_a_declared_type() {
    let compiler = Compiler::new();
    for (levels, from, to, unwanted) in [
        ("Alice < Top, Bob < Top", "Bob", "Alice", "eta[Bob]"),
        ("L, H", "L", "H", "eta[L]"),
        ("L, H", "H", "L", "H < L"),
    ] {
        let text = format!(
            "levels {levels}  def f (a : T[{from}] bool) : T[{to}] bool = bind x = a in eta[{to}] x"
        );
        let help = help(&compiler, "dcc", &text);
        assert!(help.contains("unrelated") && !help.contains(unwanted), "{help}");
    }
}

#[test]
fn a_program_may_declare_the_words_of_other_languages() {
    let text =
        "type int = u8  def return (x : int) = x  def and = 1 + return 2  def f = return and";
    assert_eq!(errors(&Compiler::new(), "dcc", text), []);
}

#[test]
fn a_change_that_would_break_another_definition_is_not_spelled_out() {
    let first = "levels L < H  def f (x : T[H] bool) = bind y = x in y";
    let compiler = Compiler::new();
    assert!(help(&compiler, "dcc", first).contains("in place of"));
    let both = format!("{first}  def g (x : T[H] bool) : bool = f x");
    assert!(!help(&compiler, "dcc", &both).contains("in place of"));
}

#[test]
fn a_calculus_from_another_crate_gets_its_own_forms_or_no_advice() {
    let compiler = sealc_tests::further::compiler();
    for (calculus, definition, mend) in [
        ("graded", "def f (x : S[H] bool) = not x", Some("bind v = x in ret[")),
        ("graded", "def f (x : S[L] bool) : S[H] bool = x", Some("up[H] x")),
        ("modal", "def f : Box bool = true", Some("box true")),
        ("natural", "def f (x : [bool]_H) = [not x]_H", Some("x^H")),
        // Its `extract` is only for the least level, and its monad has two levels.
        ("fitch", "def f (x : D[H] bool) = not x", None),
        ("coarse", "def f (x : C[H, L] bool) = not x", None),
    ] {
        let text = format!("levels L < H\n{definition}");
        let error = errors(&compiler, calculus, &text).remove(0);
        let Some(mend) = mend else {
            assert!(
                error.message.starts_with("expected `bool`") && error.help.is_none(),
                "{error:?}"
            );
            continue;
        };
        let corrected = as_told(&text, &error).unwrap_or_else(|| panic!("{error:?}"));
        assert!(corrected.contains(mend), "{corrected}");
        assert_eq!(errors(&compiler, calculus, &corrected), []);
    }
}

#[test]
fn thousands_of_errors_each_get_their_advice() {
    let lines = (0..5000).map(|it| format!("def f{it} (x : T[H] bool) = not x\n"));
    let found = errors(&Compiler::new(), "dcc", &format!("levels H\n{}", String::from_iter(lines)));
    let advised = found.iter().flat_map(|it| &it.help).filter(|it| it.contains("must be opened"));
    assert_eq!(advised.count(), 5000);
}

#[test]
fn a_capital_boolean_in_a_pattern_is_said_to_be_a_variable() {
    let source = Source::new("a.stlc", "def f (c : bool) = case c of True => false | _ => true");
    let warnings = Compiler::new().read(&source, &ReadOptions::default()).unwrap().warnings;
    let helps = Vec::from_iter(warnings.into_iter().filter_map(|it| it.help));
    assert!(helps.iter().any(|it| it.contains("`true`")), "{helps:?}");
}
