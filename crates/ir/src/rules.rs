//! The rules of a calculus, as the other parts of sealc call them.

use crate::form::Shape;
use crate::{
    Diagnostic, Dialect, Label, Level, LevelSet, LevelSets, Levels, Meaning, Module, Notation, Op,
    Role, Security, ShowType, Translator, Type, TypeId, Types, Violation,
};

/// What comes of a unary eliminator that meets a constructor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contraction {
    /// No rule applies: `not` may take a boolean, and nothing says what it does with one.
    Stuck,
    /// The constructor's content, or a shared constructor itself.
    Cancels,
    /// The same, under this label.
    Leaves(Label),
}

/// The methods of a [`Calculus`](crate::Calculus), on erased forms.
///
/// They are not on [`Dialect`] itself, which is part of the public interface.
#[derive(Clone, Copy)]
pub struct Rules<'d>(pub &'d Dialect);

impl Rules<'_> {
    /// Whether both come from one Rust type, and do not merely share a name.
    pub fn are_those_of(self, other: &Dialect) -> bool {
        self.0.calculus == other.calculus
    }

    /// What gives the forms their meaning.
    pub fn meaning(self) -> Meaning {
        self.0.meaning
    }

    /// The name of the pass that gives the forms their meaning, and the pass, if one does.
    pub fn translation(self) -> Option<(&'static str, Translator)> {
        if let Meaning::Translated(it) = self.0.meaning { Some((it.name, it.run)) } else { None }
    }

    /// Whether well-typed programs are free of leaks.
    pub fn security(self) -> Security {
        self.0.security
    }

    /// The base type of keys. One that is all that a calculus adds has no values but those that are
    /// assumed, and so is that without being declared.
    pub fn key(self) -> Option<Op> {
        let only = self.0.forms().next().filter(|_| self.0.form_count == 1);
        (self.0.key)()
            .or(only.filter(|(_, form)| form.shape() == Some(Shape::Base)).map(|(op, _)| op))
    }

    /// Whether a form binds a type variable.
    pub fn has_type_variables(self) -> bool {
        self.0.forms().any(|(_, form)| matches!(form.notation, Notation::Binder(_)))
    }

    /// What stands before the name of each own rule.
    pub fn rule_prefix(self) -> &'static str {
        self.0.rule_prefix
    }

    /// Says what is wrong with the forms or the figure. Nothing else may be asked if one is.
    pub fn check_forms(self) -> Result<(), String> {
        (self.0.check_forms)()?;
        (self.0.book)().flaw.map_or(Ok(()), Err)
    }

    /// Says what the poset lacks.
    pub fn check_levels(self, levels: &Levels) -> Result<(), String> {
        (self.0.check_levels)(levels)
    }

    /// The type that a user means by writing `label` on `ty`.
    pub fn label(self, types: &mut Types, levels: &Levels, label: Label, ty: TypeId) -> TypeId {
        (self.0.label)(types, levels, label, ty)
    }

    /// Whether a term of type `found` may stand where `expected` is needed.
    pub fn fits(self, types: &mut Types, levels: &Levels, found: TypeId, expected: TypeId) -> bool {
        found == expected || (self.0.fits)(types, levels, found, expected)
    }

    /// The calculus whose programs are the simply typed ones of this. Where levels are qualifiers, a
    /// wrong flow is a mismatch of types, and there it is none.
    pub fn relaxed(self) -> &'static Dialect {
        (self.0.relaxed)()
    }

    /// The levels at which `ty` is protected, given those of each `part`.
    pub fn protection(
        self,
        sets: &mut LevelSets<'_>,
        ty: Type,
        part: &dyn Fn(TypeId) -> LevelSet,
    ) -> LevelSet {
        (self.0.protection)(sets, ty, part)
    }

    /// A message for each broken flow.
    pub fn explain(
        self,
        module: &Module,
        violations: &[Violation],
        show: ShowType<'_>,
    ) -> Vec<Diagnostic> {
        (self.0.explain)(module, violations, show)
    }

    /// The label that is left when the unary eliminator `outer` meets the constructor `inner`.
    pub fn reduce(self, levels: &Levels, outer: Label, inner: Option<Label>) -> Option<Label> {
        (self.0.reduce)(levels, outer, inner)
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

    /// The eliminator that goes around the result when a shared elimination does so.
    pub fn taint(self, constructor: Label) -> Option<Label> {
        (self.0.taint)(constructor)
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
