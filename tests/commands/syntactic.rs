//! Tests `sealc equiv --syntactic`.

use sealc_tests::Sandbox;

const KEYS: &str = "levels L < H
assume k : alpha[H]  assume c : alpha[H] -> alpha[L]  assume low : alpha[L]
assume x : alpha[L] -> bool  assume y : alpha[L] -> bool  assume p : bool";

#[test]
fn normal_forms_are_compared_up_to_bound_names_and_keys() {
    for (calculus, header, a, b, exit) in [
        ("stlc", KEYS, "x (c k)", "x low", 0),
        ("stlc", KEYS, r"\j : alpha[L]. x j", r"\i : alpha[L]. (\z. x z) low", 0),
        ("stlc", KEYS, "x (if p then low else c k)", "x low", 0),
        ("stlc", KEYS, "x low", "y low", 1),
        // The comparison does not use η-equality.
        ("stlc", KEYS, "x", r"\j. x j", 1),
        ("stlc", KEYS, "p", "if p then true else false", 1),
        ("stlc", KEYS, "not p", "if p then false else true", 0),
        ("stlc", "", r"\a : bool. \b : bool. a", r"\b : bool. \a : bool. a", 1),
        ("stlc", "assume x : u32  assume y : u32", "x + y", "x - y", 1),
        ("seal", "levels H", "[true]_H", "[false]_H", 1),
        ("seal", "levels H", "[[true]_H^H]_H", "[true]_H", 0),
        ("sdcc", "levels H", "mu (eta[H] (eta[H] true))", "eta[H] true", 0),
        ("slam", "levels L < H", "protect[H] true", "true@H", 0),
        ("sysf", "", r"/\a. \x : a. \y : a. x", r"/\b. \y : b. \x : b. y", 0),
        ("sysf", "", r"/\a. \x : a. \y : a. x", r"/\b. \y : b. \x : b. x", 1),
    ] {
        let sandbox =
            Sandbox::with("p", format!("calculus {calculus} {header} def a = {a} def b = {b}"));
        let answer = sandbox.sealc("equiv p a b --syntactic --json").exits(exit).json();
        assert_eq!(answer["verdict"], ["equivalent", "different"][exit as usize], "{a} and {b}");
    }
}

#[test]
fn a_translation_by_hand_is_compared_with_the_papers() {
    let sandbox =
        Sandbox::with("a.seal", "levels L < H observer H assume x : [bool]_L def a = x^L");
    sandbox.write("b.stlc", format!("{KEYS} def same = x low  def other = y low  def wide = x"));
    sandbox.sealc("equiv a.seal a same --with b.stlc --syntactic").exits(0);
    let answer = sandbox.sealc("equiv a.seal a other --with b.stlc --syntactic").exits(1);
    assert!(answer.stdout.ends_with("    x (c_H_L k_H)\n\n    y low\n"), "{answer:?}");
    sandbox.sealc("equiv a.seal a wide --with b.stlc --syntactic").exits(2).says("do not match");
}

#[test]
fn a_name_that_the_other_calculus_reserves_is_still_matched() {
    let sandbox = Sandbox::with("a.dcc", "levels up  assume map : bool  def a = eta[up] map");
    sandbox.sealc("convert a.dcc --to sdcc -o a.sdcc").succeeds();
    sandbox.sealc("equiv a.dcc a a --with a.sdcc --syntactic").exits(0);
}

#[test]
fn a_normal_form_beyond_the_limit_is_unknown() {
    let sandbox = Sandbox::with("a.dccfix", "def a = fix f : Lift bool. f  def b = lift true");
    let answer = sandbox.sealc("equiv a.dccfix a b --syntactic --max-work 1000").exits(3);
    assert_eq!(answer.says("--max-work").stdout, "unknown\n");
}
