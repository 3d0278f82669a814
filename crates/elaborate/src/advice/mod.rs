//! The help for a type mismatch or an unknown name.
//!
//! An [`Advice`] is a line of help with suggested edits. The help must be true as it stands. A
//! suggestion may be a guess, because the driver applies and checks it before anyone sees it.
//!
//! Each `on_…` or `advice_on_…` method recognises one kind of mistake, and returns `None` for any
//! other. A *wrapper* is an own type around one other type, its *content*, as in `T[H] bool`.

mod grouping;
mod labels;
mod names;
mod openings;
mod shapes;

use sealc_grammar::Lexer;
use sealc_ir::{
    Advice, Connective, Notation, Op, Role, Rules, Span, TypeError, TypeId, Unifier, WrapperType,
};
use sealc_print::Spelled;
use sealc_syntax::ast::{Expr, ExprId};

use crate::Elaborator;

/// What the context of a term requires of its type.
#[derive(Clone, Copy)]
pub(crate) enum Requirement {
    Type(TypeId),
    /// The term must be a function, a pair or a sum.
    Shape(Connective),
    /// The type must be built by this own type former, at any level.
    Own(Op),
    Number,
    /// The type must not be a wrapper.
    Unlabelled,
}

/// A term whose type does not meet the requirement of its context.
#[derive(Clone, Copy)]
struct Mismatch {
    at: Span,
    /// The term in the syntax tree, or `None` if it arose from expanding an abbreviation.
    term: Option<ExprId>,
    found: TypeId,
    required: Requirement,
}

impl Elaborator<'_> {
    /// Returns the advice for `error`. Like all advice it may unify types, so call it through
    /// [`Elaborator::with_advice`].
    pub(crate) fn advice_on(
        &mut self,
        error: TypeError,
        expected: Option<Spelled>,
    ) -> Option<Advice> {
        let required = match error {
            TypeError::Mismatch { expected, .. } => Requirement::Type(expected),
            TypeError::NotA { connective, .. } => Requirement::Shape(connective),
            TypeError::NotOwn { former, .. } => Requirement::Own(former),
            TypeError::Binder { var, at, .. } if self.module[var].ty == self.module[at].ty => {
                return Some(Advice::new(
                    "the variable holds the content, so its type has no label",
                ));
            }
            _ => return None,
        };
        let node = self.module[error.at()];
        let on_widths = expected.and_then(|wanted| self.on_widths(error.at(), wanted));
        on_widths.or_else(|| self.advice_on_mismatch(node.span, node.ty, required))
    }

    /// Returns the advice for the term `at`, whose type `found` is not what is `required`.
    pub(crate) fn advice_on_mismatch(
        &mut self,
        at: Span,
        found: TypeId,
        required: Requirement,
    ) -> Option<Advice> {
        let mismatch = Mismatch { at, term: self.parser.ast.term_at(at), found, required };
        let advisers = [Self::on_grouping, Self::on_labels, Self::on_shapes];
        advisers.into_iter().find_map(|advise| advise(self, mismatch))
    }

    fn meets(&mut self, ty: TypeId, required: Requirement) -> bool {
        let (dialect, shape) = (self.frontend.dialect, self.shape(ty));
        let is_unsolved = Unifier(&mut self.module.types).is_unsolved(shape);
        match required {
            Requirement::Type(wanted) => {
                Rules(dialect).fits(&mut self.module.types, &self.module.levels, ty, wanted)
            }
            Requirement::Shape(it) => {
                is_unsolved || it.split(self.module.types.view(shape)).is_some()
            }
            Requirement::Own(former) => self.as_wrapper(ty).is_some_and(|it| it.former == former),
            Requirement::Number => self.may_be_number(ty),
            Requirement::Unlabelled => self.as_wrapper(ty).is_none(),
        }
    }

    /// Takes `ty` apart if it is a wrapper. A qualifier is none, since the shared forms ignore it.
    fn as_wrapper(&mut self, ty: TypeId) -> Option<WrapperType> {
        let ty = Unifier(&mut self.module.types).resolve(ty);
        let wrapper = WrapperType::of(&self.module.types, ty)?;
        (self.frontend.dialect.role(wrapper.former) == Role::Type).then_some(wrapper)
    }

    fn required_wrapper(&mut self, mismatch: Mismatch) -> Option<WrapperType> {
        if let Requirement::Type(ty) = mismatch.required { self.as_wrapper(ty) } else { None }
    }

    /// Returns the two parts of `ty`, if it is known to be built by `connective`.
    fn split_type(&mut self, ty: TypeId, connective: Connective) -> Option<[TypeId; 2]> {
        let shape = self.shape(ty);
        connective.split(self.module.types.view(shape))
    }

    /// Returns the term of which `term` is a direct subterm, with its span.
    fn parent_of(&self, term: Option<ExprId>) -> Option<(Expr, Span)> {
        Some(self.parser.ast.exprs[self.parser.ast.parent(term?)?])
    }

    /// Returns how to write the calculus's first term form whose notation `is_wanted`.
    fn sketch_of(&self, is_wanted: fn(Notation) -> bool) -> Option<String> {
        let mut forms = self.frontend.dialect.forms().map(|(_, form)| form);
        Some(forms.find(|form| !form.is_type() && is_wanted(form.notation))?.sketch("l"))
    }

    fn first_token(&self, span: Span) -> Span {
        let mut lexer = Lexer::new(self.text(span));
        lexer.read();
        Span { end: span.start + lexer.span().end as u32, ..span }
    }

    fn text(&self, span: Span) -> &str {
        &self.files.text()[span.range()]
    }
}
