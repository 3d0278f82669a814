//! The syntax tree of the body of a pass.

use crate::ast::{Condition, Level, Name, Term, TermNode, Type};

/// One case of a pass: `pattern => result if guard`.
#[derive(Debug)]
pub(super) struct Case<P, R = Term> {
    pub pattern: P,
    pub result: R,
    pub guard: Vec<Condition>,
}

/// The left side `e : s <: t` of a case for subsumption.
#[derive(Debug)]
pub(super) struct Subsumption {
    pub term: Name,
    pub types: [Type; 2],
}

/// The left side `J[l](s, t)` of a case of a function.
#[derive(Debug)]
pub(super) struct Signature {
    pub name: Name,
    pub levels: Vec<Level>,
    pub types: Vec<Type>,
}

/// The settings and cases of a pass. The cases of each kind are tried in order.
#[derive(Debug, Default)]
pub(super) struct PassBody {
    pub about: Option<&'static str>,
    /// Whether the pass may refuse a program. If not, output that the target rejects is a bug.
    pub is_partial: bool,
    /// Whether the pass runs only when named, and so is never part of a route.
    pub is_on_request: bool,
    pub types: Vec<Case<Type, Type>>,
    pub terms: Vec<Case<Term>>,
    pub subsumptions: Vec<Case<Subsumption>>,
    pub functions: Vec<Case<Signature>>,
}

/// Returns `pattern` without the type ascriptions around it.
pub(super) fn without_ascriptions(mut pattern: &Term) -> &Term {
    while let TermNode::Ascribed(inner, _) = &pattern.node {
        pattern = inner;
    }
    pattern
}
