//! Tests that a flag which several commands share means the same in each.

use sealc_tests::{Sandbox, sealc};

const LECTURE: &str = "\
levels H
def bad (s : [bool]_H) = s^H
def uses = bad
def ill : unit = true
def good = [true]_H
";

#[test]
fn a_conversion_and_an_export_can_skip_what_is_rejected() {
    let sandbox = Sandbox::with("a.seal", LECTURE);
    sandbox.write("part.seal", "levels H\ndef good = [true]_H\n");
    for call in ["convert FILE --to dcc", "convert FILE --simplify", "export FILE --to coq"] {
        let on = |file| sandbox.sealc(&call.replace("FILE", file));
        on("a.seal").exits(1);
        let skipped = on("a.seal --skip-rejected").says("leaves out `bad`, `uses`, `ill`");
        assert_eq!(skipped.succeeds(), on("part.seal").succeeds(), "{call}");
        assert_eq!(on("part.seal --skip-rejected").exits(0).stderr, "");
    }
}

#[test]
fn an_observer_may_be_a_join() {
    let program = "levels powerset {A, B, C}  def open (s : T[A + B] bool) = bind x = s in x";
    let sandbox = Sandbox::with("a.dccpc", program);
    for observer in ["A+B", "'B + A'", "A⊔B", "'{C, A + B}'", "A+B+C", "A_C+B"] {
        sandbox.sealc(&format!("check a.dccpc --observer {observer}")).exits(0);
    }
    for observer in ["A+C", "A,B"] {
        sandbox.sealc(&format!("check a.dccpc --observer {observer}")).exits(1);
    }
    sandbox.sealc("check a.dccpc --observer A+D").exits(2).says("unknown level `D`");
    sandbox.sealc("check a.dccpc --observer A+").exits(2).says("unknown level `A+`");
    let answer =
        sandbox.run(sealc(), ["repl", "a.dccpc"], ":observer A + B\nopen (eta[A + B] true)");
    assert!(answer.succeeds().ends_with("}\ntrue\n"));
    sandbox.write("b.dccpc", "levels A, B");
    sandbox.sealc("check b.dccpc --observer A+B").exits(2).says("have no join");
}

#[test]
fn the_formatter_knows_the_levels_of_an_import() {
    let sandbox = Sandbox::with("lib.seal", "levels H");
    sandbox.write("a.seal", "import \"lib.seal\"\n");
    sandbox.sealc("fmt a.seal --observer H").exits(0);
    sandbox.sealc("fmt a.seal --observer L").exits(2).says("unknown level `L`");
}
