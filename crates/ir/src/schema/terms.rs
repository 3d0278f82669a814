//! Terms over metavariables: the patterns and the templates of reductions.

use super::{LevelSchema, Meta, TypeSchema};
use crate::{Op, Side};

/// A term as a rule writes it, with metavariables.
#[derive(Clone, Debug)]
pub enum TermSchema {
    /// A metavariable `e`, or a variable that the schema binds.
    Meta(Meta),
    /// `()`
    Unit,
    /// `true` or `false`
    Bool(Side),
    /// `(a, b)`
    Pair(Box<[TermSchema; 2]>),
    /// `inl e` or `inr e`
    Inject(Side, Box<TermSchema>),
    /// An own form, with its levels and its operands.
    Own(Op, Vec<LevelSchema>, Vec<TermSchema>),
    /// An operand or a branch, in the scope of these variables.
    Under(Vec<Meta>, Box<TermSchema>),
    /// `\x : t. e`. If `t` is left out, the context must determine it.
    Lambda(Meta, Option<TypeSchema>, Box<TermSchema>),
    /// `let x = a in b`, where `b` is [`Under`](TermSchema::Under) `x`.
    Let(Box<[TermSchema; 2]>),
    /// `(e : t)`
    Ascribed(Box<TermSchema>, TypeSchema),
    /// `f a`
    Apply(Box<[TermSchema; 2]>),
    /// `fst e` or `snd e`
    Project(Side, Box<TermSchema>),
    /// `case`, with its scrutinee and its branches.
    Case(Box<[TermSchema; 3]>),
    /// The substitution `b[x := a]`, stored as `x` and `[b, a]`.
    With(Meta, Box<[TermSchema; 2]>),
    /// `bind x = a in b`, to be expressed by one of the calculus's [openings](super::Opening).
    Open(Box<[TermSchema; 2]>),
}

impl TermSchema {
    /// Returns the direct subterms, from left to right.
    pub fn parts(&self) -> &[TermSchema] {
        use TermSchema::*;
        match self {
            Meta(_) | Unit | Bool(_) => &[],
            Inject(_, part)
            | Under(_, part)
            | Lambda(_, _, part)
            | Project(_, part)
            | Ascribed(part, _) => std::slice::from_ref(part),
            Pair(both) | Apply(both) | With(_, both) | Open(both) | Let(both) => &both[..],
            Case(all) => &all[..],
            Own(_, _, operands) => operands,
        }
    }

    /// Returns this schema and every schema within it, outermost first.
    pub fn all(&self) -> Vec<&TermSchema> {
        [self].into_iter().chain(self.parts().iter().flat_map(Self::all)).collect()
    }

    /// Splits an operand into the variables that are bound in it, if any, and its body.
    pub fn scope(&self) -> (&[Meta], &TermSchema) {
        if let TermSchema::Under(variables, body) = self { (variables, body) } else { (&[], self) }
    }

    /// Returns the metavariable, if the schema is nothing more than one.
    pub fn as_meta(&self) -> Option<Meta> {
        if let TermSchema::Meta(meta) = self { Some(*meta) } else { None }
    }

    /// Returns how many nodes an instance of the schema has, not counting the terms that replace
    /// its metavariables.
    pub fn size(&self) -> usize {
        let own = |schema: &TermSchema| match schema {
            TermSchema::Meta(_)
            | TermSchema::Under(..)
            | TermSchema::With(..)
            | TermSchema::Ascribed(..) => 0,
            TermSchema::Bool(_) => 2,
            _ => 1,
        };
        self.all().into_iter().map(own).sum()
    }
}
