//! A whole program: its arenas and declarations.

use std::marker::PhantomData;
use std::sync::Arc;

use cranelift_entity::{EntityRef, PrimaryMap};
use rustc_hash::FxHashMap;

use crate::{
    AnyCalculus, Calculus, Dialect, Level, Levels, Names, ObserverUse, Span, Symbol, Term, TermId,
    Type, TypeId, Types, Var,
};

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

/// A program of any calculus. Index it with a [`TermId`] or a [`Var`].
///
/// Terms may share subterms, and the arena may hold nodes that no definition reaches.
#[derive(Clone, Debug)]
pub struct Module {
    pub(crate) dialect: &'static Dialect,
    pub(crate) nodes: PrimaryMap<TermId, Node>,
    pub(crate) vars: PrimaryMap<Var, Binder>,
    /// The text of its names and comments.
    pub names: Names,
    /// Its poset.
    pub levels: Arc<Levels>,
    /// The observer at which every definition is checked.
    pub observer: Vec<Level>,
    /// Its types.
    pub types: Types,
    /// Its declarations, each before its uses.
    pub decls: Vec<Decl>,
    /// The comment lines above its `calculus`, `levels` and `observer` lines.
    pub comment: Option<Symbol>,
    /// What a declaration's text calls its quantified variables. Equal types share one hint.
    #[doc(hidden)]
    pub quantifier_names: FxHashMap<Var, Vec<(TypeId, Symbol)>>,
    /// Whether declarations of its text were left out for their errors.
    #[doc(hidden)]
    pub is_partial: bool,
}

impl Module {
    /// An empty program.
    pub fn new(dialect: &'static Dialect, levels: Arc<Levels>) -> Module {
        Module {
            dialect,
            nodes: PrimaryMap::new(),
            vars: PrimaryMap::new(),
            names: Names::default(),
            levels,
            observer: Vec::new(),
            types: Types::default(),
            decls: Vec::new(),
            comment: None,
            quantifier_names: FxHashMap::default(),
            is_partial: false,
        }
    }

    /// An empty program of `dialect` with this one's names, levels, observer and opening comment.
    #[doc(hidden)]
    pub fn successor(&self, dialect: &'static Dialect) -> Module {
        let mut next = Module::new(dialect, self.levels.clone());
        (next.names, next.comment) = (self.names.clone(), self.comment);
        if dialect.observer == ObserverUse::Declared {
            next.observer.clone_from(&self.observer);
        }
        next
    }

    /// A copy with the same types and variables, but no terms or declarations.
    #[doc(hidden)]
    pub fn without_terms(&self) -> Module {
        Module {
            types: self.types.clone(),
            vars: self.vars.clone(),
            ..self.successor(self.dialect)
        }
    }

