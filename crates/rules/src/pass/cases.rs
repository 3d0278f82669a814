//! The cases of a pass, as they are written.

use crate::ast::{Condition, Level, Name, Term, TermNode, Type};

/// `pattern => result if guard`
#[derive(Debug)]
pub(super) struct Case<P, R = Term> {
    pub pattern: P,
    pub result: R,
    pub guard: Vec<Condition>,
}

/// `e : s <: t`
#[derive(Debug)]
pub(super) struct Subsumption {
    pub term: Name,
    pub types: [Type; 2],
}

/// `J[l](s, t)`, on the left side of a case.
#[derive(Debug)]
pub(super) struct Signature {
    pub name: Name,
    pub levels: Vec<Level>,
    pub types: Vec<Type>,
}

/// All that the body of a pass says. The cases of each kind are tried in order.
#[derive(Debug, Default)]
pub(super) struct Cases {
    pub about: Option<&'static str>,
    /// Whether a result that the target rejects is a refusal, and not a fault.
    pub is_partial: bool,
    /// Whether routing never picks the pass.
    pub is_on_request: bool,
    pub types: Vec<Case<Type, Type>>,
    pub terms: Vec<Case<Term>>,
    pub subsumptions: Vec<Case<Subsumption>>,
    pub functions: Vec<Case<Signature>>,
}

/// `pattern` without its ascriptions.
pub(super) fn bare(mut pattern: &Term) -> &Term {
    while let TermNode::Ascribed(inner, _) = &pattern.node {
        pattern = inner;
    }
    pattern
}
