//! Random phrases, by running the figure's typing rules backward from the type that is wanted.

use sealc_ir::schema::{Condition, Flow, Meta};
use sealc_ir::{
    EntityRef, Level, Op, Role, RuleUse, Rules, Span, TermId, Type, TypeId, abstraction, rule_set,
};

use super::{Aim, State};

/// How often the metavariables of a rule are drawn before the rule is given up.
const DRAWS: usize = 12;
/// A closed value is looked for among this many rules, one above the other.
const DEEPEST_RECIPE: usize = 6;
/// And among this many choices of levels for each.
const MOST_CHOICES: usize = 625;
/// The search for one closed value ends after this many choices in all.
const RECIPE_FUEL: usize = 2000;

impl State {
    /// Whether `ty` has an own form whose values only the figure's rules build.
    pub(super) fn is_ruled(&self, ty: TypeId) -> bool {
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

    /// A phrase of type `ty`, by any rule that can give one.
    pub(super) fn phrase(&mut self, ty: TypeId, size: usize) -> Option<TermId> {
        let mut forms = self.phrases();
        // A random recursion mostly loops, and then shows little.
        forms.retain(|&op| !rule_set(&self.module).of(op).is_recursive() || self.rng.u8(..8) == 0);
        // Two results that a secret chooses between differ most plainly if they are values.
        if self.options.aim == Aim::Secrets && size == 0 {
            forms.retain(|&op| rule_set(&self.module).of(op).reductions.is_empty());
        }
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
        let Some(recipe) = self.recipe(ty, 0) else { return self.variable(ty) };
        self.build(&recipe, None, size)
    }

    /// `rule` with random values for the rest of its metavariables, under which it applies here.
    fn draw(&mut self, rule: &RuleUse, result: Option<TypeId>) -> Option<RuleUse> {
        (0..DRAWS).find_map(|_| {
            let mut rule = rule.clone();
            let unknowns = rule.unknowns();
            self.choose(&mut rule, unknowns)?;
            self.applies(&rule, result, 0).then_some(rule)
        })
    }

    /// Gives a random value to each of `metas` that has none in `rule`.
    pub(super) fn choose(&mut self, rule: &mut RuleUse, metas: Vec<Meta>) -> Option<()> {
        for meta in metas {
            match meta {
                _ if rule.assignment.has(meta) => {}
                Meta::Level(_) => rule.assignment.set_level(meta, self.level()?),
                _ => rule.assignment.set(meta, self.local_type()),
            }
        }
        Some(())
    }

    /// Whether `rule`, all of whose metavariables are known, gives `result` from operands that exist.
    /// Under subtyping it may give a subtype.
    fn applies(&mut self, rule: &RuleUse, result: Option<TypeId>, recipes: usize) -> bool {
        let Some(ty) = rule.instance(&mut self.module, &rule.rule().conclusion) else {
            return false;
        };
        let site = self.rule_site(rule);
        let subsumes = self.seeks_subsumption();
        result.is_none_or(|result| result == ty || (subsumes && self.is_subtype(ty, result)))
            && if recipes == 0 { self.permits(&site, ty) } else { self.permits_somewhere(&site) }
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
        if depth == 0 {
            self.recipe_fuel = RECIPE_FUEL;
        }
        self.recipes.insert(ty, None);
        let (rule_set, mut forms) = (rule_set(&self.module), self.phrases());
        forms.retain(|&op| !rule_set.of(op).is_recursive());
        let minds_place = |op| {
            rule_set
                .typing(op)
                .is_some_and(|it| it.conditions.iter().any(Condition::depends_on_place))
        };
        forms.sort_by_key(|&op| (!rule_set.of(op).reductions.is_empty(), minds_place(op)));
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
            self.recipe_fuel = self.recipe_fuel.checked_sub(1)?;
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
        let (count, site) = (rule.rule().premises.len(), self.rule_site(rule));
        let operand = |place: usize| {
            if let Some((_, term)) = given.filter(|&(at, _)| at == place) {
                return Some(term);
            }
            let (bound, ty) = (self.assumed(rule, place)?, rule.operand(&mut self.module, place)?);
            let (variables, body) =
                self.under(&site, place, &bound, |this, _| this.term(ty, size / count))?;
            Some(abstraction(&mut self.module, &variables, body, Span::default()))
        };
        let operands = (0..count).map(operand).collect::<Option<Vec<_>>>()?;
        let term = rule.finish(&mut self.module, &operands, Span::default())?;
        self.add(term)
    }

    /// The types of the variables that `rule` binds over this `operand`, if they are known.
    pub(super) fn assumed(&mut self, rule: &RuleUse, operand: usize) -> Option<Vec<TypeId>> {
        let variables = 0..rule.rule().premises[operand].assumptions.len();
        variables.map(|variable| rule.variable(&mut self.module, operand, variable)).collect()
    }
}
