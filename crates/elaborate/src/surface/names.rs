//! Names that are no variables: constructors, generic definitions, and the predeclared `not` and
//! `resize`.

use sealc_ir::sugar::Primitive;
use sealc_ir::{Connective, Span, Symbol, Term, TermId, Var};
use sealc_surface::operators;
use sealc_syntax::Space;
use sealc_syntax::ast::{Expr, ExprId, Name};

use super::local::Operand;
use crate::{Elaborate, Elaborator, Expected};

impl Elaborator<'_> {
    /// Where the top-level term or constructor `name` is declared, in any file of the program.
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

    /// The name that the term `id` is, if that of a generic definition.
    pub(crate) fn generic_name(&self, id: ExprId) -> Option<Name> {
        let Expr::Name(name) = self.parser.ast.exprs[id].0 else { return None };
        self.terms.get(name.symbol).is_some_and(|var| self.is_generic(var)).then_some(name)
    }

    /// The predeclared function that `name` means, unless its file sees a declared one.
    pub(super) fn predeclared(&self, name: Name) -> Option<Primitive> {
        let is_called = |&it: &Primitive| operators::name(it) == &self.parser.names[name.symbol];
        [Primitive::Not, Primitive::Resize]
            .into_iter()
            .find(is_called)
            .filter(|_| self.terms.get(name.symbol).is_none() && !self.is_constructor(name))
    }

    /// A name that is no variable.
    pub(crate) fn special_name(&mut self, name: Name, expected: Expected) -> Elaborate<TermId> {
        match self.predeclared(name) {
            Some(primitive) => self.predeclared_function(primitive, name.span, expected),
            None if self.is_constructor(name) => self.constructor(name, None, name.span, expected),
            None if self.terms.get(name.symbol).is_some() => {
                self.inferred_instance(name, &[], expected)
            }
            None => Err(self.unknown(Space::Term, name)),
        }
    }

    /// Whether an application of `function` may be more than a function and its argument.
    #[inline]
    pub(crate) fn is_special_call(&self, function: ExprId) -> bool {
        let is_undeclared = |name: Name| self.terms.get(name.symbol).is_none();
        (!self.surface.generics.is_empty() && self.has_subtyping())
            || matches!(self.parser.ast.exprs[function].0, Expr::Name(name) if is_undeclared(name))
    }

    /// Such an application, with all its arguments.
    pub(crate) fn special_call(&mut self, call: ExprId, expected: Expected) -> Elaborate<TermId> {
        let (mut head, mut arguments) = (call, Vec::new());
        while let (Expr::App(function, argument), span) = self.parser.ast.exprs[head] {
            arguments.push((argument, span));
            head = function;
        }
        arguments.reverse();
        let ((operand, span), later) = (arguments[0], &arguments[1..]);
        let of_first = expected.filter(|_| later.is_empty());
        let (function, later) = match self.parser.ast.exprs[head].0 {
            Expr::Name(name) if self.is_constructor(name) => {
                (self.constructor(name, Some(operand), span, of_first)?, later)
            }
            Expr::Name(name) if let Some(primitive) = self.predeclared(name) => {
                (self.predeclared_call(primitive, name.span, operand, of_first)?, later)
            }
            _ if let Some(name) = self.generic_name(head) => {
                return self.inferred_instance(name, &arguments, expected);
            }
            _ => (self.term(head, None)?, &arguments[..]),
        };
        later.iter().try_fold(function, |function, &(argument, span)| {
            self.apply(function, Operand::Written(argument), span)
        })
    }

    pub(super) fn apply(
        &mut self,
        function: TermId,
        argument: Operand,
        span: Span,
    ) -> Elaborate<TermId> {
        let [from, _] = self.split(function, Connective::Fun)?;
        let argument = self.check(argument, from)?;
        self.add(Term::App(function, argument), span)
    }
}
