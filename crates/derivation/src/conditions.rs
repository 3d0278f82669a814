//! Collects what the stated rules of a calculus say at each term of a definition: the index of its
//! judgement, and its side conditions. Both depend on the enclosing terms, so one top-down walk
//! finds them before any rule is chosen.

use rustc_hash::FxHashMap;
use sealc_ir::schema::Index;
use sealc_ir::{
    Budget, ConditionChecker, EntitySet, Limit, Limits, Module, Own, SideCondition, Term, TermId,
    Var, computed_bounds, for_each_operand, places_at_root, rule_set, sizes, walk_with_places,
};

use crate::SharedLists;
use crate::limit::RULE_COST;

/// A derived rule shows at most this many conditions that hold, and this many that fail.
const MAX_GATHERED: usize = 4;

#[derive(Default)]
pub(crate) struct StatedConditions {
    /// The side conditions of each term that has any, and whether each holds.
    pub conditions: FxHashMap<TermId, Vec<(SideCondition, bool)>>,
    /// The index of the judgement on each term, if the calculus has one.
    pub indices: FxHashMap<TermId, Index>,
    /// The index that is recorded on each variable, if the rule on variables may look at it.
    pub recorded: FxHashMap<Var, Index>,
    /// The variables that may be used in each operand of an own form, if the calculus restricts
    /// variables and has no index that shows it.
    pub usable: FxHashMap<TermId, Vec<Var>>,
}

impl StatedConditions {
    /// Collects only the indices in `body`. Side conditions mean nothing if the simple types do not
    /// fit.
    pub fn of_indices(module: &Module, body: TermId) -> StatedConditions {
        let mut stated = StatedConditions::default();
        if rule_set(module).index.is_some() {
            walk_with_places(module, body, &mut places_at_root(module), &mut |id, places| {
                stated.indices.insert(id, places.index().clone());
            });
        }
        stated
    }

    /// Collects the indices and side conditions in the `body` of a simply typed `definition`.
    pub fn of(
        module: &Module,
        (definition, body): (Var, TermId),
        limits: &Limits,
    ) -> Result<StatedConditions, Limit> {
        let (rule_set, mut budget) = (rule_set(module), Budget::new(limits));
        let (has_index, restricts_variables) =
            (rule_set.index.is_some(), rule_set.restricts_variables());
        if rule_set.is_standard() && !has_index {
            return Ok(StatedConditions::default());
        }
        budget.spend(sizes(module)[body].into())?;
        let (mut stated, mut judge) =
            (StatedConditions::of_indices(module, body), ConditionChecker::new(module));
        // A rule on variables may ask whether an earlier definition is closed.
        let mut places = places_at_root(module);
        for (var, body) in
            module.definitions().take_while(|it| restricts_variables && it.0 != definition)
        {
            walk_with_places(module, body, &mut places, &mut |_, _| {});
            places.define(var);
        }
        // For each term that is still to be visited: the variables in scope, and whether it is an
        // operand of an own form.
        let (mut scopes, mut bound) = (FxHashMap::default(), SharedLists(Vec::new()));
        let mut outcome = Ok(());
        walk_with_places(module, body, &mut places, &mut |id, places| {
            let (term, mut conditions) = (module[id].term, judge.conditions(id, places));
            conditions.extend(computed_bounds(module, id).into_iter().map(|it| (it, true)));
            // A Rust calculus words its condition on a variable as an error, so show it only if it
            // fails.
            let is_variable = matches!(term, Term::Var(_));
            conditions.retain(|it| !(is_variable && matches!(it, (SideCondition::Other(_), true))));
            stated.conditions.extend((!conditions.is_empty()).then_some((id, conditions)));
            if has_index || !restricts_variables {
                return;
            }
            let (scope, is_operand) = scopes.remove(&id).unwrap_or((None, false));
            if is_operand && outcome.is_ok() {
                let mut variables = bound.items(scope);
                outcome = budget.spend(RULE_COST * variables.len() as u64);
                variables.retain(|&var| judge.may_use(var, places));
                stated.usable.insert(id, variables);
            }
            for_each_operand(module, term, |variables, operand| {
                let scope = variables.iter().fold(scope, |scope, &var| bound.extend(scope, var));
                scopes.insert(operand, (scope, Own::of(term).is_some()));
            });
        });
        if has_index && restricts_variables {
            stated
                .recorded
                .extend(module.vars().map(|(var, _)| (var, places.recorded(var).clone())));
        }
        outcome.map(|()| stated)
    }

    /// Moves the conditions of each term in `body` that is not `shown` to the nearest enclosing
    /// term that is. A derived rule, such as a pattern's, then shows the conditions of its
    /// expansion.
    pub fn gather(&mut self, module: &Module, body: TermId, shown: &EntitySet<TermId>) {
        let mut later = Vec::from_iter((!self.conditions.is_empty()).then_some((body, body)));
        while let Some((id, mut owner)) = later.pop() {
            if shown.contains(id) {
                owner = id;
            } else if let Some(hidden) = self.conditions.remove(&id) {
                // Most variables in an expansion are generated, so show their conditions only if
                // they fail.
                let is_variable = matches!(module[id].term, Term::Var(_));
                let gathered = self.conditions.entry(owner).or_default();
                for condition in hidden.into_iter().filter(|&(_, holds)| !(is_variable && holds)) {
                    let alike = gathered.iter().filter(|it| it.1 == condition.1).count();
                    if alike < MAX_GATHERED && !gathered.contains(&condition) {
                        gathered.push(condition);
                    }
                }
            }
            for_each_operand(module, module[id].term, |_, operand| later.push((operand, owner)));
        }
    }
}
