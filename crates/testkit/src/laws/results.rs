//! The laws of termination and progress: only a recursion loops, and no closed term gets stuck.

use sealc_eval::Halt;
use sealc_grammar::Spelling;
use sealc_ir::schema::{FunctionDefinition, TermSchema, TypeSchema};
use sealc_ir::{
    Diagnostic, Dialect, Form, Limits, Module, Op, Role, RuleSet, Rules, Term, TermId,
    definitions_using, descend, for_each_operand, own_form, rule_set,
};
use sealc_print::print_term;

use super::law::{BrokenLaw, Law, Replay};

/// Checks that each definition without recursion has a normal form, and that the normal form is a
/// value if the program has no assumptions. `module` must be small, since reaching the work limit
/// counts as a loop.
pub(super) fn check(module: &Module, limits: &Limits) -> Result<(), BrokenLaw> {
    if rule_set(module).is_standard() {
        return Ok(());
    }
    let (recursive, mut raised_limits) =
        (definitions_using(module, |op| may_loop(rule_set(module), op)), *limits);
    raised_limits.work *= 5;
    for (var, body) in module.definitions() {
        let name = module.name(var);
        let broken = |law, why| Err(BrokenLaw { law, why, replay: Replay::new("eval", &[name]) });
        let limits = if recursive.contains(var) { limits } else { &raised_limits };
        match sealc_eval::normal_form(module, body, limits) {
            Err(Halt::Limit(_)) if recursive.contains(var) => {}
            Err(Halt::Limit(_)) => {
                let advice = "a rule that unfolds a recursion is an `unfolding`";
                let in_file = "a rule that unfolds a recursion starts with `unfold`";
                let advice = if Rules(module.dialect()).is_loaded() { in_file } else { advice };
                return broken(Law::Termination, format!("`{name}` seems to loop; {advice}"));
            }
            Err(fault) => {
                return broken(
                    Law::Preservation,
                    format!("in `{name}`, {}", Diagnostic::from(fault)),
                );
            }
            Ok((result, normal)) => {
                if let (None, Err(Some(stuck))) =
                    (module.assumptions().next(), check_value(&result, normal, 0))
                {
                    let stuck = print_term(&result, stuck, Spelling::Ascii);
                    let why = format!("`{name}` is closed, but no reduction takes\n\n{stuck}");
                    return broken(Law::Progress, why);
                }
            }
        }
    }
    Ok(())
}

/// Returns whether a term of the form `op` may loop by design: it is a recursion, or it folds a
/// recursive type.
fn may_loop(rule_set: &RuleSet, op: Op) -> bool {
    let is_instance = |ty: &TypeSchema| match ty {
        TypeSchema::Call(function, ..) => {
            matches!(function.definition, FunctionDefinition::Instance(_))
        }
        _ => false,
    };
    let mut premises = rule_set.typing(op).into_iter().flat_map(|rule| &rule.premises);
    rule_set.may_recurse(op) || premises.any(|premise| premise.ty.any(is_instance))
}

/// Checks that the closed normal form `id` is a value, without looking under binders. `frozen` is
/// the number of frozen forms around it.
///
/// The error holds the innermost stuck term, or `None` if that term may be stuck on purpose.
fn check_value(module: &Module, id: TermId, frozen: usize) -> Result<(), Option<TermId>> {
    let (term, mut parts) = (module[id].term, Vec::new());
    let within = own_form(term).map_or(frozen, |op| rule_set(module).of(op).frozen_depth(frozen));
    for_each_operand(module, term, |bound, part| parts.extend(bound.is_empty().then_some(part)));
    parts.into_iter().try_for_each(|part| descend(|| check_value(module, part, within)))?;
    match (term, own_form(term)) {
        _ if frozen.min(within) > 0 => Ok(()),
        // Frozen code may name a definition.
        (Term::Var(_), _) => Err(None),
        (_, Some(op)) if module.dialect().role(op) == Role::Term => {
            match intended_behaviour(module.dialect(), op) {
                Behaviour::Value => Ok(()),
                Behaviour::Reduces => Err(Some(id)),
                Behaviour::MayFail => Err(None),
            }
        }
        (_, Some(op)) if Rules(module.dialect()).is_of_qualifier(op) => Ok(()),
        _ => module.dialect().principal(term).map_or(Ok(()), |_| Err(Some(id))),
    }
}

/// What the rules intend to happen to a closed phrase whose operands are values.
#[derive(PartialEq, Eq)]
enum Behaviour {
    /// The phrase is a value.
    Value,
    /// Some reduction must apply to the phrase.
    Reduces,
    /// The phrase may be stuck on purpose, to model a failure. A constant of every type is an
    /// example.
    MayFail,
}

/// Returns the own forms of `dialect` that are values whenever their operands are.
pub(super) fn value_forms(dialect: &'static Dialect) -> impl Iterator<Item = Form> {
    let is_value = move |&(op, form): &(Op, Form)| match form.role {
        Role::Term => intended_behaviour(dialect, op) == Behaviour::Value,
        role => matches!(role, Role::Constructor(_)),
    };
    dialect.forms().filter(is_value).map(|(_, form)| form)
}

fn intended_behaviour(dialect: &'static Dialect, op: Op) -> Behaviour {
    let rule_set = Rules(dialect).rule_set();
    let rules = rule_set.of(op);
    let reductions = dialect.forms().flat_map(|(op, _)| &rule_set.of(op).reductions);
    let mut sought = reductions.flat_map(|rule| rule.pattern.all().into_iter().skip(1));
    let is_sought = sought.any(|it| matches!(it, TermSchema::Own(inner, ..) if *inner == op));
    let conclusion = rules.typing.as_ref().map(|rule| &rule.conclusion);
    // The conclusion of a form that builds a quantified type is one metavariable.
    let builds_own_type = matches!(conclusion, Some(TypeSchema::Own(..)))
        || (rules.reductions.is_empty() && may_loop(rule_set, op));
    let has_operands = rules.typing.as_ref().is_some_and(|rule| !rule.premises.is_empty());
    let has_every_type = !has_operands && matches!(conclusion, Some(TypeSchema::Meta(_)));
    let is_total = rules.reductions.iter().all(|rule| rule.guards.is_empty());
    match &rules.reductions[..] {
        [] if builds_own_type => Behaviour::Value,
        _ if is_sought && builds_own_type => Behaviour::Value,
        _ if is_sought || rules.is_frozen => Behaviour::MayFail,
        // A form with a meaning denotes a value, so it must reduce to one.
        _ if rules.meaning.is_some() => Behaviour::Reduces,
        [] if has_every_type => Behaviour::MayFail,
        // Under `mean by`, a pass defines what the form computes, so it needs no reduction.
        [] if Rules(dialect).is_loaded() && Rules(dialect).translation().is_some() => {
            Behaviour::MayFail
        }
        _ if Rules(dialect).is_loaded() => Behaviour::Reduces,
        // For compatibility, a calculus in Rust may get stuck on a constant or a failed guard.
        [] if !has_operands => Behaviour::MayFail,
        _ if is_total => Behaviour::Reduces,
        _ => Behaviour::MayFail,
    }
}
