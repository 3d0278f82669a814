//! The type that flows down into a part of a right side.

use sealc_ir::{Connective, TypeId};

use super::Cx;
use crate::ast::{self, TermNode};

/// What the place of a term says of its type. It only fills in what the term itself leaves open.
#[derive(Clone, Copy)]
pub(super) enum Expected {
    Nothing,
    Type(TypeId),
    /// A function from this type.
    From(TypeId),
}

impl Expected {
    pub fn of(ty: Option<TypeId>) -> Expected {
        ty.map_or(Expected::Nothing, Expected::Type)
    }

    pub fn ty(self) -> Option<TypeId> {
        if let Expected::Type(ty) = self { Some(ty) } else { None }
    }

    /// The two parts of the type, if `connective` joins them.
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

/// Whether `template` may need to be told its type, so that its neighbours are better built first.
pub(super) fn wants_type(template: &ast::Term) -> bool {
    match &template.node {
        TermNode::Inject(..) | TermNode::Lambda(_, None, _) => true,
        TermNode::Lambda(_, _, body) | TermNode::Generic(_, _, body) => wants_type(body),
        TermNode::Pair(both) => both.iter().any(wants_type),
        TermNode::Let(_, both) => wants_type(&both[1]),
        TermNode::Substituted(_, both) => wants_type(&both[0]),
        TermNode::Case(_, arms) => arms.iter().all(|arm| wants_type(&arm.body)),
        TermNode::Own(_, _, operands) => {
            operands.iter().all(|it| wants_type(&it.body))
                || operands.iter().any(|it| !it.variables.is_empty() && wants_type(&it.body))
        }
        _ => false,
    }
}
