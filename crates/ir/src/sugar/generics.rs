//! A generic definition as it was checked, of which each instance is a copy.

use cranelift_entity::entity_impl;

use super::terms::Primitive;
use super::types::SugarId;
use crate::{Level, Symbol, TermId, TypeId, Var};

/// A [`Generic`] of a program.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct GenericId(u32);
entity_impl!(GenericId, "generic");

/// A definition with level and type parameters.
#[derive(Clone, Debug)]
pub struct Generic<M> {
    /// Its name and place, as a variable of the whole program that no declaration has.
    pub var: Var,
    /// The comment above it.
    pub comment: Option<Symbol>,
    /// Its brackets: the chains of names in them.
    pub brackets: Vec<Vec<Symbol>>,
    /// Its parameters, in the order of first mention.
    pub parameters: Vec<Parameter>,
    /// The pairs of levels that must be in order, as levels of the template.
    pub conditions: Vec<[Level; 2]>,
    /// What each new level that the template mentions stands for.
    pub levels: Vec<(Level, GenericLevel)>,
    /// A program with just this definition. It has no names of its own. Its poset is the whole
    /// program's, which must be extended with the levels of the parameters before it is consulted.
    pub template: M,
    /// The definition and its body, in the template.
    pub definition: (Var, TermId),
    /// The variables of the template that stand for other definitions.
    pub needs: Vec<(Var, Need)>,
}

/// One name in the brackets of a generic definition.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    /// The name.
    pub name: Symbol,
    /// What stands for it in the template.
    pub sort: Sort,
}

/// A level parameter or a type parameter.
#[derive(Clone, Copy, Debug)]
pub enum Sort {
    /// A new level.
    Level(Level),
    /// A type variable.
    Type(Var),
}

/// A level of a template: the join of a declared level and some parameters.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct GenericLevel {
    /// The declared level.
    pub declared: Option<Level>,
    /// The parameters, by their numbers.
    pub parameters: Vec<usize>,
}

/// A definition that a template uses.
#[derive(Clone, Debug)]
pub enum Need {
    /// This declaration of the whole program.
    Declared(Var),
    /// An operator, at the type of the variable.
    Primitive(Primitive),
    /// An instance.
    Instance(GenericId, Vec<Argument>),
}

/// What a parameter stands for in one instance.
#[derive(Clone, Copy, Debug)]
pub enum Argument {
    /// A level.
    Level(Level),
    /// A type, and how it is spelled.
    Type(TypeId, SugarId),
}
