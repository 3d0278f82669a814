//! The rules of a calculus as data: schemas over metavariables, as a paper writes them.
//!
//! Start with [`RuleSet`], which holds them all, and [`TypingRule`].
//!
//! Because a rule is data, it has several uses. A typing rule is run forward to check a program and
//! backward to generate one. The printer inspects it to see which annotations it must write.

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

pub use conditions::{
    Condition, ConditionContext, PredicateCache, PredicateCase, PredicateDefinition, Property,
    Query,
};
pub use functions::{FunctionCase, FunctionDefinition};
pub use index::{Index, IndexKind, IndexSchema};
pub use place::{Place, PlaceCondition, PlaceTracker};
pub use poset::PosetRequirement;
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
    /// The rules of each own form, indexed by the form's number.
    pub forms: Vec<FormRules>,
    /// Whether any term form has no standard role, and so is stored as a phrase.
    pub has_phrases: bool,
    /// For each [`SharedForm`], the typing rule that replaces its standard one, if any.
    pub shared: [Option<TypingRule>; SharedForm::COUNT],
    /// The kind of the judgement's index, if side conditions mention one. An observer that only the
    /// [`FlowRule`](crate::FlowRule) looks at does not count as an index.
    pub index: Option<IndexKind>,
    /// The structure that a program's poset must have, such as all joins.
    pub needs: Vec<PosetRequirement>,
    /// The cases that define when a type is protected at a level, for the flow rule.
    pub protection: Vec<ProtectionCase>,
    /// The forms of the qualifier, in a calculus where every type carries a level.
    pub qualifier: Option<Qualifier>,
    /// The error message for `e@k`, the qualifier's constructor, when `e` is not itself a
    /// constructor.
    pub misplaced_qualifier: &'static str,
    /// The ways in which a generated context can open a labelled value, in the order in which they
    /// are tried.
    pub openings: Vec<Opening>,
    /// Whether every observer sees the least level.
    pub is_least_public: bool,
    /// A `bind` evaluates its source lazily if the source's type has this property.
    pub lazy_sources: Option<Property>,
    /// The first error in the forms or the figure of a calculus that is written in Rust.
    pub flaw: Option<String>,
}

/// The rules that a calculus states for one of its own forms.
///
/// The reduction and the meaning of a form with a standard role follow from that role. Only its
/// typing rule is stored here, for the sake of any side conditions and indices.
#[derive(Clone, Debug, Default)]
pub struct FormRules {
    /// The typing rule, if the form is a term.
    pub typing: Option<TypingRule>,
    /// The variance of each level and then of each operand, if the form is a type.
    pub variances: Vec<Variance>,
    /// The reductions whose redex has this form at its root, in the order in which they are tried.
    pub reductions: Vec<Rewrite>,
    /// Whether reduction is suspended within the form's operands, as in a quotation.
    pub is_frozen: bool,
    /// Whether the form escapes from one enclosing frozen form, as a splice does.
    pub is_escape: bool,
    /// The translation of the form into shared forms, if it is a term and states one.
    pub meaning: Option<Rewrite>,
    /// The values of the form, if it is a type and states them.
    pub type_meaning: Option<TypeMeaning>,
}

/// The typing rule of one term form: premises and side conditions, and the type that they give the
/// term.
#[derive(Clone, Debug)]
pub struct TypingRule {
    /// The name of the rule, such as `Bind`.
    pub name: &'static str,
    /// The help that an error message adds when a side condition fails.
    pub help: Option<&'static str>,
    /// The level and type metavariables, starting with the levels that are written in the term. A
    /// phrase stores its instantiation in this order.
    pub metas: Vec<Meta>,
    /// How many of `metas` are written in the term.
    pub written: usize,
    /// The typing judgement for each operand, in order.
    pub premises: Vec<Judgement>,
    /// The side conditions, which are checked once all types are known.
    pub conditions: Vec<Condition>,
    /// The level that the term grants or demands, if any.
    pub effect: Option<(EffectKind, LevelSchema)>,
    /// The type that the rule gives the term.
    pub conclusion: TypeSchema,
}

/// A function from levels and types to a type.
///
/// It is declared here and not in `functions`, to avoid a circle of imports: a type schema may call
/// a function, and the function's cases contain type schemas.
#[derive(Clone, Copy)]
pub struct TypeFunction {
    /// The function's name in the calculus file.
    pub name: &'static str,
    /// The error message for arguments on which the function is undefined.
    pub failure: &'static str,
    /// How the function's value is computed.
    pub definition: FunctionDefinition,
}

/// A typing premise, `x : s ⊢ e : t`.
#[derive(Clone, Debug)]
pub struct Judgement {
    /// The variables that are bound in the term, with their types: the `x : s`.
    pub assumptions: Vec<(Meta, TypeSchema)>,
    /// The metavariable for the term: the `e`.
    pub term: Meta,
    /// The type that the term must have: the `t`.
    pub ty: TypeSchema,
    /// The index at which the term is checked, or `None` for the index of the conclusion.
    pub index: Option<IndexSchema>,
    /// The index that is recorded on each assumed variable, or `None` for the index at which the
    /// term is checked.
    pub recorded: Vec<Option<IndexSchema>>,
}

/// The kind of an [`Effect`], without its level.
#[derive(Clone, Copy, Debug)]
pub enum EffectKind {
    /// The term lets its operands see the level.
    Grants,
    /// The term opens a value at the level.
    Demands,
}

