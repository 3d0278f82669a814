//! The rules of a calculus, as the other parts of sealc call them.

use crate::form::Shape;
use crate::module::{Hooks, Strictness};
use crate::relaxed::unify_up_to_levels;
use crate::schema::{Bound, Qualifier, SharedForm, TypeSchema, protection, qualify};
use crate::{
    Description, Diagnostic, Dialect, Inference, Label, Level, LevelSet, LevelSets, Levels,
    Meaning, Module, Notation, Op, Role, RuleSet, Security, ShowType, Term, Translator, Type,
    TypeId, Types, Violation, Written,
};

/// What comes of a unary eliminator that meets a constructor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contraction {
    /// No rule applies: `not` may take a boolean, and nothing says what it does with one.
    Stuck,
    /// The constructor's content, or a shared constructor itself.
    Cancels,
    /// The content or the shared constructor, under this label.
    Leaves(Label),
}

/// What the description of a calculus says, and what follows from its rules.
///
/// These methods are not on [`Dialect`] itself, which is part of the public interface.
#[derive(Clone, Copy)]
pub struct Rules<'d>(pub &'d Dialect);

impl Rules<'_> {
    #[inline]
    fn description(self) -> &'static Description {
        self.0.description()
    }

    #[inline]
    fn hooks(self) -> Option<&'static Hooks> {
        self.description().hooks.as_ref()
    }

    /// The rules that the calculus states.
    #[inline]
    pub fn rule_set(self) -> &'static RuleSet {
        &self.description().rule_set
    }

    /// Whether both have one description, and do not merely share a name.
    pub fn are_those_of(self, other: &Dialect) -> bool {
        std::ptr::eq(self.description(), other.description())
    }

    /// The name of the calculus in a sentence.
    pub fn title(self) -> &'static str {
        self.description().title
    }

    /// The file of the calculus, unless it is written in Rust.
    pub fn written(self) -> Option<Written> {
        self.description().written
    }

    /// Whether the calculus ships with sealc, so that its claim is a published theorem.
    pub fn is_built_in(self) -> bool {
        self.description().is_built_in
    }

    /// Whether the calculus comes from a user's file, and is neither built in nor written in Rust.
    pub fn is_loaded(self) -> bool {
        self.written().is_some() && !self.is_built_in()
    }

    /// Whether an observer is one level, who sees every join of what it sees.
    pub fn observer_is_one_level(self) -> bool {
        self.description().has_one_level_observer
    }

    /// What gives the forms their meaning.
    pub fn meaning(self) -> Meaning {
        self.description().meaning.get().copied().unwrap_or(Meaning::Stated)
    }

    /// Lets a pass of the calculus's file give it its `meaning`, unless it has one already.
    pub fn translate_by(self, meaning: Meaning) {
        self.description().meaning.get_or_init(|| meaning);
    }

    /// The name of the pass that gives the forms their meaning, and the pass, if one does.
    pub fn translation(self) -> Option<(&'static str, Translator)> {
        if let Meaning::Translated(it) = self.meaning() { Some((it.name, it.run)) } else { None }
    }

    /// Whether well-typed programs are claimed to be free of leaks.
    pub fn security(self) -> Security {
        self.description().security
    }

    /// The base type of keys. In Rust, one that is all that a calculus adds need not be declared, since
    /// it has no values but those that are assumed.
    pub fn key(self) -> Option<Op> {
        self.description().key.or(match self.description().forms[..] {
            [(op, form)] if self.hooks().is_some() && form.shape() == Some(Shape::Base) => Some(op),
            _ => None,
        })
    }

    /// Whether a form binds a type variable.
    pub fn has_type_variables(self) -> bool {
        self.0.forms().any(|(_, form)| matches!(form.notation, Notation::Binder(_)))
    }

    /// What stands before the name of each own rule.
    pub fn rule_prefix(self) -> &'static str {
        self.description().rule_prefix
    }

    /// Says what is wrong with the forms or the figure. Nothing else may be asked if one is.
    pub fn check_forms(self) -> Result<(), String> {
        self.rule_set().flaw.clone().map_or(Ok(()), Err)
    }

    /// Says what the poset lacks.
    pub fn check_levels(self, levels: &Levels) -> Result<(), String> {
        if let Some(hooks) = self.hooks() {
            return (hooks.check_levels)(levels);
        }
        let lack = self.rule_set().needs.iter().find_map(|structure| structure.lack(levels));
        lack.map_or(Ok(()), |lack| Err(format!("{} needs {lack}", self.title())))
    }

    /// The type that a user means by writing `label` on `ty`.
    pub fn label(self, types: &mut Types, levels: &Levels, label: Label, ty: TypeId) -> TypeId {
        match self.hooks() {
            Some(hooks) => (hooks.label)(types, levels, label, ty),
            None if self.0.role(label.op) == Role::Qualifier => {
                qualify(types, levels, (label.op, label.level), ty)
            }
            None => types.labelled(label.op, label.level, ty),
        }
    }

    /// Whether a term of type `found` may stand where `expected` is needed.
    pub fn fits(self, types: &mut Types, levels: &Levels, found: TypeId, expected: TypeId) -> bool {
        let fits = match self.hooks() {
            _ if found == expected => true,
            Some(hooks) => (hooks.fits)(types, levels, found, expected),
            // A message about a phrase may ask with holes, which only unification fills.
            None if self.0.inference == Inference::Subtyping
                && !found.is_open()
                && !expected.is_open() =>
            {
                Bound::Upper.of(self.rule_set(), types, levels, [found, expected]) == Some(expected)
            }
            None => types.unify(found, expected),
        };
        fits || (self.0.is_relaxed() && unify_up_to_levels(self.0, types, found, expected))
    }

    /// The calculus whose programs are the simply typed ones of this. Where a wrong flow is a mismatch
    /// of types, it is none there.
    pub fn relaxed(self) -> &'static Dialect {
        let description = self.description();
        description.relaxed.get_or_init(|| description.dialect(Strictness::Relaxed))
    }

    /// The calculus itself, where this may be its [relaxed](Rules::relaxed) form.
    pub(crate) fn strict(self) -> &'static Dialect {
        let description = self.description();
        description.strict.get_or_init(|| description.dialect(Strictness::Strict))
    }

    /// The levels at which `ty` is protected, given those of each `part`.
    pub fn protection(
        self,
        sets: &mut LevelSets<'_>,
        ty: Type,
        part: &dyn Fn(TypeId) -> LevelSet,
    ) -> LevelSet {
        match self.hooks() {
            Some(hooks) => (hooks.protection)(sets, ty, part),
            None => protection(&self.rule_set().protection, sets, ty, part),
        }
    }

    /// A message for each broken flow.
    pub fn explain(
        self,
        module: &Module,
        violations: &[Violation],
        show: ShowType<'_>,
    ) -> Vec<Diagnostic> {
        (self.description().explain)(module, violations, show)
    }

    /// The label that is left when the unary eliminator `outer` meets the constructor `inner`. Only the
    /// eliminator of a qualifier leaves one: `protect[k] (v@m)` is `v@(k ⊔ m)`.
    pub fn reduce(self, levels: &Levels, outer: Label, inner: Option<Label>) -> Option<Label> {
        if let Some(hooks) = self.hooks() {
            return (hooks.reduce)(levels, outer, inner);
        }
        let Qualifier { constructor, .. } = self.rule_set().qualifier?;
        let level = levels.join(outer.level, inner.unwrap_or(outer).level)?;
        (Some(level) != levels.least()).then_some(Label { op: constructor, level })
    }

    /// What a unary eliminator does with a constructor, which is a shared one if `None`.
    pub fn contraction(self, levels: &Levels, outer: Label, inner: Option<Label>) -> Contraction {
        let of = |op| self.0.role(op).connective();
        let is_own = || inner.is_some_and(|inner| of(inner.op) == of(outer.op));
        match self.reduce(levels, outer, inner) {
            Some(label) => Contraction::Leaves(label),
            None if is_own() || self.is_of_qualifier(outer.op) => Contraction::Cancels,
            None => Contraction::Stuck,
        }
    }

    /// Whether a shared elimination goes on to the content of this constructor.
    pub fn sees_through(self, constructor: Label) -> bool {
        self.is_of_qualifier(constructor.op) || self.taint(constructor).is_some()
    }

    /// The eliminator that goes around the result when a shared elimination sees through `constructor`.
    pub fn taint(self, constructor: Label) -> Option<Label> {
        match self.hooks() {
            Some(hooks) => (hooks.taint)(constructor),
            None => self.rule_set().qualifier.map(|it| Label { op: it.eliminator, ..constructor }),
        }
    }

    /// Whether the rule of `elimination` passes the qualifier of its operand on to its result. Only then
    /// does its reduct get the [taint](Rules::taint).
    pub fn passes_qualifier(self, elimination: Term) -> bool {
        let Some(form) = SharedForm::of(elimination).filter(|_| self.hooks().is_none()) else {
            return true;
        };
        self.rule_set()
            .shared(form)
            .is_some_and(|rule| matches!(rule.conclusion, TypeSchema::Qualified(..)))
    }

    /// Whether the term form `op` builds or takes apart a qualifier.
    pub fn is_of_qualifier(self, op: Op) -> bool {
        self.0.role(op).connective().is_some_and(|former| self.0.role(former) == Role::Qualifier)
    }
}

/// The level whose keys have the type `ty`.
pub fn key_level(module: &Module, ty: TypeId) -> Option<Level> {
    match module.types.view(ty) {
        Type::Base(op, level) if Rules(module.dialect).key() == Some(op) => Some(level),
        _ => None,
    }
}
