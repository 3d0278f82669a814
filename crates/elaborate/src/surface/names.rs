//! Names that are not variables: constructors, generic definitions, and the predeclared `not` and
//! `resize`.

use sealc_ir::sugar::Primitive;
use sealc_ir::{Span, Symbol, TermId, Var};
use sealc_surface::operators;
use sealc_syntax::Namespace;
use sealc_syntax::ast::{Expr, ExprId, Name};

use crate::{Elaborator, Expected};

impl Elaborator<'_> {
    /// Returns where the top-level term or constructor `name` is declared, in any file.
    pub(crate) fn declared_term(&self, name: Symbol) -> Option<Span> {
        let constructor = || self.surface.constructors.get_anywhere(name).map(|it| it.span);
        self.terms.get_anywhere(name).map(|var| self.module[var].span).or_else(constructor)
    }

    pub(crate) fn constructors(&self) -> impl Iterator<Item = Symbol> {
        self.surface.constructors.names()
    }

    pub(crate) fn fields(&self) -> impl Iterator<Item = Symbol> {
        self.surface.fields.names()
    }

    pub(crate) fn is_field(&self, name: Symbol) -> bool {
        self.surface.fields.get(name).is_some()
    }

    #[inline]
    pub(crate) fn is_constructor(&self, name: Name) -> bool {
        self.surface.constructors.get(name.symbol).is_some()
    }

    #[inline]
    pub(crate) fn is_generic(&self, var: Var) -> bool {
        !self.surface.generics.is_empty() && self.surface.generics.contains_key(&var)
    }

    /// Returns the name of the generic definition that the term `id` refers to, if it refers to
    /// one.
    pub(crate) fn generic_name(&self, id: ExprId) -> Option<Name> {
        let Expr::Name(name) = self.parser.ast.exprs[id].0 else { return None };
        self.terms.get(name.symbol).is_some_and(|var| self.is_generic(var)).then_some(name)
    }

    /// Returns the predeclared function called `name`, unless a declaration shadows it.
    pub(crate) fn predeclared(&self, name: Name) -> Option<Primitive> {
        let is_called = |&it: &Primitive| operators::name(it) == &self.parser.names[name.symbol];
        [Primitive::Not, Primitive::Resize]
            .into_iter()
            .find(is_called)
            .filter(|_| self.terms.get(name.symbol).is_none() && !self.is_constructor(name))
    }

    /// Elaborates a name that is not a variable, or reports that it is unknown.
    pub(crate) fn special_name(&mut self, name: Name, expected: Expected) -> TermId {
        match self.predeclared(name) {
            Some(primitive) => self.predeclared_function(primitive, name.span, expected),
            None if self.is_constructor(name) => self.constructor(name, None, name.span, expected),
            None if self.terms.get(name.symbol).is_some() => {
                self.inferred_instance(name, &[], expected.ty())
            }
            None => self.error_term(self.unknown(Namespace::Term, name), &[], name.span),
        }
    }
}
