//! Tests files that mix accepted and rejected definitions, as lecture notes do, and leaks in SLam.

use sealc_tests::{Sandbox, sealc};

const LECTURE: &str = "levels L < H
type Broken = Nope
def id [a] (x : a) = x
def open [l] (x : T[l] bool) : bool = bind y = x in y
def reopen [l] (x : T[l] bool) = open x
def good (s : T[H] bool) = bind x = s in eta[H] (id (not x))
def leak (s : T[H] bool) = bind x = s in x
def typo : bool = ()
def cut = (true,
def via_leak = leak (eta[H] true)
def via_typo = typo
def via_generics = reopen (eta[H] true)
def via_type (b : Broken) = b
def main = good (eta[H] true)
def last = via_leak
";

#[test]
fn the_refusal_names_the_flag_that_works() {
    let sandbox = Sandbox::with("a.dcc", LECTURE);
    for (call, refusal, answer) in [
        ("eval a.dcc main", 1, "eta[H] false\n"),
        ("eval a.dcc -e 'id (good main)'", 1, "eta[H] true\n"),
        ("eval a.dcc main --steps", 1, "eta[H] false"),
        ("derive a.dcc good", 1, "Bind"),
        ("equiv a.dcc good good", 2, "equivalent\n"),
        ("equiv a.dcc main main --syntactic", 2, "equivalent\n"),
        ("leaks a.dcc good", 2, "no-leak\n"),
    ] {
        sandbox.sealc(call).exits(refusal).says("`--skip-rejected`");
        let result = sandbox.sealc(&format!("{call} --skip-rejected")).exits(0);
        assert!(result.stdout.contains(answer) && result.stderr.is_empty(), "{call}: {result:?}");
    }
    sandbox.sealc("equiv a.dcc main main --with a.dcc --skip-rejected").exits(0);
}

#[test]
fn what_depends_on_a_rejected_declaration_gets_its_error_alone() {
    let sandbox = Sandbox::with("a.dcc", LECTURE);
    for (asked, code, line) in [
        ("leak", "not-protected", 7),
        ("cut", "syntax", 9),
        ("via_leak", "not-protected", 7),
        ("via_typo", "type-mismatch", 8),
        ("via_generics", "not-protected", 4),
        ("via_type", "unknown-name", 2),
        ("-e 'id typo'", "type-mismatch", 8),
        // The default is the last definition of the text, even if that one is rejected.
        ("", "not-protected", 7),
    ] {
        let result = sandbox.sealc(&format!("eval a.dcc {asked} --skip-rejected")).exits(1);
        let result = result.says(&format!("error[{code}]")).says(&format!("a.dcc:{line}:"));
        assert_eq!(result.stderr.matches("error[").count(), 1, "{asked}: {result:?}");
        let refusal = sandbox.sealc(&format!("eval a.dcc {asked}")).exits(1);
        assert!(!refusal.stderr.contains("--skip-rejected"), "{asked}");
    }
    let result = sandbox.sealc("eval a.dcc last --skip-rejected --ignore-levels");
    assert_eq!(result.succeeds(), "true\n");
}

#[test]
fn a_mistake_in_the_header_cannot_be_skipped() {
    for text in ["levels H observer Hh def a = true", "levels H def a = true observer H"] {
        let sandbox = Sandbox::with("a.seal", text);
        sandbox.sealc("equiv a.seal a a --skip-rejected").exits(2).says("error[");
        assert!(!sandbox.sealc("equiv a.seal a a").stderr.contains("--skip-rejected"));
    }
}

#[test]
fn a_rejected_definition_hides_no_other_of_its_name() {
    let sandbox =
        Sandbox::with("a.stlc", "def not : bool = ()  def a = not  def b = true  def b = ()");
    for asked in ["a", "b", "-e 'not true'"] {
        sandbox.sealc(&format!("eval a.stlc {asked} --skip-rejected")).exits(1);
    }
}

#[test]
fn a_word_of_a_rejected_declaration_takes_on_no_other_meaning() {
    let user = "def f (x : bool) = case x of Red => true | Green => false  def b = f false";
    for faulty in
        ["type C = Red | Green,", "type C = Red | Green of", "type C = Red | Green type C = bool"]
    {
        let sandbox = Sandbox::with("a.stlc", format!("{faulty}\n{user}"));
        for asked in ["b", "-e 'case false of Red => true'"] {
            sandbox.sealc(&format!("eval a.stlc {asked} --skip-rejected")).exits(1);
        }
    }
    let sandbox = Sandbox::with("a.stlc", "def a = true  def a = false  def b = a");
    sandbox.sealc("eval a.stlc b --skip-rejected").exits(1).says("declared twice");
}

#[test]
fn a_namesake_of_a_rejected_declaration_is_no_use_of_it() {
    let text = "type P = {bad : bool}  type x = Nope  def x = {bad = true}  def bad : unit = true";
    let sandbox = Sandbox::with("a.stlc", text);
    for asked in ["x", "-e x.bad", r"-e '(\bad : bool. bad) true'"] {
        sandbox.sealc(&format!("eval a.stlc {asked}")).exits(1).says("`--skip-rejected`");
        assert!(
            sandbox
                .sealc(&format!("eval a.stlc {asked} --skip-rejected"))
                .succeeds()
                .contains("true")
        );
    }
    sandbox.sealc("leaks a.stlc --all --skip-rejected").exits(3).says("leaves out `x`, `bad`");
}

#[test]
fn an_imported_file_may_have_rejected_definitions() {
    let sandbox = Sandbox::with("a.seal", "import \"lib.seal\" def main = yes");
    sandbox.write("lib.seal", "levels H def leak (s : [bool]_H) = s^H def é = 𝔸 def yes = true");
    assert_eq!(sandbox.sealc("eval a.seal --skip-rejected").succeeds(), "true\n");
}

#[test]
fn a_witness_has_none_of_them() {
    let text = "levels H observer H def bad : bool = () def a = [true]_H def b = [false]_H";
    let sandbox = Sandbox::with("a.seal", text);
    sandbox.sealc("equiv a.seal a b --skip-rejected --witness w.seal").exits(1);
    sandbox.sealc("check w.seal").exits(0);
}

const FLOWS: &str = "levels L < M < H
assume pin : u8@H
assume check : bool -> bool
def sound (h : bool@H) = if h then true else false
def harmless (h : bool@H) : bool@L = if h then true else true
def middle (h : bool@H) : bool@M = h
def guess (n : u8) : bool = pin == n
def checked : bool = check (pin == 0)
def f (h : bool@H) : bool@L = if h then true else false
";

#[test]
fn slam_has_its_implicit_flows_found() {
    let sandbox = Sandbox::with("a.slam", FLOWS);
    sandbox.sealc("check a.slam").exits(1).says("`sealc leaks a.slam --all` tells");
    for name in ["sound", "harmless"] {
        assert!(sandbox.sealc(&format!("leaks a.slam {name}")).succeeds().starts_with("no-leak\n"));
    }
    for (name, observer, calculus) in [
        ("f", "L", "slam"),
        ("middle", "M", "slam"),
        ("guess", "L", "slam"),
        ("checked", "L", "dcc"),
    ] {
        let answer =
            sandbox.sealc(&format!("leaks a.slam {name} --json --witness w")).exits(1).json();
        assert_eq!([&answer["observer"][0], &answer["calculus"]], [observer, calculus], "{name}");
        let [left, right] = ["left", "right"]
            .map(|run| sandbox.sealc(&format!("eval w {run} --ignore-levels")).succeeds());
        assert_ne!(left.contains("true"), right.contains("true"), "{name}");
    }
    let all = sandbox.sealc("leaks a.slam --all --json").exits(1).json();
    let names = Vec::from_iter(all["answers"].as_array().unwrap().iter().map(|it| &it["name"]));
    assert_eq!(names, ["sound", "harmless", "middle", "guess", "checked", "f"]);
    Sandbox::with("b.slam", "levels L < H def f (h : bool@H) : unit = h")
        .sealc("leaks b.slam")
        .exits(2);
}

#[test]
fn the_prompt_browses_and_finds_leaks() {
    let text = "levels L < H  type Pin = u4  assume pin : [Pin]_H\n\
                def id [a] (x : a) = x  def zero = pin^H == 0  def safe = [pin^H == 0]_H";
    let sandbox = Sandbox::with("a.seal", text);
    let ask = |entry: &str| sandbox.run(sealc(), ["repl", "a.seal"], entry).stdout;
    assert_eq!(
        ask(":browse"),
        "calculus seal\nlevels L < H\n\ntype Pin = u4\n\nassume pin : [Pin]_H\n\n\
         id [a] : a -> a\nzero : bool\nsafe : [bool]_H\nrejected: zero\n"
    );
    assert!(ask(":leaks zero").starts_with("leak\n"));
    assert!(ask(":leaks safe").starts_with("no-leak\n"));
    assert!(ask(r":leaks \s : [bool]_H. s^H").contains("it [true]_H"));
    let slam = "levels L < H\n:leaks \\h : bool@H. (h : bool)";
    assert!(sandbox.run(sealc(), ["repl", "--from", "slam"], slam).stdout.contains("it true@H"));
}
