//! The laws of preservation and confluence: each reduct is well typed, and step-by-step reduction
//! reaches the same normal form as `eval`.

use sealc_eval::Halt;
use sealc_eval::step::Stepper;
use sealc_grammar::Spelling;
use sealc_ir::{
    ConditionChecker, DeclKind, Diagnostic, FlowRule, Flows, LevelSet, Limits, Module,
    PlaceTracker, TermId, Var, definitions_using, places_at_root, rule_set,
};
use sealc_print::print_term;

use super::law::{BrokenLaw, Law, Provenance, Replay};
use super::passes::NORMALIZE;
use super::tally::Tally;
use crate::canonical::up_to_subsumption;

/// Reduces each definition step by step and by `eval`. Skips one that reaches the work limit.
pub(super) fn check(
    module: &Module,
    provenance: Provenance,
    limits: &Limits,
    tally: &mut Tally,
) -> Result<(), BrokenLaw> {
    let (mut judge, mut places) = (ConditionChecker::new(module), places_at_root(module));
    // A loop only repeats the same few steps, so recursive definitions get a lower limit.
    let (recursive, mut lowered_limits) =
        (definitions_using(module, |op| rule_set(module).may_recurse(op)), *limits);
    lowered_limits.work /= 10;
    for definition @ (var, _) in module.definitions() {
        let limits = if provenance == Provenance::Generated && recursive.contains(var) {
            &lowered_limits
        } else {
            limits
        };
        let name = module.name(var);
        let steps = Replay::new("eval", &[name, "--steps"]);
        let (law, why, replay) = match check_definition(module, definition, &places, limits, tally)
        {
            Ok(()) | Err(StepFailure::Halt(Halt::Limit(_))) => {
                judge.first_broken_condition(definition, &mut places);
                continue;
            }
            Err(StepFailure::Halt(fault)) => {
                (Law::Preservation, format!("in `{name}`, {}", Diagnostic::from(fault)), steps)
            }
            Err(StepFailure::Rejected(why)) => {
                let normal = sealc_eval::normalize(module, limits);
                let stays_wrong = normal.is_ok_and(|it| sealc_pipeline::verify(&it).is_err());
                let convert = Replay::new("convert", &["--passes", NORMALIZE, "--verify", "types"]);
                (Law::Preservation, why, if stays_wrong { convert } else { steps })
            }
            Err(StepFailure::Disagrees([stepped, evaluated])) => {
                let why = format!(
                    "the steps of `{name}` end in\n\n{stepped}\nbut `eval` gives\n\n{evaluated}"
                );
                (Law::Confluence, why, steps)
            }
        };
        return Err(BrokenLaw { law, why, replay });
    }
    Ok(())
}

/// A failure in the step-by-step reduction of a definition.
enum StepFailure {
    Halt(Halt),
    /// A reduct breaks a side condition. The string explains how.
    Rejected(String),
    /// The steps and `eval` reach these two different normal forms.
    Disagrees([String; 2]),
}

impl From<Halt> for StepFailure {
    fn from(halt: Halt) -> StepFailure {
        StepFailure::Halt(halt)
    }
}

/// Reduces the definition of `var` step by step, checks each reduct, and compares the normal form
/// with that of `eval`. `places` is the context of the definition.
fn check_definition(
    module: &Module,
    (var, body): (Var, TermId),
    places: &PlaceTracker,
    limits: &Limits,
    tally: &mut Tally,
) -> Result<(), StepFailure> {
    let mut stepper = Stepper::new(module, body, limits)?;
    while let Some(redex) = stepper.redex() {
        tally.note_step(redex.rule);
        stepper.step()?;
        let (reduced, reduct) = (stepper.module(), stepper.term());
        if !meets_conditions(reduced, (var, reduct), places) {
            return Err(StepFailure::Rejected(format!(
                "by the step `{}`, `{}` reduces to\n\n{}\nwhich is rejected: {}",
                redex.rule.name(module),
                module.name(var),
                print_term(reduced, reduct, Spelling::Ascii),
                verifier_message(reduced, (var, reduct))
            )));
        }
    }
    let (result, normal) = sealc_eval::normal_form(module, body, limits)?;
    let both = [(stepper.module(), stepper.term()), (&result, normal)];
    let [stepped, evaluated] = both.map(|(module, term)| up_to_subsumption(module, term));
    if stepped == evaluated {
        return Ok(());
    }
    Err(StepFailure::Disagrees(
        both.map(|(module, term)| print_term(module, term, Spelling::Ascii)),
    ))
}

/// Returns whether the simply typed `reduct` satisfies the side conditions and the flow rule, as
/// the body of its definition.
fn meets_conditions(module: &Module, reduct: (Var, TermId), places: &PlaceTracker) -> bool {
    let flow = module.dialect().flow;
    let keeps_flows = || {
        let mut flows = Flows::of(module);
        let observer = if flow.uses_observer() { &module.observer[..] } else { &[] };
        let (needs, visible) = (flows.needs(reduct.1), flows.sets.visible_to(observer));
        flows.sets.difference(needs, visible) == LevelSet::EMPTY
    };
    let breach =
        || ConditionChecker::new(module).first_broken_condition(reduct, &mut places.clone());
    (flow == FlowRule::Free || keeps_flows())
        && (!rule_set(module).has_conditions() || breach().is_none())
}

/// Returns the verifier's error message for `reduct` as the body of `var`.
fn verifier_message(module: &Module, (var, reduct): (Var, TermId)) -> String {
    let mut module = module.clone();
    for decl in module.decls.iter_mut().filter(|decl| decl.var == var) {
        decl.kind = DeclKind::Def(reduct);
    }
    let fault = sealc_pipeline::verify(&module).err();
    fault.map_or("it breaks a side condition".to_owned(), |fault| fault.diagnostic.message)
}
