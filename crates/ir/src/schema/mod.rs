//! The rules of a calculus as data: schemas over metavariables, as a paper writes them.
//!
//! Being data, one rule serves many ends. A typing rule is run forward to check, backward to generate
//! a program, and not at all to see which annotations a printer must write.

pub mod check;
mod conditions;
mod functions;
mod index;
mod place;
mod poset;
mod protection;
mod shared;
mod subtyping;
mod terms;
mod types;
mod widening;

use crate::{Effect, Levels, Op, TypeId, Types, list_items};

pub use conditions::{Condition, Definition, PredicateCase, Property, Query, Setting, Verdicts};
pub use functions::{FunctionCase, FunctionDefinition};
pub use index::{Index, IndexKind, IndexSchema};
pub use place::{Place, Placement, Places};
pub use poset::Structure;
pub(crate) use protection::protection;
pub use protection::{Former, PROTECTED, ProtectionCase, ProtectionPremise};
pub use shared::SharedForm;
pub(crate) use subtyping::{Bound, peel, qualify};
pub use subtyping::{Qualifier, Variance};
pub use terms::TermSchema;
pub use types::{Assignment, LevelSchema, Meta, TypeSchema};
pub(crate) use types::{Pending, Unknown, Waiting};

/// All the rules that a calculus states.
#[derive(Clone, Debug, Default)]
pub struct RuleSet {
    /// The rules of each own form, by its number.
    pub forms: Vec<FormRules>,
    /// Whether any term is stored as a phrase, for want of a standard role.
    pub has_phrases: bool,
    /// The rule that replaces the standard one of each shared form, by its number.
    pub shared: [Option<TypingRule>; SharedForm::COUNT],
    /// What the index of the judgement is, if side conditions speak of one. An observer that only a
    /// [`FlowRule`](crate::FlowRule) looks at is none.
    pub index: Option<IndexKind>,
    /// What a program's levels must have.
    pub needs: Vec<Structure>,
    /// When a type is protected at a level, for the flow rule.
    pub protection: Vec<ProtectionCase>,
    /// The level that every type has, if there is one.
    pub qualifier: Option<Qualifier>,
    /// What to say where the constructor of the qualifier stands on a term that is no constructor.
    pub misplaced_qualifier: &'static str,
    /// How a context opens a value.
    pub openings: Vec<Opening>,
    /// Whether every observer sees the least level.
    pub is_least_public: bool,
    /// The property of the types at which a `bind` evaluates its source only when its variable is needed.
    pub lazy_sources: Option<Property>,
    /// The first thing that is wrong with a calculus that is written in Rust.
    pub flaw: Option<String>,
}

/// What a calculus states of one own form.
///
/// A form with a standard role reduces as its role says, and means what it holds. So only its typing
/// rule is here, for any side conditions and indices.
#[derive(Clone, Debug, Default)]
pub struct FormRules {
    /// Its typing rule, if it is a term.
    pub typing: Option<TypingRule>,
    /// The variance of each level and then of each operand, if it is a type.
    pub variances: Vec<Variance>,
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
#[derive(Clone, Debug)]
pub struct TypingRule {
    /// Its name, such as `Bind`.
    pub name: &'static str,
    /// What an error adds where a side condition fails.
    pub help: Option<&'static str>,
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

/// A function from levels and types to a type.
///
/// It is where the schemas refer to each other: a type may call a function, whose cases hold types and
/// conditions.
#[derive(Clone, Copy)]
pub struct TypeFunction {
    /// Its name in the calculus file.
    pub name: &'static str,
    /// What an error says where the function has no value.
    pub failure: &'static str,
    /// How its value is found.
    pub definition: FunctionDefinition,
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
    /// The index at which the term is checked, unless that is the conclusion's.
    pub index: Option<IndexSchema>,
    /// The index that is recorded on each variable, unless that is the term's.
    pub recorded: Vec<Option<IndexSchema>>,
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
#[derive(Clone, Debug)]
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
#[derive(Clone, Debug)]
pub struct TypeMeaning {
    /// The form, over a metavariable for each level and part.
    pub pattern: TypeSchema,
    /// A type of shared forms and labels.
    pub meaning: TypeSchema,
    /// Whether the type has further values, which the meaning leaves out.
    pub is_partial: bool,
}

/// How a context writes `bind x = source in body`.
#[derive(Clone, Debug)]
pub struct Opening {
    /// The judgements on the source and on the body.
    pub premises: [Judgement; 2],
    /// What else must hold.
    pub conditions: Vec<Condition>,
    /// The term.
    pub template: TermSchema,
}

impl RuleSet {
    /// Whether every own form has a standard role, and no rule has a side condition but the flow rule's.
    pub fn is_standard(&self) -> bool {
        !self.has_conditions()
            && !self.has_phrases
            && self.forms.iter().all(|it| it.type_meaning.is_none())
    }

    /// Whether any typing rule has a side condition, apart from those of the flow rule.
    pub fn has_conditions(&self) -> bool {
        self.typing_rules().any(|rule| !rule.conditions.is_empty())
    }

    /// Whether a term may be well typed in one place and not in another that has the same variables,
    /// apart from what the flow rule asks.
    pub fn minds_places(&self) -> bool {
        self.typing_rules().flat_map(|rule| &rule.conditions).any(Condition::depends_on_place)
    }

    /// Whether a variable that is in scope may be out of reach.
    pub fn restricts_variables(&self) -> bool {
        self.shared(SharedForm::Var).is_some_and(|rule| !rule.conditions.is_empty())
    }

    /// Every typing rule that is stated, those of the own forms first.
    pub fn typing_rules(&self) -> impl Iterator<Item = &TypingRule> {
        self.forms.iter().map(|form| &form.typing).chain(&self.shared).flatten()
    }

    /// The rule that replaces the standard one of a shared form.
    #[inline]
    pub fn shared(&self, form: SharedForm) -> Option<&TypingRule> {
        self.shared[form as usize].as_ref()
    }

    /// What the calculus states of `op`.
    #[inline]
    pub fn of(&self, op: Op) -> &FormRules {
        static NOTHING: FormRules = FormRules {
            typing: None,
            variances: Vec::new(),
            reductions: Vec::new(),
            is_frozen: false,
            is_escape: false,
            meaning: None,
            type_meaning: None,
        };
        self.forms.get(usize::from(op.index)).unwrap_or(&NOTHING)
    }

    /// The typing rule of the own form `op`.
    #[inline]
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
    /// Whether a premise is checked, or a variable recorded, at another index than the conclusion's.
    pub fn changes_index(&self) -> bool {
        let changes =
            |it: &Judgement| it.index.is_some() || it.recorded.iter().any(Option::is_some);
        self.premises.iter().any(changes)
    }

    /// What the metavariables stand for, in the phrase that stores them as `index`.
    pub fn assignment(&self, types: &Types, index: TypeId) -> Option<Assignment> {
        let (mut assignment, mut items) = (Assignment::default(), list_items(types, index));
        for &meta in &self.metas {
            assignment.set(meta, items.next()?);
        }
        Some(assignment)
    }
}
