//! Builds the binders and substitutions in the right side of a case.

use sealc_ir::{Arm, TermId, TypeId, Var};
use sealc_pipeline::Outcome;

use super::expected::Expected;
use super::{Cx, Image, Translator};
use crate::ast::{self, Name};
use crate::pass::bindings::{Bindings, Value};

impl Translator<'_> {
    /// Returns the translated type of `name`, if it is bound to a variable of the input.
    pub(super) fn declared_type(
        &mut self,
        cx: &mut Cx,
        name: &Name,
        bindings: &Bindings,
    ) -> Outcome<Option<TypeId>> {
        let Some(Value::Variable(var)) = bindings.get(name.node) else { return Ok(None) };
        self.types.image(&mut cx.out, cx.input[var].ty).map(Some)
    }

    /// Builds `body` in the scope of `variables`, which come with their types. Appends the
    /// corresponding variables of the output to `bound`.
    pub(super) fn under(
        &mut self,
        cx: &mut Cx,
        (variables, bound): (&[(&Name, TypeId)], &mut Vec<Var>),
        body: &ast::Term,
        expected: Expected,
        bindings: &mut Bindings,
    ) -> Outcome<TermId> {
        let [(name, ty), ref later @ ..] = *variables else {
            return self.build(cx, body, expected, bindings);
        };
        if let Some(Value::Variable(var)) = bindings.get(name.node) {
            let image = cx.bind_as(var, ty);
            bound.push(image);
            let outer = self.images[var].replace(Image::Variable(image));
            let body = self.under(cx, (later, bound), body, expected, bindings);
            self.images[var] = outer;
            return body;
        }
        let var = cx.fresh(name.node, ty);
        bound.push(var);
        bindings.push(name.node, Value::Fresh(var));
        self.under(cx, (later, bound), body, expected, bindings).inspect(|_| bindings.pop())
    }

    /// Builds `body` in the scope of one `variable`.
    pub(super) fn arm(
        &mut self,
        cx: &mut Cx,
        variable: (&Name, TypeId),
        body: &ast::Term,
        expected: Expected,
        bindings: &mut Bindings,
    ) -> Outcome<Arm> {
        let mut bound = Vec::new();
        let body = self.under(cx, (&[variable], &mut bound), body, expected, bindings)?;
        Ok(Arm { var: bound[0], body })
    }

    /// Builds `body[name := replacement]`. All uses of the variable share one copy of
    /// `replacement`.
    pub(super) fn substituted(
        &mut self,
        cx: &mut Cx,
        name: &Name,
        [body, replacement]: &[ast::Term; 2],
        expected: Expected,
        bindings: &mut Bindings,
    ) -> Outcome<TermId> {
        let Some(Value::Variable(var)) = bindings.get(name.node) else {
            return Err(self.pass.unknown_type(name.span));
        };
        let ty = self.types.image(&mut cx.out, cx.input[var].ty)?;
        let term = self.build(cx, replacement, Expected::Type(ty), bindings)?;
        self.require(cx, term, ty, replacement.span)?;
        let outer = self.images[var].replace(Image::Term(term));
        self.build(cx, body, expected, bindings).inspect(|_| self.images[var] = outer)
    }
}
