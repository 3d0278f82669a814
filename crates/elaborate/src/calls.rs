//! Applications, `f a b`. The head of one may be a constructor, a generic definition, or the
//! predeclared `not` or `resize`, whose types depend on the arguments.

use sealc_ir::{Connective, Span, Term, TermId};
use sealc_print::Spelled;
use sealc_syntax::ast::{Expr, ExprId};
use smallvec::SmallVec;

use crate::recovery::ERROR;
use crate::{Elaborator, Expected, Failure};

/// An argument, which local type inference may elaborate before the type of its place is known.
#[derive(Clone, Copy)]
pub(crate) enum Operand {
    Elaborated(TermId),
    Written(ExprId),
}

impl Elaborator<'_> {
    /// Elaborates the application `call`, with all the arguments that its head has.
    pub(crate) fn call(&mut self, call: ExprId, expected: Expected) -> TermId {
        // Each argument stands beside the place of the application that ends with it.
        let (mut head, mut arguments) = (call, SmallVec::<[(ExprId, Span); 4]>::new());
        while let (Expr::App(function, argument), span) = self.parser.ast.exprs[head] {
            arguments.push((argument, span));
            head = function;
        }
        arguments.reverse();
        let ((first, span), later) = (arguments[0], &arguments[1..]);
        let of_first = if later.is_empty() { expected } else { Expected::Nothing };
        let (function, later) = match self.parser.ast.exprs[head].0 {
            _ if let Some(name) = self.generic_name(head) => {
                return self.inferred_instance(name, &arguments, expected.ty());
            }
            Expr::Name(name) if self.terms.get(name.symbol).is_some() => {
                (self.infer(head), &arguments[..])
            }
            Expr::Name(name) if self.is_constructor(name) => {
                (self.constructor(name, Some(first), span, of_first), later)
            }
            Expr::Name(name) if let Some(primitive) = self.predeclared(name) => {
                (self.predeclared_call(primitive, name.span, first, of_first.ty()), later)
            }
            _ => (self.infer(head), &arguments[..]),
        };
        later.iter().fold(function, |function, &(argument, span)| {
            self.apply(function, Operand::Written(argument), span)
        })
    }

    /// Applies `function` to one `argument`.
    pub(crate) fn apply(&mut self, function: TermId, argument: Operand, span: Span) -> TermId {
        let (function, [from, _]) = self.split(function, Connective::Fun);
        let argument = self.check_operand(argument, from);
        self.add(Term::App(function, argument), span)
    }

    /// Reports `failure`, which keeps a head from being applied, and returns an error term that holds
    /// its `operands`.
    pub(crate) fn faulty_application(
        &mut self,
        failure: Failure,
        operands: impl IntoIterator<Item = Operand>,
        span: Span,
    ) -> TermId {
        self.report(failure);
        let operands = Vec::from_iter(operands.into_iter().map(|it| self.check_operand(it, ERROR)));
        self.error_term(Failure::Echo, &operands, span)
    }

    /// Whether an error hides what `operands` or the `expected` type would tell local type inference.
    pub(crate) fn hides_types(
        &mut self,
        operands: impl Iterator<Item = Operand>,
        expected: Option<Spelled>,
    ) -> bool {
        let types = Vec::from_iter(operands.filter_map(|operand| match operand {
            Operand::Elaborated(term) => Some(self.module[term].ty),
            Operand::Written(_) => None,
        }));
        types.into_iter().chain(expected.map(|ty| ty.0)).any(|ty| self.has_error(ty))
    }

    /// Checks `operand` against the type `ty`, and elaborates it if that is still to do.
    pub(crate) fn check_operand(&mut self, operand: Operand, ty: Spelled) -> TermId {
        match operand {
            Operand::Elaborated(term) => self.fit(term, ty),
            Operand::Written(id) => self.check(id, ty),
        }
    }
}
