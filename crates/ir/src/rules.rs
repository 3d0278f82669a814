//! The questions that other crates ask about a calculus, answered from its rules or its hooks.

use crate::form::Shape;
use crate::module::{Hooks, Strictness};
use crate::relaxed::unify_up_to_levels;
use crate::schema::{Bound, Qualifier, SharedForm, TypeSchema, protection, qualify};
use crate::{
    CalculusSource, Description, Diagnostic, Dialect, Inference, Label, Level, LevelSet, LevelSets,
    Levels, Meaning, Module, Notation, Op, Role, RuleSet, Security, ShowType, Term, Translator,
    Type, TypeId, Types, Violation,
};

/// The result of applying a unary eliminator to a constructor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contraction {
    /// No reduction applies. For example, a calculus may give `not e` a typing rule and no
    /// reduction.
    Stuck,
    /// The result is the content of an own constructor, or a shared constructor unchanged.
    Cancels,
    /// The result is as for `Cancels`, but wrapped in this label.
    Leaves(Label),
}

/// A view of a [`Dialect`] that gives access to its description and applies its rules. It hides
/// whether the calculus was read from a file or written in Rust.
///
/// These methods are not on [`Dialect`] itself, because that would make them part of the public
/// interface.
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

    /// Returns the rules that the calculus states.
    #[inline]
    pub fn rule_set(self) -> &'static RuleSet {
        &self.description().rule_set
    }

    /// Returns whether this calculus and `other` share one description. `==` compares only names.
    pub fn has_same_description(self, other: &Dialect) -> bool {
        std::ptr::eq(self.description(), other.description())
    }

    /// Returns the name of the calculus as it is written in a sentence, such as "SLam".
    pub fn title(self) -> &'static str {
        self.description().title
    }

    /// Returns the file that the calculus was read from, or `None` if it is written in Rust.
    pub fn written(self) -> Option<CalculusSource> {
        self.description().written
    }

    /// Returns whether the calculus ships with sealc, in which case its security claim is a
    /// published theorem.
    pub fn is_built_in(self) -> bool {
        self.description().is_built_in
    }

    /// Returns whether the calculus comes from a user's file, and is neither built in nor written
    /// in Rust.
    pub fn is_loaded(self) -> bool {
        self.written().is_some() && !self.is_built_in()
    }

    /// Returns whether an observer is a single level rather than a set of levels.
    pub fn observer_is_one_level(self) -> bool {
        self.description().has_one_level_observer
    }

    /// Returns where the semantics of the own forms comes from.
    pub fn meaning(self) -> Meaning {
        self.description().meaning.get().copied().unwrap_or(Meaning::Stated)
    }

    /// Sets the semantics of the calculus to `meaning`, unless it is set already. A calculus file
    /// uses this when one of its passes defines its semantics.
    pub fn set_meaning(self, meaning: Meaning) {
        self.description().meaning.get_or_init(|| meaning);
    }

    /// Returns the pass that defines the semantics of the calculus, with its name, if there is one.
    pub fn translation(self) -> Option<(&'static str, Translator)> {
        if let Meaning::Translated(it) = self.meaning() { Some((it.name, it.run)) } else { None }
    }

    /// Returns whether well-typed programs are claimed to be free of leaks.
    pub fn security(self) -> Security {
        self.description().security
    }

    /// Returns the base type whose values are keys.
    ///
    /// If a calculus written in Rust adds only a base type, that type counts as the key without
    /// being declared, since its only values are assumptions.
    pub fn key(self) -> Option<Op> {
        self.description().key.or(match self.description().forms[..] {
            [(op, form)] if self.hooks().is_some() && form.shape() == Some(Shape::Base) => Some(op),
            _ => None,
        })
    }

    /// Returns whether any form of the calculus binds a type variable.
    pub fn has_type_variables(self) -> bool {
        self.0.forms().any(|(_, form)| matches!(form.notation, Notation::Binder(_)))
    }

    /// Returns the prefix of each own rule's name in a derivation, such as `D-`.
    pub fn rule_prefix(self) -> &'static str {
        self.description().rule_prefix
    }

    /// Fails if the forms or the figure of a calculus written in Rust are ill formed. After a
    /// failure, no other method may be called.
    pub fn check_forms(self) -> Result<(), String> {
        self.rule_set().flaw.clone().map_or(Ok(()), Err)
    }

    /// Checks that `levels` has the structure that the calculus requires, such as all joins.
    pub fn check_levels(self, levels: &Levels) -> Result<(), String> {
        if let Some(hooks) = self.hooks() {
            return (hooks.check_levels)(levels);
        }
        let lack =
            self.rule_set().needs.iter().find_map(|structure| structure.explain_failure(levels));
        lack.map_or(Ok(()), |lack| Err(format!("{} needs {lack}", self.title())))
    }

    /// Returns the type that a user means by writing `label` on `ty`. A qualifier is joined into
    /// any that `ty` already has.
    pub fn label(self, types: &mut Types, levels: &Levels, label: Label, ty: TypeId) -> TypeId {
        match self.hooks() {
            Some(hooks) => (hooks.label)(types, levels, label, ty),
            None if self.0.role(label.op) == Role::Qualifier => {
                qualify(types, levels, (label.op, label.level), ty)
            }
            None => types.labelled(label.op, label.level, ty),
        }
    }

    /// Returns whether a term of type `found` may be used where `expected` is needed. This may
    /// solve inference variables in either type.
    pub fn fits(self, types: &mut Types, levels: &Levels, found: TypeId, expected: TypeId) -> bool {
        let fits = match self.hooks() {
            _ if found == expected => true,
            Some(hooks) => (hooks.fits)(types, levels, found, expected),
            // A message about a phrase may ask about types with inference variables, which only
            // unification can solve.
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

    /// Returns the variant of the calculus that ignores levels when it compares types. It accepts a
    /// program whose only fault is a flow that shows up as a type mismatch.
    pub fn relaxed(self) -> &'static Dialect {
        let description = self.description();
        description.relaxed.get_or_init(|| description.dialect(Strictness::Relaxed))
    }

    /// Returns the calculus with its real rules, undoing [`Rules::relaxed`].
    pub(crate) fn strict(self) -> &'static Dialect {
        let description = self.description();
        description.strict.get_or_init(|| description.dialect(Strictness::Strict))
    }

    /// Returns the levels at which `ty` is protected. `part` gives the same answer for each direct
    /// part of `ty`.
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

    /// Returns an error message for each of `violations`.
    pub fn explain(
        self,
        module: &Module,
        violations: &[Violation],
        show: ShowType<'_>,
    ) -> Vec<Diagnostic> {
        (self.description().explain)(module, violations, show)
    }

    /// Returns the label that remains when the unary eliminator `outer` meets the constructor
    /// `inner`, which is `None` for a shared constructor.
    ///
    /// In a calculus file, only the eliminator of a qualifier leaves a label: `protect[k] (v@m)`
    /// reduces to `v@(k ⊔ m)`.
    pub fn reduce(self, levels: &Levels, outer: Label, inner: Option<Label>) -> Option<Label> {
        if let Some(hooks) = self.hooks() {
            return (hooks.reduce)(levels, outer, inner);
        }
        let Qualifier { constructor, .. } = self.rule_set().qualifier?;
        let level = levels.join(outer.level, inner.unwrap_or(outer).level)?;
        (Some(level) != levels.least()).then_some(Label { op: constructor, level })
    }

    /// Returns how the unary eliminator `outer` reduces on the constructor `inner`, which is `None`
    /// for a shared constructor.
    pub fn contraction(self, levels: &Levels, outer: Label, inner: Option<Label>) -> Contraction {
        let of = |op| self.0.role(op).connective();
        let is_own = || inner.is_some_and(|inner| of(inner.op) == of(outer.op));
        match self.reduce(levels, outer, inner) {
            Some(label) => Contraction::Leaves(label),
            None if is_own() || self.is_of_qualifier(outer.op) => Contraction::Cancels,
            None => Contraction::Stuck,
        }
    }

    /// Returns whether application, projection and `case` look through `constructor` to its
    /// content, as in `(v@k) a`.
    pub fn sees_through(self, constructor: Label) -> bool {
        self.is_of_qualifier(constructor.op) || self.taint(constructor).is_some()
    }

    /// Returns the eliminator that wraps the result when a shared elimination sees through
    /// `constructor`. For `v@k` it is `protect[k]`, since `(v@k) a` reduces to `protect[k] (v a)`.
    pub fn taint(self, constructor: Label) -> Option<Label> {
        match self.hooks() {
            Some(hooks) => (hooks.taint)(constructor),
            None => self.rule_set().qualifier.map(|it| Label { op: it.eliminator, ..constructor }),
        }
    }

    /// Returns whether the typing rule of `elimination` carries the qualifier of its operand over
    /// to its result. Only then is the reduct wrapped in the [taint](Rules::taint).
    pub fn passes_qualifier(self, elimination: Term) -> bool {
        let Some(form) = SharedForm::of(elimination).filter(|_| self.hooks().is_none()) else {
            return true;
        };
        self.rule_set()
            .shared(form)
            .is_some_and(|rule| matches!(rule.conclusion, TypeSchema::Qualified(..)))
    }

    /// Returns whether the term form `op` is the constructor or the eliminator of a qualifier.
    pub fn is_of_qualifier(self, op: Op) -> bool {
        self.0.role(op).connective().is_some_and(|former| self.0.role(former) == Role::Qualifier)
    }
}

/// Returns the level `l` if `ty` is the type of keys for `l`, such as `alpha[l]`.
pub fn key_level(module: &Module, ty: TypeId) -> Option<Level> {
    match module.types.view(ty) {
        Type::Base(op, level) if Rules(module.dialect).key() == Some(op) => Some(level),
        _ => None,
    }
}
