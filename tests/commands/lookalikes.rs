//! Tests that different things never print alike, and that equal things always read alike.

use sealc_tests::Sandbox;

/// Returns the message of the first error in a program.
#[track_caller]
fn message(name: &str, text: &str) -> String {
    let report = Sandbox::with(name, text).sealc(&format!("check {name} --json")).exits(1).json();
    report["diagnostics"][0]["message"].as_str().unwrap().to_owned()
}

#[test]
fn type_variables_and_aliases_of_one_name_are_told_apart() {
    for (text, expected) in [
        (r"def f = /\a. \x : a. /\a. (x : a)", "expected `a'`, found `a`"),
        (r"def f = /\a a'. \x : a * a'. /\a. (x : a * a')", "expected `a2 * a'`, found `a * a'`"),
        (
            r"type b = bool * bool  def f = /\b. \x : b. (x : bool * bool)",
            "expected `b`, found `b'`",
        ),
        (
            r"def f = /\a. \x : a. fst (/\a. \y : a. x)",
            "expected a pair, found `forall a'. a' -> a`",
        ),
    ] {
        assert_eq!(message("a.sysf", text), expected);
    }
    Sandbox::with("a.sysf", r"def f = /\a. \x : a. /\a. (x : a)")
        .sealc("check a.sysf")
        .says("this `a` is written `a'` here");
}

#[test]
fn long_types_are_cut_down_to_where_they_differ() {
    let long = "unit -> ".repeat(500);
    let near = "unit -> unit -> unit -> unit ->";
    assert_eq!(
        message("a.stlc", &format!("def f (x : {long} bool) : {long} unit = x")),
        format!("expected `… {near} unit …`, found `… {near} bool …`")
    );
    assert_eq!(
        message("a.sysf", &format!("def f (x : forall a b. {long} a) : forall a b. {long} b = x")),
        format!("expected `… {near} b …`, found `… {near} a …`")
    );
    let flow = format!("levels H  def f (s : T[H] bool) (g : {long} bool) = bind x = s in g");
    let flow = message("a.dcc", &flow);
    let types: Vec<_> = flow.split('`').skip(1).step_by(2).collect();
    assert!(types.len() == 2 && types[0] != types[1], "{flow}");
}

#[test]
fn a_derivation_shortens_no_two_names_to_one() {
    let pad = "x".repeat(60);
    let long = [1, 2].map(|number| format!("{pad}{number}{pad}"));
    let users = ["first", "other"].map(|it| format!("password_of_the_{it}_registered_user"));
    for [a, b] in [users, long] {
        for (program, separator) in [
            (format!("def f ({a} : bool) ({b} : bool) = ({a}, {b})"), "⊢ "),
            (format!("levels {a}, {b}  def f = ([()]_{a}, [()]_{b})"), "]_"),
        ] {
            for flags in ["", "--unicode"] {
                let sandbox = Sandbox::with("a.seal", &program);
                let tree = sandbox.sealc(&format!("derive a.seal {flags}")).succeeds();
                let leaves = tree.lines().filter(|it| it.contains("Var ") || it.contains("Seal "));
                let names: Vec<_> = leaves.filter_map(|it| it.rsplit(separator).next()).collect();
                assert!(names.len() == 2 && names[0] != names[1], "{tree}");
            }
        }
    }
}

#[test]
fn a_keyword_is_found_after_normalisation() {
    let iota = "\u{1FBE}";
    assert!(message("a.seal", &format!("levels {iota}₁")).contains("expected a level name"));
    let sandbox = Sandbox::with("a.seal", format!("def a : bool = {iota}₂ ()"));
    assert_eq!(sandbox.sealc("eval a.seal").succeeds(), "false\n");
}

#[test]
fn each_declaration_keeps_the_names_of_its_quantifiers() {
    let text = "calculus sysf\n\nassume f : forall x. x -> x\nassume g : forall y. y -> y\n";
    assert_eq!(Sandbox::with("a.sysf", text).sealc("convert a.sysf --to sysf").succeeds(), text);
}

#[test]
fn a_renamed_type_variable_takes_no_name_of_the_program() {
    let text = r"def f = /\a. \x : a. /\a'. \z : a'. /\a. \y : a -> a'. y x";
    Sandbox::with("p.sysf", text).sealc("check p.sysf").exits(1).says("expected `a2`, found `a`");
}

#[test]
fn a_context_names_no_two_variables_alike() {
    let text =
        r"def z = ()  def y = ()  def g (x : bool) = ((\y : bool. \x : unit. \z : bool. y) x, z)";
    let derivation = Sandbox::with("p.stlc", text).sealc("derive p.stlc").succeeds();
    assert!(derivation.contains(r"\y : bool. \x' : unit. \z' : bool. y"), "{derivation}");
}
