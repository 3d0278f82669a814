//! Inference, error recovery and typed holes, on programs of one or two lines.

use sealc_calculi::{Dcc, Seal, Slam, Stlc, Sysf};
use sealc_ir::{Calculus, Code, Dialect};
use sealc_print::TypePrinter;
use sealc_syntax::Source;

use crate::{Elaborated, Frontend};

fn elaborate<C: Calculus>(text: &str) -> Elaborated {
    Frontend::new(Dialect::of::<C>()).elaborate(&Source::new("", text))
}

/// Returns the type of the last definition of `text`, which must have no error.
fn type_of<C: Calculus>(text: &str) -> String {
    let Elaborated { module, errors, .. } = elaborate::<C>(text);
    assert_eq!(errors, [], "{text}");
    let (last, _) = module.definitions().next_back().unwrap();
    TypePrinter::new(&module).show_var(&module, last)
}

/// Asserts that `marked` has an error at each text between `«` and `»`, and no other.
#[track_caller]
fn assert_errors<C: Calculus>(marked: &str) {
    let marked = format!("levels L < H {marked}");
    let mut text = marked.replace(['«', '»'], "");
    let errors = elaborate::<C>(&text).errors;
    let ends =
        errors.iter().flat_map(|it| it.span()).flat_map(|it| [(it.start, '«'), (it.end, '»')]);
    let mut ends = Vec::from_iter(ends);
    ends.sort();
    ends.into_iter().rev().for_each(|(at, mark)| text.insert(at as usize, mark));
    assert_eq!(text, marked, "{errors:#?}");
}

#[test]
fn types_are_inferred_from_uses_and_from_expected_types() {
    assert_eq!(type_of::<Stlc>("def f x y = (not x, y + (1 : u2))"), "bool -> u2 -> bool * u2");
    assert_eq!(type_of::<Stlc>("def f : unit + u2 = inr 3"), "unit + u2");
    assert_eq!(type_of::<Seal>("levels H def f s = [not s^H]_H"), "[bool]_H -> [bool]_H");
    assert_eq!(type_of::<Sysf>(r"def f = (/\a. \x : a. x) [bool]"), "bool -> bool");
    let generic = "levels H def up [l, a] (x : a) = eta[l] x def f : T[H] unit = up ()";
    assert_eq!(type_of::<Dcc>(generic), "T[H] unit");
}

#[test]
fn a_definition_shows_all_its_independent_errors() {
    for marked in [
        "def f = (not «()», «nope», fst «true», «true» ())",
        "def f (x : «Nope») : bool = if «()» then «()» else «what»",
        "def f (n : u2) = (n + «7», «n» && true)",
        "def g (a : bool) (b : unit) = a def f = g «()» «true»",
        "type P = {x : bool} def f (p : P) = ({x = «()»}, p.«z», case p of «()» => «no»)",
    ] {
        assert_errors::<Stlc>(marked);
        assert_errors::<Slam>(marked);
    }
    assert_errors::<Dcc>("def f = bind x = «()» in eta[«M»] (not «()»)");
}

#[test]
fn an_error_has_no_echo() {
    for marked in [
        "def f = let x = «nope» in (fst x, x (), not x, x + 1)",
        "def f (x : «Nope») = case x of inl a => a | inr b => (b, 1)",
        "def f = («nope» nope, nope)",
        "type T = «Nope» def f (x : T) : T = x () def g = f true",
        "def f = not «()» def g = f && f def h = not g",
        "def f (a : u2) (b : u2) = not «a» == b",
        "def f (g : unit -> unit) = «g» == g",
        "type C = A | B def f (u : unit) = case u of «A» => u | B => u",
        "def f = «fun» x. x",
        "def f = (nope, not (), «;» def g = f ()",
    ] {
        assert_errors::<Stlc>(marked);
        assert_errors::<Slam>(marked);
    }
    assert_errors::<Seal>("def f (s : [bool]_H) : [bool]_H = not «s»");
    assert_errors::<Slam>("def f = «inl ()»");
    // Whatever `f` is, `g` is a boolean, so the last error is independent of the first.
    assert_errors::<Stlc>("def f = not «()» def g = f && f def h = fst «g»");
    assert_errors::<Stlc>("def f : u8 = 200 + «true» def g (x : u8) : u8 = «true» + x");
    assert_errors::<Stlc>("def f : bool = «nope» (\\x. x) (inl 3)");
    // SLam wants an annotation on every parameter, so the second error is independent of the first.
    assert_errors::<Slam>("def f : bool = «nope» (\\«x». x) (inl 3)");
}

