//! The rules of a figure as data: schemas over metavariables, as a paper writes them.
//!
//! Being data, one rule serves many ends. A typing rule is run forward to check, backward to generate
//! a program, and not at all to see which annotations a printer must write.

mod place;
mod query;
mod terms;
mod types;

use crate::{Effect, Levels, Op, TypeId, Types, list_items};
pub use place::{Place, Placement, Places};
pub use query::{Property, Query, Verdicts};
pub use terms::TermSchema;
pub(crate) use types::Waiting;
pub use types::{Assignment, LevelSchema, Meta, TypeSchema};

/// All that a calculus's figure states.
#[derive(Debug, Default)]
pub struct RuleBook {
    /// The rules of each phrase, by its index.
    pub(crate) forms: Vec<FormRules>,
    /// Where a variable may be used.
    pub variables: Vec<Placement>,
    /// How a context opens a value.
    pub openings: Vec<Opening>,
    /// Whether every observer sees the least level.
    pub is_least_public: bool,
    /// The property of the types at which a `bind` is lazy, if it is at any.
    pub(crate) lazy_sources: Option<Property>,
    /// The first thing that is wrong with the figure.
    pub(crate) flaw: Option<String>,
}

/// What a figure states of one form.
#[derive(Debug, Default)]
pub struct FormRules {
    /// Its typing rule, if it is a term.
    pub typing: Option<TypingRule>,
    /// The reductions of a term that starts with it, in the order in which they are tried.
    pub reductions: Vec<Rewrite>,
    /// Whether nothing reduces within it.
    pub is_frozen: bool,
    /// Whether it leads back out of one frozen form.
    pub is_escape: bool,
    /// What it means, if it is a term.
    pub meaning: Option<Rewrite>,
    /// What it means, if it is a type.
    pub type_meaning: Option<TypeMeaning>,
}

/// `premises gives form : conclusion`
#[derive(Debug)]
pub struct TypingRule {
    /// Its metavariables for levels and types, the written levels first: the order of an index.
    pub metas: Vec<Meta>,
    /// How many levels are written.
    pub written: usize,
    /// One for each operand.
    pub premises: Vec<Judgement>,
    /// What else must hold.
    pub conditions: Vec<Condition>,
    /// What the term does with a level.
    pub effect: Option<(Flow, LevelSchema)>,
    /// The type of the term.
    pub conclusion: TypeSchema,
}

/// `x : s ⊢ e : t`
#[derive(Clone, Debug)]
pub struct Judgement {
    /// The variables that are bound over the term, with their types.
    pub assumptions: Vec<(Meta, TypeSchema)>,
    /// The term.
    pub term: Meta,
    /// Its type.
    pub ty: TypeSchema,
}

/// A side condition.
#[derive(Clone, Debug)]
pub enum Condition {
    /// `l ⊑ m`
    Below(LevelSchema, LevelSchema),
    /// `l ⋢ m`
    NotBelow(LevelSchema, LevelSchema),
    /// `l ⪯ t`
    Protected(LevelSchema, Meta),
    /// The type has the property, perhaps at a level.
    Has(Property, Option<LevelSchema>, Meta),
    /// The term stands in such a place.
    Placed(Placement),
}

/// The kinds of [`Effect`].
#[derive(Clone, Copy, Debug)]
pub enum Flow {
    /// The operands see the level.
    Grants,
    /// The term opens a value at the level.
    Demands,
}

/// `pattern` reduces to, or means, `template`.
#[derive(Debug)]
pub struct Rewrite {
    /// An own form over further patterns.
    pub pattern: TermSchema,
    /// The conditions on the pattern's levels.
    pub guards: Vec<Condition>,
    /// The result.
    pub template: TermSchema,
    /// The variables that the pattern binds over each of its metavariables.
    pub scopes: Vec<(Meta, Vec<Meta>)>,
    /// Whether it unfolds a recursion, and so fires only outside every binder.
    pub is_unfolding: bool,
}

/// What the values of an own type are.
#[derive(Debug)]
pub struct TypeMeaning {
    /// The form, over a metavariable for each level and part.
    pub pattern: TypeSchema,
    /// A type of shared forms and labels.
    pub meaning: TypeSchema,
    /// Whether the type has further values, which the meaning leaves out.
    pub is_partial: bool,
}

/// How a context writes `bind x = source in body`.
#[derive(Debug)]
pub struct Opening {
    /// The judgements on the source and on the body.
    pub premises: [Judgement; 2],
    /// What else must hold.
    pub conditions: Vec<Condition>,
    /// The term.
    pub template: TermSchema,
}

impl RuleBook {
    /// Whether the figure states nothing, as in a calculus whose forms all have standard roles.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.forms.is_empty() && self.variables.is_empty()
    }

    /// What the figure states of `op`.
    pub fn of(&self, op: Op) -> &FormRules {
        static NOTHING: FormRules = FormRules {
            typing: None,
            reductions: Vec::new(),
            is_frozen: false,
            is_escape: false,
            meaning: None,
            type_meaning: None,
        };
        self.forms.get(usize::from(op.index)).unwrap_or(&NOTHING)
    }

    /// The typing rule of the phrase `op`.
    pub fn typing(&self, op: Op) -> Option<&TypingRule> {
        self.of(op).typing.as_ref()
    }

    /// Whether a term reduces in one place and not in another, so that its value is not shared
    /// between them.
    pub fn depends_on_place(&self) -> bool {
        self.forms.iter().any(|form| form.is_frozen || form.is_recursive())
    }

    /// Whether a term of the form `op` is a recursion, or may reduce to one that has a recursion in it.
    pub fn may_recurse(&self, op: Op) -> bool {
        let (mut forms, mut next) = (vec![op], 0);
        while let Some(&op) = forms.get(next) {
            for part in self.of(op).reductions.iter().flat_map(|rule| rule.template.all()) {
                if let TermSchema::Own(built, ..) = part
                    && !forms.contains(built)
                {
                    forms.push(*built);
                }
            }
            next += 1;
        }
        forms.into_iter().any(|op| self.of(op).is_recursive())
    }

    pub(crate) fn effect(&self, types: &Types, levels: &Levels, op: Op, index: TypeId) -> Effect {
        let stated = || {
            let rule = self.typing(op)?;
            let (flow, level) = rule.effect.as_ref()?;
            let level = rule.assignment(types, index)?.level(level, types, levels)?;
            Some(match flow {
                Flow::Grants => Effect::Grants(level),
                Flow::Demands => Effect::Demands(level),
            })
        };
        stated().unwrap_or(Effect::None)
    }
}

impl FormRules {
    /// How many frozen forms lie around its operands, if `depth` lie around it.
    pub fn frozen_depth(&self, depth: usize) -> usize {
        (depth + usize::from(self.is_frozen)).saturating_sub(self.is_escape.into())
    }

    /// Whether a term of this form may run for ever.
    pub fn is_recursive(&self) -> bool {
        self.reductions.iter().any(|rule| rule.is_unfolding)
    }
}

impl TypingRule {
    /// What the metavariables stand for, in the term that has `index`.
    pub fn assignment(&self, types: &Types, index: TypeId) -> Option<Assignment> {
        let (mut assignment, mut items) = (Assignment::default(), list_items(types, index));
        for &meta in &self.metas {
            assignment.set(meta, items.next()?);
        }
        Some(assignment)
    }
}