/// A rule that rewrites `pattern` to `template`. It is either a reduction or the meaning of a form.
#[derive(Clone, Debug)]
pub struct Rewrite {
    /// The left side: an own form applied to further patterns.
    pub pattern: TermSchema,
    /// The conditions that the pattern's levels must satisfy.
    pub guards: Vec<Condition>,
    /// The right side, built from what the pattern matched.
    pub template: TermSchema,
    /// Each metavariable that the pattern has under a binder, with the variables that are bound in
    /// it.
    pub scopes: Vec<(Meta, Vec<Meta>)>,
    /// Whether the rule unfolds a recursion, in which case it fires only outside every binder.
    pub is_unfolding: bool,
}

/// A statement of which values an own type has, as in `type T[l] t  means  t labelled l`.
#[derive(Clone, Debug)]
pub struct TypeMeaning {
    /// The own type, applied to a metavariable for each level and part.
    pub pattern: TypeSchema,
    /// A type with the same values, built from shared forms and labels.
    pub meaning: TypeSchema,
    /// Whether the own type also has values that `meaning` leaves out, such as a divergent one.
    pub is_partial: bool,
}

/// One way to express DCC's `bind x = source in body` in a calculus. The contexts that `equiv` and
/// `leaks` generate use it to open a labelled value.
#[derive(Clone, Debug)]
pub struct Opening {
    /// The judgements that `source` and `body` must satisfy.
    pub premises: [Judgement; 2],
    /// The side conditions under which this opening may be used.
    pub conditions: Vec<Condition>,
    /// The term that takes the place of the `bind`.
    pub template: TermSchema,
}

impl RuleSet {
    /// Returns whether the roles and the flow rule describe the calculus completely: it has no
    /// phrases, no side conditions and no stated meanings of types.
    pub fn is_standard(&self) -> bool {
        !self.has_conditions()
            && !self.has_phrases
            && self.forms.iter().all(|it| it.type_meaning.is_none())
    }

    /// Returns whether any typing rule has a side condition, apart from those of the flow rule.
    pub fn has_conditions(&self) -> bool {
        self.typing_rules().any(|rule| !rule.conditions.is_empty())
    }

    /// Returns whether some side condition depends on where a term stands. If one does, moving a
    /// term may make it ill typed even though its variables stay in scope.
    pub fn typing_depends_on_place(&self) -> bool {
        self.typing_rules().flat_map(|rule| &rule.conditions).any(Condition::depends_on_place)
    }

    /// Returns whether the rule for variables has side conditions, so that a variable in scope may
    /// still be unusable.
    pub fn restricts_variables(&self) -> bool {
        self.shared(SharedForm::Var).is_some_and(|rule| !rule.conditions.is_empty())
    }

    /// Returns every typing rule that is stated, those of the own forms first.
    pub fn typing_rules(&self) -> impl Iterator<Item = &TypingRule> {
        self.forms.iter().map(|form| &form.typing).chain(&self.shared).flatten()
    }

    /// Returns the typing rule that replaces the standard one of `form`, if the calculus states
    /// one.
    #[inline]
    pub fn shared(&self, form: SharedForm) -> Option<&TypingRule> {
        self.shared[form as usize].as_ref()
    }

    /// Returns the rules of the own form `op`, which are empty if the calculus states none.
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

    /// Returns the typing rule of the own form `op`, if the calculus states one.
    #[inline]
    pub fn typing(&self, op: Op) -> Option<&TypingRule> {
        self.of(op).typing.as_ref()
    }

    /// Returns whether a term may reduce in one place and not in another, because of frozen forms
    /// or recursion. If so, an evaluator cannot share its value between the two places.
    pub fn reduction_depends_on_place(&self) -> bool {
        self.forms.iter().any(|form| form.is_frozen || form.is_recursive())
    }

    /// Returns whether a term of the form `op` is a recursion, or may reduce to a term that
    /// contains one.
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

    /// Returns the effect of a phrase of the form `op`, given the `instantiation` of its rule.
    pub(crate) fn effect(
        &self,
        types: &Types,
        levels: &Levels,
        op: Op,
        instantiation: TypeId,
    ) -> Effect {
        let stated = || {
            let rule = self.typing(op)?;
            let (flow, level) = rule.effect.as_ref()?;
            let level = rule.assignment(types, instantiation)?.level(level, types, levels)?;
            Some(match flow {
                EffectKind::Grants => Effect::Grants(level),
                EffectKind::Demands => Effect::Demands(level),
            })
        };
        stated().unwrap_or(Effect::None)
    }
}

impl FormRules {
    /// Returns how many frozen forms enclose this form's operands, if `depth` of them enclose the
    /// form itself.
    pub fn frozen_depth(&self, depth: usize) -> usize {
        (depth + usize::from(self.is_frozen)).saturating_sub(self.is_escape.into())
    }

    /// Returns whether one of this form's reductions unfolds a recursion, so that it may diverge.
    pub fn is_recursive(&self) -> bool {
        self.reductions.iter().any(|rule| rule.is_unfolding)
    }
}

impl TypingRule {
    /// Returns whether a premise is checked, or a variable recorded, at another index than the
    /// conclusion's.
    pub fn changes_index(&self) -> bool {
        let changes =
            |it: &Judgement| it.index.is_some() || it.recorded.iter().any(Option::is_some);
        self.premises.iter().any(changes)
    }

    /// Decodes the `instantiation` that a phrase stores into the values of this rule's
    /// metavariables.
    pub fn assignment(&self, types: &Types, instantiation: TypeId) -> Option<Assignment> {
        let (mut assignment, mut items) = (Assignment::default(), list_items(types, instantiation));
        for &meta in &self.metas {
            assignment.set(meta, items.next()?);
        }
        Some(assignment)
    }
}
