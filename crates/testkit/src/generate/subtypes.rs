//! Generates uses of subsumption. A subtype or supertype is found by changing levels at random and
//! asking the calculus, so this works for every variance, however the calculus states it.

use sealc_ir::{Inference, Label, Op, Role, Rules, Term, TermId, TypeId, is_quantifier};

use super::{State, Strategy};

/// How many random variants of a type are tried in the search for a subtype or supertype.
const VARIANTS: usize = 8;

impl State {
    /// Returns whether to insert subsumptions on purpose. Built-in calculi get them only under
    /// [`Strategy::Rules`], so that a seed gives the same program in every release.
    pub(super) fn seeks_subsumption(&self) -> bool {
        let dialect = self.options.dialect;
        dialect.inference == Inference::Subtyping
            && (self.options.strategy == Strategy::Rules || !Rules(dialect).is_built_in())
    }

    /// Generates a term of a proper subtype of `ty`, and half the time ascribes `ty` to it.
    pub(super) fn subsumed(&mut self, ty: TypeId, size: usize) -> Option<TermId> {
        let smaller = self.subtype(ty).filter(|&it| self.is_inhabited(it))?;
        let term = self.term(smaller, size)?;
        if self.rng.bool() { Some(term) } else { self.add(Term::Ascribe(term, ty)) }
    }

    /// Ascribes to `term` a proper supertype of its type.
    pub(super) fn widened(&mut self, term: TermId) -> Option<TermId> {
        let ty = self.module[term].ty;
        let larger = self.variant_that(ty, |this, other| this.is_subtype(ty, other))?;
        self.add(Term::Ascribe(term, larger))
    }

    /// Sometimes ascribes a supertype to `term`. Reduction drops the ascription, which tests
    /// whether the enclosing rule still applies at the smaller type.
    pub(super) fn perhaps_widened(&mut self, term: TermId) -> TermId {
        let widens = self.seeks_subsumption() && self.rng.u8(..4) == 0;
        widens.then(|| self.widened(term)).flatten().unwrap_or(term)
    }

    /// Finds a random proper subtype of `ty`.
    pub(super) fn subtype(&mut self, ty: TypeId) -> Option<TypeId> {
        self.variant_that(ty, |this, other| this.is_subtype(other, ty))
    }

    pub(super) fn is_subtype(&mut self, smaller: TypeId, larger: TypeId) -> bool {
        let module = &mut self.module;
        Rules(self.options.dialect).fits(&mut module.types, &module.levels, smaller, larger)
    }

    fn variant_that(
        &mut self,
        ty: TypeId,
        is_wanted: impl Fn(&mut Self, TypeId) -> bool,
    ) -> Option<TypeId> {
        (0..VARIANTS).find_map(|_| {
            let other = self.variant(ty);
            (other != ty && is_wanted(self, other)).then_some(other)
        })
    }

    /// Returns `ty` with some of its levels replaced by random ones.
    fn variant(&mut self, ty: TypeId) -> TypeId {
        let dialect = self.options.dialect;
        let shape = dialect.shape(&self.module.types, ty);
        let view = self.module.types.view(shape);
        let changed = match self.module.types.own::<Op>(view) {
            Some(mut own) => {
                for level in &mut own.levels {
                    *level = self.level().filter(|_| self.rng.bool()).unwrap_or(*level);
                }
                own.parts.iter_mut().for_each(|part| *part = self.variant(*part));
                self.module.types.own_type(own.op, &own.levels, &own.parts)
            }
            None if shape == TypeId::BOOL || (is_quantifier(view) && self.rng.bool()) => shape,
            None => {
                let view = view.map(|part| self.variant(part));
                self.module.types.intern(view)
            }
        };
        let Some(op) = self.pick_form(Role::Qualifier, |_| true) else { return changed };
        let old = self.module.types.own::<Op>(self.module.types.view(ty)).filter(|_| shape != ty);
        let level = if self.rng.bool() { self.level() } else { old.map(|own| own.levels[0]) };
        let module = &mut self.module;
        level.map_or(changed, |level| {
            Rules(dialect).label(&mut module.types, &module.levels, Label { op, level }, changed)
        })
    }
}
