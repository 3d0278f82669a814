//! Numbers and their types.

use sealc_ir::sugar::{SugarId, TermSugar};
use sealc_ir::{Advice, Code, Diagnostic, Span, TermId, Type, TypeId, Unifier, sugar_mut};
use sealc_print::Spelled;
use sealc_surface::numbers::{self, Width};
use sealc_syntax::ast::{ExprId, Name, TypeExpr};

use super::Placeholder;
use crate::{Elaborate, Elaborator, Expected, Failure};

/// What is known of a type that should be a number's.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Numeric {
    Known(Width),
    /// Inference may yet make it one.
    Open,
    Never,
}

impl Elaborator<'_> {
    /// The predeclared type `name`.
    pub(crate) fn number_type(&mut self, name: Name) -> Option<Spelled> {
        let width = Width::named(&self.parser.names[name.symbol])?;
        sugar_mut(&mut self.module).is_used = true;
        Some(Spelled(width.ty(&mut self.module.types), SugarId::NUMBER))
    }

    /// Whether the current declaration may have a number type.
    pub(super) fn mentions_number_type(&self) -> bool {
        let is_undeclared = |name: Name| {
            self.types.get(name.symbol).is_none()
                && Width::named(&self.parser.names[name.symbol]).is_some()
        };
        self.parser
            .ast
            .types
            .values()
            .any(|&(ty, _)| matches!(ty, TypeExpr::Name(name) if is_undeclared(name)))
    }

    pub(super) fn numeric(&mut self, ty: TypeId) -> Numeric {
        let mut rest = self.shape(ty);
        let types = &mut self.module.types;
        if let Some(width) = Width::of(types, rest) {
            return Numeric::Known(width);
        }
        let mut bits = Vec::new();
        while let Type::Pair(bit, later) = types.view(rest)
            && bits.len() < Width::WIDEST.bits()
        {
            bits.push(bit);
            rest = later;
        }
        bits.push(rest);
        let may_be_bit = |&bit: &TypeId| match types.view(bit) {
            Type::Sum(a, b) => [a, b]
                .into_iter()
                .all(|it| types.view(it) == Type::Unit || Unifier(types).is_hole(it)),
            _ => Unifier(types).is_hole(bit),
        };
        if bits.len() <= Width::WIDEST.bits() && bits.iter().all(may_be_bit) {
            Numeric::Open
        } else {
            Numeric::Never
        }
    }

    pub(crate) fn may_be_number(&mut self, ty: TypeId) -> bool {
        self.numeric(ty) != Numeric::Never
    }

    pub(crate) fn number(&mut self, id: ExprId, expected: Expected) -> Elaborate<TermId> {
        let (span, (value, radix)) = (
            self.parser.ast.exprs[id].1,
            self.parser.ast.numbers[id].expect("a number has a value"),
        );
        let term = match expected.filter(|ty| self.numeric(ty.0) != Numeric::Open) {
            Some(ty) => self.literal(value, ty, span)?,
            None if self.has_subtyping() => {
                return Err(self.open_width(span, &format!("({value} : u32)")));
            }
            None => {
                let ty = self.hole().0;
                self.placeholder(Placeholder::Number(value), ty, span)
            }
        };
        Ok(self.mark(term, TermSugar::Number(radix), Some(SugarId::NUMBER)))
    }

    pub(super) fn literal(&mut self, value: u128, ty: Spelled, span: Span) -> Elaborate<TermId> {
        let width = self.width_for(value, ty, span)?;
        Ok(numbers::literal(&mut self.module, value, width, span))
    }

    /// The width of `ty`, which `value` must fit.
    pub(super) fn width_for(&mut self, value: u128, ty: Spelled, span: Span) -> Elaborate<Width> {
        let needed = Width::needed_by(value);
        match self.numeric(ty.0) {
            Numeric::Known(width) if value <= width.largest() => Ok(width),
            Numeric::Known(width) => {
                let error =
                    Diagnostic::error(Code::BadNumber, format!("{value} does not fit `{width}`"))
                        .with_label(span, format!("this needs `{needed}` or a wider type"));
                let largest =
                    || Advice::new(format!("the largest `{width}` is {}", width.largest()));
                let on_tuple = (width.bits() == 1).then(|| self.advice_on_bit(span)).flatten();
                Err(Failure::from(error).advised([on_tuple.unwrap_or_else(largest)]))
            }
            Numeric::Open => Err(self.open_width(
                span,
                &format!("({value} : u{})", needed.bits().next_power_of_two().max(8)),
            )),
            Numeric::Never => {
                let failure = self.diagnose(&[ty], |_, show| {
                    let message = format!("expected `{}`, found a number", show(ty.0));
                    Diagnostic::error(Code::TypeMismatch, message)
                        .with_label(span, "this is a number")
                });
                Err(failure.advised(self.advice_on_number(span, ty.0)))
            }
        }
    }

    pub(super) fn open_width(&self, span: Span, example: &str) -> Failure {
        if self.uses_broken {
            return Failure(None);
        }
        Diagnostic::error(
            Code::NeedsAnnotation,
            "cannot infer the width of a number: it needs an annotation",
        )
        .with_label(span, "nothing says how many bits this has")
        .with_help(format!("give it a type, as in `{example}`"))
        .into()
    }
}
