//! The state of one rewriting, and the terms and types that all its steps build.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::sugar::{SugarId, VarSugar};
use sealc_ir::{
    Arm, Binder, Budget, Connective, LabelForms, Level, Module, Opener, PrimaryMap, Side, Span,
    Term, TermId, Type, TypeId, Var, descend, sugar, sugar_mut,
};

use sealc_surface::Speller;

use crate::facts::{Facts, facts_about};
use crate::{Refusal, Target};

/// The work that is counted for each new node, which also stands for the memory that it takes.
const NODE_COST: u64 = 10;

pub(crate) type Written<T = TermId> = Result<T, Refusal>;

/// Whether a copy of a type has the labels of the original.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Labels {
    Kept,
    Erased,
}

/// What is known of the types of the source.
pub(crate) struct TypeImages {
    pub facts: PrimaryMap<TypeId, Facts>,
    copies: FxHashMap<(TypeId, Labels), TypeId>,
    pub speller: Speller,
}

impl TypeImages {
    pub fn of(source: &Module) -> TypeImages {
        let facts = facts_about(&source.types);
        TypeImages { facts, copies: FxHashMap::default(), speller: Speller::of(source) }
    }
}

/// A variable that is to be bound around a term.
#[derive(Clone, Copy)]
pub(crate) enum Binding {
    /// The variable stands for the term.
    Let(Var, TermId),
    /// The variable stands for the content of the term, which is labelled at the level.
    Open(Var, Level, TermId),
}

/// A term under construction that stands under some labels, and so may open their levels.
#[derive(Default)]
pub(crate) struct Enclosure {
    /// The labels, outermost first.
    pub labels: Vec<Level>,
    /// The variables that the term may use, each of which may use the earlier ones.
    pub bindings: Vec<Binding>,
}

impl Enclosure {
    pub fn under(labels: &[Level]) -> Enclosure {
        Enclosure { labels: labels.to_vec(), bindings: Vec::new() }
    }
}

/// Rewrites one definition. The other modules of this crate add its methods.
///
/// A `TypeId` or a `Var` belongs to the source, and a `TermId` to the target, unless a comment says
/// otherwise.
pub(crate) struct Writer<'a, 't> {
    pub source: &'a Module,
    pub forms: LabelForms,
    pub bodies: &'a FxHashMap<Var, TermId>,
    pub types: &'a mut TypeImages,
    pub budget: &'a mut Budget,
    pub target: Target<'t>,
    /// The variable of the target for each parameter of the definition.
    pub inputs: FxHashMap<Var, Var>,
    /// The constants that replace secrets in the current run, and those computed from them.
    pub stand_ins: FxHashSet<TermId>,
    /// The type of a function with a labelled argument, if the current run has one as an input.
    pub revealing: Option<TypeId>,
    /// The position that new terms get.
    pub span: Span,
}

impl Writer<'_, '_> {
    pub fn has_label(&self, ty: TypeId) -> bool {
        self.types.facts[ty].has_label
    }

    /// Whether a term under `labels` may open a value at `level`.
    pub fn sees(&self, labels: &[Level], level: Level) -> bool {
        [labels, self.target.observer].iter().any(|it| self.source.levels.is_visible(level, it))
    }

    /// Copies the type `ty` into the target.
    pub fn ty(&mut self, ty: TypeId, labels: Labels) -> TypeId {
        if let Some(&known) = self.types.copies.get(&(ty, labels)) {
            return known;
        }
        let copy = descend(|| match self.source.types.view(ty) {
            Type::Labelled(_, _, content) if labels == Labels::Erased => self.ty(content, labels),
            view => {
                let view = view.map(|part| self.ty(part, labels));
                self.target.module.types.intern(view)
            }
        });
        self.types.copies.insert((ty, labels), copy);
        copy
    }

    /// Creates a variable of the target with the name of `var`.
    pub fn copy_variable(&mut self, var: Var, labels: Labels) -> Var {
        let (binder, written) = (self.source[var], sugar(self.source).var(var));
        let ty = self.ty(binder.ty, labels);
        let copy = self.target.module.bind(Binder { ty, ..binder });
        let keeps_spelling = labels == Labels::Kept || !self.has_label(binder.ty);
        let unwritten = VarSugar { ty: Some(SugarId::UNWRITTEN), ..written };
        let written = if keeps_spelling { written } else { unwritten };
        sugar_mut(self.target.module).set_var(copy, written);
        copy
    }

