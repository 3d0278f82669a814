//! The expected type that is propagated down into the subterms of a right side.

use sealc_ir::{Connective, TypeId};

use super::Cx;
use crate::ast::{self, TermNode};

/// What the context knows of a term's type. It is only a hint, for what the term leaves open.
#[derive(Clone, Copy)]
pub(super) enum Expected {
    Nothing,
    Type(TypeId),
    /// A function with this domain and an unknown result.
    From(TypeId),
}

impl Expected {
    pub fn of(ty: Option<TypeId>) -> Expected {
        ty.map_or(Expected::Nothing, Expected::Type)
    }

    pub fn ty(self) -> Option<TypeId> {
        if let Expected::Type(ty) = self { Some(ty) } else { None }
    }

    /// Returns the known operands of the expected type, if its outermost form is `connective`.
    pub fn split(self, cx: &Cx, connective: Connective) -> [Option<TypeId>; 2] {
        let types = &cx.out.types;
        match self {
            Expected::From(domain) if connective == Connective::Fun => [Some(domain), None],
            Expected::Type(ty) => connective
                .split(types.view(cx.out.dialect().shape(types, ty)))
                .map_or([None; 2], |parts| parts.map(Some)),
            _ => [None; 2],
        }
    }
}

/// Returns whether `template` may need an expected type, as `inl e` does. Its siblings are then
/// built first, since their types may determine that type.
pub(super) fn needs_expected_type(template: &ast::Term) -> bool {
    match &template.node {
        TermNode::Inject(..) | TermNode::Lambda(_, None, _) => true,
        TermNode::Lambda(_, _, body) | TermNode::Generic(_, _, body) => needs_expected_type(body),
        TermNode::Pair(both) => both.iter().any(needs_expected_type),
        TermNode::Let(_, both) => needs_expected_type(&both[1]),
        TermNode::Substituted(_, both) => needs_expected_type(&both[0]),
        TermNode::Case(_, arms) => arms.iter().all(|arm| needs_expected_type(&arm.body)),
        TermNode::Own(_, _, operands) => {
            operands.iter().all(|it| needs_expected_type(&it.body))
                || operands
                    .iter()
                    .any(|it| !it.variables.is_empty() && needs_expected_type(&it.body))
        }
        _ => false,
    }
}
