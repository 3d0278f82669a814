//! Measures which cases of a calculus's predicates and functions on types have been tested.
//!
//! A case is covered once it applies to a type that a typing rule asks about in some program, or
//! that a covered case asks about in turn. For a predicate, every case that applies is covered. For
//! a function, only the first is.

use rustc_hash::FxHashSet;
use sealc_ir::schema::{
    Assignment, Condition, ConditionContext, Former, FunctionDefinition, IndexSchema, Meta,
    PROTECTED, PredicateCache, PredicateDefinition, ProtectionCase, ProtectionPremise, TypeSchema,
    TypingRule,
};
use sealc_ir::{
    Connective, Dialect, Effect, FlowRule, Flows, Level, Module, Rules, Type, TypeId, Types,
    assignment_at, descend, places_at_root, rule_of, rule_set, walk_with_places,
};

/// A predicate or a function, by its name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Owner {
    Predicate(&'static str),
    Function(&'static str),
}

/// A case, identified by its predicate or function and its index there.
type Case = (Owner, usize);

/// The cases that no program has covered yet, each with its description for the user.
pub(super) struct Uncovered(Vec<(Case, String)>);

/// Returns the types in the premises and conclusion of `rule`.
fn types_of(rule: &TypingRule) -> impl Iterator<Item = &TypeSchema> {
    let premises = rule.premises.iter();
    let assumed = premises.clone().flat_map(|it| &it.assumptions).map(|(_, ty)| ty);
    assumed.chain(premises.map(|it| &it.ty)).chain([&rule.conclusion])
}

fn inner(condition: &Condition) -> &[Condition] {
    match condition {
        Condition::Not(inner) | Condition::Throughout(inner) => std::slice::from_ref(inner),
        Condition::Any(choices) => choices,
        _ => &[],
    }
}

/// Returns the outermost type former of `pattern`, or `None` if it has none.
fn former(pattern: &TypeSchema) -> Option<Former> {
    match *pattern {
        TypeSchema::Unit => Some(Former::Unit),
        TypeSchema::Binary(connective, _) => Some(Former::Binary(connective)),
        TypeSchema::Own(op, ..) | TypeSchema::Qualified(op, ..) | TypeSchema::Quantified(op, _) => {
            Some(Former::Own(op))
        }
        TypeSchema::Meta(_) | TypeSchema::Label(..) | TypeSchema::Call(..) => None,
    }
}

impl Uncovered {
    /// Lists every case that is reachable from a typing rule of `dialect`.
    pub fn of(dialect: &Dialect) -> Uncovered {
        let (rule_set, mut all) = (Rules(dialect).rule_set(), Uncovered(Vec::new()));
        let mut conditions =
            Vec::from_iter(rule_set.typing_rules().flat_map(|rule| &rule.conditions));
        let mut types = Vec::from_iter(rule_set.typing_rules().flat_map(types_of));
        while let Some(ty) = types.pop() {
            types.extend(ty.children().1);
            if let TypeSchema::Call(function, ..) = ty
                && let FunctionDefinition::Cases(cases) = function.definition
                && let Some(cases) = cases.get()
                && let formers = cases.iter().map(|case| former(&case.pattern))
                && all.add(dialect, Owner::Function(function.name), formers)
            {
                types.extend(cases.iter().map(|case| &case.result));
                conditions.extend(cases.iter().flat_map(|case| &case.conditions));
            }
        }
        while let Some(condition) = conditions.pop() {
            conditions.extend(inner(condition));
            if let Condition::Has(property, ..) = condition
                && let PredicateDefinition::Cases(cases) = property.definition
                && let Some(cases) = cases.get()
                && let formers = cases.iter().map(|case| former(&case.pattern))
                && all.add(dialect, Owner::Predicate(property.name), formers)
            {
                conditions.extend(cases.iter().flat_map(|case| &case.conditions));
            }
        }
        if matches!(dialect.flow, FlowRule::Protected | FlowRule::VisibleOrProtected) {
            let formers = rule_set.protection.iter().map(|case| Some(case.former));
            all.add(dialect, Owner::Predicate(PROTECTED), formers);
        }
        all
    }

    /// Adds the cases of `owner`, whose patterns have these `formers`. Returns `false` if they were
    /// added before.
    fn add(
        &mut self,
        dialect: &Dialect,
        owner: Owner,
        formers: impl Iterator<Item = Option<Former>>,
    ) -> bool {
        if self.0.iter().any(|((known, _), _)| *known == owner) {
            return false;
        }
        let name = match owner {
            Owner::Predicate(name) => format!("the predicate `{name}`"),
            Owner::Function(name) => format!("the function `{name}`"),
        };
        for (number, former) in formers.enumerate() {
            let subject = match former {
                None => "t".to_owned(),
                Some(Former::Unit) => "unit".to_owned(),
                Some(Former::Binary(Connective::Fun)) => "s -> t".to_owned(),
                Some(Former::Binary(Connective::Pair)) => "s * t".to_owned(),
                Some(Former::Binary(Connective::Sum)) => "s + t".to_owned(),
                Some(Former::Own(op)) => dialect.form(op).sketch("l"),
            };
            self.0
                .push(((owner, number), format!("case {} of {name}, for `{subject}`", number + 1)));
        }
        true
    }

    /// Returns the description of each case that is not covered.
    pub fn descriptions(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|(_, words)| words.clone())
    }

    /// Removes the cases that the typing of `module` covers.
    pub fn record(&mut self, module: &Module) {
        if self.0.is_empty() {
            return;
        }
        let (types, flows, asked) = (module.types.clone(), Flows::of(module), FxHashSet::default());
        let mut tracer = Tracer { module, types, flows, asked, uncovered: self };
        let mut places = places_at_root(module);
        for (var, body) in module.definitions() {
            walk_with_places(module, body, &mut places, &mut |id, places| {
                if let Effect::Demands(level) = module.effect(id) {
                    tracer.protection(level, module[id].ty);
                }
                let Some(rule) = rule_of(module, module[id].term) else { return };
                let assignment = assignment_at(module, rule, id);
                types_of(rule).for_each(|ty| tracer.calls(ty, &assignment));
                let Module { types, levels, .. } = module;
                let place = Some(&places.here());
                let setting = ConditionContext { types, levels, assignment: &assignment, place };
                rule.conditions.iter().for_each(|it| tracer.condition(it, setting));
            });
            places.define(var);
        }
    }
}

