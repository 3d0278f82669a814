//! Generates phrases by running their typing rules backward from a goal type.

use sealc_ir::schema::{Condition, EffectKind, Meta};
use sealc_ir::{
    EntityRef, Level, Op, Role, RuleApplication, Rules, Span, TermId, Type, TypeId, abstraction,
    rule_set,
};

use super::{State, Strategy};

/// How often random values are drawn for a rule's metavariables before the rule is abandoned.
const DRAWS: usize = 12;
/// The greatest height of the derivation in the search for a closed value.
const MAX_RECIPE_DEPTH: usize = 6;
/// The most assignments of levels that the search for a closed value tries for one rule.
const MAX_CHOICES: usize = 625;
/// The most assignments of levels that the search for one closed value tries in all.
const RECIPE_FUEL: usize = 2000;

impl State {
    /// Returns whether `ty` is an own type with no specialised constructor, so that only phrases
    /// can build its values.
    pub(super) fn is_built_by_phrases(&self, ty: TypeId) -> bool {
        let (dialect, types) = (self.options.dialect, &self.module.types);
        let has_no_role =
            |former| dialect.forms().all(|(_, form)| form.role != Role::Constructor(former));
        match types.view(ty) {
            Type::Base(op, _) => {
                !rule_set(&self.module).is_standard() && Rules(dialect).key() != Some(op)
            }
            Type::Labelled(op, ..) | Type::Binder(op, _) => has_no_role(op),
            _ => false,
        }
    }

    fn phrases(&self) -> Vec<Op> {
        self.options
            .dialect
            .forms()
            .filter(|(_, form)| form.role == Role::Term)
            .map(|(op, _)| op)
            .collect()
    }

    /// Generates a phrase of type `ty`, by any rule that can conclude that type.
    pub(super) fn phrase(&mut self, ty: TypeId, size: usize) -> Option<TermId> {
        let mut forms = self.phrases();
        // A random recursion usually loops and then tests little, so recursive forms are made rare.
        forms.retain(|&op| !rule_set(&self.module).of(op).is_recursive() || self.rng.u8(..8) == 0);
        // A leak shows best if the two results that a secret chooses between are values.
        if self.options.strategy == Strategy::Secrets && size == 0 {
            forms.retain(|&op| rule_set(&self.module).of(op).reductions.is_empty());
        }
        self.rng.shuffle(&mut forms);
        let rule = forms.into_iter().find_map(|op| {
            let mut rule = RuleApplication::new(&mut self.module, op, &[])?;
            rule.learn_result(&mut self.module, ty).then(|| self.draw(&rule, Some(ty)))?
        })?;
        self.build(&rule, None, size)
    }

