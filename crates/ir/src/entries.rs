//! What a program stores for each term, variable and declaration.

use crate::{Span, Symbol, Term, TermId, TypeId, Var};

/// An entry in the arena of terms: a term with its type and its source position.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    /// The outermost form of the term, with the ids of its subterms.
    pub term: Term,
    /// The type that the builder of the node claims for it. The verifier checks the claim.
    pub ty: TypeId,
    /// The source text that the term came from. Passes preserve it.
    pub span: Span,
}

/// Who chose a variable's name. When two names clash, the printer changes the generated one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The user wrote the name.
    User,
    /// A pass, or another part of sealc, made the name up.
    Generated,
}

/// An entry in the arena of variables: the name, type and source position of a [`Var`].
#[derive(Clone, Copy, Debug)]
pub struct Binder {
    /// The preferred name. It is only a hint, which the printer may change to avoid capture.
    pub name: Symbol,
    /// The variable's type. An alias has the type that it names, and a type variable has itself.
    pub ty: TypeId,
    /// Where the name is declared.
    pub span: Span,
    /// Whether the user wrote the name or sealc generated it.
    pub origin: Origin,
}

/// The kind of a top-level declaration.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DeclKind {
    /// A `type` alias, with its type parameters.
    Alias(Vec<Var>),
    /// An `assume`, which declares a variable with a type and no value.
    Assume,
    /// A `def`, with its body.
    Def(TermId),
}

/// A top-level declaration.
#[derive(Clone, Debug)]
pub struct Decl {
    /// The declared variable, whose [`Binder`] has its name and type.
    pub var: Var,
    /// Whether this is a `type`, an `assume` or a `def`.
    pub kind: DeclKind,
    /// The comment lines above the declaration, including their leading dashes.
    pub comment: Option<Symbol>,
}

impl Decl {
    /// Creates a declaration with no comment.
    pub fn new(var: Var, kind: DeclKind) -> Decl {
        Decl { var, kind, comment: None }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn nodes_stay_small() {
        assert_eq!(size_of::<super::Node>(), 36);
    }
}
