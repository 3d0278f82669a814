//! Random phrases, by running the figure's typing rules backward from the type that is wanted.

use sealc_ir::schema::{Condition, Flow, Judgement, Meta};
use sealc_ir::{
    EntityRef, Judge, Level, Op, Role, RuleUse, Rules, Span, TermId, TypeId, abstraction, book,
};

use super::State;

/// How often the metavariables of a rule are drawn before the rule is given up.
const DRAWS: usize = 12;
/// A closed value is looked for among this many rules, one above the other.
const DEEPEST_RECIPE: usize = 6;
/// And among this many choices of levels for each.
const MOST_CHOICES: usize = 625;

impl State {
    /// Whether `ty` has an own form whose values only the figure's rules build.
    pub(super) fn is_ruled(&self, ty: TypeId) -> bool {
        let (dialect, types) = (self.options.dialect, &self.module.types);
        let has_no_role =
            |former| dialect.forms().all(|(_, form)| form.role != Role::Constructor(former));
        !book(&self.module).is_standard()
            && types
                .own::<Op>(types.view(ty))
                .is_some_and(|own| has_no_role(own.op) && Rules(dialect).key() != Some(own.op))
    }

    fn phrases(&self) -> Vec<Op> {
        self.options
            .dialect
            .forms()
            .filter(|(_, form)| form.role == Role::Term)
            .map(|(op, _)| op)
            .collect()
    }

    /// A phrase of type `ty`, by any rule that can give one.
    pub(super) fn phrase(&mut self, ty: TypeId, size: usize) -> Option<TermId> {
        let mut forms = self.phrases();
        // A random recursion mostly loops, and then shows little.
        forms.retain(|&op| !book(&self.module).of(op).is_recursive() || self.rng.u8(..8) == 0);
        self.rng.shuffle(&mut forms);
        let rule = forms.into_iter().find_map(|op| {
            let mut rule = RuleUse::new(&mut self.module, op, &[])?;
            rule.learn_result(&mut self.module, ty).then(|| self.draw(&rule, Some(ty)))?
        })?;
        self.build(&rule, None, size)
    }

    /// A term of type `ty` that uses `term` as an operand of a phrase.
    pub(super) fn phrase_on(&mut self, term: TermId, ty: TypeId, size: usize) -> Option<TermId> {
        let op = self.pick(&self.phrases())?;
        let mut rule = RuleUse::new(&mut self.module, op, &[])?;
        let premises = rule.rule().premises.iter().enumerate();
        let plain: Vec<_> =
            premises.filter(|(_, it)| it.assumptions.is_empty()).map(|(place, _)| place).collect();
        let (operand, found) = (self.pick(&plain)?, self.module[term].ty);
        rule.learn_operand(&mut self.module, operand, found).then_some(())?;
        let mut direct = rule.clone();
        if direct.learn_result(&mut self.module, ty)
            && let Some(direct) = self.draw(&direct, Some(ty))
        {
            return self.build(&direct, Some((operand, term)), size);
        }
        let rule = self.draw(&rule, None).filter(|_| size > 0)?;
        let step = self.build(&rule, Some((operand, term)), size / 3)?;
        self.consume(step, ty, size - size / 3 - 1)
    }

    /// A value of the inhabited, ruled type `ty`.
    pub(super) fn ruled_value(&mut self, ty: TypeId, size: usize) -> Option<TermId> {
        if size > 0 && self.rng.bool() {
            return self.phrase(ty, size - 1);
        }
        let recipe = self.recipe(ty, 0)?;
        self.build(&recipe, None, size)
    }

    /// `rule` with random values for the rest of its metavariables, under which it applies here.
    fn draw(&mut self, rule: &RuleUse, result: Option<TypeId>) -> Option<RuleUse> {
        (0..DRAWS).find_map(|_| {
            let mut rule = rule.clone();
            for meta in rule.unknowns() {
                if let Meta::Level(_) = meta {
                    let level = self.level()?;
                    rule.assignment.set_level(meta, level);
                } else {
                    rule.assignment.set(meta, self.local_type());
                }
            }
            self.applies(&rule, result, 0).then_some(rule)
        })
    }

