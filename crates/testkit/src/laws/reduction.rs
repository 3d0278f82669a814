//! The laws of reduction: each step keeps the type, the steps end where `eval` does, a closed term
//! does not get stuck, and only an unfolding loops.

use rustc_hash::FxHashSet;
use sealc_eval::Halt;
use sealc_eval::step::{Rule, Stepper};
use sealc_grammar::Spelling;
use sealc_ir::schema::TermSchema;
use sealc_ir::{
    Diagnostic, Limits, Module, Op, TermId, book, for_each_operand, own_form, reaching,
};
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

/// Requires of a small program that each definition without a recursion has a normal form, and that
/// this is a value if the program assumes nothing.
pub(super) fn check_results(module: &Module, limits: &Limits) -> Result<(), String> {
    if book(module).is_standard() {
        return Ok(());
    }
    let (recursive, mut ample) = (reaching(module, |op| book(module).may_recurse(op)), *limits);
    ample.work *= 5;
    for (var, body) in module.definitions().filter(|&(var, _)| !recursive.contains(var)) {
        let name = module.name(var);
        let (result, normal) =
            sealc_eval::normal_form(module, body, &ample).map_err(|halt| match halt {
                Halt::Limit(_) => format!(
                    "`{name}` seems to loop; a rule that unfolds a recursion is an `unfolding`"
                ),
                fault => format!("in `{name}`, {}", Diagnostic::from(fault)),
            })?;
        if let (None, Some(stuck)) = (module.assumptions().next(), stuck_phrase(&result, normal)) {
            return Err(format!(
                "`{name}` is closed, but no reduction takes\n\n{}",
                print_term(&result, stuck, Spelling::Ascii)
            ));
        }
    }
    Ok(())
}

/// The innermost phrase, under no binder, that should have reduced. One that a pattern looks for may be
/// a value, and one with a guard may be meant to fail.
fn stuck_phrase(module: &Module, root: TermId) -> Option<TermId> {
    let (book, forms) = (book(module), || module.dialect().forms().map(|(op, _)| op));
    let inner_patterns = || {
        forms()
            .flat_map(|op| &book.of(op).reductions)
            .flat_map(|rule| rule.pattern.all().into_iter().skip(1))
    };
    let must_reduce = |op| {
        let rules = &book.of(op).reductions;
        let is_sought = inner_patterns()
            .any(|pattern| matches!(pattern, TermSchema::Own(inner, ..) if *inner == op));
        !rules.is_empty() && rules.iter().all(|rule| rule.guards.is_empty()) && !is_sought
    };
    let (mut later, mut stuck) = (vec![root], None);
    while let Some(id) = later.pop() {
        let op = own_form(module[id].term);
        if op.is_some_and(must_reduce) {
            stuck = Some(id);
            later.clear();
        }
        if op.is_none_or(|op| !book.of(op).is_frozen) {
            for_each_operand(module, module[id].term, |bound, part| {
                later.extend(bound.is_empty().then_some(part))
            });
        }
    }
    stuck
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
