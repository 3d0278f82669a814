//! Functions on types, which a rule may call for the type of a premise or of its conclusion.

use std::sync::OnceLock;

use super::{
    Assignment, Condition, ConditionContext, Meta, PredicateCache, TypeFunction, TypeSchema,
};
use crate::{Level, Levels, Op, Type, TypeId, Types, list};

/// How the value of a function on types is found.
#[derive(Clone, Copy)]
pub enum FunctionDefinition {
    /// Instantiation of this quantifier: given `forall a. t` and `s`, the result is `t[a := s]`.
    Instance(Op),
    /// The function takes one type, and the first case that applies gives the result. The cases may
    /// call the function itself, so they are filled in after it is created.
    Cases(&'static OnceLock<Vec<FunctionCase>>),
}

/// One case of a function on types, such as `raise[l](T[m] t) = T[l ⊔ m] t`.
#[derive(Clone, Debug)]
pub struct FunctionCase {
    /// The metavariables that receive the function's level arguments.
    pub levels: Vec<Meta>,
    /// The pattern that the type argument must match for the case to apply.
    pub pattern: TypeSchema,
    /// The conditions that must all hold for the case to apply.
    pub conditions: Vec<Condition>,
    /// The value of the function in this case.
    pub result: TypeSchema,
}

impl std::fmt::Debug for TypeFunction {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}

impl TypeFunction {
    /// Applies the function to the levels `at` and the types `arguments`, which must have no
    /// inference variables. Returns `None` where the function is undefined.
    pub(crate) fn apply(
        self,
        types: &mut Types,
        levels: &Levels,
        at: &[Level],
        arguments: &[TypeId],
    ) -> Option<TypeId> {
        let ty = *arguments.first()?;
        let cases = match (self.definition, types.view(ty)) {
            (FunctionDefinition::Cases(cases), _) => cases.get()?,
            (FunctionDefinition::Instance(wanted), Type::Binder(op, body)) if op == wanted => {
                return Some(types.open(body, *arguments.get(1)?));
            }
            (FunctionDefinition::Instance(_), _) => return None,
        };
        let held: Vec<_> = at.iter().map(|&level| types.level(level)).collect();
        let key = [list(types, &held), ty];
        // The cache is keyed by the failure message, because a predicate or a relation may have the
        // same name as this function.
        types.memoised(self.failure, key, |types| {
            let (case, assignment) = cases
                .iter()
                .find_map(|case| Some((case, case.matching(types, levels, at, ty)?)))?;
            case.result.instance(types, levels, &assignment)
        })
    }
}

impl FunctionCase {
    /// Matches the case against the levels `at` and the type `ty`. Returns the values of its
    /// metavariables if it applies.
    fn matching(
        &self,
        types: &Types,
        levels: &Levels,
        at: &[Level],
        ty: TypeId,
    ) -> Option<Assignment> {
        let (mut assignment, mut cache) = (Assignment::default(), PredicateCache::default());
        self.levels.iter().zip(at).for_each(|(&meta, &level)| assignment.set_level(meta, level));
        self.pattern.bind(types, levels, ty, &mut assignment).then_some(())?;
        let context = ConditionContext { types, levels, assignment: &assignment, place: None };
        let holds = self.conditions.iter().all(|it| it.holds(context, &mut cache) == Some(true));
        holds.then_some(assignment)
    }
}
