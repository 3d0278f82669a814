//! The derivation of a side condition such as "`t` is pointed", by the cases that a calculus file
//! gives the predicate.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::schema::{
    Assignment, Condition as Schema, Definition, PredicateCase, Setting, TypeSchema, Verdicts,
};
use sealc_ir::{Diagnostic, Level, Module, SideCondition, TypeId, rule_set};

use super::{Claim, Ground, Outline};
use crate::Condition;

/// The cases of each predicate, by its name.
type Predicates = FxHashMap<&'static str, &'static [PredicateCase]>;

/// A use of one case of a predicate: its number, and each of its conditions with whether that holds.
type CaseUse = (usize, Vec<(SideCondition, bool)>);

impl Outline<'_> {
    /// Derives each side condition that asks for a predicate. The outline has `rules` rules so far.
    pub(super) fn derive_predicates(&mut self, mut rules: usize) -> Result<(), Diagnostic> {
        let module = self.derivation.module;
        let (predicates, mut verdicts) = (predicates(module), Verdicts::default());
        for line in 0..self.lines.len() {
            // A type may hold a part exponentially often, so that is derived only once.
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
                    _ if self.lines[line].ground == Ground::Fails => {}
                    _ => self.lines[line].ground = Ground::Omitted,
                }
                later.extend(self.lines[line].premises.clone().rev());
                rules += 1;
                self.derivation.allowance.admit(rules)?;
            }
        }
        Ok(())
    }

    /// The side condition that `line` claims, if a rule or a case states it.
    pub(crate) fn stated(&self, line: usize) -> Option<&SideCondition> {
        match self.lines[line].claim {
            Claim::Condition(_, Condition::Stated(stated)) => Some(stated),
            Claim::OfCase(number) => self.of_cases.get(number),
            Claim::Typing(_) | Claim::Condition(..) | Claim::Part { .. } => None,
        }
    }

    fn apply_case(&mut self, line: usize, predicate: &'static str, (number, conditions): CaseUse) {
        let first = self.lines.len();
        for (condition, holds) in conditions {
            let ground = if holds { Ground::Evident } else { Ground::Fails };
            self.add(Claim::OfCase(self.of_cases.len()), ground);
            self.of_cases.push(condition);
        }
        self.lines[line].premises = first..self.lines.len();
        self.lines[line].ground = Ground::Case(predicate, number + 1);
    }
}

/// The first of `cases` that holds of `ty` at `level`, or else the last that is about such a type. A
/// case that looks under a quantifier is not shown, since its type variable has no name there.
fn choose(
    module: &Module,
    cases: &[PredicateCase],
    (level, ty): (Option<Level>, TypeId),
    verdicts: &mut Verdicts,
) -> Option<CaseUse> {
    let (Module { types, levels, .. }, mut chosen) = (module, None);
    for (number, case) in cases.iter().enumerate() {
        let mut assignment = Assignment::default();
        case.level.zip(level).into_iter().for_each(|(meta, at)| assignment.set_level(meta, at));
        if !case.pattern.bind(types, levels, ty, &mut assignment) {
            continue;
        }
        let at = Setting { types, levels, assignment: &assignment, place: None };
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
                if let Definition::Cases(cases) = property.definition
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