    /// The program's calculus.
    #[inline]
    pub fn dialect(&self) -> &'static Dialect {
        self.dialect
    }

    /// Every node in the arena, children before parents.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = (TermId, &Node)> + ExactSizeIterator {
        self.nodes.iter()
    }

    /// Every variable, in the order of creation.
    pub fn vars(&self) -> impl ExactSizeIterator<Item = (Var, &Binder)> {
        self.vars.iter()
    }

    /// Makes room for this many more nodes.
    #[doc(hidden)]
    pub fn reserve(&mut self, nodes: usize) {
        self.nodes.reserve(nodes);
    }

    /// Adds a node whose type is already known.
    #[inline]
    pub fn push(&mut self, node: Node) -> TermId {
        self.nodes.push(node)
    }

    /// Adds a variable.
    #[inline]
    pub fn bind(&mut self, binder: Binder) -> Var {
        self.vars.push(binder)
    }

    /// Adds a variable whose name is generated from `hint`.
    pub fn generate(&mut self, hint: &str, ty: TypeId, span: Span) -> Var {
        let name = self.names.intern(hint);
        self.bind(Binder { name, ty, span, origin: Origin::Generated })
    }

    /// Adds a type variable with the name, place and origin of `binder`.
    pub fn bind_type(&mut self, binder: Binder) -> Var {
        let ty = self.types.intern(Type::Param(self.vars.next_key()));
        self.bind(Binder { ty, ..binder })
    }

    /// The name hint of `var`.
    pub fn name(&self, var: Var) -> &str {
        &self.names[self[var].name]
    }

    /// Whether `var` names a private definition: one that `simplify` may inline or drop.
    pub fn is_private(&self, var: Var) -> bool {
        self.name(var).starts_with('_')
    }

    /// Each definition with its body.
    pub fn definitions(&self) -> impl DoubleEndedIterator<Item = (Var, TermId)> {
        self.decls.iter().filter_map(|decl| match decl.kind {
            DeclKind::Def(body) => Some((decl.var, body)),
            _ => None,
        })
    }

    /// Each assumption.
    pub fn assumptions(&self) -> impl DoubleEndedIterator<Item = Var> {
        self.decls.iter().filter(|decl| decl.kind == DeclKind::Assume).map(|decl| decl.var)
    }

    /// The definition called `name`, with its body.
    pub fn definition(&self, name: &str) -> Option<(Var, TermId)> {
        let name = self.names.find(name)?;
        self.definitions().rfind(|&(var, _)| self[var].name == name)
    }

    /// The size of each node as a tree, by index, up to `u32::MAX`.
    pub fn sizes(&self) -> Vec<u32> {
        let mut sizes = Vec::<u32>::with_capacity(self.nodes.len());
        for node in self.nodes.values() {
            let mut size = 1u32;
            node.term.for_each_child(|_, child| size = size.saturating_add(sizes[child.index()]));
            sizes.push(size);
        }
        sizes
    }

    /// The number of term nodes in all definitions, as they are written out.
    pub fn size(&self) -> u64 {
        let sizes = self.sizes();
        self.definitions().map(|(_, body)| u64::from(sizes[body.index()])).sum()
    }

    /// This program as one of `C`, if it is.
    pub fn downcast<C: Calculus>(&self) -> Option<Program<'_, C>> {
        [self.dialect.name, AnyCalculus::NAME]
            .contains(&C::NAME)
            .then_some(Program { module: self, calculus: PhantomData })
    }
}

impl std::ops::Index<TermId> for Module {
    type Output = Node;

    #[inline]
    fn index(&self, id: TermId) -> &Node {
        &self.nodes[id]
    }
}

impl std::ops::Index<Var> for Module {
    type Output = Binder;

    #[inline]
    fn index(&self, var: Var) -> &Binder {
        &self.vars[var]
    }
}

/// A [`Module`] that is known to be of the calculus `C`.
pub struct Program<'m, C> {
    module: &'m Module,
    calculus: PhantomData<C>,
}

impl<'m, C: Calculus> Program<'m, C> {
    /// The term at `id`, with the calculus's own forms by name.
    #[inline(always)]
    pub fn term(self, id: TermId) -> Term<C::Op> {
        self.module[id].term.restore()
    }

    /// The program with its calculus erased.
    pub fn module(self) -> &'m Module {
        self.module
    }

    /// The same declarations as a program of `D`, which has the same forms.
    pub fn recast<D: Calculus<Op = C::Op>>(self) -> Module {
        Module { dialect: Dialect::of::<D>(), ..self.module.clone() }
    }
}

impl<'m> From<&'m Module> for Program<'m, AnyCalculus> {
    fn from(module: &'m Module) -> Self {
        Program { module, calculus: PhantomData }
    }
}

impl<C> Clone for Program<'_, C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<C> Copy for Program<'_, C> {}

impl<C> std::ops::Deref for Program<'_, C> {
    type Target = Module;

    #[inline]
    fn deref(&self) -> &Module {
        self.module
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn nodes_stay_small() {
        assert_eq!(size_of::<super::Node>(), 36);
    }
}
