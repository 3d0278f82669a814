//! Derives a side condition such as "`t` is pointed", by the cases with which a calculus file
//! defines the predicate.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::schema::{
    Assignment, Condition as Schema, ConditionContext, PredicateCache, PredicateCase,
    PredicateDefinition, TypeSchema,
};
use sealc_ir::{Diagnostic, Level, Module, SideCondition, TypeId, rule_set};

use super::{Claim, Justification, Outline};
use crate::Condition;

/// The cases of each predicate, by its name.
type Predicates = FxHashMap<&'static str, &'static [PredicateCase]>;

/// A use of one case of a predicate: its number, and each of its conditions with whether that
/// condition holds.
type CaseUse = (usize, Vec<(SideCondition, bool)>);

impl Outline<'_> {
    /// Derives each side condition that asks for a predicate. The outline has `rules` rules so far.
    pub(super) fn derive_predicates(&mut self, mut rules: usize) -> Result<(), Diagnostic> {
        let module = &*self.derivation.module;
        let (predicates, mut verdicts) = (predicates(module), PredicateCache::default());
        for line in 0..self.lines.len() {
            // A component may occur exponentially often in a type, so each is derived only once.
            let (mut later, mut derived) = (vec![line], FxHashSet::default());
            while let Some(line) = later.pop() {
                let Some(&SideCondition::Has(name, level, ty)) = self.stated(line) else {
                    continue;
                };
                let Some(cases) = predicates.get(name) else { continue };
                match choose(module, cases, (level, ty), &mut verdicts) {
                    Some(case) if case.1.is_empty() || derived.insert((name, level, ty)) => {
                        self.apply_case(line, name, case)
                    }
                    _ if self.lines[line].justification == Justification::Fails => {}
                    _ => self.lines[line].justification = Justification::Omitted,
                }
                later.extend(self.lines[line].premises.clone().rev());
                rules += 1;
                self.derivation.rule_limit.check(rules)?;
            }
        }
        Ok(())
    }

    /// The side condition that `line` claims, if a rule or a case states it.
    pub(crate) fn stated(&self, line: usize) -> Option<&SideCondition> {
        match self.lines[line].claim {
            Claim::Condition(_, Condition::Stated(stated)) => Some(stated),
            Claim::OfCase(number) => self.of_cases.get(number),
            Claim::Typing(_) | Claim::Condition(..) | Claim::Component { .. } => None,
        }
    }

    fn apply_case(&mut self, line: usize, predicate: &'static str, (number, conditions): CaseUse) {
        let first = self.lines.len();
        for (condition, holds) in conditions {
            let justification = if holds { Justification::Evident } else { Justification::Fails };
            self.add(Claim::OfCase(self.of_cases.len()), justification);
            self.of_cases.push(condition);
        }
        self.lines[line].premises = first..self.lines.len();
        self.lines[line].justification = Justification::Case(predicate, number + 1);
    }
}

/// Chooses the first of `cases` that holds of `ty` at `level`, or else the last whose pattern
/// matches `ty`. Returns `None` for a case that looks under a quantifier, since the bound type
/// variable has no name to print.
fn choose(
    module: &Module,
    cases: &[PredicateCase],
    (level, ty): (Option<Level>, TypeId),
    verdicts: &mut PredicateCache,
) -> Option<CaseUse> {
    let (Module { types, levels, .. }, mut chosen) = (module, None);
    for (number, case) in cases.iter().enumerate() {
        let mut assignment = Assignment::default();
        case.level.zip(level).into_iter().for_each(|(meta, at)| assignment.set_level(meta, at));
        if !case.pattern.bind(types, levels, ty, &mut assignment) {
            continue;
        }
        let at = ConditionContext { types, levels, assignment: &assignment, place: None };
        let judge = |it: &Schema| (SideCondition::of(it, at), it.holds(at, verdicts) == Some(true));
        let conditions = Vec::from_iter(case.conditions.iter().map(judge));
        let holds = conditions.iter().all(|&(_, holds)| holds);
        let is_shown = !case.pattern.any(|it| matches!(it, TypeSchema::Quantified(..)));
        chosen = is_shown.then_some((number, conditions));
        if holds {
            break;
        }
    }
    chosen
}

/// Every predicate that a typing rule asks for, directly or through another.
fn predicates(module: &Module) -> Predicates {
    let mut later =
        Vec::from_iter(rule_set(module).typing_rules().flat_map(|rule| &rule.conditions));
    let mut found = Predicates::default();
    while let Some(condition) = later.pop() {
        match condition {
            Schema::Has(property, ..)
                if let PredicateDefinition::Cases(cases) = property.definition
                    && let Some(cases) = cases.get()
                    && found.insert(property.name, cases).is_none() =>
            {
                later.extend(cases.iter().flat_map(|case| &case.conditions))
            }
            Schema::Not(inner) | Schema::Throughout(inner) => later.push(inner),
            Schema::Any(choices) => later.extend(choices),
            _ => {}
        }
    }
    found
}
