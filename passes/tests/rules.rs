//! Tests each form that a pass changes, on the smallest program that has the form.

use sealc_elaborate::Frontend;
use sealc_grammar::Spelling;
use sealc_passes::*;
use sealc_pipeline::{Manager, Pass, PassInfo};
use sealc_syntax::Source;

/// Asserts that the pass `P` translates `def main {definition}` to the term `expected`.
#[track_caller]
fn rule<P: Pass>(definition: &str, expected: &str) {
    let pass = PassInfo::of::<P>();
    let source = Source::new("", format!("levels L < H  def main {definition}"));
    let elaborated = Frontend::new(pass.from).elaborate(&source);
    assert_eq!(elaborated.errors, []);
    let output = Manager::default().run(elaborated.module, &[pass], &mut []).unwrap();
    let (_, body) = output.definition("main").unwrap();
    assert_eq!(sealc_print::print_term(&output, body, Spelling::Ascii).trim_end(), expected);
}

#[test]
fn a_label_is_put_on() {
    rule::<DccToDccpc>("= eta[H] true", "eta[H] true");
    rule::<DccpcToDcc>("= eta[H] true", "eta[H] true");
    rule::<DccpcToSeal>("= eta[H] true", "[true]_H");
    rule::<SealToDccpc>("= [true]_H", "eta[H] true");
    rule::<SealToStlc>("= [true]_H", r"\k_H : alpha[H]. true");
    rule::<StlcToSeal>("(k : alpha[H]) = true", "[true]_H");
    rule::<Erase>("= [true]_H", r"\_ : unit. true");
}

#[test]
fn a_label_is_opened() {
    rule::<SealToStlc>(
        "(s : [bool]_L) = [s^L]_H",
        r"\s : alpha[L] -> bool. \k_H : alpha[H]. s (c_H_L k_H)",
    );
    rule::<SealToDccpc>("(s : [bool]_L) = [s^L]_H", r"\s : T[L] bool. eta[H] (bind x = s in x)");
    rule::<StlcToSeal>("(s : alpha[H] -> bool) (k : alpha[H]) = s k", r"\s : [bool]_H. [s^H]_H");
    rule::<DccpcToSeal>(
        "(m : T[L] bool) = eta[H] (bind x = m in x)",
        r"\m : [bool]_L. [(\x : bool. x) m^L]_H",
    );
    rule::<DccpcToDcc>(
        "(m : T[L] bool) = eta[H] (bind x = m in x)",
        r"\m : T[L] bool. bind x = m in eta[H] x",
    );
}
