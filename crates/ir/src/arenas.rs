//! Adding terms and variables to a [`Module`], and looking them up.

use std::sync::Arc;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use crate::{
    Binder, DeclKind, Dialect, Levels, Module, Names, Node, ObserverUse, Origin, RuleSet, Rules,
    Side, Span, Sugar, Symbol, Term, TermId, Type, TypeId, Types, Var, for_each_operand,
    resolve_dialect,
};

impl Module {
    /// Creates a program of `dialect` over `levels`, with no declarations.
    pub fn new(dialect: &'static Dialect, levels: Arc<Levels>) -> Module {
        let dialect = resolve_dialect(dialect);
        Module {
            dialect,
            rule_set: &dialect.description().rule_set,
            waiting: Vec::new(),
            sugar: Sugar::default(),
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

    /// Returns the program's calculus.
    #[inline]
    pub fn dialect(&self) -> &'static Dialect {
        self.dialect
    }

    /// Returns every node in the arena, children before parents.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = (TermId, &Node)> + ExactSizeIterator {
        self.nodes.iter()
    }

    /// Returns every variable, in the order of creation.
    pub fn vars(&self) -> impl ExactSizeIterator<Item = (Var, &Binder)> {
        self.vars.iter()
    }

    /// Adds a node whose type is already known, without checking it. [`Module::add`] computes the
    /// type instead.
    #[inline]
    pub fn push(&mut self, node: Node) -> TermId {
        self.nodes.push(node)
    }

    /// Adds a variable, and returns its id. It is in no scope until a term or declaration binds it.
    #[inline]
    pub fn bind(&mut self, binder: Binder) -> Var {
        self.vars.push(binder)
    }

    /// Adds a variable that the user did not write. The printer bases its name on `hint`.
    pub fn generate(&mut self, hint: &str, ty: TypeId, span: Span) -> Var {
        let name = self.names.intern(hint);
        self.bind(Binder { name, ty, span, origin: Origin::Generated })
    }

    /// Adds a type variable with the name, span and origin of `binder`.
    pub fn bind_type(&mut self, binder: Binder) -> Var {
        let ty = self.types.intern(Type::Param(self.vars.next_key()));
        self.bind(Binder { ty, ..binder })
    }

    /// Returns the name hint of `var`.
    pub fn name(&self, var: Var) -> &str {
        &self.names[self[var].name]
    }

    /// Returns whether `var` is private, which means that its name starts with `_`. The `simplify`
    /// pass may inline or drop a private definition.
    pub fn is_private(&self, var: Var) -> bool {
        self.name(var).starts_with('_')
    }

    /// Returns each definition with its body, in order. This includes the
    /// [private](Module::is_private) definitions that implement operators and instances of generic
    /// definitions.
    pub fn definitions(&self) -> impl DoubleEndedIterator<Item = (Var, TermId)> {
        self.decls.iter().filter_map(|decl| match decl.kind {
            DeclKind::Def(body) => Some((decl.var, body)),
            _ => None,
        })
    }

    /// Returns the variable of each `assume` declaration, in order.
    pub fn assumptions(&self) -> impl DoubleEndedIterator<Item = Var> {
        self.decls.iter().filter(|decl| decl.kind == DeclKind::Assume).map(|decl| decl.var)
    }

    /// Returns the last definition called `name`, with its body.
    pub fn definition(&self, name: &str) -> Option<(Var, TermId)> {
        let name = self.names.find(name)?;
        self.definitions().rfind(|&(var, _)| self[var].name == name)
    }

    /// Returns the size of each term, indexed by its id. A shared subterm counts each time it
    /// occurs, and sizes saturate at `u32::MAX`.
    pub fn sizes(&self) -> Vec<u32> {
        sizes(self).values().copied().collect()
    }

