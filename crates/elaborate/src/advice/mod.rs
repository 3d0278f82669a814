//! What to say to someone whose term does not fit its place, or whose name is not declared.
//!
//! The words here must be true as they stand. A suggestion may be a guess, since the driver tries it
//! before anyone sees it.

mod grouping;
mod labels;
mod names;
mod openings;
mod shapes;

use sealc_grammar::Lexer;
use sealc_ir::{
    Advice, Connective, Op, Role, Rules, Span, TypeError, TypeId, Unifier, WrapperType,
};
use sealc_print::Spelled;
use sealc_syntax::ast::{Expr, ExprId};

use crate::Elaborator;

/// What a place needs of its term.
#[derive(Clone, Copy)]
pub(crate) enum Need {
    Type(TypeId),
    /// A function, a pair or a sum.
    Shape(Connective),
    /// One of the calculus's own types, at any level.
    Own(Op),
    Number,
    /// Anything that has no label on it.
    Plain,
}

/// A term that does not fit its place.
#[derive(Clone, Copy)]
struct Misfit {
    at: Span,
    /// The term as it is written, unless it is only part of what a form stands for.
    term: Option<ExprId>,
    found: TypeId,
    need: Need,
}

impl Elaborator<'_> {
    /// The advice for `error`. Like all advice it may unify types, so call it through `with_advice`.
    pub(crate) fn advice_on(
        &mut self,
        error: TypeError,
        expected: Option<Spelled>,
    ) -> Option<Advice> {
        let need = match error {
            TypeError::Mismatch { expected, .. } => Need::Type(expected),
            TypeError::NotA { connective, .. } => Need::Shape(connective),
            TypeError::NotOwn { former, .. } => Need::Own(former),
            TypeError::Binder { var, at, .. } if self.module[var].ty == self.module[at].ty => {
                return Some(Advice::new(
                    "the variable holds the content, so its type has no label",
                ));
            }
            _ => return None,
        };
        let node = self.module[error.at()];
        let on_widths = expected.and_then(|wanted| self.on_widths(error.at(), wanted));
        on_widths.or_else(|| self.advice_on_misfit(node.span, node.ty, need))
    }

    /// The advice for the term `at`, whose type `found` does not meet the `need` of its place.
    pub(crate) fn advice_on_misfit(
        &mut self,
        at: Span,
        found: TypeId,
        need: Need,
    ) -> Option<Advice> {
        let misfit = Misfit { at, term: self.parser.ast.term_at(at), found, need };
        let kinds = [Self::on_grouping, Self::on_labels, Self::on_shapes];
        kinds.into_iter().find_map(|advise| advise(self, misfit))
    }

    fn meets(&mut self, ty: TypeId, need: Need) -> bool {
        let (dialect, shape) = (self.frontend.dialect, self.shape(ty));
        let is_open = Unifier(&mut self.module.types).is_unsolved(shape);
        match need {
            Need::Type(wanted) => {
                Rules(dialect).fits(&mut self.module.types, &self.module.levels, ty, wanted)
            }
            Need::Shape(it) => is_open || it.split(self.module.types.view(shape)).is_some(),
            Need::Own(former) => self.holder(ty).is_some_and(|it| it.former == former),
            Need::Number => self.may_be_number(ty),
            Need::Plain => self.holder(ty).is_none(),
        }
    }

    /// `ty` as an own type around a content, which the shared forms do not see through.
    fn holder(&mut self, ty: TypeId) -> Option<WrapperType> {
        let ty = Unifier(&mut self.module.types).resolve(ty);
        let holder = WrapperType::of(&self.module.types, ty)?;
        (self.frontend.dialect.role(holder.former) == Role::Type).then_some(holder)
    }

    /// The two parts of `ty`, if it is known to be such a function, pair or sum.
    fn sides(&mut self, ty: TypeId, connective: Connective) -> Option<[TypeId; 2]> {
        let shape = self.shape(ty);
        connective.split(self.module.types.view(shape))
    }

    /// The form that `term` is a part of, with its place.
    fn around(&self, term: Option<ExprId>) -> Option<(Expr, Span)> {
        Some(self.parser.ast.exprs[self.parser.ast.parent(term?)?])
    }

    /// The token that the text at `span` starts with.
    fn first_word(&self, span: Span) -> Span {
        let mut lexer = Lexer::new(self.text(span));
        lexer.read();
        Span { end: span.start + lexer.span().end as u32, ..span }
    }

    fn text(&self, span: Span) -> &str {
        &self.files.text()[span.range()]
    }
}