#[test]
fn the_uses_of_a_faulty_definition_are_checked_against_its_signature() {
    assert_errors::<Stlc>("def f (x : bool) : bool = «nope» def g = f «()»");
    assert_errors::<Stlc>("def f (x : bool) : bool = (x «;» def g = f «()»");
}

#[test]
fn the_module_keeps_just_the_declarations_without_a_fault() {
    let text = "def a = () def b = nope def c = b def d = a def e = (";
    let Elaborated { module, outline, .. } = elaborate::<Stlc>(text);
    assert_eq!(Vec::from_iter(module.definitions().map(|it| module.name(it.0))), ["a", "d"]);
    let verdicts = outline.declarations().iter().map(|it| [it.is_faulty, it.is_passed_over]);
    let [fine, faulty, passed_over] = [[false, false], [true, false], [true, true]];
    assert_eq!(Vec::from_iter(verdicts), [fine, faulty, passed_over, fine, faulty]);
}

#[test]
fn a_declaration_is_abandoned_after_a_hundred_errors() {
    let errors =
        elaborate::<Stlc>(&format!("def f = ({}()) def g = no", "not (), ".repeat(500))).errors;
    assert_eq!(errors.len(), 101);
    assert!(errors[99].help.as_ref().unwrap().ends_with("is not checked"));
}

#[test]
fn a_hole_has_the_type_that_its_uses_give_it_and_lists_the_scope() {
    for (text, message, help) in [
        ("def f = not _", "`_` is a hole for a term of type `bool`", "no variable is in scope"),
        (
            "assume a : unit def f (x : bool) (x : u2) = let y = ?n in (y + x, \\z : unit. z)",
            "`?n` is a hole for a term of type `u2`",
            "in scope: `a : unit`, `x : u2`",
        ),
        ("def f b = ?it", "`?it` is a hole, and nothing here fixes its type", "in scope: `b : _`"),
    ] {
        let errors = elaborate::<Stlc>(text).errors;
        let found = errors.iter().map(|it| (it.code, &*it.message, it.help.as_deref().unwrap()));
        assert_eq!(Vec::from_iter(found), [(Code::Hole, message, help)]);
    }
}

#[test]
fn a_hole_is_a_boolean_in_a_condition_even_without_unification() {
    for errors in [
        elaborate::<Sysf>("def f = not _").errors,
        elaborate::<Slam>("levels L def f = true && _").errors,
    ] {
        let messages = Vec::from_iter(errors.iter().map(|it| &*it.message));
        assert_eq!(messages, ["`_` is a hole for a term of type `bool`"]);
    }
}

#[test]
fn a_hole_tells_a_shadowed_type_variable_from_the_one_that_shadows_it() {
    let errors = elaborate::<Sysf>(r"def f = /\a. \x : a. /\a. \y : a. (?h : a)").errors;
    assert_eq!(errors[0].message, "`?h` is a hole for a term of type `a'`");
    assert_eq!(errors[0].help.as_deref(), Some("in scope: `x : a`, `y : a'`"));
}

#[test]
fn a_hole_may_open_the_levels_of_the_seals_around_it() {
    let holes = elaborate::<Seal>("levels L < H, M def f = (?a, [[?b]_L]_M, [[?c]_L]_H)").holes;
    let names = holes.iter().map(|hole| hole.levels.show(&hole.may_open));
    assert_eq!(Vec::from_iter(names), ["{}", "{L, M}", "{H}"]);
}
