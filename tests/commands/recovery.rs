//! What `check` says about levels in a definition that has holes or several flow violations.

use sealc::ir::Diagnostic;
use sealc::{Compiler, Source};

/// Returns the only error of `definition` in `calculus`, and the text that each label points at.
fn error_of(calculus: &str, definition: &str) -> (Diagnostic, Vec<String>) {
    let text = format!("levels L < H, L < M def f {definition}");
    let checked = Compiler::new()
        .read(&Source::new(format!("a.{calculus}"), &text), &Default::default())
        .unwrap();
    let [error] = checked.errors().try_into().unwrap();
    let places = error.labels.iter().map(|(span, _)| text[span.range()].to_owned()).collect();
    (error, places)
}

#[test]
fn a_flow_error_points_at_each_later_violation_that_is_independent() {
    for (calculus, definition, later) in [
        ("seal", "(s : [bool]_H) = (s^H, [s^H]_H, [(s)^H]_L)", &["(s)^H"][..]),
        ("seal", "(s : [[bool]_M]_H) = s^H^M", &[]),
        ("dcc", "(s : T[H] bool) = ((bind x = s in x), (bind y = s in y))", &["bind y = s in y"]),
        ("dcc", "(s : T[H] bool) = ((bind x = s in x), (bind y = s in s))", &[]),
        ("dcc", "(s : T[H] bool) = bind x = s in bind y = s in x", &[]),
        ("dccpc", "(s : T[H] bool) = ((bind x = s in x), eta[H] (bind y = s in y))", &[]),
        (
            "dccpc",
            "(s : T[H] bool) = ((bind x = s in x), eta[M] (bind y = s in y))",
            &["bind y = s in y"],
        ),
    ] {
        let (error, places) = error_of(calculus, definition);
        let labels = error.labels.iter().zip(places);
        let found = labels.filter(|(label, _)| label.1.ends_with("either")).map(|it| it.1);
        assert_eq!(Vec::from_iter(found), later, "{calculus}: {definition}");
    }
}

#[test]
fn a_hole_claims_only_what_is_known_about_the_levels_that_it_may_open() {
    for (calculus, definition, last_line) in [
        ("seal", ": bool = ?a", "no level may be opened here"),
        ("dcc", ": T[H] bool = ?a", "the levels that may be opened here: L, H"),
        ("dcc", ": bool = ?a", "no level may be opened here"),
        (
            "dcc",
            "(s : T[H] bool) = bind x = s in ?a",
            "the levels that may be opened here depend on its type",
        ),
        (
            "dcc",
            ": T[H] bool = bind x = ?a in eta[H] (not x)",
            "the levels that may be opened here depend on its type",
        ),
        (
            "dccpc",
            "= eta[M] ?a",
            "the levels that may be opened here: L, M, and any that protect its type",
        ),
        ("lsec", "(s : S[H] bool) : S[H] bool = ?a", "in scope: `s : S[H] bool`"),
    ] {
        let help = error_of(calculus, definition).0.help.unwrap();
        assert_eq!(help.lines().last(), Some(last_line), "{calculus}: {definition}");
    }
}
