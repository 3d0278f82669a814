//! Tests the error messages for a faulty pass in a calculus file.

use sealc::ir::Code;

use super::{assert_has, load, run, try_load};

/// Returns a calculus file whose pass `p` from λsec to DCC has `lines`, starting on line 3.
fn file(lines: &str) -> String {
    let lines = lines.replace('\n', "\n  ");
    format!("calculus faulty\npass lsec -> dcc named p\n  {lines}\n")
}

/// These cases complete a pass from λsec to DCC.
const REST: &str = "S[l] t => T[l] t\nret[l] e => eta[l] e\nup[m] e => bind x = e in eta[m] x";

#[test]
fn a_fault_that_the_file_shows_is_found_as_it_is_loaded() {
    for (lines, at, message) in [
        ("ret[l] e => eta[m] e", "m", "the left side does not bind `m`"),
        ("S[l] t => T[l] s", "s", "the left side does not bind `s`"),
        ("S[l] t => S[l] t", "S", "no type is written `S[…]`"),
        ("ret[l] e => ret[l] e", "ret", "no term is written `ret[…]`"),
        ("ret[l] e => eta[e] l", "e", "`e` stands for a term, and a level is needed here"),
        ("bind x = a in b => b", "b", "`b` may mention `x`, which nothing binds here"),
        ("bind x = a in b => x", "x", "nothing on the right side binds `x` here"),
        ("bind x = a in a => a", "a", "`a` already stands for a term"),
        ("ret[l] e => \\e. e", "e", "`e` already stands for a term"),
        ("ret[l] e => e[y := e]", "y", "`y` is no variable of terms on the left side"),
        ("ret[l + m] e => e", "l + m", "a level on the left side is a name"),
        ("x => x", "x", "`x` is no form of the calculus"),
        ("ret[l] e if l = bot => e", "if", "expected `=>`, found `if`"),
        (
            "ret[l] (e : t) => e if t is protected at l",
            "t is protected at l",
            "only compare levels",
        ),
        ("f(t) = \\x. x", "x", "nothing here says which type `x` has"),
        ("f(t) = inl ()", "inl ()", "nothing here says which sum this builds"),
        (
            "f[l](t) = ()\nret[l] (e : t) => f(t)",
            "f",
            "the first case of `f` takes 1 level and 1 type",
        ),
        ("eta(t) = ()", "eta", "`eta` is a word of dcc"),
        ("partail", "partail", "has no `=>`"),
    ] {
        let text = file(&format!("{lines}\n{REST}"));
        let error = try_load(&[&text]).err().unwrap_or_else(|| panic!("{lines}"));
        let fault = &error.diagnostics()[0];
        assert_has(&fault.message, message);
        assert_eq!(&text[fault.span().unwrap().range()], at, "{lines}");
    }
    for (text, message) in [
        (
            file("S[l] t => T[l] t\nret[l] e => eta[l] e"),
            "no case for the term `up[l] …`, and dcc has none",
        ),
        (file("about \"nothing\""), "no case for the type `S[l] …`"),
        (file(REST) + "pass dcc -> dcc named p", "an earlier pass is named `p` too"),
        (file(REST) + "mean by p", "no pass `p` from faulty to another calculus"),
    ] {
        assert_has(&try_load(&[&text]).unwrap_err().to_string(), message);
    }
}

#[test]
fn a_fault_that_a_program_shows_names_the_line_and_is_a_refusal_if_the_pass_is_partial() {
    let program = "levels A < H, B < H  def main (s : S[A] bool) = up[H] s";
    for (lines, code, message) in [
        (
            "up[m] (e : t) => f[m](t) e\nf[l](unit) = ()",
            Code::MissingCase,
            "matches the call `f[H](S[A] bool)`",
        ),
        (
            "up[m] e => e",
            Code::Internal,
            "`e`, in line 3 of faulty.calculus, has type `T[A] bool`, and must have `T[H] bool`",
        ),
        (
            "up[m] e => fst e",
            Code::Internal,
            "`fst e`, in line 3 of faulty.calculus, is ill typed in dcc",
        ),
        ("up[m] e => let y = inl e in e", Code::NeedsAnnotation, "which type `inl e`, in line 3"),
        ("up[m] e => eta[bot] e", Code::Untranslatable, "the level `bot`, in line 3"),
        ("s -> t => unit -> s -> t", Code::MissingCase, "matches this `\\x. …` of type"),
        ("up[m] e => eta[m] (bind x = e in x)", Code::Internal, "not protected"),
    ] {
        for (setting, code) in [("", code), ("partial", Code::Untranslatable)] {
            let compiler = load(&[&file(&format!("{lines}\n{REST}\n{setting}"))]);
            let fault = run(&compiler, "p", program).unwrap_err();
            assert_has(&fault.message, message);
            assert!(
                fault.code == code || fault.code == Code::NeedsAnnotation,
                "{lines}: {fault:?}"
            );
        }
    }
}

#[test]
fn a_partial_pass_may_leave_a_form_out() {
    let compiler = load(&[&file("partial\nS[l] t => T[l] t\nret[l] e => eta[l] e")]);
    run(&compiler, "p", "levels H  def main = ret[H] ()").unwrap();
    let text = "levels H  def main = (up[H] (ret[H] ()), ())";
    let refusal = run(&compiler, "p", text).unwrap_err();
    assert_eq!(refusal.code, Code::Untranslatable);
    assert_eq!(&text[refusal.span().unwrap().range()], "up[H] (ret[H] ())");
}

#[test]
fn subsumption_needs_a_case_unless_both_types_become_one() {
    let cg = super::example("cg");
    let compiler = load(&[&cg.replace("  e : s <: t    =>  coerce(s, t) e\n", "")]);
    let weaken = |to| format!("levels L < H  def f (c : CG[H, L] bool) : CG[{to}] bool = c");
    run(&compiler, "cg-to-dcc", &weaken("L, L")).unwrap();
    let fault = run(&compiler, "cg-to-dcc", &weaken("H, H")).unwrap_err();
    assert_has(&fault.message, "matches the subsumption `e : ");
}
