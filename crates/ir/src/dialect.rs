//! A calculus as a value, so that everything shared is compiled once.

use std::any;

use crate::form::{Family, check_forms};
use crate::{
    Calculus, Diagnostic, Effect, FlowRule, Form, Inference, Label, LevelSet, LevelSets, Levels,
    Meaning, Module, ObserverUse, Op, Operator, Reduction, Role, ShowType, Term, Type, TypeError,
    TypeId, Types, Typing, Violation,
};

type Protection = fn(&mut LevelSets<'_>, Type, &dyn Fn(TypeId) -> LevelSet) -> LevelSet;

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

/// A [`Calculus`] with its Rust type erased. Two dialects are equal when their names are.
pub struct Dialect {
    /// See [`Calculus::NAME`].
    pub name: &'static str,
    /// See [`Calculus::ABOUT`].
    pub about: &'static str,
    /// See [`Calculus::FLOW`].
    pub flow: FlowRule,
    /// See [`Calculus::OBSERVER`].
    pub observer: ObserverUse,
    /// See [`Calculus::INFERENCE`].
    pub inference: Inference,
    /// See [`Calculus::REDUCTION`].
    pub reduction: Reduction,
    /// See [`Calculus::MEANING`].
    #[doc(hidden)]
    pub meaning: Meaning,
    calculus: any::TypeId,
    family: Family,
    check_forms: fn() -> Result<(), String>,
    form_count: u8,
    form: fn(Op) -> Form,
    role: fn(Op) -> Role,
    check_levels: fn(&Levels) -> Result<(), String>,
    label: fn(&mut Types, &Levels, Label, TypeId) -> TypeId,
    reduce: fn(&Levels, Label, Option<Label>) -> Option<Label>,
    taint: fn(Label) -> Option<Label>,
    pub(crate) type_of: fn(&mut Typing<'_>, &Term) -> Result<TypeId, TypeError>,
    pub(crate) fits: fn(&mut Types, &Levels, TypeId, TypeId) -> bool,
    pub(crate) effect: fn(&Module, Term) -> Effect,
    protection: Protection,
    pub(crate) explain: fn(&Module, &[Violation], ShowType<'_>) -> Vec<Diagnostic>,
}

impl Dialect {
    /// The dialect of `C`.
    pub const fn of<C: Calculus>() -> &'static Dialect {
        const { &Dialect::new::<C>() }
    }

    const fn new<C: Calculus>() -> Dialect {
        Dialect {
            name: C::NAME,
            about: C::ABOUT,
            flow: C::FLOW,
            observer: C::OBSERVER,
            inference: C::INFERENCE,
            reduction: C::REDUCTION,
            meaning: C::MEANING,
            calculus: any::TypeId::of::<C>(),
            family: Family::of(C::Op::FORMS),
            check_forms: check_forms::<C::Op>,
            form_count: C::Op::FORMS.len() as u8,
            form: |op| C::Op::FORMS[usize::from(op.index)].1.erase(),
            role: |op| C::Op::FORMS[usize::from(op.index)].1.erase().role,
            check_levels: C::check_levels,
            label: |types, levels, label, ty| {
                C::label(types, levels, label.map(C::Op::restore), ty)
            },
            reduce: |levels, eliminator, constructor| {
                let restore = |label: Label| label.map(C::Op::restore);
                let left = C::reduce(levels, restore(eliminator), constructor.map(restore));
                left.map(|label| label.map(C::Op::erase))
            },
            taint: |Label { op, level }| {
                C::taint(C::Op::restore(op), level).map(|op| Label { op: op.erase(), level })
            },
            type_of: |cx, term| C::type_of(cx, term.restore()),
            fits: C::fits,
            effect: |module, term| C::effect(module, term.restore()),
            protection: C::protection,
            explain: C::explain,
        }
    }

    /// The calculus's own forms.
    pub fn forms(&self) -> impl Iterator<Item = (Op, Form)> {
        let ops = (0..self.form_count).map(|index| Op { index, family: self.family });
        ops.map(|op| (op, self.form(op)))
    }

    /// Whether `op` is one of the calculus's own forms, and not one of another calculus.
    #[inline]
    pub(crate) fn owns(&self, op: Op) -> bool {
        op.family == self.family && op.index < self.form_count
    }

    /// Whether both come from one Rust type, and do not merely share a name.
    #[doc(hidden)]
    pub fn is(&self, other: &Dialect) -> bool {
        self.calculus == other.calculus
    }

    /// Says what is wrong with the list of forms. Nothing else may be asked of one that fails.
    #[doc(hidden)]
    pub fn check_forms(&self) -> Result<(), String> {
        (self.check_forms)()
    }

    /// The description of one form.
    #[inline]
    pub fn form(&self, op: Op) -> Form {
        (self.form)(op)
    }

    /// What one form does.
    #[inline]
    pub fn role(&self, op: Op) -> Role {
        (self.role)(op)
    }

    /// See [`Calculus::check_levels`].
    #[doc(hidden)]
    pub fn check_levels(&self, levels: &Levels) -> Result<(), String> {
        (self.check_levels)(levels)
    }

    /// See [`Calculus::label`].
    #[doc(hidden)]
    pub fn label(&self, types: &mut Types, levels: &Levels, label: Label, ty: TypeId) -> TypeId {
        (self.label)(types, levels, label, ty)
    }

    /// See [`Calculus::protection`].
    #[doc(hidden)]
    pub fn protection(
        &self,
        sets: &mut LevelSets<'_>,
        ty: Type,
        part: &dyn Fn(TypeId) -> LevelSet,
    ) -> LevelSet {
        (self.protection)(sets, ty, part)
    }

    /// See [`Calculus::reduce`].
    #[doc(hidden)]
    pub fn reduce(&self, levels: &Levels, outer: Label, inner: Option<Label>) -> Option<Label> {
        (self.reduce)(levels, outer, inner)
    }

    /// What a unary eliminator does with a constructor, which is a shared one if `None`.
    #[doc(hidden)]
    pub fn contraction(&self, levels: &Levels, outer: Label, inner: Option<Label>) -> Contraction {
        let of = |op| self.role(op).connective();
        let is_own = || inner.is_some_and(|inner| of(inner.op) == of(outer.op));
        match self.reduce(levels, outer, inner) {
            Some(label) => Contraction::Leaves(label),
            None if is_own() || self.is_of_qualifier(outer.op) => Contraction::Cancels,
            None => Contraction::Stuck,
        }
    }

    fn is_of_qualifier(&self, op: Op) -> bool {
        self.role(op).connective().is_some_and(|former| self.role(former) == Role::Qualifier)
    }

    /// Whether a shared elimination goes on to the content of this constructor.
    #[doc(hidden)]
    pub fn sees_through(&self, constructor: Label) -> bool {
        self.is_of_qualifier(constructor.op) || self.taint(constructor).is_some()
    }

    /// See [`Calculus::taint`].
    #[doc(hidden)]
    pub fn taint(&self, constructor: Label) -> Option<Label> {
        (self.taint)(constructor)
    }

    /// `ty` without its qualifier: what the shared forms see.
    #[inline]
    pub fn shape(&self, types: &Types, ty: TypeId) -> TypeId {
        match types.view(ty) {
            Type::Labelled(op, _, inner) if self.role(op) == Role::Qualifier => inner,
            _ => ty,
        }
    }

    /// The operand whose value decides how `term` reduces, if `term` is an elimination.
    #[inline]
    pub fn principal(&self, term: Term) -> Option<crate::TermId> {
        match term {
            Term::App(operand, _)
            | Term::Project(_, operand)
            | Term::Case(operand, _)
            | Term::Binding(_, _, operand, _)
            | Term::Instance(_, operand, _) => Some(operand),
            Term::Unary(op, _, operand) if matches!(self.role(op), Role::Eliminator(_)) => {
                Some(operand)
            }
            _ => None,
        }
    }
}

impl PartialEq for Dialect {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Dialect {}

impl std::fmt::Debug for Dialect {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}