    /// Generates a term of type `ty` that uses `term` as an operand of a phrase.
    pub(super) fn phrase_on(&mut self, term: TermId, ty: TypeId, size: usize) -> Option<TermId> {
        let op = self.pick(&self.phrases())?;
        let mut rule = RuleApplication::new(&mut self.module, op, &[])?;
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

    /// Generates a term of `ty`, an inhabited type whose values only phrases build.
    pub(super) fn phrase_value(&mut self, ty: TypeId, size: usize) -> Option<TermId> {
        if size > 0 && self.rng.bool() {
            return self.phrase(ty, size - 1);
        }
        let Some(recipe) = self.recipe(ty, 0) else { return self.variable(ty) };
        self.build(&recipe, None, size)
    }

    /// Completes `rule` with random values for its remaining metavariables, such that it applies
    /// here.
    fn draw(&mut self, rule: &RuleApplication, result: Option<TypeId>) -> Option<RuleApplication> {
        (0..DRAWS).find_map(|_| {
            let mut rule = rule.clone();
            let unknowns = rule.unknowns();
            self.choose(&mut rule, unknowns)?;
            self.applies(&rule, result, 0).then_some(rule)
        })
    }

    /// Gives a random value to each of `metas` that has none in `rule`.
    pub(super) fn choose(&mut self, rule: &mut RuleApplication, metas: Vec<Meta>) -> Option<()> {
        for meta in metas {
            match meta {
                _ if rule.assignment.has(meta) => {}
                Meta::Level(_) => rule.assignment.set_level(meta, self.level()?),
                _ => rule.assignment.set(meta, self.local_type()),
            }
        }
        Some(())
    }

    /// Returns whether the fully instantiated `rule` applies: it concludes `result` or a subtype,
    /// its side conditions hold, and the types of its operands are inhabited.
    ///
    /// `recipes` is the depth within a search for a [`State::recipe`]. In such a search, conditions
    /// that depend on the term's position are ignored.
    fn applies(&mut self, rule: &RuleApplication, result: Option<TypeId>, recipes: usize) -> bool {
        let Some(ty) = rule.instance(&mut self.module, &rule.rule().conclusion) else {
            return false;
        };
        let pending = self.pending_by_rule(rule);
        let subsumes = self.seeks_subsumption();
        result.is_none_or(|result| result == ty || (subsumes && self.is_subtype(ty, result)))
            && if recipes == 0 {
                self.permits(&pending, ty)
            } else {
                self.permits_somewhere(&pending)
            }
            && (0..rule.rule().premises.len()).all(|operand| {
                rule.operand(&mut self.module, operand)
                    .is_some_and(|ty| self.can_build(ty, &mut Vec::new(), recipes))
            })
    }

    /// Finds a *recipe* for `ty`: an instance of a typing rule that builds a closed value of `ty`
    /// at any position, from operands that can be built in the same way. `depth` is the depth of
    /// the search.
    pub(super) fn recipe(&mut self, ty: TypeId, depth: usize) -> Option<RuleApplication> {
        if let Some(known) = self.recipes.get(&ty) {
            return known.clone();
        }
        let is_open = self.module.types.has_params(ty) || self.module.types.is_loose(ty);
        (depth < MAX_RECIPE_DEPTH && !is_open).then_some(())?;
        if depth == 0 {
            self.recipe_fuel = RECIPE_FUEL;
        }
        self.recipes.insert(ty, None);
        let (rule_set, mut forms) = (rule_set(&self.module), self.phrases());
        forms.retain(|&op| !rule_set.of(op).is_recursive());
        let depends_on_place = |op| {
            rule_set
                .typing(op)
                .is_some_and(|it| it.conditions.iter().any(Condition::depends_on_place))
        };
        forms.sort_by_key(|&op| (!rule_set.of(op).reductions.is_empty(), depends_on_place(op)));
        let recipe = forms.into_iter().find_map(|op| self.recipe_by(op, ty, depth));
        if recipe.is_none() && depth > 0 {
            // The failure may be due to the depth limit or to a cycle, so it is not memoised.
            self.recipes.remove(&ty);
        } else {
            self.recipes.insert(ty, recipe.clone());
        }
        recipe
    }

    fn recipe_by(&mut self, op: Op, ty: TypeId, depth: usize) -> Option<RuleApplication> {
        let mut rule = RuleApplication::new(&mut self.module, op, &[])?;
        let is_local = matches!(rule.rule().effect, Some((EffectKind::Demands, _)))
            || rule.rule().conditions.iter().any(|it| matches!(it, Condition::Placed(_)));
        (!is_local && rule.learn_result(&mut self.module, ty)).then_some(())?;
        let (levels, types): (Vec<_>, _) =
            rule.unknowns().into_iter().partition(|it| matches!(it, Meta::Level(_)));
        types.into_iter().for_each(|meta| rule.assignment.set(meta, TypeId::UNIT));
        let count = self.module.levels.iter().len();
        (0..count.saturating_pow(levels.len() as u32).min(MAX_CHOICES)).find_map(|mut choice| {
            self.recipe_fuel = self.recipe_fuel.checked_sub(1)?;
            let mut rule = rule.clone();
            for &meta in &levels {
                rule.assignment.set_level(meta, Level::new(choice % count));
                choice /= count;
            }
            self.applies(&rule, Some(ty), depth + 1).then_some(rule)
        })
    }

    /// Builds the phrase for the instance `rule`. Its operands are random, except for any `given`
    /// one.
    fn build(
        &mut self,
        rule: &RuleApplication,
        given: Option<(usize, TermId)>,
        size: usize,
    ) -> Option<TermId> {
        let (count, pending) = (rule.rule().premises.len(), self.pending_by_rule(rule));
        let operand = |place: usize| {
            if let Some((_, term)) = given.filter(|&(at, _)| at == place) {
                return Some(term);
            }
            let (bound, ty) = (self.assumed(rule, place)?, rule.operand(&mut self.module, place)?);
            let (variables, body) =
                self.under(&pending, place, &bound, |this, _| this.term(ty, size / count))?;
            Some(abstraction(&mut self.module, &variables, body, Span::default()))
        };
        let operands = (0..count).map(operand).collect::<Option<Vec<_>>>()?;
        let term = rule.finish(&mut self.module, &operands, Span::default())?;
        self.add(term)
    }

    /// Returns the types of the variables that `rule` binds in this `operand`, if they are known.
    pub(super) fn assumed(
        &mut self,
        rule: &RuleApplication,
        operand: usize,
    ) -> Option<Vec<TypeId>> {
        let variables = 0..rule.rule().premises[operand].assumptions.len();
        variables.map(|variable| rule.variable(&mut self.module, operand, variable)).collect()
    }
}
