//! What a program stores for each term, variable and declaration.

use crate::{Span, Symbol, Term, TermId, TypeId, Var};

/// A term with its type and its place in the source.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    /// The term.
    pub term: Term,
    /// Its type, as whoever built it claims. The verifier checks the claim.
    pub ty: TypeId,
    /// The source text that it came from, through every pass.
    pub span: Span,
}

/// Who chose a name. A generated name gives way to the user's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The user.
    User,
    /// A pass.
    Generated,
}

/// What is known of a [`Var`].
#[derive(Clone, Copy, Debug)]
pub struct Binder {
    /// A hint for the printer.
    pub name: Symbol,
    /// The variable's type. For an alias, the type that it names; for a type variable, itself.
    pub ty: TypeId,
    /// Where the name is declared.
    pub span: Span,
    /// Who chose the name.
    pub origin: Origin,
}

/// What a declaration declares.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DeclKind {
    /// `type`, with its parameters.
    Alias(Vec<Var>),
    /// `assume`
    Assume,
    /// `def`, with its body.
    Def(TermId),
}

/// A top-level declaration.
#[derive(Clone, Debug)]
pub struct Decl {
    /// Its name and type.
    pub var: Var,
    /// What it declares.
    pub kind: DeclKind,
    /// The comment lines above it, with their dashes.
    pub comment: Option<Symbol>,
}

impl Decl {
    /// A declaration with no comment.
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