    /// Returns the number of term nodes in all definitions, as they are written out.
    pub fn size(&self) -> u64 {
        let sizes = sizes(self);
        self.definitions().map(|(_, body)| u64::from(sizes[body])).sum()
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

/// Returns the size of each term. A shared subterm counts each time it occurs, and sizes saturate
/// at `u32::MAX`.
pub fn sizes(module: &Module) -> PrimaryMap<TermId, u32> {
    let mut sizes = PrimaryMap::with_capacity(module.nodes.len());
    for node in module.nodes.values() {
        let mut size = 1u32;
        for_each_operand(module, node.term, |_, child| size = size.saturating_add(sizes[child]));
        sizes.push(size);
    }
    sizes
}

/// Creates an empty program of `dialect` for a pass to write its output into. It inherits the
/// names, levels, shared sugar and opening comment of `module`, and the observer if `dialect` has
/// one.
pub fn empty_like(module: &Module, dialect: &'static Dialect) -> Module {
    let mut next = Module::new(dialect, module.levels.clone());
    (next.names, next.comment) = (module.names.clone(), module.comment);
    next.sugar = module.sugar.successor();
    if dialect.observer == ObserverUse::Declared {
        next.observer.clone_from(&module.observer);
    }
    next
}

/// Returns a copy of `module` with the same types and variables, but no terms or declarations.
pub fn without_terms(module: &Module) -> Module {
    let (types, vars) = (module.types.clone(), module.vars.clone());
    let mut next = Module { types, vars, ..empty_like(module, module.dialect) };
    next.sugar.vars.clone_from(&module.sugar.vars);
    next
}

/// Reserves space for `nodes` more terms and their variables, so that large arenas are not copied
/// as they grow. Space that is never touched costs address space but no memory.
pub fn reserve(module: &mut Module, nodes: usize) {
    module.nodes.reserve(nodes);
    module.vars.reserve(nodes / 4);
}

/// Switches `module` to the [relaxed](crate::Rules::relaxed) rules of its calculus, which ignore
/// levels when they compare types.
pub fn relaxed(module: Module) -> Module {
    Module { dialect: Rules(module.dialect).relaxed(), ..module }
}

/// Overwrites the node `id` with `term`. The caller must ensure that `term` has the same type, and
/// that its subterms have smaller ids than `id`.
pub fn replace_term(module: &mut Module, id: TermId, term: Term) {
    module.nodes[id].term = term;
}

/// Overwrites the node `id` with `node`, whose subterms must come before `id`.
pub fn replace_node(module: &mut Module, id: TermId, node: Node) {
    module.nodes[id] = node;
}

/// Returns `Left` if `term` is `true`, `Right` if it is `false`, and `None` otherwise.
#[inline]
pub fn as_boolean(module: &Module, term: Term) -> Option<Side> {
    match term {
        Term::Inject(side, TypeId::BOOL, value) if module[value].term == Term::Unit => Some(side),
        _ => None,
    }
}

/// Returns the rules that the program's calculus states.
#[inline]
pub fn rule_set(module: &Module) -> &'static RuleSet {
    module.rule_set
}

/// Returns the tables that record which abbreviations the program was written with.
#[inline]
pub fn sugar(module: &Module) -> &Sugar {
    &module.sugar
}

/// Returns the program's tables of sugar, for modification.
#[inline]
pub fn sugar_mut(module: &mut Module) -> &mut Sugar {
    &mut module.sugar
}

/// Returns the name that the text of the declaration `var` gives the variable of each quantified
/// type. The table of types cannot tell, because α-equivalent types share one name hint.
pub fn quantifier_names(module: &Module, var: Var) -> &[(TypeId, Symbol)] {
    module.quantifier_names.get(&var).map_or(&[], Vec::as_slice)
}

/// Sets the [`quantifier_names`] of `var`.
pub fn name_quantifiers(module: &mut Module, var: Var, names: Vec<(TypeId, Symbol)>) {
    module.quantifier_names.insert(var, names);
}

/// Returns whether `module` is not a complete, simply typed program. For example, declarations with
/// errors may have been left out of it.
pub fn is_partial(module: &Module) -> bool {
    module.is_partial
}

/// Marks `module` as incomplete, so that [`is_partial`] holds of it.
pub fn mark_partial(module: &mut Module) {
    module.is_partial = true;
}
