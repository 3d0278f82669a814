//! Formatting, the index of names and the prompt's questions, on small texts in DCC.

use sealc_calculi::Dcc;
use sealc_ir::Dialect;

use crate::{Entry, Index, NameKind, format, to_unicode};

fn dcc() -> &'static Dialect {
    Dialect::of::<Dcc>()
}

fn formatted(text: &str) -> String {
    format(text, dcc(), &[]).unwrap()
}

#[test]
fn formatting_changes_only_white_space_and_is_idempotent() {
    for (text, expected) in [
        ("", ""),
        ("levels L<H def  f(x:T[ H ]bool)=x", "levels L < H\ndef f (x : T[H] bool) = x\n"),
        // Spellings and redundant parentheses stay.
        ("def f=λx.((x))", "def f = λx. ((x))\n"),
        ("def n:u8=0xfF+1*2", "def n : u8 = 0xfF + 1 * 2\n"),
        ("def f=eta[A+B]()", "def f = eta[A + B] ()\n"),
        ("type C=|R|G of bool", "type C = | R | G of bool\n"),
        // Blank lines are kept, but not doubled.
        ("\n\ndef a = ()\n\n\n\ndef b =\n\n()\n\n", "def a = ()\n\ndef b = ()\n"),
        // Comments stay above, beside and below the same tokens.
        ("  -- a\ndef a = ()    -- b\n\n\n-- c", "-- a\ndef a = () -- b\n\n-- c\n"),
        ("def a = -- why\n()", "def a = -- why\n  ()\n"),
        (
            "def a = let x = () in\n-- next\nlet y = x in y",
            "def a =\n  let x = () in\n  -- next\n  let y = x in\n  y\n",
        ),
    ] {
        assert_eq!(formatted(text), expected);
        assert_eq!(formatted(expected), expected);
    }
}

#[test]
fn a_line_breaks_after_80_columns() {
    let [fits, too_long] = [72, 73].map(|length| "x".repeat(length));
    assert_eq!(formatted(&format!("def a =\n{fits}")), format!("def a = {fits}\n"));
    assert_eq!(formatted(&format!("def a = {too_long}")), format!("def a =\n  {too_long}\n"));
    // A trailing comment counts, unless it would not fit after a break either.
    for (length, space) in [(67, " "), (68, "\n  "), (73, "\n  "), (74, " ")] {
        let comment = "c".repeat(length);
        let expected = format!("def a ={space}x -- {comment}\n");
        assert_eq!(formatted(&format!("def a = x -- {comment}")), expected, "{length}");
    }
}

#[test]
fn formatting_reports_every_broken_declaration() {
    let text = "def a = )\ndef b = ()\ndef c = ]";
    let errors = format(text, dcc(), &[]).unwrap_err();
    let places = errors.iter().map(|error| &text[error.span().unwrap().range()]);
    assert_eq!(Vec::from_iter(places), [")", "]"]);
}

/// Marks each indexed name in `text` with `#` and the number of its declaration.
fn numbered(text: &str) -> String {
    let occurrences = Index::new(text, dcc()).occurrences;
    let declarations = Vec::from_iter(occurrences.iter().filter(|it| it.is_declaration()));
    let mut out = text.to_owned();
    for occurrence in occurrences.iter().rev() {
        let number = declarations.iter().position(|it| it.span == occurrence.declaration);
        out.insert_str(occurrence.span.range().end, &format!("#{}", number.unwrap()));
    }
    out
}

#[test]
fn each_name_is_linked_to_its_declaration() {
    for expected in [
        // An inner binder shadows an outer one, but only in its own scope.
        "def f#0 x#1 = (\\x#2. x#2, x#1)",
        "def f#0 x#1 = let x#2 = x#1 in x#2",
        "def f#0 x#1 = case x#1 of inl x#2 => x#2 | inr y#3 => (x#1, y#3)",
        "def f#0 (x#1, y#2) = y#2 def g#3 = f#0 x",
        // A definition is not in scope in its own body.
        "def f#0 = f",
        // Levels, types, fields and terms have separate names.
        "levels a#0 type a#1 = {a#2 : bool} def f#3 (a#4 : T[a#0] a#1) = a#4.a#2",
        "levels L#0 < M#1, L#0 < H#2 observer H#2",
        "levels powerset {A#0, B#1} observer A_B#0",
        // A constructor in a pattern binds nothing.
        "type C#0 = R#1 | G#2 of bool def f#3 c#4 = case c#4 of R#1 => R#1 | G#2 b#5 => b#5",
        // The parameters of a type or of a generic definition end with the declaration.
        "type P#0 a#1 = a#1 * a#1 assume x#2 : P#0 a",
        "levels l#0 def f#1 [l#2] = eta[l#2] () def g#3 = f#1[l#0]",
        // A declaration that does not parse still declares its name, and uses top-level ones.
        "def a#0 = () def b#1 = (a#0 x\ndef c#2 = b#1",
    ] {
        let text = expected.replace(|c: char| c == '#' || c.is_ascii_digit(), "");
        assert_eq!(numbered(&text), expected);
    }
}

#[test]
fn an_offset_finds_the_name_that_contains_it() {
    let index = Index::new("def id x = x", dcc());
    let kinds = [3, 4, 5, 6, 11, 12].map(|offset| index.at(offset).map(|it| it.kind));
    let (definition, variable) = (Some(NameKind::Definition), Some(NameKind::Variable));
    assert_eq!(kinds, [None, definition, definition, None, variable, None]);
}

#[test]
fn the_prompt_waits_only_if_more_text_could_help() {
    for (text, entry, is_unfinished) in [
        (" -- nothing", Entry::Blank, false),
        ("f x", Entry::Term, false),
        ("let x = () in", Entry::Term, true),
        ("(f x -- soon", Entry::Term, true),
        ("f x) (", Entry::Term, false),
        ("def a =", Entry::Declarations, true),
        ("def a = ()", Entry::Declarations, false),
    ] {
        let found = (Entry::of(text), Entry::is_unfinished(text, dcc()));
        assert_eq!(found, (entry, is_unfinished), "{text}");
    }
}

#[test]
fn unicode_replaces_symbols_but_not_comments_or_comparisons() {
    for (text, expected) in [
        ("def f = \\x : a -> a. eta[H] x -- a -> a", "def f = λx : a → a. η[H] x -- a -> a\n"),
        ("levels L < H def f [l < H] = 1 < 2", "levels L ⊑ H\ndef f [l ⊑ H] = 1 < 2\n"),
    ] {
        assert_eq!(formatted(&to_unicode(text, dcc())), expected);
    }
}
