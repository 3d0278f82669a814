//! Finding the typing rule of a term, and the instance of that rule.

use crate::schema::{Assignment, SharedForm, TypingRule};
use crate::{Module, Own, Term, TermId, own_form};

/// Returns the typing rule that the calculus states for `term`, which may have an own or a shared
/// form. Returns `None` if only a standard rule applies.
#[inline]
pub fn rule_of(module: &Module, term: Term) -> Option<&'static TypingRule> {
    match own_form(term) {
        Some(op) => module.rule_set.typing(op),
        None => module.rule_set.shared(SharedForm::of(term)?),
    }
}

/// Returns what the metavariables of `rule` stand for at the term `id`.
///
/// A phrase stores their values. For any other term they are recovered by matching the rule against
/// the types of the term and its subterms.
pub fn assignment_at(module: &Module, rule: &TypingRule, id: TermId) -> Assignment {
    let (Module { types, levels, .. }, node) = (module, module[id]);
    if let Some(own) = Own::phrase(node.term) {
        return rule.assignment(types, own.instantiation()).unwrap_or_default();
    }
    let (mut assignment, mut premises) = (Assignment::default(), rule.premises.iter());
    if let (Term::Instance(_, _, argument), Some(&written)) = (node.term, rule.metas.first()) {
        assignment.set(written, argument);
    }
    node.term.for_each_child(|bound, operand| {
        let Some(premise) = premises.next() else { return };
        for (var, (_, schema)) in bound.into_iter().zip(&premise.assumptions) {
            schema.bind(types, levels, module[var].ty, &mut assignment);
        }
        premise.ty.bind(types, levels, module[operand].ty, &mut assignment);
    });
    rule.conclusion.bind(types, levels, node.ty, &mut assignment);
    assignment
}
