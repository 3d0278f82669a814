//! Decides which side conditions on levels are left to the flow analysis.
//!
//! Any side condition can be checked by a top-down walk. The conditions of DCC, DCCpc and the
//! sealing calculus can also be checked bottom-up, by the flow analysis. The analysis finds the
//! least observer for whom a program is well typed, and explains a forbidden flow better.
//!
//! A calculus whose conditions have one of those three shapes gets a [`FlowRule`], and each such
//! condition becomes an effect: the term *demands* the right to open a label at some level, or
//! *grants* that right to its operands.

use sealc_ir::schema::{
    Condition, EffectKind, Former, IndexKind, IndexSchema, LevelSchema, Meta, PROTECTED,
    PredicateCase, PredicateDefinition, ProtectionCase, ProtectionPremise, TypeSchema, TypingRule,
};
use sealc_ir::{FlowRule, Role, RuleSet, is_phrase};

use super::scope::{Context, DefinitionHandle};
use super::skeleton::Skeleton;
use super::typing::premises;
use crate::Result;
use crate::ast::{LevelNode, Rule};
use crate::parse::{Help, error};

/// Chooses the flow rule, and replaces the conditions of `rule_set` that it checks by effects.
pub(super) fn choose(context: &Context<'_>, rule_set: &mut RuleSet) -> Result<FlowRule> {
    let protection = protection_cases(context);
    let flow = match (rule_set.index, context.spec.structural) {
        // DCCpc
        (Some(IndexKind::Set), Some(_)) if protection.is_some() => FlowRule::VisibleOrProtected,
        // The sealing calculus
        (Some(IndexKind::Set), None) => FlowRule::Visible,
        // DCC
        (None, None) if protection.is_some() => FlowRule::Protected,
        _ => FlowRule::Free,
    };
    rule_set.protection = protection.unwrap_or_default();
    let converted = converted(context, rule_set, flow);
    if let Some(stated) = context.spec.structural {
        if context.spec.has_subtyping() {
            // A reduct with a smaller type may be protected at fewer levels.
            let message = "a rule that is about every term cannot be combined with subtyping";
            return stated.lower(|rule| Err(error(rule.name.span, message)));
        }
        stated.lower(|rule| match converted.is_some() && is_rule_protected(context, rule)? {
            true => Ok(()),
            false => Err(error(rule.name.span, "no algorithm can follow a rule that is not syntax-directed").help(
                "the one exception is the rule Protected, beside rules that treat the index as those of \
                 DCCpc do: see `sealc rules dccpc`",
            )),
        })?;
    }
    let Some(rules) = converted else { return Ok(FlowRule::Free) };
    rule_set.forms.iter_mut().zip(rules).for_each(|(form, rule)| form.typing = rule);
    // The effects replace the index, so the top-down walk need not carry one.
    rule_set.index = None;
    Ok(flow)
}

/// Returns the typing rule of each form, with effects in place of the conditions that `flow`
/// checks. Returns `None` if some rule would still use the index, or if `flow` would have nothing
/// to check.
fn converted(
    context: &Context<'_>,
    rule_set: &RuleSet,
    flow: FlowRule,
) -> Option<Vec<Option<TypingRule>>> {
    let uses_index = |rule: &TypingRule| {
        rule.changes_index() || rule.conditions.iter().any(Condition::depends_on_place)
    };
    if flow == FlowRule::Free
        || (flow.uses_observer() && rule_set.shared.iter().flatten().any(uses_index))
    {
        return None;
    }
    let mut all = Vec::new();
    for (rules, (_, form)) in rule_set.forms.iter().zip(&context.forms) {
        let rule = rules.typing.as_ref().map(|rule| with_effect(rule, form.role, flow));
        if rule.as_ref().is_some_and(uses_index) {
            return None;
        }
        all.push(rule);
    }
    let has_demand =
        all.iter().flatten().any(|rule| matches!(rule.effect, Some((EffectKind::Demands, _))));
    (has_demand || flow.uses_observer()).then_some(all)
}

/// Returns `rule` with an effect in place of one side condition or change of index, if `flow` can
/// check one of them.
fn with_effect(rule: &TypingRule, role: Role, flow: FlowRule) -> TypingRule {
    let mut rule = rule.clone();
    // A specialised node can have an effect only at the level of its label, which is the rule's
    // first metavariable.
    let label = rule.metas.first().copied().filter(|it| matches!(it, Meta::Level(_)));
    let is_possible = |kind: EffectKind, level: &LevelSchema| match (role, kind) {
        (Role::Constructor(_), EffectKind::Grants) | (Role::Eliminator(_), EffectKind::Demands) => {
            label.is_some() && meta(level) == label
        }
        _ => role == Role::Term,
    };
    let demand = rule.conditions.iter().enumerate().find_map(|(place, condition)| {
        let level = demanded(condition, &rule.conclusion, flow)?;
        is_possible(EffectKind::Demands, level).then(|| (place, level.clone()))
    });
    if let Some((place, level)) = demand {
        rule.conditions.remove(place);
        rule.effect = Some((EffectKind::Demands, level));
    } else if let Some(level) = granted(&rule).filter(|it| is_possible(EffectKind::Grants, it)) {
        rule.premises.iter_mut().for_each(|premise| premise.index = None);
        rule.effect = Some((EffectKind::Grants, level));
    } else if let (Role::Constructor(_), FlowRule::Protected, Some(label)) = (role, flow, label) {
        // DCC's flow rule ignores grants. The pass to DCCpc needs this one, because it runs DCCpc's
        // analysis on its DCC input.
        rule.effect = Some((EffectKind::Grants, LevelSchema::Meta(label)));
    }
    rule
}

