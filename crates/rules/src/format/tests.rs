//! What the formatter changes, and what it keeps.

use super::format;

#[test]
fn only_indentation_blank_lines_and_bars_change() {
    for (written, expected) in [
        ("\n\n  -- a\n  calculus c  ", "-- a\ncalculus c\n"),
        ("calculus c\n\n\n\n-----\ntype nat \t\n\n\n", "calculus c\n\n-----\ntype nat\n"),
        // A bar is as wide as the widest formula. Neither a comment nor `help` counts.
        (
            "calculus c\nrule Id\n      e : t  -- a long remark\n\t---\n id e : t\n   help \"a long line\"",
            "calculus c\nrule Id\n  e : t  -- a long remark\n  --------\n  id e : t\n  help \"a long line\"\n",
        ),
        (
            "calculus c\nrule Id\n x : s ⊢ e : t\n ───\n η x. e : t",
            "calculus c\nrule Id\n  x : s ⊢ e : t\n  ─────────────\n  η x. e : t\n",
        ),
        // A continuation line stays deeper than its case, and a comment follows the line below it.
        (
            "calculus c\npredicate p\n     unit is p\n -- pairs\n     s * t is p\n        -- both\n      if s is p\n     bool  is p",
            "calculus c\npredicate p\n  unit is p\n  -- pairs\n  s * t is p\n    -- both\n    if s is p\n  bool  is p\n",
        ),
    ] {
        assert_eq!(format(written, None).as_deref(), Ok(expected), "{written}");
        assert_eq!(format(expected, None).as_deref(), Ok(expected), "{expected}");
    }
}

#[test]
fn a_file_that_does_not_parse_is_refused() {
    let error = format("calculus c\nrul Id\n", None).unwrap_err();
    assert_eq!(error.span().map(|span| span.range()), Some(11..14));
}
