//! Tests which rules a derivation uses where a calculus has a choice.

use sealc::Source;
use sealc::calculi::{Dcc, Dccpc, Seal, Slam};
use sealc_derivation::{Derivation, Inference};
use sealc_elaborate::Frontend;
use sealc_ir::{Calculus, Dialect, Limits};

/// Returns the tree of rule names, as in `Rule(Premise Premise)`.
fn outline(inference: Inference<'_>) -> String {
    let premises: Vec<_> = inference.premises().map(outline).collect();
    let name = inference.name();
    if premises.is_empty() { name } else { format!("{name}({})", premises.join(" ")) }
}

#[track_caller]
fn derives<C: Calculus>(declarations: &str, expected: &str) {
    let source = Source::new("", format!("levels L < H  {declarations}"));
    let elaborated = Frontend::new(Dialect::of::<C>()).elaborate(&source);
    assert_eq!(elaborated.errors, []);
    let (main, _) = elaborated.module.definition("main").unwrap();
    let derivation = Derivation::new(&elaborated.module, main, &Limits::default()).unwrap();
    assert_eq!(outline(derivation.root()), expected);
}

#[test]
fn sugar_has_rules_of_its_own() {
    derives::<Seal>("def main = if true then () else ()", "If(True Unit Unit)");
    derives::<Seal>("def main = case true of inl x => x | inr y => y", "Case(True Var Var)");
}

#[test]
fn a_bind_is_derived_by_what_allows_it() {
    let bind = "assume m : T[H] bool  def main = bind x = m in";
    derives::<Dcc>(&format!("{bind} eta[H] x"), "Bind(Var Eta(Var))");
    derives::<Dccpc>(&format!("observer H  {bind} x"), "D-Bind1(Var Var)");
    derives::<Dccpc>(&format!("{bind} eta[H] x"), "D-Bind2(Var D-Eta(Var))");
    let within = r"assume m : T[H] bool  def main = (\b. ()) (bind x = m in x)";
    derives::<Dccpc>(within, "D-Protected(App(Abs(Unit) D-Bind1(Var Var)))");
}

#[test]
fn subsumption_is_used_only_where_a_type_must_grow() {
    let function = "assume f : bool@H -> unit  assume h : bool@H";
    derives::<Slam>(&format!("{function}  def main = f h"), "App(Var Var)");
    derives::<Slam>(&format!("{function}  def main = f true"), "App(Var Sub(True))");
}