    /// Creates a variable of the target whose type, a type of the target, is `ty`.
    pub fn fresh(&mut self, hint: &str, ty: TypeId) -> Var {
        self.target.module.generate(hint, ty, self.span)
    }

    pub fn add(&mut self, term: Term) -> Written {
        self.budget.spend(NODE_COST)?;
        Ok(self.target.module.add(term, self.span))
    }

    /// Adds `term` with the sugar of the source term `id`. The printer ignores sugar that no longer
    /// fits, as that of a record whose labels are gone.
    pub fn copy_of(&mut self, id: TermId, term: Term) -> Written {
        let copy = self.add(term)?;
        sugar_mut(self.target.module).set_form(copy, sugar(self.source).form(id));
        Ok(copy)
    }

    /// Returns the type of `term` in the target.
    pub fn type_of(&self, term: TermId) -> TypeId {
        self.target.module[term].ty
    }

    /// Builds a `case` on `scrutinee`. `arm` is given each side, with the content of that side.
    pub fn case(
        &mut self,
        scrutinee: TermId,
        mut arm: impl FnMut(&mut Self, Side, TermId) -> Written,
    ) -> Written {
        let sum = self.target.module.types.view(self.type_of(scrutinee));
        let summands = Connective::Sum.split(sum).expect("the scrutinee is a sum");
        let mut arm = |side: Side| -> Written<Arm> {
            let ty = side.pick(summands);
            let var = self.fresh(if ty == TypeId::UNIT { "_" } else { "x" }, ty);
            let content = self.add(if ty == TypeId::UNIT { Term::Unit } else { Term::Var(var) })?;
            Ok(Arm { var, body: descend(|| arm(self, side, content))? })
        };
        let arms = [arm(Side::Left)?, arm(Side::Right)?];
        self.add(Term::Case(scrutinee, arms))
    }

    /// Opens the outermost label of `term` within `enclosure`, and returns the content.
    pub fn open(&mut self, term: TermId, name: &str, enclosure: &mut Enclosure) -> Written {
        let ty = self.target.module.types.view(self.type_of(term));
        let Type::Labelled(_, level, content) = ty else { unreachable!("the term is labelled") };
        let var = self.fresh(name, content);
        enclosure.bindings.push(Binding::Open(var, level, term));
        self.add(Term::Var(var))
    }

    /// Opens `term`, which has the same labels as `enclosure`, and returns what is under them all.
    pub fn open_all(&mut self, term: TermId, enclosure: &mut Enclosure) -> Written {
        (0..enclosure.labels.len()).try_fold(term, |term, _| self.open(term, "v", enclosure))
    }

    /// Puts the labels and the bindings of `enclosure` around `body`.
    ///
    /// This gives `bind x = a in eta[l] body`, or `[let x = a^l in body]_l`.
    pub fn close(&mut self, Enclosure { labels, bindings }: Enclosure, body: TermId) -> Written {
        let wrap = |this: &mut Self, body| {
            let op = this.forms.wrap;
            labels.iter().try_rfold(body, |body, &level| this.add(Term::Unary(op, level, body)))
        };
        let bind = |this: &mut Self, body| {
            bindings.iter().try_rfold(body, |body, &binding| match (binding, this.forms.opener) {
                (Binding::Let(var, value), _) => this.add(Term::Let(var, value, body)),
                (Binding::Open(var, _, source), Opener::Bind(op)) => {
                    this.add(Term::Binding(op, var, source, body))
                }
                (Binding::Open(var, level, sealed), Opener::Unseal(op)) => {
                    let value = this.add(Term::Unary(op, level, sealed))?;
                    this.add(Term::Let(var, value, body))
                }
            })
        };
        match self.forms.opener {
            Opener::Bind(_) => wrap(self, body).and_then(|body| bind(self, body)),
            Opener::Unseal(_) => bind(self, body).and_then(|body| wrap(self, body)),
        }
    }
}
