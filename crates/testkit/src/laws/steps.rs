//! The laws of reduction step by step: each reduct is well typed, and the steps end where `eval` does.

use sealc_eval::Halt;
use sealc_eval::step::Stepper;
use sealc_grammar::Spelling;
use sealc_ir::{
    DeclKind, Diagnostic, FlowRule, Flows, Judge, LevelSet, Limits, Module, Places, TermId, Var,
    reaching, rule_set, top_places,
};
use sealc_print::print_term;

use super::law::{Broken, Law, Replay, Source};
use super::passes::NORMALIZE;
use super::tally::Tally;
use crate::canonical::up_to_subsumption;

/// Reduces each definition both ways. One that reaches the work limit is left.
pub(super) fn check(
    module: &Module,
    source: Source,
    limits: &Limits,
    tally: &mut Tally,
) -> Result<(), Broken> {
    let (mut judge, mut places) = (Judge::new(module), top_places(module));
    // A loop repeats the same few steps.
    let (recursive, mut brief) = (reaching(module, |op| rule_set(module).may_recurse(op)), *limits);
    brief.work /= 10;
    for definition @ (var, _) in module.definitions() {
        let limits =
            if source == Source::Generated && recursive.contains(var) { &brief } else { limits };
        let name = module.name(var);
        let steps = Replay::new("eval", &[name, "--steps"]);
        let (law, why, replay) = match follow(module, definition, &places, limits, tally) {
            Ok(()) | Err(Lapse::Halt(Halt::Limit(_))) => {
                judge.first_breach(definition, &mut places);
                continue;
            }
            Err(Lapse::Halt(fault)) => {
                (Law::Preservation, format!("in `{name}`, {}", Diagnostic::from(fault)), steps)
            }
            Err(Lapse::Rejected(why)) => {
                let normal = sealc_eval::normalize(module, limits);
                let stays_wrong = normal.is_ok_and(|it| sealc_pipeline::verify(&it).is_err());
                let convert = Replay::new("convert", &["--passes", NORMALIZE, "--verify", "types"]);
                (Law::Preservation, why, if stays_wrong { convert } else { steps })
            }
            Err(Lapse::Diverges([stepped, evaluated])) => {
                let why = format!(
                    "the steps of `{name}` end in\n\n{stepped}\nbut `eval` gives\n\n{evaluated}"
                );
                (Law::Confluence, why, steps)
            }
        };
        return Err(Broken { law, why, replay });
    }
    Ok(())
}

/// What goes wrong in the reduction of a definition.
enum Lapse {
    Halt(Halt),
    /// A reduct breaks a side condition, as these words say.
    Rejected(String),
    /// The steps and `eval` give these two normal forms.
    Diverges([String; 2]),
}

impl From<Halt> for Lapse {
    fn from(halt: Halt) -> Lapse {
        Lapse::Halt(halt)
    }
}

/// Takes the definition of `var`, which starts at `places`, to its normal form.
fn follow(
    module: &Module,
    (var, body): (Var, TermId),
    places: &Places,
    limits: &Limits,
    tally: &mut Tally,
) -> Result<(), Lapse> {
    let mut stepper = Stepper::new(module, body, limits)?;
    while let Some(redex) = stepper.redex() {
        tally.note_step(redex.rule);
        stepper.step()?;
        let (reduced, reduct) = (stepper.module(), stepper.term());
        if !meets_conditions(reduced, (var, reduct), places) {
            return Err(Lapse::Rejected(format!(
                "by the step `{}`, `{}` reduces to\n\n{}\nwhich is rejected: {}",
                redex.rule.name(module),
                module.name(var),
                print_term(reduced, reduct, Spelling::Ascii),
                objection(reduced, (var, reduct))
            )));
        }
    }
    let (result, normal) = sealc_eval::normal_form(module, body, limits)?;
    let both = [(stepper.module(), stepper.term()), (&result, normal)];
    let [stepped, evaluated] = both.map(|(module, term)| up_to_subsumption(module, term));
    if stepped == evaluated {
        return Ok(());
    }
    Err(Lapse::Diverges(both.map(|(module, term)| print_term(module, term, Spelling::Ascii))))
}

/// Whether the simply typed `reduct` keeps the side conditions and the flow rule, in the place of its
/// definition.
fn meets_conditions(module: &Module, reduct: (Var, TermId), places: &Places) -> bool {
    let flow = module.dialect().flow;
    let keeps_flows = || {
        let mut flows = Flows::of(module);
        let observer = if flow.uses_observer() { &module.observer[..] } else { &[] };
        let (needs, visible) = (flows.needs(reduct.1), flows.sets.visible_to(observer));
        flows.sets.difference(needs, visible) == LevelSet::EMPTY
    };
    let breach = || Judge::new(module).first_breach(reduct, &mut places.clone());
    (flow == FlowRule::Free || keeps_flows())
        && (!rule_set(module).has_conditions() || breach().is_none())
}

/// What the verifier says of `reduct` as the body of `var`.
fn objection(module: &Module, (var, reduct): (Var, TermId)) -> String {
    let mut module = module.clone();
    for decl in module.decls.iter_mut().filter(|decl| decl.var == var) {
        decl.kind = DeclKind::Def(reduct);
    }
    let fault = sealc_pipeline::verify(&module).err();
    fault.map_or("it breaks a side condition".to_owned(), |fault| fault.diagnostic.message)
}
