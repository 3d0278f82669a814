//! Side conditions, and the predicates on types that they may ask for.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::{Assignment, Index, IndexSchema, LevelSchema, Meta, Place, PlaceCondition, TypeSchema};
use crate::{Level, Levels, Type, TypeId, Types, descend};

/// A side condition of a rule.
#[derive(Clone, Debug)]
pub enum Condition {
    /// `l ⊑ m`
    Below(LevelSchema, LevelSchema),
    /// `l ⋢ m`
    NotBelow(LevelSchema, LevelSchema),
    /// `m ⊑ k`, where at least one side is an index of the judgement.
    AtMost(IndexSchema, IndexSchema),
    /// `m = k`, for two indices.
    Same(IndexSchema, IndexSchema),
    /// `l ⪯ t`, as decided by the `protection` method of a calculus that is written in Rust.
    Protected(LevelSchema, Meta),
    /// The type has the property, at the given index if the property takes a level.
    Has(Property, Option<IndexSchema>, Meta),
    /// The [`Place`] of the term or variable satisfies this test.
    Placed(PlaceCondition),
    /// The inner condition does not hold.
    Not(Box<Condition>),
    /// At least one of the conditions holds.
    Any(Vec<Condition>),
    /// The inner condition holds at every index between a variable's binder and its use.
    Throughout(Box<Condition>),
}

/// Everything that is needed to evaluate a side condition for one use of a rule.
#[derive(Clone, Copy)]
pub struct ConditionContext<'a> {
    /// The program's types.
    pub types: &'a Types,
    /// The program's poset.
    pub levels: &'a Levels,
    /// What the metavariables of the rule stand for.
    pub assignment: &'a Assignment,
    /// The place of the term that the rule is applied to. It is `None` where there is no term, as
    /// in the cases of a predicate.
    pub place: Option<&'a Place<'a>>,
}

impl ConditionContext<'_> {
    /// Returns the level that `schema` stands for, if the poset has it.
    pub fn level(&self, schema: &LevelSchema) -> Option<Level> {
        self.assignment.level(schema, self.types, self.levels)
    }

    /// Returns the index that `schema` stands for, if there is one.
    pub fn index(&self, schema: &IndexSchema) -> Option<Index> {
        let [current, recorded] = match self.place {
            Some(place) => place.indices().map(Some),
            None => [None; 2],
        };
        schema.value(self.levels, [current, recorded], &|level| self.level(level))
    }
}

impl Condition {
    /// Evaluates the condition. Returns `None` if it cannot be decided, as when it needs a join
    /// that the poset lacks.
    pub fn holds(&self, at: ConditionContext<'_>, cache: &mut PredicateCache) -> Option<bool> {
        let is_below = |low, high| Some(at.levels.is_below(at.level(low)?, at.level(high)?));
        let is_at_most = |low, high| Some(at.index(low)?.is_at_most(&at.index(high)?, at.levels));
        Some(match self {
            Condition::Below(low, high) => is_below(low, high)?,
            Condition::NotBelow(low, high) => !is_below(low, high)?,
            Condition::AtMost(low, high) => is_at_most(low, high)?,
            Condition::Same(a, b) => is_at_most(a, b)? && is_at_most(b, a)?,
            Condition::Has(property, index, subject) => {
                let ty = at.assignment.get(*subject)?;
                let mut holds = |level| cache.of(at.types, at.levels, *property, level, ty);
                match index {
                    Some(index) => at.index(index)?.levels().iter().all(|&it| holds(Some(it))),
                    None => holds(None),
                }
            }
            Condition::Placed(placement) => (placement.holds)(at.place?),
            Condition::Not(condition) => !condition.holds(at, cache)?,
            Condition::Any(choices) => {
                choices.iter().any(|choice| choice.holds(at, cache) == Some(true))
            }
            Condition::Throughout(condition) => at.place?.at_each_index().all(|place| {
                condition.holds(ConditionContext { place: Some(&place), ..at }, cache) == Some(true)
            }),
            // The `protection` method needs the whole program, which only a `ConditionChecker` has.
            Condition::Protected(..) => return None,
        })
    }

