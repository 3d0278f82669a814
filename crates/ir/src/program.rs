//! A program whose calculus is part of its Rust type, as a pass sees it.

use std::marker::PhantomData;

use crate::{
    AnyCalculus, Calculus, Dialect, Module, Operator, OwnTerm, Term, TermId, own_term,
    resolve_dialect,
};

/// A [`Module`] that is known to be of the calculus `C`.
pub struct Program<'m, C> {
    module: &'m Module,
    calculus: PhantomData<C>,
}

impl<'m, C: Calculus> Program<'m, C> {
    /// Returns the term `id`, with any own form as a variant of the calculus's enum. Read a phrase
    /// with [`Program::own`] instead.
    pub fn term(self, id: TermId) -> Term<C::Op> {
        self.module[id].term.restore()
    }

    /// Returns the levels, variables and operands of the term `id`, if it has one of the calculus's
    /// own forms.
    ///
    /// Returns `None` for a shared form, a type abstraction or a type application.
    pub fn own(self, id: TermId) -> Option<OwnTerm<C::Op>> {
        let OwnTerm { op, levels, variables, operands } =
            own_term(self.module, self.module[id].term)?;
        Some(OwnTerm { op: C::Op::restore(op), levels, variables, operands })
    }

    /// Returns the underlying module, whose Rust type does not name the calculus.
    pub fn module(self) -> &'m Module {
        self.module
    }

    /// Copies the declarations into a program of the calculus `D`, which has the same forms. The
    /// copy is not checked against the rules of `D`.
    pub fn recast<D: Calculus<Op = C::Op>>(self) -> Module {
        let dialect = resolve_dialect(Dialect::of::<D>());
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
    /// Views this module as a program of the calculus `C`, or returns `None` if it is of another
    /// calculus.
    pub fn downcast<C: Calculus>(&self) -> Option<Program<'_, C>> {
        [self.dialect.name, AnyCalculus::NAME]
            .contains(&C::NAME)
            .then_some(Program { module: self, calculus: PhantomData })
    }
}
