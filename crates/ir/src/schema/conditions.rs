//! Side conditions, and the predicates on types that they may ask for.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::{Assignment, Index, IndexSchema, LevelSchema, Meta, Place, Placement, TypeSchema};
use crate::{Level, Levels, Type, TypeId, Types, descend};

/// A side condition of a rule.
#[derive(Clone, Debug)]
pub enum Condition {
    /// `l ⊑ m`
    Below(LevelSchema, LevelSchema),
    /// `l ⋢ m`
    NotBelow(LevelSchema, LevelSchema),
    /// `m ⊑ k`, where a side speaks of an index of the judgement.
    AtMost(IndexSchema, IndexSchema),
    /// `m = k`
    Same(IndexSchema, IndexSchema),
    /// `l ⪯ t`, by the `protection` method of a calculus that is written in Rust.
    Protected(LevelSchema, Meta),
    /// The type has the property, perhaps at a level.
    Has(Property, Option<IndexSchema>, Meta),
    /// The term or variable stands in such a place.
    Placed(Placement),
    /// The condition does not hold.
    Not(Box<Condition>),
    /// One of the conditions holds.
    Any(Vec<Condition>),
    /// The condition holds at each index between a variable's binder and its use.
    Throughout(Box<Condition>),
}

/// What a side condition is decided for.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    /// The program's types.
    pub types: &'a Types,
    /// The program's poset.
    pub levels: &'a Levels,
    /// What the metavariables of the rule stand for.
    pub assignment: &'a Assignment,
    /// Where the term stands. The cases of a predicate are about no term.
    pub place: Option<Place<'a>>,
}

impl Setting<'_> {
    /// The level that `schema` stands for, if the poset has it.
    pub fn level(&self, schema: &LevelSchema) -> Option<Level> {
        self.assignment.level(schema, self.types, self.levels)
    }

    /// The index that `schema` stands for, if there is one.
    pub fn index(&self, schema: &IndexSchema) -> Option<Index> {
        let [current, recorded] = match self.place {
            Some(place) => place.indices().map(Some),
            None => [None; 2],
        };
        schema.value(self.levels, [current, recorded], &|level| self.level(level))
    }
}

impl Condition {
    /// Whether the condition holds. It is `None` if it needs a level that the poset lacks.
    pub fn holds(&self, at: Setting<'_>, verdicts: &mut Verdicts) -> Option<bool> {
        let is_below = |low, high| Some(at.levels.is_below(at.level(low)?, at.level(high)?));
        let is_at_most = |low, high| Some(at.index(low)?.is_at_most(&at.index(high)?, at.levels));
        Some(match self {
            Condition::Below(low, high) => is_below(low, high)?,
            Condition::NotBelow(low, high) => !is_below(low, high)?,
            Condition::AtMost(low, high) => is_at_most(low, high)?,
            Condition::Same(a, b) => is_at_most(a, b)? && is_at_most(b, a)?,
            Condition::Has(property, index, subject) => {
                let ty = at.assignment.get(*subject)?;
                let mut holds = |level| verdicts.of(at.types, at.levels, *property, level, ty);
                match index {
                    Some(index) => at.index(index)?.levels().iter().all(|&it| holds(Some(it))),
                    None => holds(None),
                }
            }
            Condition::Placed(placement) => (placement.holds)(&at.place?),
            Condition::Not(condition) => !condition.holds(at, verdicts)?,
            Condition::Any(choices) => {
                choices.iter().any(|choice| choice.holds(at, verdicts) == Some(true))
            }
            Condition::Throughout(condition) => at.place?.way().all(|place| {
                condition.holds(Setting { place: Some(place), ..at }, verdicts) == Some(true)
            }),
            // Only a `Judge` has the whole program, which the method needs.
            Condition::Protected(..) => return None,
        })
    }

    /// Every metavariable for a level or a type.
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

    /// Whether the condition can hold in one place and fail in another.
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
    /// The adjective, as in "`t` is pointed".
    pub name: &'static str,
    /// How it is decided.
    pub definition: Definition,
}

/// How a predicate on types is decided.
#[derive(Clone, Copy)]
pub enum Definition {
    /// It holds where any of the cases applies. They may ask for the predicate itself, so they are
    /// filled in after it is made.
    Cases(&'static OnceLock<Vec<PredicateCase>>),
    /// A function that is written in Rust decides it from a type's outermost node.
    Hook(fn(&mut Query<'_>, Type) -> bool),
}

/// `T[m] t is protected at l  if l ⊑ m`
#[derive(Clone, Debug)]
pub struct PredicateCase {
    /// The types that the case is about.
    pub pattern: TypeSchema,
    /// The metavariable for the level that the predicate is asked at.
    pub level: Option<Meta>,
    /// What must hold.
    pub conditions: Vec<Condition>,
}

impl std::fmt::Debug for Property {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}

/// What is known of which types have which properties.
#[derive(Default)]
pub struct Verdicts(FxHashMap<(&'static str, Option<Level>, TypeId), bool>);

/// The question whether a type has a property.
#[non_exhaustive]
pub struct Query<'q> {
    /// The program's types.
    pub types: &'q Types,
    /// The program's poset.
    pub levels: &'q Levels,
    /// The level that the property is asked at, if it has one.
    pub level: Option<Level>,
    property: Property,
    verdicts: &'q mut Verdicts,
}

impl Verdicts {
    /// Whether `ty` has `property`, at `level` if the property takes one.
    pub fn of(
        &mut self,
        types: &Types,
        levels: &Levels,
        property: Property,
        level: Option<Level>,
        ty: TypeId,
    ) -> bool {
        Query { types, levels, level, property, verdicts: self }.holds(ty)
    }
}

impl Query<'_> {
    /// Whether a part has the property. Each type is asked about once, however often it is shared.
    pub fn holds(&mut self, ty: TypeId) -> bool {
        let key = (self.property.name, self.level, ty);
        if let Some(&known) = self.verdicts.0.get(&key) {
            return known;
        }
        let verdict = descend(|| match self.property.definition {
            Definition::Hook(holds) => holds(self, self.types.view(ty)),
            Definition::Cases(cases) => {
                cases.get().into_iter().flatten().any(|case| self.applies(case, ty))
            }
        });
        self.verdicts.0.insert(key, verdict);
        verdict
    }

    fn applies(&mut self, case: &PredicateCase, ty: TypeId) -> bool {
        let (types, levels, mut assignment) = (self.types, self.levels, Assignment::default());
        if let (Some(meta), Some(level)) = (case.level, self.level) {
            assignment.set_level(meta, level);
        }
        case.pattern.bind(types, levels, ty, &mut assignment) && {
            let setting = Setting { types, levels, assignment: &assignment, place: None };
            case.conditions.iter().all(|it| it.holds(setting, self.verdicts) == Some(true))
        }
    }
}