    /// Returns every level and type metavariable that the condition mentions.
    pub fn metas(&self) -> Vec<Meta> {
        match self {
            Condition::Below(a, b) | Condition::NotBelow(a, b) => [a.metas(), b.metas()].concat(),
            Condition::AtMost(a, b) | Condition::Same(a, b) => [a.metas(), b.metas()].concat(),
            Condition::Protected(level, ty) => [level.metas(), vec![*ty]].concat(),
            Condition::Has(_, index, ty) => {
                index.iter().flat_map(IndexSchema::metas).chain([*ty]).collect()
            }
            Condition::Placed(_) => Vec::new(),
            Condition::Not(inner) | Condition::Throughout(inner) => inner.metas(),
            Condition::Any(choices) => choices.iter().flat_map(Condition::metas).collect(),
        }
    }

    /// Returns whether the condition depends on where the term stands, and not only on its levels
    /// and types.
    pub fn depends_on_place(&self) -> bool {
        match self {
            Condition::Below(..) | Condition::NotBelow(..) | Condition::Protected(..) => false,
            Condition::AtMost(a, b) | Condition::Same(a, b) => a.is_relative() || b.is_relative(),
            Condition::Has(_, index, _) => index.as_ref().is_some_and(IndexSchema::is_relative),
            Condition::Placed(_) | Condition::Throughout(_) => true,
            Condition::Not(inner) => inner.depends_on_place(),
            Condition::Any(choices) => choices.iter().any(Condition::depends_on_place),
        }
    }
}

/// A predicate on types, such as being pointed.
#[derive(Clone, Copy)]
pub struct Property {
    /// The adjective that names the predicate, as in "`t` is pointed".
    pub name: &'static str,
    /// The cases or the function that decide the predicate.
    pub definition: PredicateDefinition,
}

/// How a predicate on types is decided.
#[derive(Clone, Copy)]
pub enum PredicateDefinition {
    /// The predicate holds if any of the cases applies. The cases may refer to the predicate
    /// itself, so they are filled in after it is created.
    Cases(&'static OnceLock<Vec<PredicateCase>>),
    /// A Rust function decides the predicate, given the outermost node of the type.
    Hook(fn(&mut Query<'_>, Type) -> bool),
}

/// One case of a predicate, such as `T[m] t is protected at l  if l ⊑ m`.
#[derive(Clone, Debug)]
pub struct PredicateCase {
    /// The pattern that a type must match for the case to apply.
    pub pattern: TypeSchema,
    /// The metavariable for the level that the predicate is asked at.
    pub level: Option<Meta>,
    /// The conditions that must all hold for the case to apply.
    pub conditions: Vec<Condition>,
}

impl std::fmt::Debug for Property {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}

/// A cache of which types satisfy which predicates, at which levels.
#[derive(Default)]
pub struct PredicateCache(FxHashMap<(&'static str, Option<Level>, TypeId), bool>);

/// The context in which a predicate on types is decided. A predicate that is written in Rust calls
/// [`Query::holds`] to recurse into the parts of a type.
#[non_exhaustive]
pub struct Query<'q> {
    /// The program's types.
    pub types: &'q Types,
    /// The program's poset.
    pub levels: &'q Levels,
    /// The level that the property is asked at, if it has one.
    pub level: Option<Level>,
    property: Property,
    cache: &'q mut PredicateCache,
}

impl PredicateCache {
    /// Returns whether `ty` has `property`, at `level` if the property takes one.
    pub fn of(
        &mut self,
        types: &Types,
        levels: &Levels,
        property: Property,
        level: Option<Level>,
        ty: TypeId,
    ) -> bool {
        Query { types, levels, level, property, cache: self }.holds(ty)
    }
}

impl Query<'_> {
    /// Returns whether `ty` has the property, at the same level. Answers are cached, so a type that
    /// is shared is examined only once.
    pub fn holds(&mut self, ty: TypeId) -> bool {
        let key = (self.property.name, self.level, ty);
        if let Some(&known) = self.cache.0.get(&key) {
            return known;
        }
        let verdict = descend(|| match self.property.definition {
            PredicateDefinition::Hook(holds) => holds(self, self.types.view(ty)),
            PredicateDefinition::Cases(cases) => {
                cases.get().into_iter().flatten().any(|case| self.applies(case, ty))
            }
        });
        self.cache.0.insert(key, verdict);
        verdict
    }

    fn applies(&mut self, case: &PredicateCase, ty: TypeId) -> bool {
        let (types, levels, mut assignment) = (self.types, self.levels, Assignment::default());
        if let (Some(meta), Some(level)) = (case.level, self.level) {
            assignment.set_level(meta, level);
        }
        case.pattern.bind(types, levels, ty, &mut assignment) && {
            let context = ConditionContext { types, levels, assignment: &assignment, place: None };
            case.conditions.iter().all(|it| it.holds(context, self.cache) == Some(true))
        }
    }
}
