//! Functions on types, which a rule may call for the type of a premise or of its conclusion.

use std::sync::OnceLock;

use super::{Assignment, Condition, Meta, Setting, TypeFunction, TypeSchema, Verdicts};
use crate::{Level, Levels, Op, Type, TypeId, Types, list};

/// How the value of a function on types is found.
#[derive(Clone, Copy)]
pub enum FunctionDefinition {
    /// It takes `forall a. t`, a type of this quantifier, and `s`. It gives `t[a := s]`.
    Instance(Op),
    /// It takes one type, and the first case that applies gives its value. The cases may call the
    /// function itself, so they are filled in after it is made.
    Cases(&'static OnceLock<Vec<FunctionCase>>),
}

/// `raise[l](T[m] t) = T[l ⊔ m] t`
#[derive(Clone, Debug)]
pub struct FunctionCase {
    /// The metavariables for the levels.
    pub levels: Vec<Meta>,
    /// The types that the case is about.
    pub pattern: TypeSchema,
    /// What else must hold.
    pub conditions: Vec<Condition>,
    /// The value.
    pub result: TypeSchema,
}

impl std::fmt::Debug for TypeFunction {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}

impl TypeFunction {
    /// The value for `at` and `arguments`, which have no holes, if there is one.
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
        // A predicate or a relation may have the same name, but not the same message.
        types.memoised(self.failure, key, |types| {
            let (case, assignment) = cases
                .iter()
                .find_map(|case| Some((case, case.matching(types, levels, at, ty)?)))?;
            case.result.instance(types, levels, &assignment)
        })
    }
}

impl FunctionCase {
    /// What the metavariables stand for, if the case applies.
    fn matching(
        &self,
        types: &Types,
        levels: &Levels,
        at: &[Level],
        ty: TypeId,
    ) -> Option<Assignment> {
        let (mut assignment, mut verdicts) = (Assignment::default(), Verdicts::default());
        self.levels.iter().zip(at).for_each(|(&meta, &level)| assignment.set_level(meta, level));
        self.pattern.bind(types, levels, ty, &mut assignment).then_some(())?;
        let setting = Setting { types, levels, assignment: &assignment, place: None };
        let holds = self.conditions.iter().all(|it| it.holds(setting, &mut verdicts) == Some(true));
        holds.then_some(assignment)
    }
}
