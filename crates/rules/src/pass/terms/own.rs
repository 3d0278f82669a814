//! Builds an own form of the target in a right side. The form's typing rule supplies the expected
//! types of its operands.

use sealc_ir::schema::TypeSchema;
use sealc_ir::{
    Arm, Connective, Level, Op, Role, RuleApplication, Rules, Span, Term, TermId, Type, is_phrase,
    try_own,
};
use sealc_pipeline::Outcome;

use super::expected::{Expected, needs_expected_type};
use super::{Cx, Translator};
use crate::ast::Operand;
use crate::pass::bindings::Bindings;

/// A form with its levels and the templates of its operands.
type OwnTemplate<'t> = (Op, &'t [Level], &'t [Operand]);

impl Translator<'_> {
    /// Builds the own form `op`, which is written at `span` in a right side.
    pub(super) fn own(
        &mut self,
        cx: &mut Cx,
        (op, levels, operands): OwnTemplate,
        span: Span,
        expected: Expected,
        bindings: &mut Bindings,
    ) -> Outcome<TermId> {
        let dialect = cx.out.dialect();
        let term = match (levels, operands) {
            _ if is_phrase(op) => {
                return self.phrase(cx, (op, levels, operands), span, expected, bindings);
            }
            (&[level], [operand]) => {
                let content = match (dialect.role(op), expected.ty()) {
                    _ if Rules(dialect).is_of_qualifier(op) => expected,
                    (Role::Eliminator(former), Some(ty)) => {
                        Expected::Type(cx.out.types.labelled(former, level, ty))
                    }
                    (_, Some(ty)) if let Type::Labelled(_, _, content) = cx.out.types.view(ty) => {
                        Expected::Type(content)
                    }
                    _ => Expected::Nothing,
                };
                Term::Unary(op, level, self.build(cx, &operand.body, content, bindings)?)
            }
            ([], [source, Operand { variables, body }]) if let [name] = &variables[..] => {
                let source = self.build(cx, &source.body, Expected::Nothing, bindings)?;
                let Type::Labelled(_, _, content) = cx.out.types.view(cx.out[source].ty) else {
                    return Err(self.ill_typed_operands(cx, span, &[cx.out[source].ty]));
                };
                let Arm { var, body } = self.arm(cx, (name, content), body, expected, bindings)?;
                Term::Binding(op, var, source, body)
            }
            _ => return Err(self.pass.unknown_type(span)),
        };
        Ok(cx.add(term))
    }

    fn phrase(
        &mut self,
        cx: &mut Cx,
        (op, levels, operands): OwnTemplate,
        span: Span,
        expected: Expected,
        bindings: &mut Bindings,
    ) -> Outcome<TermId> {
        let pass = self.pass;
        let mut known =
            RuleApplication::new(&mut cx.out, op, levels).ok_or_else(|| pass.unknown_type(span))?;
        // Under subtyping, the term may have a smaller type than expected. So what the operands
        // show is recorded in `known`, and the expected type is applied only to a copy.
        let with_expected = |cx: &mut Cx, known: &RuleApplication| {
            let mut rule = known.clone();
            expected.ty().map(|ty| rule.learn_result(&mut cx.out, ty));
            rule
        };
        let mut order = Vec::from_iter(operands.iter().enumerate());
        order.sort_by_key(|(_, operand)| {
            (!operand.variables.is_empty(), needs_expected_type(&operand.body))
        });
        let mut built = Vec::new();
        for (place, Operand { variables, body }) in order {
            let mut typed = Vec::new();
            for (number, name) in variables.iter().enumerate() {
                let ty = known
                    .variable(&mut cx.out, place, number)
                    .or(self.declared_type(cx, name, bindings)?)
                    .or_else(|| with_expected(cx, &known).variable(&mut cx.out, place, number))
                    .ok_or_else(|| pass.unknown_type(name.span))?;
                known.learn_variable(&mut cx.out, place, number, ty);
                typed.push((name, ty));
            }
            let (rule, mut bound) = (with_expected(cx, &known), Vec::new());
            let wanted = expectation(cx, &rule, place);
            let term = self.under(cx, (&typed, &mut bound), body, wanted, bindings)?;
            let ty = cx.out[term].ty;
            known.learn_operand(&mut cx.out, place, ty);
            built.push((place, bound, term));
        }
        built.sort_by_key(|it| it.0);
        let variables = Vec::from_iter(built.iter().flat_map(|it| &it.1).copied());
        let terms = Vec::from_iter(built.iter().map(|it| it.2));
        let rule = with_expected(cx, &known);
        let is_open = rule.rule().conclusion.metas().iter().any(|it| rule.unknowns().contains(it));
        let mut agrees = |(place, &term): (usize, &TermId)| {
            let ty = cx.out[term].ty;
            known.learn_operand(&mut cx.out, place, ty)
        };
        if is_open && terms.iter().enumerate().all(&mut agrees) {
            return Err(pass.unknown_type(span));
        }
        try_own(&mut cx.out, (op, levels, &variables, &terms), expected.ty(), cx.span).ok_or_else(
            || {
                self.ill_typed_operands(
                    cx,
                    span,
                    &Vec::from_iter(terms.iter().map(|&it| cx.out[it].ty)),
                )
            },
        )
    }
}

/// Returns what is known so far, in this use of `rule`, of the type of operand number `place`.
fn expectation(cx: &mut Cx, rule: &RuleApplication, place: usize) -> Expected {
    match (rule.operand(&mut cx.out, place), &rule.rule().premises[place].ty) {
        (None, TypeSchema::Binary(Connective::Fun, both)) => {
            rule.instance(&mut cx.out, &both[0]).map_or(Expected::Nothing, Expected::From)
        }
        (ty, _) => Expected::of(ty),
    }
}
