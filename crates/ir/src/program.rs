//! A program whose calculus is part of its Rust type, as a pass sees it.

use std::marker::PhantomData;

use crate::{
    AnyCalculus, Calculus, Dialect, Module, Operator, OwnTerm, Term, TermId, own_term, resolved,
};

/// A [`Module`] that is known to be of the calculus `C`.
pub struct Program<'m, C> {
    module: &'m Module,
    calculus: PhantomData<C>,
}

impl<'m, C: Calculus> Program<'m, C> {
    /// The term at `id`, with the calculus's own forms by name. Read a phrase by [`Program::own`].
    pub fn term(self, id: TermId) -> Term<C::Op> {
        self.module[id].term.restore()
    }

    /// The term at `id` by its levels, variables and operands, if it has one of the calculus's own forms.
    ///
    /// It is `None` for a shared form, and for a type abstraction or application.
    pub fn own(self, id: TermId) -> Option<OwnTerm<C::Op>> {
        let OwnTerm { op, levels, variables, operands } =
            own_term(self.module, self.module[id].term)?;
        Some(OwnTerm { op: C::Op::restore(op), levels, variables, operands })
    }

    /// The program with its calculus erased.
    pub fn module(self) -> &'m Module {
        self.module
    }

    /// The same declarations as a program of `D`, which has the same forms.
    pub fn recast<D: Calculus<Op = C::Op>>(self) -> Module {
        let dialect = resolved(Dialect::of::<D>());
        let mut module =
            Module { dialect, rule_set: &dialect.description().rule_set, ..self.module.clone() };
        module.sugar.generics.clear();
        module
    }
}

impl<'m> From<&'m Module> for Program<'m, AnyCalculus> {
    fn from(module: &'m Module) -> Self {
        Program { module, calculus: PhantomData }
    }
}

impl<C> Clone for Program<'_, C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<C> Copy for Program<'_, C> {}

impl<C> std::ops::Deref for Program<'_, C> {
    type Target = Module;

    #[inline]
    fn deref(&self) -> &Module {
        self.module
    }
}

impl Module {
    /// This program as one of `C`, if it is.
    pub fn downcast<C: Calculus>(&self) -> Option<Program<'_, C>> {
        [self.dialect.name, AnyCalculus::NAME]
            .contains(&C::NAME)
            .then_some(Program { module: self, calculus: PhantomData })
    }
}
