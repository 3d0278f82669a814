//! Checking side conditions, in one top-down walk after every type is known.

use super::{BrokenCondition, SideCondition, assignment_at, rule_of};
use crate::schema::{
    Assignment, Condition, ConditionContext, Index, IndexSchema, Judgement, LevelSchema, Place,
    PredicateCache, SharedForm,
};
use crate::sugar::VarRole;
use crate::{
    FlowRule, Flows, Module, Op, PlaceTracker, Term, TermId, Var, descend, for_each_operand,
    own_form,
};

/// Returns a tracker that is positioned at the root of a definition of `module`.
pub fn places_at_root(module: &Module) -> PlaceTracker {
    let initial = |kind| Index::initial(kind, &module.levels, &module.observer);
    PlaceTracker::at(module.rule_set.index.and_then(initial).unwrap_or(Index::Count(0)))
}

/// Runs `within` at the place of an operand whose typing premise is `premise`.
///
/// This binds `variables` on behalf of the form `by`, and switches to the premise's index until
/// `within` returns. `places` extracts the tracker and the program from the caller's `state`.
pub fn within_premise<S, T>(
    state: &mut S,
    places: impl Fn(&mut S) -> (&mut PlaceTracker, &Module),
    (premise, assignment): (&Judgement, &Assignment),
    (by, variables): (Option<Op>, &[Var]),
    within: impl FnOnce(&mut S) -> T,
) -> T {
    let (outer, Module { types, levels, .. }) = places(state);
    let value = |outer: &PlaceTracker, schema: Option<&IndexSchema>| {
        let context = ConditionContext { types, levels, assignment, place: Some(&outer.here()) };
        Some(context.index(schema?)?.into_kind_of(outer.index()))
    };
    let index = value(outer, premise.index.as_ref());
    for (number, &var) in variables.iter().enumerate() {
        let recorded = value(outer, premise.recorded.get(number).and_then(Option::as_ref));
        let recorded = recorded.or_else(|| index.clone()).unwrap_or_else(|| outer.index().clone());
        outer.bind_at(var, by, recorded);
    }
    let Some(index) = index else { return within(state) };
    outer.push_index(index);
    let result = within(state);
    places(state).0.pop_index();
    result
}

/// Calls `visit` on the term `id` and each of its subterms, outermost first, with `places`
/// positioned at that term. The nodes that only encode a phrase are skipped.
pub fn walk_with_places(
    module: &Module,
    id: TermId,
    places: &mut PlaceTracker,
    visit: &mut impl FnMut(TermId, &PlaceTracker),
) {
    let term = module[id].term;
    visit(id, places);
    if let Term::Var(var) = term {
        return places.mention(var);
    }
    let (op, rule) = (own_form(term), rule_of(module, term).filter(|rule| rule.changes_index()));
    let assignment = rule.map(|rule| assignment_at(module, rule, id));
    let mut premises = rule.into_iter().flat_map(|rule| &rule.premises);
    op.into_iter().for_each(|op| places.enter(op));
    for_each_operand(module, term, |variables, operand| {
        let mut walk = |places: &mut PlaceTracker| {
            descend(|| walk_with_places(module, operand, places, visit))
        };
        match premises.next().zip(assignment.as_ref()) {
            Some(premise) => within_premise(
                &mut (&mut *places, module),
                |(places, module)| (&mut **places, &**module),
                premise,
                (op, variables),
                |(places, _)| walk(places),
            ),
            None => {
                variables.iter().for_each(|&var| places.bind(var, op));
                walk(places);
            }
        }
    });
    op.into_iter().for_each(|op| places.leave(op));
}

/// Decides the side conditions of typing rules within one program, and caches facts about its
/// types.
pub struct ConditionChecker<'m> {
    module: &'m Module,
    /// Where each type is protected. It is computed only if a calculus written in Rust asks.
    flows: Option<Flows<'m>>,
    cache: PredicateCache,
}

impl<'m> ConditionChecker<'m> {
    /// Creates a checker for the terms and types of `module`.
    pub fn new(module: &'m Module) -> Self {
        ConditionChecker { module, flows: None, cache: PredicateCache::default() }
    }

    /// Returns whether `condition` holds under `assignment`, at `place`.
    pub fn holds(
        &mut self,
        condition: &Condition,
        assignment: &Assignment,
        place: &Place<'_>,
    ) -> bool {
        let module @ Module { types, levels, .. } = self.module;
        let context = ConditionContext { types, levels, assignment, place: Some(place) };
        let Condition::Protected(level, ty) = condition else {
            return condition.holds(context, &mut self.cache) == Some(true);
        };
        let flows = self.flows.get_or_insert_with(|| Flows::of_types(module, FlowRule::Protected));
        let subject = context.level(level).zip(assignment.get(*ty));
        subject.is_some_and(|(level, ty)| flows.sets.contains(flows.protected(ty), level))
    }

