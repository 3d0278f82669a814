//! Tests that joins, phantom arguments and wrapper types are printed as they were written.

use sealc::{Compiler, ReadOptions, Source, Spelling};
use sealc_tests::converted;

use super::checked;

/// Asserts that `text` checks with no error or warning, and returns it on one line.
#[track_caller]
fn assert_no_messages(text: &str) -> String {
    let again = Compiler::new().read(&Source::new("", text), &ReadOptions::default()).unwrap();
    assert!(again.is_ok() && again.warnings.is_empty(), "{text}");
    on_one_line(text)
}

fn on_one_line(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}

/// Asserts that `program`, converted to `calculus`, contains `expected`.
#[track_caller]
fn converts(program: &str, calculus: &str, expected: &str) {
    let image = converted(&checked(program), calculus).unwrap();
    let text = assert_no_messages(&sealc::print(&image, Spelling::Ascii));
    assert!(text.contains(expected), "{text}");
}

#[test]
fn a_level_is_printed_as_the_program_writes_it() {
    let subsets = "levels L < powerset {A, B, C}";
    let diamond = "levels L < A < H, L < B < H";
    for (levels, rest, expected) in [
        (subsets, "def x = eta[C + A + B] ()", "[unit]_(C + A + B) = [()]_(C + A + B)"),
        (subsets, "def x : T[B ⊔ A] unit = eta[A + B] ()", "= [()]_(B + A)"),
        (subsets, "def x : T[A_B] unit = eta[A + B] ()", "[unit]_A_B = [()]_A_B"),
        (subsets, "observer A_B def x = eta[A + B] ()", "observer A_B def x : [unit]_(A + B)"),
        (diamond, "def x = eta[A + B] ()", "= [()]_(A + B)"),
        (diamond, "def x = (eta[A + B] (), eta[H] ())", "= ([()]_H, [()]_H)"),
    ] {
        converts(&format!("calculus dcc {levels} {rest}"), "seal", expected);
    }
}

#[test]
fn a_subset_that_is_only_inferred_is_a_join() {
    let program = "calculus slam levels powerset {A, B} def f (a : u2@A) (b : u2@B) = a + b";
    converts(program, "slam", ": u2@(A + B) = a + b");
    let unicode = assert_no_messages(&sealc::print(&checked(program), Spelling::Unicode));
    assert!(unicode.contains(": u2@(A ⊔ B) = a + b"), "{unicode}");
}

#[test]
fn a_phantom_argument_is_printed_in_each_calculus() {
    let header = "levels H type Tag a = bool type Secret = T[H] bool type Point = {x : u2, y : u2} \
        type Both a = Tag a * a type Box a b = Box of a";
    for (ty, calculus, expected) in [
        ("Tag (u8 * unit -> bool + Point)", "dcc", "Tag (u8 * unit -> bool + Point)"),
        ("Tag (Tag Secret)", "stlc", "Tag (Tag Secret)"),
        ("Box u2 (Box bool u3)", "seal", "Box u2 (Box bool u3)"),
        ("Tag (T[H] u3)", "seal", "Tag [u3]_H"),
        ("Tag (T[H] u3)", "sdcc", "Tag (T[H] u3)"),
        ("Tag (T[H] u3)", "stlc", "Tag (alpha[H] -> u3)"),
        ("Tag (T[H] u3)", "sysf", "Tag u3"),
    ] {
        converts(&format!("calculus dcc {header} def f (t : {ty}) = t"), calculus, expected);
    }
    let program = |rest| format!("calculus dcc {header} {rest}");
    converts(&program("def f (p : Both u5) = fst p"), "seal", "(p : Both u5) : Tag u5");
    converts(&program(""), "seal", "type Both a = Tag a * a");
    let generic =
        program("def id [a] (t : Tag a) = t def f (t : Tag u7) = id t def g = id[u6 * bool]");
    converts(&generic, "seal", "def f (t : Tag u7) : Tag u7");
    converts(&generic, "seal", "def g : Tag (u6 * bool) -> Tag (u6 * bool)");
    for (calculus, ty) in [
        ("sysf", "Tag (forall b. b -> u2)"),
        ("dccfix", "Tag (Lift u2)"),
        ("lsec", "Tag (S[H] u2)"),
        ("slam", "Tag u2@H"),
    ] {
        let levels = if calculus == "sysf" { "" } else { "levels L < H" };
        converts(
            &format!("calculus {calculus} {levels} type Tag a = bool assume t : {ty}"),
            calculus,
            ty,
        );
    }
}

