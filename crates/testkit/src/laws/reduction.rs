//! The laws of reduction: each step keeps the type, and the steps end where `eval` does.

use rustc_hash::FxHashSet;
use sealc_eval::Halt;
use sealc_eval::step::{Rule, Stepper};
use sealc_grammar::Spelling;
use sealc_ir::{Diagnostic, Limits, Module, Op, TermId};
use sealc_print::print_term;

use crate::{Keys, canonical};

/// The reductions of a figure that have fired, each by its form and its number.
pub(super) type Fired = FxHashSet<(Op, usize)>;

/// Reduces each definition both ways. One that reaches the work limit is left.
pub(super) fn check(module: &Module, limits: &Limits, fired: &mut Fired) -> Result<(), String> {
    for (var, body) in module.definitions() {
        match compare(module, body, limits, fired) {
            Ok(None) | Err(Halt::Limit(_)) => {}
            Ok(Some([stepped, evaluated])) => {
                let name = module.name(var);
                return Err(format!(
                    "the steps of `{name}` end in\n\n{stepped}\nbut `eval` gives\n\n{evaluated}"
                ));
            }
            Err(fault) => {
                return Err(format!("in `{}`, {}", module.name(var), Diagnostic::from(fault)));
            }
        }
    }
    Ok(())
}

/// The two normal forms of `term`, if they differ.
fn compare(
    module: &Module,
    term: TermId,
    limits: &Limits,
    fired: &mut Fired,
) -> Result<Option<[String; 2]>, Halt> {
    let mut stepper = Stepper::new(module, term, limits)?;
    while let Some(redex) = stepper.redex() {
        if let Rule::Stated(op, number) = redex.rule {
            fired.insert((op, number));
        }
        stepper.step()?;
    }
    let (result, normal) = sealc_eval::normal_form(module, term, limits)?;
    let both = [(stepper.module(), stepper.term()), (&result, normal)];
    let [stepped, evaluated] = both.map(|(module, term)| canonical(module, term, Keys::Exact));
    Ok((stepped != evaluated)
        .then(|| both.map(|(module, term)| print_term(module, term, Spelling::Ascii))))
}