/// Replays the queries that the typing rules make about the types of one program, and marks the
/// cases that answer them.
struct Tracer<'a> {
    module: &'a Module,
    /// The program's types, extended with the arguments of calls.
    types: Types,
    flows: Flows<'a>,
    /// The queries that have been traced already.
    asked: FxHashSet<(Owner, Vec<Level>, TypeId)>,
    uncovered: &'a mut Uncovered,
}

impl Tracer<'_> {
    fn mark_covered(&mut self, case: Case) {
        self.uncovered.0.retain(|(known, _)| *known != case);
    }

    /// Traces the query whether `ty` is protected at `level`, as the flow analysis decides it.
    fn protection(&mut self, level: Level, ty: TypeId) {
        let (module, owner) = (self.module, Owner::Predicate(PROTECTED));
        if !self.asked.insert((owner, vec![level], ty)) {
            return;
        }
        let view = module.types.view(ty);
        let (former, label) = match view {
            Type::Unit => (Former::Unit, None),
            Type::Fun(..) => (Former::Binary(Connective::Fun), None),
            Type::Pair(..) => (Former::Binary(Connective::Pair), None),
            Type::Sum(..) => (Former::Binary(Connective::Sum), None),
            Type::Labelled(op, label, _) | Type::Base(op, label) => (Former::Own(op), Some(label)),
            Type::Binder(op, _) => (Former::Own(op), None),
            Type::Unknown | Type::Bound(_) | Type::Param(_) => return,
        };
        let part = |premise: &ProtectionPremise| match *premise {
            ProtectionPremise::Part(number) => view.parts().nth(number),
            ProtectionPremise::BelowLabel => None,
        };
        for (number, ProtectionCase { former: its, premises }) in
            rule_set(module).protection.iter().enumerate()
        {
            let holds = |premise| match part(premise) {
                Some(part) => self.flows.sets.contains(self.flows.protected(part), level),
                None => label.is_some_and(|label| module.levels.is_below(level, label)),
            };
            if *its == former && premises.iter().all(holds) {
                self.mark_covered((owner, number));
                for part in premises.iter().filter_map(part) {
                    descend(|| self.protection(level, part));
                }
            }
        }
    }

    /// Traces each use of a predicate in `condition`.
    fn condition(&mut self, condition: &Condition, setting: ConditionContext<'_>) {
        inner(condition).iter().for_each(|it| self.condition(it, setting));
        let Condition::Has(property, index, subject) = condition else { return };
        let (PredicateDefinition::Cases(cases), Some(ty)) =
            (property.definition, setting.assignment.get(*subject))
        else {
            return;
        };
        let value = |index: &IndexSchema| setting.index(index).map(|it| it.levels().to_vec());
        let questions = match index.as_ref().and_then(value) {
            Some(levels) => levels.into_iter().map(|level| vec![level]).collect(),
            None => vec![Vec::new()],
        };
        let owner = Owner::Predicate(property.name);
        for at in questions {
            if self.asked.insert((owner, at.clone(), ty)) {
                for (number, case) in cases.get().into_iter().flatten().enumerate() {
                    let left = (case.level.as_slice(), &case.pattern);
                    self.apply((owner, number), left, &case.conditions, (&at, ty));
                }
            }
        }
    }

    /// If `case` applies to `ty` at the levels `at`, marks it as covered and returns the matching
    /// substitution.
    fn apply(
        &mut self,
        case: Case,
        (metas, pattern): (&[Meta], &TypeSchema),
        conditions: &[Condition],
        (at, ty): (&[Level], TypeId),
    ) -> Option<Assignment> {
        let (levels, mut assignment) = (&*self.module.levels, Assignment::default());
        metas.iter().zip(at).for_each(|(&meta, &level)| assignment.set_level(meta, level));
        pattern.bind(&self.types, levels, ty, &mut assignment).then_some(())?;
        // Tracing the conditions needs `&mut self`, so `setting` cannot borrow `self.types`.
        let types = &self.types.clone();
        let setting = ConditionContext { types, levels, assignment: &assignment, place: None };
        let mut verdicts = PredicateCache::default();
        conditions.iter().all(|it| it.holds(setting, &mut verdicts) == Some(true)).then_some(())?;
        self.mark_covered(case);
        conditions.iter().for_each(|it| descend(|| self.condition(it, setting)));
        Some(assignment)
    }

    /// Traces each call of a function in `schema`. A function in a calculus file takes one type.
    fn calls(&mut self, schema: &TypeSchema, assignment: &Assignment) {
        schema.children().1.iter().for_each(|part| self.calls(part, assignment));
        let levels = &*self.module.levels;
        if let TypeSchema::Call(function, at, arguments) = schema
            && let FunctionDefinition::Cases(cases) = function.definition
            && let Some(ty) = arguments[0].instance(&mut self.types, levels, assignment)
            && let Some(at) = at
                .iter()
                .map(|it| assignment.level(it, &self.types, levels))
                .collect::<Option<Vec<_>>>()
            && let owner = Owner::Function(function.name)
            && self.asked.insert((owner, at.clone(), ty))
        {
            for (number, case) in cases.get().into_iter().flatten().enumerate() {
                let left = (&case.levels[..], &case.pattern);
                if let Some(found) = self.apply((owner, number), left, &case.conditions, (&at, ty))
                {
                    return descend(|| self.calls(&case.result, &found));
                }
            }
        }
    }
}