#[test]
fn a_normal_form_keeps_its_wrappers_and_widths() {
    let types = "type One = {v : u4} type Two = {w : One} type Pin = Pin of u4";
    for (definition, expected) in [
        ("(n : u4) = {w = {v = n}}", r"\n : u4. {w = {v = n}}"),
        ("(t : Two) = t.w.v + 1", r"\t : Two. t.w.v + 1"),
        ("(t : Two) = t.w", r"\t : Two. t.w"),
        ("(p : Pin) = case p of Pin n => {v = n}", r"\p : Pin. {v = p.Pin}"),
        ("(x : u8) : u8 = resize (resize x : u4)", r"\x : u8. resize (resize x : u4)"),
        (
            r": bool -> Lift u4 = fix g. \b. if b then g false else lift 9",
            "lift 9) false else lift 9",
        ),
    ] {
        let module = checked(&format!("calculus dccfix {types} def f {definition}"));
        let form = on_one_line(&Compiler::new().eval(&module, None, Spelling::Ascii).unwrap());
        assert!(form.ends_with(expected), "{form}");
    }
}

#[test]
fn a_combinator_has_the_names_of_its_arguments() {
    let program = "calculus dcc levels H type Pin = Pin of u4 \
        def f (s : T[H] u4) = bind x = s in eta[H] (Pin x)";
    converts(program, "seal", "def _U1_H (x : [[Pin]_H]_H) : [Pin]_H");
}

#[test]
fn wrappers_of_any_depth_are_printed() {
    for depth in [60, 100] {
        let types: String =
            (0..depth).map(|n| format!("type W{} = {{f{n} : W{n}}}\n", n + 1)).collect();
        let fields: String = (0..depth).rev().map(|n| format!(".f{n}")).collect();
        let module = checked(&format!("type W0 = u2\n{types}def f (w : W{depth}) = w{fields}"));
        let form = on_one_line(&Compiler::new().eval(&module, None, Spelling::Ascii).unwrap());
        // Beyond the depth that the printer follows, an ascription replaces the projections.
        let body = if depth == 60 { format!("w{fields}") } else { "(w : bool * bool)".to_owned() };
        assert_eq!(form, format!(r"\w : W{depth}. {body}"));
    }
}

#[test]
fn a_value_passes_between_two_names_as_silently_as_it_was_written() {
    let types = "calculus dcc levels H type Age = u8 type Pay = u8 \
        type Side = Left | Right type Answer = Yes | No";
    let program = |rest| format!("{types} {rest}");
    converts(&program("def f (a : Age) : Pay = (a : u8)"), "seal", ": Pay = (a : u8)");
    converts(&program("def f (a : T[H] Age) : T[H] Pay = (a : T[H] u8)"), "seal", "(a : [u8]_H)");
    converts(
        &program("def f (s : Side) : Answer = let b : bool = s in b"),
        "seal",
        "let b : bool = s in b",
    );
    converts(
        &program("def f (a : Age) : Pay = let n = (a : u8) in n"),
        "seal",
        "let n : u8 = a in n",
    );
    let through = checked(&program("def raw (n : u8) = n def f (a : Age) : Pay = raw a"));
    let normal = Compiler::new().run_passes(through, &["normalize"]).unwrap();
    assert!(
        assert_no_messages(&sealc::print(&normal, Spelling::Ascii)).ends_with(": Pay = (a : u8)")
    );
    // A program that has the warning keeps its text.
    let careless = checked(&program("def f (a : Age) : Pay = a"));
    assert!(sealc::print(&careless, Spelling::Ascii).ends_with(": Pay = a\n"));
}
