//! Terms over metavariables: the patterns and the templates of reductions.

use super::{LevelSchema, Meta, TypeSchema};
use crate::{Op, Side};

/// A term in a rule.
#[derive(Clone, Debug)]
pub enum TermSchema {
    /// `e`, or a variable that the schema binds.
    Meta(Meta),
    /// `()`
    Unit,
    /// `true` or `false`
    Bool(Side),
    /// `(a, b)`
    Pair(Box<[TermSchema; 2]>),
    /// `inl e` or `inr e`
    Inject(Side, Box<TermSchema>),
    /// An own form.
    Own(Op, Vec<LevelSchema>, Vec<TermSchema>),
    /// An operand or a branch, in the scope of these variables.
    Under(Vec<Meta>, Box<TermSchema>),
    /// `\x : t. e`. Without `t`, its place must give it.
    Lambda(Meta, Option<TypeSchema>, Box<TermSchema>),
    /// `let x = a in b`, with `b` under `x`.
    Let(Box<[TermSchema; 2]>),
    /// `(e : t)`
    Ascribed(Box<TermSchema>, TypeSchema),
    /// `f a`
    Apply(Box<[TermSchema; 2]>),
    /// `fst e` or `snd e`
    Project(Side, Box<TermSchema>),
    /// `case`, with its scrutinee and its branches.
    Case(Box<[TermSchema; 3]>),
    /// The first, with the second for the variable.
    With(Meta, Box<[TermSchema; 2]>),
    /// `bind x = a in b`, however the calculus's openings write it.
    Open(Box<[TermSchema; 2]>),
}

impl TermSchema {
    /// The direct parts, from left to right.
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

    /// The schema and every one within it, outer ones first.
    pub fn all(&self) -> Vec<&TermSchema> {
        [self].into_iter().chain(self.parts().iter().flat_map(Self::all)).collect()
    }

    /// The variables that are bound over an operand, and the operand itself.
    pub fn scope(&self) -> (&[Meta], &TermSchema) {
        if let TermSchema::Under(variables, body) = self { (variables, body) } else { (&[], self) }
    }

    /// The metavariable that it is, if it is one.
    pub fn as_meta(&self) -> Option<Meta> {
        if let TermSchema::Meta(meta) = self { Some(*meta) } else { None }
    }

    /// How many nodes it stands for, besides those of its metavariables.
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
