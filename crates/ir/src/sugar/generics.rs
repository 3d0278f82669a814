//! Generic definitions. Each is checked once as a *template*, and copied for each instance.

use cranelift_entity::entity_impl;

use super::terms::Primitive;
use super::types::SugarId;
use crate::{Level, Symbol, TermId, TypeId, Var};

/// The id of a [`Generic`] within a program.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct GenericId(u32);
entity_impl!(GenericId, "generic");

/// A definition with level and type parameters.
#[derive(Clone, Debug)]
pub struct Generic<M> {
    /// A variable of the enclosing program that holds the definition's name and source position. No
    /// declaration binds it.
    pub var: Var,
    /// The comment above the definition.
    pub comment: Option<Symbol>,
    /// The names in the definition's brackets, as the ascending chains that they were written in.
    pub brackets: Vec<Vec<Symbol>>,
    /// The level and type parameters, in the order of first mention.
    pub parameters: Vec<Parameter>,
    /// The pairs `[l, m]` of the template's levels for which an instance must have `l ⊑ m`.
    pub conditions: Vec<[Level; 2]>,
    /// The levels that the template adds to the poset, each with the join that it stands for.
    pub levels: Vec<(Level, GenericLevel)>,
    /// A program that holds only this definition, and uses the enclosing program's table of names.
    /// Its poset is also the enclosing program's, and must be extended with the levels of the
    /// parameters before it is consulted.
    pub template: M,
    /// The variable and the body of the definition, as ids in `template`.
    pub definition: (Var, TermId),
    /// The variables of `template` that stand for other definitions, with what each refers to.
    pub dependencies: Vec<(Var, Dependency)>,
}

/// One parameter of a generic definition.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    /// The name that is written in the brackets.
    pub name: Symbol,
    /// The level or type variable that stands for the parameter in the template.
    pub sort: Sort,
}

/// A level parameter or a type parameter.
#[derive(Clone, Copy, Debug)]
pub enum Sort {
    /// A level parameter, represented by a level that is added to the poset.
    Level(Level),
    /// A type parameter, represented by a type variable.
    Type(Var),
}

/// A level of a template: the join of a declared level and some parameters.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct GenericLevel {
    /// The declared level that takes part in the join, if any.
    pub declared: Option<Level>,
    /// The positions of the parameters that take part in the join.
    pub parameters: Vec<usize>,
}

/// A definition that a template uses.
#[derive(Clone, Debug)]
pub enum Dependency {
    /// A declaration of the enclosing program.
    Declared(Var),
    /// An operator, at the type of the template's variable for it.
    Primitive(Primitive),
    /// An instance of another generic definition, at these arguments.
    Instance(GenericId, Vec<Argument>),
}

/// What a parameter stands for in one instance.
#[derive(Clone, Copy, Debug)]
pub enum Argument {
    /// The argument for a level parameter.
    Level(Level),
    /// The argument for a type parameter, with its spelling.
    Type(TypeId, SugarId),
}
