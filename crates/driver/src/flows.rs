//! Error messages for the level conditions and other side conditions that a program breaks.

use sealc_ir::schema::Condition;
use sealc_ir::{
    Advice, BrokenCondition, Diagnostic, Effect, EntitySet, Flows, Idioms, Module, PLACEHOLDER,
    Rules, ShowType, SideCondition, Span, TermId, Var, Violation, advised, broken_conditions,
    own_form, rule_set, sugar,
};
use sealc_print::TypePrinter;

/// The error of a definition points at no more than this many later violations.
const MAX_LATER_VIOLATIONS: usize = 20;

/// Returns an error for the first broken rule of each definition, in source order. The error of a
/// flow violation also points at the later, independent ones.
pub(crate) fn broken_rules(module: &Module, flows: &mut Flows<'_>) -> Vec<(Var, Diagnostic)> {
    let (mut violations, conditions) = (flows.violations(), broken_conditions(module));
    let mut already_rejected = EntitySet::new();
    already_rejected.extend(conditions.iter().map(|broken| broken.definition));
    violations.retain(|violation| !already_rejected.contains(violation.definition));
    let mut errors = if violations.is_empty() { Vec::new() } else { explain(module, &violations) };
    let mut bodies = module.definitions();
    for ((definition, error), first) in errors.iter_mut().zip(&violations) {
        let Some((_, body)) = bodies.find(|it| it.0 == *definition) else { break };
        error.labels.extend(later_violations(module, flows, body, first.at));
    }
    if !conditions.is_empty() {
        let type_printer =
            TypePrinter::for_terms(module, conditions.iter().map(|broken| broken.at));
        let diagnose = |broken: &BrokenCondition| {
            let error = type_printer.message(module, |show| broken.diagnose(module, show));
            advised(error, advice_on(module, broken))
        };
        errors.extend(conditions.iter().map(|broken| (broken.definition, diagnose(broken))));
        errors.sort_by_key(|&(definition, _)| definition);
    }
    errors
}

/// Returns a label for each term of `body`, other than `first`, that opens a level which it may not.
/// A term inside or around one that is reported already is left out, since one change may fix both.
fn later_violations(
    module: &Module,
    flows: &mut Flows<'_>,
    body: TermId,
    first: TermId,
) -> Vec<(Span, String)> {
    let mut hidden = Vec::new();
    flows.for_each_observer(body, |sets, id, visible| match module.effect(id) {
        Effect::Demands(level) if !sets.contains(visible, level) => hidden.push((id, level)),
        _ => {}
    });
    hidden.retain(|&(id, level)| !flows.sets.contains(flows.protected(module[id].ty), level));
    let (mut reported, mut labels) = (vec![module[first].span], Vec::new());
    for (id, level) in hidden {
        let span = module[id].span;
        if labels.len() < MAX_LATER_VIOLATIONS
            && reported.iter().all(|it| it.end <= span.start || span.end <= it.start)
        {
            let level = sugar(module).shared.joins.show(&module.levels, level);
            labels.push((span, format!("this may not open {level} either")));
            reported.push(span);
        }
    }
    labels
}

/// Returns advice on how to satisfy the `broken` side condition.
fn advice_on(module: &Module, broken: &BrokenCondition) -> Option<Advice> {
    match broken.condition {
        SideCondition::Below(low, high) => Some(Advice::explain_order(&module.levels, [low, high])),
        SideCondition::Has(name, None, _) => {
            let rule = rule_set(module).typing(own_form(module[broken.at].term)?)?;
            let property = rule.conditions.iter().find_map(|condition| match condition {
                Condition::Has(property, ..) if property.name == name => Some(*property),
                _ => None,
            })?;
            let [ty, wrap] = Idioms::of(module)
                .wrapper_with_property(module, property)?
                .map(|it| it.sketch("l"));
            let example = ty.replace(PLACEHOLDER, "bool");
            let help = format!("a type such as `{example}` is {name}, and `{wrap}` makes one");
            Some(Advice::new(help))
        }
        _ => None,
    }
}

/// The most messages that are rebuilt because two different types in them print alike. Each rebuild
/// may make the calculus scan the whole program.
const MAX_REBUILT_MESSAGES: usize = 100;

/// Returns the calculus's error for each of `violations`, with the definition that contains it.
fn explain(module: &Module, violations: &[Violation]) -> Vec<(Var, Diagnostic)> {
    let terms = violations.iter().flat_map(|violation| [violation.at, violation.result]);
    let (rules, type_printer) = (Rules(module.dialect()), TypePrinter::for_terms(module, terms));
    let mut messages = rules.explain(module, violations, &|ty| type_printer.show(module, ty));
    let has_ambiguous_types = |violation: &Violation| {
        let types = [module[violation.at].ty, violation.exposed, module[violation.result].ty];
        type_printer.show_together(module, &types) != types.map(|ty| type_printer.show(module, ty))
    };
    for (violation, message) in violations.iter().zip(&mut messages).take(MAX_REBUILT_MESSAGES) {
        if has_ambiguous_types(violation) {
            let alone =
                |show: ShowType<'_>| rules.explain(module, std::slice::from_ref(violation), show);
            *message =
                type_printer.message(module, |show| alone(show).pop().unwrap_or(message.clone()));
        }
    }
    violations.iter().map(|violation| violation.definition).zip(messages).collect()
}
