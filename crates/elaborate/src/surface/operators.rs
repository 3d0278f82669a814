//! Operators, and the predeclared `not` and `resize`.

use sealc_grammar::infix_word;
use sealc_ir::sugar::{Dependency, Infix, Primitive, SugarId, TermSugar};
use sealc_ir::{
    Code, Connective, Diagnostic, EntityRef, Span, Term, TermId, Type, TypeError, TypeId, Var,
};
use sealc_print::Spelled;
use sealc_surface::data;
use sealc_surface::operators::{self, incomparable};
use sealc_syntax::ast::ExprId;

use super::Placeholder;
use super::numbers::Numeric;
use crate::advice::Requirement;
use crate::recovery::ERROR;
use crate::types::type_error;
use crate::{Elaborator, Expected, Failure, Fallible};

impl Elaborator<'_> {
    /// Elaborates `a + b`, or another infix operator.
    pub(crate) fn infix(
        &mut self,
        infix: Infix,
        operands: [ExprId; 2],
        span: Span,
        expected: Expected,
    ) -> TermId {
        if let Infix::And | Infix::Or = infix {
            let operands = operands.map(|operand| self.condition(operand));
            let term = operators::logical(&mut self.module, infix, operands, span);
            return self.mark(term, TermSugar::Logical(infix), Some(SugarId::PLAIN));
        }
        // The operand that has a type by itself goes first, and gives the other one that type.
        let is_swapped =
            !self.needs_expected_type(operands[1]) && self.needs_expected_type(operands[0]);
        let [first, second] = if is_swapped { [operands[1], operands[0]] } else { operands };
        let number = expected.ty().filter(|ty| {
            infix.is_arithmetic()
                && (ty.0 == TypeId::UNKNOWN || matches!(self.numeric(ty.0), Numeric::Known(_)))
        });
        let number = expected.of_part(number.map(|ty| Spelled(ty.0, SugarId::NUMBER)));
        let mut first = self.operand_of(infix, first, number);
        // A boolean is also a `u1`. Where a wider number is needed, it is the operand at fault.
        if let (Expected::Type(wider), TypeId::BOOL) = (number, self.module[first].ty)
            && wider.0 != TypeId::BOOL
            && !self.has_subtyping()
        {
            first = self.fit(first, wider);
        }
        let (ty, like) = (self.of_term(first), self.expected_like(first, second));
        // If values of the first operand's type cannot be compared, that error is about both.
        let second = match infix.is_equality() && self.faults.is_cast(first) {
            true if self.needs_expected_type(second) => self.check(second, ERROR),
            true => self.infer(second),
            false => self.operand_of(infix, second, like),
        };
        let second = if self.has_subtyping() {
            self.fit_unqualified(second, ty)
        } else {
            self.fit(second, ty)
        };
        let result = if infix.is_arithmetic() { self.shape(ty.0) } else { TypeId::BOOL };
        let operands = if is_swapped { [second, first] } else { [first, second] };
        self.apply_primitive(Primitive::Infix(infix), &operands, result, span)
    }

    /// Elaborates an operand of `infix`. Without subtyping, `expected` is passed on only to an
    /// operand that needs it, so that the error for any other can say what the operator takes.
    fn operand_of(&mut self, infix: Infix, operand: ExprId, expected: Expected) -> TermId {
        let takes_type = self.has_subtyping() || self.needs_expected_type(operand);
        let operand = self.term(operand, if takes_type { expected } else { Expected::Nothing });
        self.fit_operand(Primitive::Infix(infix), operand)
    }

    /// Returns `term` if it has the type `ty` apart from qualifiers, and otherwise a cast of it.
    pub(super) fn fit_unqualified(&mut self, term: TermId, ty: Spelled) -> TermId {
        if data::agree(&self.module, [ty.0, self.module[term].ty]) {
            self.expect_spelling(term, ty.1);
            return term;
        }
        let needed = Spelled(self.shape(ty.0), ty.1);
        let failure =
            self.ill_typed(TypeError::Mismatch { at: term, expected: needed.0 }, Some(needed));
        self.cast(failure, term, needed)
    }

    /// Elaborates `not e` or `resize e`, whose name is at `name`.
    pub(crate) fn predeclared_call(
        &mut self,
        primitive: Primitive,
        name: Span,
        operand: ExprId,
        expected: Option<Spelled>,
    ) -> TermId {
        let span = name.to(self.parser.ast.exprs[operand].1);
        let (operand, result) = if primitive == Primitive::Not {
            (self.condition(operand), TypeId::BOOL)
        } else {
            let operand = self.infer(operand);
            (self.fit_operand(primitive, operand), self.resized(expected, span))
        };
        self.apply_primitive(primitive, &[operand], result, span)
    }

    /// Elaborates `not` or `resize` where it has no operand.
    pub(super) fn predeclared_function(
        &mut self,
        primitive: Primitive,
        span: Span,
        expected: Expected,
    ) -> TermId {
        let [from, to] = self.parts(expected, Connective::Fun).map(Expected::ty);
        let (operand, result) = match (primitive, from.filter(|_| self.has_subtyping())) {
            (Primitive::Not, Some(from)) if self.shape(from.0) == TypeId::BOOL => {
                (from.0, TypeId::BOOL)
            }
            (Primitive::Not, _) => (TypeId::BOOL, TypeId::BOOL),
            (_, from) => {
                let result = self.resized(to, span);
                (from.unwrap_or_else(|| self.fresh_type()).0, result)
            }
        };
        self.primitive(primitive, &[operand], result, None, span)
    }

    /// Returns the result type of the `resize` at `span`.
    fn resized(&mut self, expected: Option<Spelled>, span: Span) -> TypeId {
        match expected {
            Some(ty) => self.shape(ty.0),
            None if self.has_subtyping() => {
                self.report(self.unknown_width(span, "(resize e : u32)"));
                TypeId::UNKNOWN
            }
            None => self.fresh_type().0,
        }
    }

    /// Adds a placeholder for `primitive` as a function. `first` is its first operand, if any.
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

    fn apply_primitive(
        &mut self,
        primitive: Primitive,
        operands: &[TermId],
        result: TypeId,
        span: Span,
    ) -> TermId {
        let types = Vec::from_iter(operands.iter().map(|&it| self.module[it].ty));
        let function = self.primitive(primitive, &types, result, Some(operands[0]), span);
        operands
            .iter()
            .fold(function, |function, &operand| self.add(Term::App(function, operand), span))
    }

    /// Returns `operand` if `primitive` accepts its type, and otherwise a cast of it.
    fn fit_operand(&mut self, primitive: Primitive, operand: TermId) -> TermId {
        let Err(failure) = self.require_operand(primitive, operand) else { return operand };
        let needed = self.missing_type();
        self.cast(failure, operand, needed)
    }

    /// Requires that `primitive` accepts the type of `operand`, as far as that type is known.
    fn require_operand(&mut self, primitive: Primitive, operand: TermId) -> Fallible<()> {
        let (ty, span) = (self.of_term(operand), self.module[operand].span);
        match primitive {
            Primitive::Infix(infix) if infix.is_equality() => {
                self.require_data(primitive, ty, span)
            }
            _ if self.numeric(ty.0) == Numeric::Never => {
                Err(self.not_a_number(primitive, ty, span))
            }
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
    ) -> Fallible<()> {
        if operators::spellings(primitive).0 != SugarId::NUMBER {
            return Ok(());
        }
        let (operands, result) =
            operators::operand_types(&self.module, primitive, self.module[id].ty)
                .expect("it has its signature");
        if operand.is_some_and(|it| self.faults.is_cast(it)) {
            return Ok(());
        }
        let (whole, spelling) =
            (self.module[id].span, operand.map_or(SugarId::UNWRITTEN, |it| self.of_term(it).1));
        let place = operand.map_or(whole, |it| self.module[it].span);
        match (self.numeric(operands[0]), self.numeric(result)) {
            (Numeric::Never, _) => {
                Err(self.not_a_number(primitive, Spelled(operands[0], spelling), place))
            }
            (Numeric::Undetermined, _) => Err(self.unknown_width(place, "(e : u32)")),
            (_, Numeric::Undetermined) => Err(self.unknown_width(whole, "(resize e : u32)")),
            (_, Numeric::Never) => Err(self.diagnose(&[], |_, show| {
                let message = format!("expected `{}`, but `resize` gives a number", show(result));
                type_error(message, whole)
            })),
            _ => Ok(()),
        }
    }

    /// Checks, once the type of `operand` is solved, that `==` and `!=` compare only data.
    pub(super) fn check_comparable(&mut self, primitive: Primitive, operand: TermId) {
        if matches!(primitive, Primitive::Infix(infix) if infix.is_equality()) {
            let outcome = self.require_operand(primitive, operand);
            self.reported(outcome);
        }
    }

    /// Requires that values of `ty` can be compared: it holds no function, label or type variable.
    fn require_data(&mut self, primitive: Primitive, ty: Spelled, span: Span) -> Fallible<()> {
        if self.surface.comparable.contains(&ty.0) {
            return Ok(());
        }
        let Some(part) = incomparable(&self.module, ty.0) else {
            // The id of a type with inference variables, or of one in a generic definition, is
            // reused later for another type, so it must not be cached.
            let is_in_table = ty.0.index() < self.module.types.iter().len();
            if is_in_table && self.surface.current.template.is_none() {
                self.surface.comparable.insert(ty.0);
            }
            return Ok(());
        };
        let shape = self.module.dialect().shape(&self.module.types, part);
        let (what, why) = match self.module.types.view(shape) {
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
        Err(self.with_advice(failure, |this| {
            this.advice_on_mismatch(span, ty.0, Requirement::Unlabelled)
        }))
    }

    fn not_a_number(&mut self, primitive: Primitive, ty: Spelled, span: Span) -> Failure {
        let failure = self.diagnose(&[ty], |_, show| {
            Diagnostic::error(
                Code::TypeMismatch,
                format!("`{}` takes numbers, but found `{}`", symbol(primitive), show(ty.0)),
            )
            .with_label(span, format!("this has type `{}`", show(ty.0)))
        });
        self.with_advice(failure, |this| this.advice_on_mismatch(span, ty.0, Requirement::Number))
    }

    /// Returns the definition of `primitive` at the type `ty`, and declares it on its first use.
    pub(super) fn operator(
        &mut self,
        primitive: Primitive,
        ty: TypeId,
        span: Span,
    ) -> Fallible<Var> {
        if self.defers_dependencies() {
            let dependency = Dependency::Primitive(primitive);
            return Ok(self.defer(operators::name(primitive), dependency, ty, span));
        }
        if let Some(&var) = self.surface.operators.get(&(primitive, ty)) {
            return Ok(var);
        }
        let earlier = self.module.nodes().len();
        let var =
            self.with_whole_module(|module, _| operators::declare(module, primitive, ty, span));
        if matches!(primitive, Primitive::Infix(infix) if infix.is_equality()) {
            let nodes = self.module.nodes().len() - earlier;
            self.spend_on_equality(nodes, span);
        }
        let var = var.ok_or_else(|| {
            let message = format!(
                "the rules of {} give `{}` no type here",
                self.frontend.dialect.name,
                symbol(primitive)
            );
            type_error(message, span)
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