    /// Evaluates the side conditions of the term `id`. Returns those whose result satisfies
    /// `wanted`, each with that result.
    fn select(
        &mut self,
        id: TermId,
        places: &PlaceTracker,
        wanted: impl Fn(bool) -> bool,
    ) -> Vec<(SideCondition, bool)> {
        let module @ Module { types, levels, .. } = self.module;
        let term = module[id].term;
        let Some(rule) = rule_of(module, term).filter(|rule| !rule.conditions.is_empty()) else {
            return Vec::new();
        };
        let place = &match term {
            Term::Var(var) if is_operator(module, var) => return Vec::new(),
            Term::Var(var) => places.of_use(var),
            _ => places.here(),
        };
        let (assignment, mut selected) = (&assignment_at(module, rule, id), Vec::new());
        for condition in &rule.conditions {
            let holds = self.holds(condition, assignment, place);
            if wanted(holds) {
                let context = ConditionContext { types, levels, assignment, place: Some(place) };
                selected.push((SideCondition::of(condition, context), holds));
            }
        }
        selected
    }

    /// Returns each side condition of the term `id`, and whether it holds at the current place.
    pub fn conditions(&mut self, id: TermId, places: &PlaceTracker) -> Vec<(SideCondition, bool)> {
        self.select(id, places, |_| true)
    }

    /// Returns whether the rule for variables allows `var` to be used at the current place.
    pub fn may_use(&mut self, var: Var, places: &PlaceTracker) -> bool {
        let module @ Module { types, levels, .. } = self.module;
        let Some(rule) = module.rule_set.shared(SharedForm::Var) else { return true };
        let mut assignment = Assignment::default();
        rule.conclusion.bind(types, levels, module[var].ty, &mut assignment);
        is_operator(module, var)
            || rule.conditions.iter().all(|it| self.holds(it, &assignment, &places.of_use(var)))
    }

    /// Returns the first side condition that fails in `body`. Afterwards `places` is ready for the
    /// definition that follows `definition`.
    pub fn first_broken_condition(
        &mut self,
        (definition, body): (Var, TermId),
        places: &mut PlaceTracker,
    ) -> Option<BrokenCondition> {
        let (module, mut first) = (self.module, None);
        walk_with_places(module, body, places, &mut |at, places| {
            if first.is_none()
                && let Some((condition, _)) =
                    self.select(at, places, |holds| !holds).into_iter().next()
            {
                let local = match module[at].term {
                    Term::Var(var) => Some(var).filter(|&var| places.is_local(var)),
                    _ => None,
                };
                first = Some(BrokenCondition { definition, at, condition, local });
            }
        });
        places.define(definition);
        first
    }
}

/// Returns whether `var` implements an operator such as `+`. Such a definition is closed and stands
/// for its body, so the rule for variables does not restrict it.
fn is_operator(module: &Module, var: Var) -> bool {
    matches!(module.sugar.var(var).role, Some(VarRole::Primitive(_)))
}

/// Returns the joins and meets that the rule of the term `id` computes for its type, such as
/// `L ⊔ H = H`, for a derivation to show.
pub fn computed_bounds(module: &Module, id: TermId) -> Vec<SideCondition> {
    let Some(rule) = rule_of(module, module[id].term) else { return Vec::new() };
    let assignment = assignment_at(module, rule, id);
    let value = |schema: &LevelSchema| assignment.level(schema, &module.types, &module.levels);
    let bound = |schema: &LevelSchema| {
        let (symbol, both) = match schema {
            LevelSchema::Join(both) => ('⊔', both),
            LevelSchema::Meet(both) => ('⊓', both),
            LevelSchema::Meta(_) | LevelSchema::Least | LevelSchema::Greatest => return None,
        };
        Some(SideCondition::Bound(symbol, [value(&both[0])?, value(&both[1])?, value(schema)?]))
    };
    rule.conclusion.levels().into_iter().filter_map(bound).collect()
}

/// Returns the first side condition that fails in each definition.
pub fn broken_conditions(module: &Module) -> Vec<BrokenCondition> {
    if !module.rule_set.has_conditions() {
        return Vec::new();
    }
    let (mut checker, mut places) = (ConditionChecker::new(module), places_at_root(module));
    // If no condition depends on a place, a loop over the arena decides them all. The walk is then
    // needed only to locate a failure.
    let mut nodes = module.nodes().map(|(id, _)| id);
    if !module.rule_set.typing_depends_on_place()
        && nodes.all(|id| checker.select(id, &places, |holds| !holds).is_empty())
    {
        return Vec::new();
    }
    module.definitions().filter_map(|it| checker.first_broken_condition(it, &mut places)).collect()
}
