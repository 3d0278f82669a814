//! Numbers and their types.

use sealc_ir::sugar::{FormId, SugarId, TermSugar};
use sealc_ir::{Advice, Code, Diagnostic, Span, TermId, Type, TypeId, Unifier, sugar_mut};
use sealc_print::Spelled;
use sealc_surface::numbers::{self, Width};
use sealc_syntax::ast::{ExprId, Name};

use super::Placeholder;
use crate::{Elaborator, Failure, Fallible};

/// Whether a type is a number type, as far as inference has got.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Numeric {
    Known(Width),
    /// The type has inference variables, and may yet become a number type.
    Undetermined,
    Never,
}

impl Elaborator<'_> {
    /// Returns the number type called `name`, such as `u8`.
    pub(crate) fn number_type(&mut self, name: Name) -> Option<Spelled> {
        let width = Width::named(&self.parser.names[name.symbol])?;
        Some(Spelled(width.ty(&mut self.module.types), SugarId::NUMBER))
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
                .all(|it| types.view(it) == Type::Unit || Unifier(types).is_unsolved(it)),
            _ => Unifier(types).is_unsolved(bit),
        };
        if bits.len() <= Width::WIDEST.bits() && bits.iter().all(may_be_bit) {
            Numeric::Undetermined
        } else {
            Numeric::Never
        }
    }

    pub(crate) fn may_be_number(&mut self, ty: TypeId) -> bool {
        self.numeric(ty) != Numeric::Never
    }

    /// Elaborates the literal `id`. Without an `expected` width, it becomes a placeholder.
    pub(crate) fn number(&mut self, id: ExprId, expected: Option<Spelled>) -> TermId {
        let span = self.parser.ast.exprs[id].1;
        let (value, radix) = self.parser.ast.numbers[id].expect("a number has a value");
        let term = match expected.filter(|ty| self.numeric(ty.0) != Numeric::Undetermined) {
            Some(ty) => self.literal(value, ty, span),
            None if self.has_subtyping() => {
                self.error_term(self.unknown_width(span, &format!("({value} : u32)")), &[], span)
            }
            None => {
                let ty = self.fresh_type().0;
                self.placeholder(Placeholder::Number(value), ty, span)
            }
        };
        match self.faults.is_cast(term) {
            true => term,
            false => self.mark(term, TermSugar::Number(radix), Some(SugarId::NUMBER)),
        }
    }

    /// Returns the bits of `value` at the type `ty`. If it does not fit, this reports the error and
    /// returns a cast of its bits at their [`usual_width`].
    pub(super) fn literal(&mut self, value: u128, ty: Spelled, span: Span) -> TermId {
        match self.width_for(value, ty, span) {
            Ok(width) => numbers::literal(&mut self.module, value, width, span),
            Err(failure) => {
                let bits = numbers::literal(&mut self.module, value, usual_width(value), span);
                sugar_mut(&mut self.module).set_form(bits, FormId::DECIMAL);
                self.cast(failure, bits, ty)
            }
        }
    }

    /// Returns the width of `ty`, and requires that `value` fits it.
    pub(super) fn width_for(&mut self, value: u128, ty: Spelled, span: Span) -> Fallible<Width> {
        let needed = Width::needed_by(value);
        match self.numeric(ty.0) {
            Numeric::Known(width) if value <= width.largest() => Ok(width),
            Numeric::Known(width) => {
                let error =
                    Diagnostic::error(Code::BadNumber, format!("{value} does not fit `{width}`"))
                        .with_label(span, format!("this needs `{needed}` or a wider type"));
                Err(self.with_advice(error.into(), |this| {
                    let on_tuple =
                        (width.bits() == 1).then(|| this.advice_on_tuple_component(span)).flatten();
                    let largest = format!("the largest `{width}` is {}", width.largest());
                    on_tuple.or(Some(Advice::new(largest)))
                }))
            }
            Numeric::Undetermined => {
                Err(self.unknown_width(span, &format!("({value} : {})", usual_width(value))))
            }
            Numeric::Never => {
                let failure = self.diagnose(&[ty], |_, show| {
                    let message = format!("expected `{}`, found a number", show(ty.0));
                    Diagnostic::error(Code::TypeMismatch, message)
                        .with_label(span, "this is a number")
                });
                Err(self.with_advice(failure, |this| this.advice_on_number(span, ty.0)))
            }
        }
    }

    /// Returns the error for a number whose width cannot be inferred. `example` shows an
    /// annotation.
    pub(super) fn unknown_width(&self, span: Span, example: &str) -> Failure {
        if self.faults.excuses_inference && !self.has_subtyping() {
            return Failure::Echo;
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

/// Returns the first of `u8`, `u16`, `u32`, `u64` and `u128` that holds `value`.
fn usual_width(value: u128) -> Width {
    let bits = Width::needed_by(value).bits().next_power_of_two().max(8);
    Width::named(&format!("u{bits}")).unwrap_or(Width::WIDEST)
}
