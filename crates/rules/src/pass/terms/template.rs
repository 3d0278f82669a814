//! Builds the right side of a case. Typing is bidirectional: types are inferred from the operands,
//! and the expected type of the whole is propagated down.

use sealc_ir::{
    Arm, Binds, Connective, Inference, Side, Span, Term, TermId, Type, TypeId, descend,
    for_each_operand,
};
use sealc_pipeline::Outcome;

use super::calls::Instance;
use super::expected::{Expected, needs_expected_type};
use super::{Cx, Translator};
use crate::ast::{self, Name, Operand, TermNode};
use crate::pass::bindings::{Bindings, Value};
use crate::pass::failure::show;
use crate::pass::types::WrittenIn;

impl Translator<'_> {
    /// Instantiates `template` under `bindings`, as a well-typed term of the output.
    pub(super) fn build(
        &mut self,
        cx: &mut Cx,
        template: &ast::Term,
        expected: Expected,
        bindings: &mut Bindings,
    ) -> Outcome<TermId> {
        self.work.spend(1)?;
        let id = descend(|| self.node(cx, template, expected, bindings))?;
        if cx.out[id].ty != TypeId::UNKNOWN {
            return Ok(id);
        }
        let mut types = Vec::new();
        for_each_operand(&cx.out, cx.out[id].term, |_, operand| types.push(cx.out[operand].ty));
        Err(self.ill_typed_operands(cx, template.span, &types))
    }

    /// Returns the error that the form at `span` in a right side rejects operands of these `types`.
    pub(super) fn ill_typed_operands(
        &self,
        cx: &Cx,
        span: Span,
        types: &[TypeId],
    ) -> Box<sealc_ir::Diagnostic> {
        let (text, target) = (self.pass.quote(span), cx.out.dialect().name);
        let types = Vec::from_iter(types.iter().map(|&ty| format!("`{}`", show(&cx.out, &[ty]))));
        let types = types.join(" and ");
        self.pass.ill_typed(format!("{text} is ill typed in {target}, where it is given {types}"))
    }

    fn node(
        &mut self,
        cx: &mut Cx,
        template: &ast::Term,
        expected: Expected,
        bindings: &mut Bindings,
    ) -> Outcome<TermId> {
        let pass = self.pass;
        let unknown = || pass.unknown_type(template.span);
        let term = match &template.node {
            TermNode::Name(name) => match bindings.get(name) {
                Some(Value::Term(subterm)) => return self.subterm(cx, subterm),
                Some(Value::Variable(var)) => return self.variable(cx, var),
                Some(Value::Fresh(var)) => Term::Var(var),
                _ => return Err(unknown()),
            },
            TermNode::Unit => Term::Unit,
            TermNode::Bool(side) => Term::Inject(*side, TypeId::BOOL, cx.add(Term::Unit)),
            TermNode::Pair(both) => {
                let [first, second] = expected.split(cx, Connective::Pair).map(Expected::of);
                let first = self.build(cx, &both[0], first, bindings)?;
                Term::Pair(first, self.build(cx, &both[1], second, bindings)?)
            }
            TermNode::Project(side, pair) => {
                Term::Project(*side, self.build(cx, pair, Expected::Nothing, bindings)?)
            }
            TermNode::Inject(side, content) => {
                let [Some(left), Some(right)] = expected.split(cx, Connective::Sum) else {
                    return Err(unknown());
                };
                let content =
                    self.build(cx, content, Expected::Type(side.pick([left, right])), bindings)?;
                Term::Inject(*side, cx.out.types.intern(Type::Sum(left, right)), content)
            }
            TermNode::Lambda(name, annotation, body) => {
                let [domain, result] = expected.split(cx, Connective::Fun);
                let ty = match annotation {
                    Some(ty) => Some(self.ty(cx, ty, bindings)?),
                    None => self.declared_type(cx, name, bindings)?.or(domain),
                };
                let variable = (name, ty.ok_or_else(|| pass.unknown_type(name.span))?);
                let Arm { var, body } =
                    self.arm(cx, variable, body, Expected::of(result), bindings)?;
                Term::Lam(var, body)
            }
            TermNode::Apply(both) => return self.application(cx, both, expected, bindings),
            TermNode::Let(name, both) => {
                let declared = self.declared_type(cx, name, bindings)?;
                let value = self.build(cx, &both[0], Expected::of(declared), bindings)?;
                let variable = (name, declared.unwrap_or(cx.out[value].ty));
                let Arm { var, body } = self.arm(cx, variable, &both[1], expected, bindings)?;
                Term::Let(var, value, body)
            }
            TermNode::Case(scrutinee, arms) => {
                self.case(cx, scrutinee, arms, expected, bindings)?
            }
            TermNode::Ascribed(inner, ty) => {
                let ty = self.ty(cx, ty, bindings)?;
                let term = self.build(cx, inner, Expected::Type(ty), bindings)?;
                self.require(cx, term, ty, inner.span)?;
                if cx.out[term].ty == ty || cx.out.dialect().inference != Inference::Subtyping {
                    return Ok(term);
                }
                Term::Ascribe(term, ty)
            }
            TermNode::Own(form, levels, operands) => {
                let (op, levels) = (pass.target.op(*form), self.types.levels(levels, bindings)?);
                return self.own(cx, (op, &levels, operands), template.span, expected, bindings);
            }
            TermNode::Generic(form, name, body) => {
                let var = self.types.bind(&mut cx.out, name, bindings);
                let var = self.types.variable_image(&mut cx.out, var)?;
                let opened = match expected.ty().map(|ty| cx.out.types.view(ty)) {
                    Some(view @ Type::Binder(_, body)) if sealc_ir::is_quantifier(view) => {
                        let variable = cx.out[var].ty;
                        Some(cx.out.types.open(body, variable))
                    }
                    _ => None,
                };
                let body = self.build(cx, body, Expected::of(opened), bindings)?;
                bindings.pop();
                Term::Generic(pass.target.op(*form), var, body)
            }
            TermNode::Instance(form, generic, ty) => {
                let generic = self.build(cx, generic, Expected::Nothing, bindings)?;
                Term::Instance(pass.target.op(*form), generic, self.ty(cx, ty, bindings)?)
            }
            TermNode::Substituted(name, both) => {
                return self.substituted(cx, name, both, expected, bindings);
            }
            TermNode::Call(name, levels, types) => {
                return self.call(cx, (name, levels, types), bindings).map(|it| it.term(cx));
            }
            TermNode::Open(..) => return Err(unknown()),
        };
        Ok(cx.add(term))
    }

    fn ty(
        &mut self,
        cx: &mut Cx,
        template: &ast::Type,
        bindings: &mut Bindings,
    ) -> Outcome<TypeId> {
        self.types.build(&mut cx.out, WrittenIn::Target, template, bindings)
    }

    fn application(
        &mut self,
        cx: &mut Cx,
        [function, argument]: &[ast::Term; 2],
        expected: Expected,
        bindings: &mut Bindings,
    ) -> Outcome<TermId> {
        let is_call = matches!(function.node, TermNode::Call(..));
        let early =
            match (is_call || needs_expected_type(function)) && !needs_expected_type(argument) {
                true => Some(self.build(cx, argument, Expected::Nothing, bindings)?),
                false => None,
            };
        let function = match &function.node {
            TermNode::Call(name, levels, types) => {
                match self.call(cx, (name, levels, types), bindings)? {
                    Instance::Identity(ty) => {
                        let late = || self.build(cx, argument, Expected::Type(ty), bindings);
                        let term = early.map_or_else(late, Ok)?;
                        return self.require(cx, term, ty, argument.span).map(|()| term);
                    }
                    instance => instance.term(cx),
                }
            }
            _ => {
                let expected = match (early.map(|it| cx.out[it].ty), expected.ty()) {
                    (Some(domain), Some(result)) => {
                        Expected::Type(cx.out.types.fun(domain, result))
                    }
                    (domain, _) => domain.map_or(Expected::Nothing, Expected::From),
                };
                self.build(cx, function, expected, bindings)?
            }
        };
        let [domain, _] = Expected::Type(cx.out[function].ty).split(cx, Connective::Fun);
        let argument =
            early.map_or_else(|| self.build(cx, argument, Expected::of(domain), bindings), Ok)?;
        Ok(cx.add(Term::App(function, argument)))
    }

    fn case(
        &mut self,
        cx: &mut Cx,
        template: &ast::Term,
        arms: &[Operand; 2],
        expected: Expected,
        bindings: &mut Bindings,
    ) -> Outcome<Term> {
        let scrutinee = self.build(cx, template, Expected::Nothing, bindings)?;
        let mut arm = |cx: &mut Cx, side: Side, expected| {
            let Operand { variables, body } = side.pick(arms.each_ref());
            let Some(ty) = Binds::Summand(side, scrutinee).narrowed(&mut cx.out) else {
                return Err(self.ill_typed_operands(
                    cx,
                    template.span.to(arms[1].body.span),
                    &[cx.out[scrutinee].ty],
                ));
            };
            let wildcard = Name { node: "_", span: body.span };
            self.arm(cx, (variables.first().unwrap_or(&wildcard), ty), body, expected, bindings)
        };
        let is_swapped = expected.ty().is_none() && needs_expected_type(&arms[0].body);
        let sides = if is_swapped { [Side::Right, Side::Left] } else { [Side::Left, Side::Right] };
        let first = arm(cx, sides[0], expected)?;
        let second =
            arm(cx, sides[1], Expected::Type(expected.ty().unwrap_or(cx.out[first.body].ty)))?;
        Ok(Term::Case(scrutinee, if is_swapped { [second, first] } else { [first, second] }))
    }
}
