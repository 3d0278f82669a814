//! The level conditions and side conditions that a program breaks, as messages.

use sealc_ir::schema::Condition;
use sealc_ir::{
    Advice, BrokenCondition, Diagnostic, EntitySet, Flows, HOLE, Idioms, Module, Rules, ShowType,
    SideCondition, Var, Violation, advised, broken_conditions, own_form, rule_set,
};
use sealc_print::TypePrinter;

/// The first broken rule of each definition, in order.
pub(crate) fn broken_rules(module: &Module, flows: &mut Flows<'_>) -> Vec<(Var, Diagnostic)> {
    let (mut violations, breaches) = (flows.violations(), broken_conditions(module));
    let mut in_breach = EntitySet::new();
    in_breach.extend(breaches.iter().map(|breach| breach.definition));
    violations.retain(|violation| !in_breach.contains(violation.definition));
    let mut errors = if violations.is_empty() { Vec::new() } else { explain(module, &violations) };
    if !breaches.is_empty() {
        let type_printer = TypePrinter::for_terms(module, breaches.iter().map(|breach| breach.at));
        let diagnose = |breach: &BrokenCondition| {
            let error = type_printer.message(module, |show| breach.diagnose(module, show));
            advised(error, advice_on(module, breach))
        };
        errors.extend(breaches.iter().map(|breach| (breach.definition, diagnose(breach))));
        errors.sort_by_key(|&(definition, _)| definition);
    }
    errors
}

/// What would meet the condition that `breach` breaks.
fn advice_on(module: &Module, breach: &BrokenCondition) -> Option<Advice> {
    match breach.condition {
        SideCondition::Below(low, high) => Some(Advice::explain_order(&module.levels, [low, high])),
        SideCondition::Has(name, None, _) => {
            let rule = rule_set(module).typing(own_form(module[breach.at].term)?)?;
            let property = rule.conditions.iter().find_map(|condition| match condition {
                Condition::Has(property, ..) if property.name == name => Some(*property),
                _ => None,
            })?;
            let [ty, wrap] = Idioms::of(module)
                .wrapper_with_property(module, property)?
                .map(|it| it.sketch("l"));
            let example = ty.replace(HOLE, "bool");
            let help = format!("a type such as `{example}` is {name}, and `{wrap}` makes one");
            Some(Advice::new(help))
        }
        _ => None,
    }
}

/// Of this many broken flows, the message is made again if two of its types look alike. A calculus
/// may look at the whole program each time that it is asked.
const MOST_RETOLD: usize = 100;

/// The calculus's message for each broken flow, with the definition that holds it.
fn explain(module: &Module, violations: &[Violation]) -> Vec<(Var, Diagnostic)> {
    let terms = violations.iter().flat_map(|violation| [violation.at, violation.result]);
    let (rules, type_printer) = (Rules(module.dialect()), TypePrinter::for_terms(module, terms));
    let mut messages = rules.explain(module, violations, &|ty| type_printer.show(module, ty));
    let confuses = |violation: &Violation| {
        let types = [module[violation.at].ty, violation.exposed, module[violation.result].ty];
        type_printer.show_together(module, &types) != types.map(|ty| type_printer.show(module, ty))
    };
    for (violation, message) in violations.iter().zip(&mut messages).take(MOST_RETOLD) {
        if confuses(violation) {
            let alone =
                |show: ShowType<'_>| rules.explain(module, std::slice::from_ref(violation), show);
            *message =
                type_printer.message(module, |show| alone(show).pop().unwrap_or(message.clone()));
        }
    }
    violations.iter().map(|violation| violation.definition).zip(messages).collect()
}
