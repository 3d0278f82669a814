//! Operators, and the predeclared `not` and `resize`.

use sealc_grammar::infix_word;
use sealc_ir::sugar::{Infix, Need, Primitive, SugarId, TermSugar};
use sealc_ir::{
    Code, Connective, Diagnostic, EntityRef, Span, Term, TermId, Type, TypeError, TypeId, Var,
};
use sealc_print::Spelled;
use sealc_surface::data;
use sealc_surface::operators::{self, incomparable};
use sealc_syntax::ast::ExprId;

use super::Placeholder;
use super::numbers::Numeric;
use crate::advice::Need as Place;
use crate::{Elaborate, Elaborator, Expected, Failure};

impl Elaborator<'_> {
    pub(crate) fn infix(
        &mut self,
        infix: Infix,
        operands: [ExprId; 2],
        span: Span,
        expected: Expected,
    ) -> Elaborate<TermId> {
        if let Infix::And | Infix::Or = infix {
            let operands = [self.condition(operands[0])?, self.condition(operands[1])?];
            let term = operators::logical(&mut self.module, infix, operands, span);
            return Ok(self.mark(term, TermSugar::Logical(infix), Some(SugarId::PLAIN)));
        }
        // The operand that has a type of its own gives the other one that.
        let is_swapped =
            !self.needs_expected_type(operands[1]) && self.needs_expected_type(operands[0]);
        let [first, second] = if is_swapped { [operands[1], operands[0]] } else { operands };
        let is_number =
            |this: &mut Self, ty: &Spelled| matches!(this.numeric(ty.0), Numeric::Known(_));
        let wanted = expected
            .filter(|ty| infix.is_arithmetic() && is_number(self, ty))
            .map(|ty| Spelled(ty.0, SugarId::NUMBER));
        let needs_expected_type = self.has_subtyping() || self.needs_expected_type(first);
        let first = self.term(first, wanted.filter(|_| needs_expected_type))?;
        let primitive = Primitive::Infix(infix);
        self.require_operand(primitive, first)?;
        let (ty, like) = (self.of_term(first), self.like(first, second));
        let needs_expected_type = self.has_subtyping() || self.needs_expected_type(second);
        let second = self.term(second, like.filter(|_| needs_expected_type))?;
        self.require_operand(primitive, second)?;
        match self.has_subtyping() {
            true => self.require_alike(second, ty)?,
            false => self.expect(second, ty)?,
        }
        let result = if infix.is_arithmetic() { self.shape(ty.0) } else { TypeId::BOOL };
        self.call(
            primitive,
            &if is_swapped { [second, first] } else { [first, second] },
            result,
            span,
        )
    }

    /// Requires that `term` has the type `ty`, apart from qualifiers.
    fn require_alike(&mut self, term: TermId, ty: Spelled) -> Elaborate<()> {
        let found = self.of_term(term);
        if !data::agree(&self.module, [ty.0, found.0]) {
            let expected = Spelled(self.shape(ty.0), ty.1);
            return Err(self.ill_typed(
                TypeError::Mismatch { at: term, expected: expected.0 },
                Some(expected),
            ));
        }
        self.expect_spelling(term, ty.1);
        Ok(())
    }

    /// `not e` or `resize e`, whose name is at `name`.
    pub(super) fn predeclared_call(
        &mut self,
        primitive: Primitive,
        name: Span,
        operand: ExprId,
        expected: Expected,
    ) -> Elaborate<TermId> {
        let span = name.to(self.parser.ast.exprs[operand].1);
        if primitive == Primitive::Not {
            let operand = self.condition(operand)?;
            return self.call(primitive, &[operand], TypeId::BOOL, span);
        }
        let operand = self.term(operand, None)?;
        self.require_operand(primitive, operand)?;
        let result = self.resized(expected, span)?;
        self.call(primitive, &[operand], result, span)
    }

    /// `not` or `resize` as a function.
    pub(super) fn predeclared_function(
        &mut self,
        primitive: Primitive,
        span: Span,
        expected: Expected,
    ) -> Elaborate<TermId> {
        let [from, to] = self.parts(expected, Connective::Fun);
        let (operand, result) = match (primitive, from.filter(|_| self.has_subtyping())) {
            (Primitive::Not, Some(from)) if self.shape(from.0) == TypeId::BOOL => {
                (from.0, TypeId::BOOL)
            }
            (Primitive::Not, _) => (TypeId::BOOL, TypeId::BOOL),
            (_, from) => {
                let result = self.resized(to, span)?;
                (from.unwrap_or_else(|| self.hole()).0, result)
            }
        };
        Ok(self.primitive(primitive, &[operand], result, None, span))
    }

    /// The type of a `resize` at `span`.
    fn resized(&mut self, expected: Expected, span: Span) -> Elaborate<TypeId> {
        match expected {
            Some(ty) => Ok(self.shape(ty.0)),
            None if self.has_subtyping() => Err(self.open_width(span, "(resize e : u32)")),
            None => Ok(self.hole().0),
        }
    }

    fn primitive(
        &mut self,
        primitive: Primitive,
        operands: &[TypeId],
        result: TypeId,
        first: Option<TermId>,
        span: Span,
    ) -> TermId {
        let ty = match self.has_subtyping() {
            true => operators::signature(&mut self.module, operands, result),
            false => operands.iter().rfold(result, |to, &from| self.module.types.fun(from, to)),
        };
        let (operand, result) = operators::spellings(primitive);
        let spelling =
            operands.iter().fold(result, |to, _| self.speller.binary(Connective::Fun, operand, to));
        let function = self.placeholder(Placeholder::Primitive(primitive, first), ty, span);
        self.mark(function, TermSugar::Typed, Some(spelling))
    }

    fn call(
        &mut self,
        primitive: Primitive,
        operands: &[TermId],
        result: TypeId,
        span: Span,
    ) -> Elaborate<TermId> {
        let types = Vec::from_iter(operands.iter().map(|&it| self.module[it].ty));
        let function = self.primitive(primitive, &types, result, Some(operands[0]), span);
        operands
            .iter()
            .try_fold(function, |function, &operand| self.add(Term::App(function, operand), span))
    }

    /// Requires that `operand` may be one of `primitive`, as far as its type is known.
    fn require_operand(&mut self, primitive: Primitive, operand: TermId) -> Elaborate<()> {
        let (ty, span) = (self.of_term(operand), self.module[operand].span);
        match primitive {
            Primitive::Infix(infix) if infix.is_equality() => {
                self.require_data(primitive, ty, span)
            }
            _ if self.numeric(ty.0) == Numeric::Never => Err(self.no_number(primitive, ty, span)),
            _ => {
                self.compare_spellings(span, ty, SugarId::NUMBER);
                Ok(())
            }
        }
    }

    /// Requires that the numbers which the placeholder `id` takes and gives have known widths.
    pub(super) fn require_widths(
        &mut self,
        primitive: Primitive,
        id: TermId,
        operand: Option<TermId>,
    ) -> Elaborate<()> {
        if operators::spellings(primitive).0 != SugarId::NUMBER {
            return Ok(());
        }
        let (operands, result) =
            operators::operand_types(&self.module, primitive, self.module[id].ty)
                .expect("it has its signature");
        let (whole, spelling) =
            (self.module[id].span, operand.map_or(SugarId::UNWRITTEN, |it| self.of_term(it).1));
        let place = operand.map_or(whole, |it| self.module[it].span);
        match (self.numeric(operands[0]), self.numeric(result)) {
            (Numeric::Never, _) => {
                Err(self.no_number(primitive, Spelled(operands[0], spelling), place))
            }
            (Numeric::Open, _) => Err(self.open_width(place, "(e : u32)")),
            (_, Numeric::Open) => Err(self.open_width(whole, "(resize e : u32)")),
            (_, Numeric::Never) => Err(self.diagnose(&[], |_, show| {
                Diagnostic::error(
                    Code::TypeMismatch,
                    format!("expected `{}`, but `resize` gives a number", show(result)),
                )
                .with_label(whole, "here")
            })),
            _ => Ok(()),
        }
    }

    /// Requires that the solved placeholder `id` compares only data.
    pub(super) fn require_comparable(
        &mut self,
        primitive: Primitive,
        operand: Option<TermId>,
    ) -> Elaborate<()> {
        match (primitive, operand) {
            (Primitive::Infix(infix), Some(operand)) if infix.is_equality() => {
                self.require_operand(primitive, operand)
            }
            _ => Ok(()),
        }
    }

    fn require_data(&mut self, primitive: Primitive, ty: Spelled, span: Span) -> Elaborate<()> {
        if self.surface.comparable.contains(&ty.0) {
            return Ok(());
        }
        let Some(part) = incomparable(&self.module, ty.0) else {
            // The id of a type with holes, or of one in a generic definition, is used again later.
            let is_in_table = ty.0.index() < self.module.types.iter().len();
            if is_in_table && self.surface.current.template.is_none() {
                self.surface.comparable.insert(ty.0);
            }
            return Ok(());
        };
        let (what, why) = match self
            .module
            .types
            .view(self.module.dialect().shape(&self.module.types, part))
        {
            Type::Unknown => return Ok(()),
            Type::Fun(..) => (
                "a function",
                "functions are compared by the `equiv` command, and not within a program",
            ),
            Type::Param(_) => (
                "a type variable",
                "it may stand for a label or a function; take the comparison as a parameter",
            ),
            _ => (
                "a label",
                "the answer would tell what the label holds; open both values first, and compare \
                 those",
            ),
        };
        let failure = self.diagnose(&[ty], |_, show| {
            let within = if part == ty.0 {
                "it is".to_owned()
            } else {
                format!("its part `{}` is", show(part))
            };
            let message =
                format!("`{}` cannot compare `{}`: {within} {what}", symbol(primitive), show(ty.0));
            Diagnostic::error(Code::TypeMismatch, message)
                .with_label(span, format!("this has type `{}`", show(ty.0)))
                .with_help(why)
        });
        Err(failure.advised(self.advice_on_misfit(span, ty.0, Place::Plain)))
    }

    fn no_number(&mut self, primitive: Primitive, ty: Spelled, span: Span) -> Failure {
        let failure = self.diagnose(&[ty], |_, show| {
            Diagnostic::error(
                Code::TypeMismatch,
                format!("`{}` takes numbers, but found `{}`", symbol(primitive), show(ty.0)),
            )
            .with_label(span, format!("this has type `{}`", show(ty.0)))
        });
        failure.advised(self.advice_on_misfit(span, ty.0, Place::Number))
    }

    /// The definition of `primitive` at the type `ty`, which is declared now if it is new.
    pub(super) fn operator(
        &mut self,
        primitive: Primitive,
        ty: TypeId,
        span: Span,
    ) -> Elaborate<Var> {
        if let Some(var) = self.defer(|| Need::Primitive(primitive), ty, span).or(self
            .surface
            .operators
            .get(&(primitive, ty))
            .copied())
        {
            return Ok(var);
        }
        self.require_within_width(span)?;
        let earlier = self.module.nodes().len();
        self.exchange();
        let var = operators::declare(&mut self.module, primitive, ty, span);
        self.exchange();
        if matches!(primitive, Primitive::Infix(infix) if infix.is_equality()) {
            let nodes = self.module.nodes().len() - earlier;
            self.spend_on_equality(nodes, span)?;
        }
        let var = var.ok_or_else(|| {
            let message = format!(
                "the rules of {} give `{}` no type here",
                self.reader.dialect.name,
                symbol(primitive)
            );
            Diagnostic::error(Code::TypeMismatch, message).with_label(span, "here")
        })?;
        self.surface.operators.insert((primitive, ty), var);
        Ok(var)
    }
}

fn symbol(primitive: Primitive) -> &'static str {
    if let Primitive::Infix(infix) = primitive {
        infix_word(infix).ascii
    } else {
        operators::name(primitive)
    }
}