    /// Whether `rule`, all of whose metavariables are known, gives `result` from operands that exist.
    fn applies(&mut self, rule: &RuleUse, result: Option<TypeId>, recipes: usize) -> bool {
        let Some(ty) = rule.instance(&mut self.module, &rule.rule().conclusion) else {
            return false;
        };
        let (mut judge, module) = (Judge::new(&self.module), &self.module);
        let is_on_levels = |it: &Condition| {
            matches!(it, Condition::Below(..) | Condition::NotBelow(..) | Condition::Protected(..))
        };
        let mut conditions = rule
            .rule()
            .conditions
            .iter()
            .filter(|it| self.options.obeys_levels || !is_on_levels(it));
        let opens = match &rule.rule().effect {
            Some((Flow::Demands, level)) => {
                rule.assignment.level(level, &module.types, &module.levels)
            }
            _ => None,
        };
        result.is_none_or(|result| result == ty)
            && conditions.all(|it| judge.holds(it, &rule.assignment, self.places.here()))
            && opens.is_none_or(|level| self.may_open(level, ty))
            && (0..rule.rule().premises.len()).all(|operand| {
                rule.operand(&mut self.module, operand)
                    .is_some_and(|ty| self.can_build(ty, &mut Vec::new(), recipes))
            })
    }

    /// A rule that gives a closed value of `ty` anywhere, from values that have such rules already.
    pub(super) fn recipe(&mut self, ty: TypeId, depth: usize) -> Option<RuleUse> {
        if let Some(known) = self.recipes.get(&ty) {
            return known.clone();
        }
        let is_open = self.module.types.has_params(ty) || self.module.types.is_loose(ty);
        (depth < DEEPEST_RECIPE && !is_open).then_some(())?;
        self.recipes.insert(ty, None);
        let (book, mut forms) = (book(&self.module), self.phrases());
        forms.retain(|&op| !book.of(op).is_recursive());
        forms.sort_by_key(|&op| !book.of(op).reductions.is_empty());
        let recipe = forms.into_iter().find_map(|op| self.recipe_by(op, ty, depth));
        if recipe.is_none() && depth > 0 {
            // It may have failed only for the depth, or for a type that is still being tried.
            self.recipes.remove(&ty);
        } else {
            self.recipes.insert(ty, recipe.clone());
        }
        recipe
    }

    fn recipe_by(&mut self, op: Op, ty: TypeId, depth: usize) -> Option<RuleUse> {
        let mut rule = RuleUse::new(&mut self.module, op, &[])?;
        let is_local = matches!(rule.rule().effect, Some((Flow::Demands, _)))
            || rule.rule().conditions.iter().any(|it| matches!(it, Condition::Placed(_)));
        (!is_local && rule.learn_result(&mut self.module, ty)).then_some(())?;
        let (levels, types): (Vec<_>, _) =
            rule.unknowns().into_iter().partition(|it| matches!(it, Meta::Level(_)));
        types.into_iter().for_each(|meta| rule.assignment.set(meta, TypeId::UNIT));
        let count = self.module.levels.iter().len();
        (0..count.saturating_pow(levels.len() as u32).min(MOST_CHOICES)).find_map(|mut choice| {
            let mut rule = rule.clone();
            for &meta in &levels {
                rule.assignment.set_level(meta, Level::new(choice % count));
                choice /= count;
            }
            self.applies(&rule, Some(ty), depth + 1).then_some(rule)
        })
    }

    /// The phrase that `rule` gives, over random operands and the one that is `given`.
    fn build(
        &mut self,
        rule: &RuleUse,
        given: Option<(usize, TermId)>,
        size: usize,
    ) -> Option<TermId> {
        let (premises, visible) = (&rule.rule().premises, self.visible.len());
        if let Some((Flow::Grants, level)) = &rule.rule().effect {
            self.visible.extend(rule.assignment.level(
                level,
                &self.module.types,
                &self.module.levels,
            ));
        }
        self.places.enter(rule.op());
        let operand = |(place, premise): (usize, &Judgement)| {
            if let Some((_, term)) = given.filter(|&(at, _)| at == place) {
                return Some(term);
            }
            let assumed = |variable| rule.variable(&mut self.module, place, variable);
            let types = (0..premise.assumptions.len()).map(assumed).collect::<Option<Vec<_>>>()?;
            let (ty, outer) = (rule.operand(&mut self.module, place)?, self.scope.len());
            let variables: Vec<_> =
                types.into_iter().map(|ty| self.enter(ty, Some(rule.op()))).collect();
            let body = self.term(ty, size / premises.len());
            self.scope.truncate(outer);
            Some(abstraction(&mut self.module, &variables, body, Span::default()))
        };
        let operands: Option<Vec<_>> = premises.iter().enumerate().map(operand).collect();
        self.places.leave(rule.op());
        self.visible.truncate(visible);
        let term = rule.finish(&mut self.module, &operands?, Span::default())?;
        self.add(term)
    }
}