fn meta(level: &LevelSchema) -> Option<Meta> {
    if let LevelSchema::Meta(meta) = level { Some(*meta) } else { None }
}

/// Returns the level `l` if `condition` is what `flow` requires for a term of type `result` to open
/// a label at `l`. For example, DCC requires `result is protected at l`.
fn demanded<'c>(
    condition: &'c Condition,
    result: &TypeSchema,
    flow: FlowRule,
) -> Option<&'c LevelSchema> {
    match (condition, flow) {
        // In DCCpc, `l <= k` alone allows as much as `l <= k or t is protected at l`, since the
        // rule Protected can add `l` to `k`.
        (Condition::AtMost(IndexSchema::Level(level), IndexSchema::Current), _) => Some(level),
        (
            Condition::Has(property, Some(IndexSchema::Level(level)), subject),
            FlowRule::Protected,
        ) if property.name == PROTECTED
            && matches!(result, TypeSchema::Meta(it) if it == subject) =>
        {
            Some(level)
        }
        (Condition::Any(choices), FlowRule::VisibleOrProtected)
            if let [one, other] = &choices[..] =>
        {
            [[one, other], [other, one]].into_iter().find_map(|[visible, protected]| {
                let level = demanded(visible, result, FlowRule::Visible)?;
                let same = demanded(protected, result, FlowRule::Protected)?;
                meta(level).is_some_and(|it| meta(same) == Some(it)).then_some(level)
            })
        }
        _ => None,
    }
}

/// Returns `l` if `index` is `k + l`, where `k` is the index of the conclusion.
fn added(index: Option<&IndexSchema>) -> Option<Meta> {
    let IndexSchema::Join(both) = index? else { return None };
    match &**both {
        [IndexSchema::Current, IndexSchema::Level(level)]
        | [IndexSchema::Level(level), IndexSchema::Current] => meta(level),
        _ => None,
    }
}

/// Returns the level that `rule` adds to the index, if every premise adds the same one.
fn granted(rule: &TypingRule) -> Option<LevelSchema> {
    let level = added(rule.premises.first()?.index.as_ref())?;
    let is_uniform =
        rule.premises.iter().all(|premise| added(premise.index.as_ref()) == Some(level));
    is_uniform.then_some(LevelSchema::Meta(level))
}

/// Returns whether `rule` is DCCpc's rule Protected, by which `e :[k + l] t` and
/// `t is protected at l` give `e :[k] t`.
fn is_rule_protected(context: &Context<'_>, rule: &Rule) -> Result<bool> {
    use sealc_ir::schema::check::PremiseSchema;
    let mut scope = context.scope();
    let Some(LevelNode::Name(index)) = rule.conclusion.index.as_ref().map(|it| &it.node) else {
        return Ok(false);
    };
    scope.indices.push((index, IndexSchema::Current));
    let [PremiseSchema::Judgement(premise), PremiseSchema::Condition(condition)] =
        &premises(&mut scope, &rule.premises)?[..]
    else {
        return Ok(false);
    };
    let level = demanded(condition, &premise.ty, FlowRule::Protected).and_then(meta);
    let keeps_term_and_type = Skeleton::of_rule(rule) == "0; 0:1; 1";
    Ok(keeps_term_and_type
        && matches!(condition, Condition::Has(..))
        && level.is_some_and(|level| added(premise.index.as_ref()) == Some(level)))
}

/// Returns the cases of the predicate `protected` in the form that the flow analysis takes. Returns
/// `None` if there is no such predicate, or if the analysis cannot express one of its cases.
fn protection_cases(context: &Context<'_>) -> Option<Vec<ProtectionCase>> {
    let cases = context.defined.iter().find_map(|defined| match defined {
        DefinitionHandle::Predicate(it)
            if it.name == PROTECTED
                && let PredicateDefinition::Cases(cases) = it.definition =>
        {
            cases.get()
        }
        _ => None,
    });
    cases?.iter().map(protection_case).collect()
}

/// Converts `case` if its pattern is one type former applied to metavariables, and its conditions
/// only compare the label or ask about the parts at the same level.
fn protection_case(case: &PredicateCase) -> Option<ProtectionCase> {
    let (former, levels, parts): (_, &[LevelSchema], &[TypeSchema]) = match &case.pattern {
        TypeSchema::Unit => (Former::Unit, &[], &[]),
        TypeSchema::Binary(connective, both) => (Former::Binary(*connective), &[], &both[..]),
        TypeSchema::Own(op, levels, parts) if !is_phrase(*op) => (Former::Own(*op), levels, parts),
        TypeSchema::Quantified(op, body) => (Former::Own(*op), &[], std::slice::from_ref(body)),
        _ => return None,
    };
    let parts =
        parts.iter().map(|it| if let TypeSchema::Meta(meta) = it { Some(*meta) } else { None });
    // The level in a pattern is always a metavariable.
    let (asked, label, parts) =
        (case.level?, levels.first().and_then(meta), parts.collect::<Option<Vec<_>>>()?);
    // The analysis cannot test for equality, so no metavariable may occur twice in the pattern.
    if label == Some(asked) || matches!(parts[..], [a, b] if a == b) {
        return None;
    }
    let premise = |condition: &Condition| match condition {
        Condition::Below(low, high)
            if label.is_some() && [low, high].map(meta) == [Some(asked), label] =>
        {
            Some(ProtectionPremise::BelowLabel)
        }
        Condition::Has(property, Some(IndexSchema::Level(level)), subject)
            if property.name == PROTECTED && meta(level) == Some(asked) =>
        {
            parts.iter().position(|part| part == subject).map(ProtectionPremise::Part)
        }
        _ => None,
    };
    Some(ProtectionCase {
        former,
        premises: case.conditions.iter().map(premise).collect::<Option<_>>()?,
    })
}
