//! Building a program, and looking things up in it.

use std::sync::Arc;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use crate::{
    Binder, DeclKind, Dialect, Levels, Module, Names, Node, ObserverUse, Origin, RuleSet, Rules,
    Side, Span, Sugar, Symbol, Term, TermId, Type, TypeId, Types, Var, for_each_operand, resolved,
};

impl Module {
    /// An empty program.
    pub fn new(dialect: &'static Dialect, levels: Arc<Levels>) -> Module {
        let dialect = resolved(dialect);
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

    /// Each definition with its body, in order. Operators and the instances of generic definitions are
    /// among them, as [private](Module::is_private) ones.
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
        sizes(self).values().copied().collect()
    }

    /// The number of term nodes in all definitions, as they are written out.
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

/// The size of each node as a tree, up to `u32::MAX`.
pub fn sizes(module: &Module) -> PrimaryMap<TermId, u32> {
    let mut sizes = PrimaryMap::with_capacity(module.nodes.len());
    for node in module.nodes.values() {
        let mut size = 1u32;
        for_each_operand(module, node.term, |_, child| size = size.saturating_add(sizes[child]));
        sizes.push(size);
    }
    sizes
}

/// An empty program of `dialect` with the names, levels, observer, shared sugar and opening comment of
/// `module`.
pub fn successor(module: &Module, dialect: &'static Dialect) -> Module {
    let mut next = Module::new(dialect, module.levels.clone());
    (next.names, next.comment) = (module.names.clone(), module.comment);
    next.sugar = module.sugar.successor();
    if dialect.observer == ObserverUse::Declared {
        next.observer.clone_from(&module.observer);
    }
    next
}

/// A copy with the same types and variables, but no terms or declarations.
pub fn without_terms(module: &Module) -> Module {
    let (types, vars) = (module.types.clone(), module.vars.clone());
    let mut next = Module { types, vars, ..successor(module, module.dialect) };
    next.sugar.vars.clone_from(&module.sugar.vars);
    next
}

/// Makes room for this many more nodes and their variables, so that large arenas are not copied as
/// they grow. Room that is never used costs only addresses.
pub fn reserve(module: &mut Module, nodes: usize) {
    module.nodes.reserve(nodes);
    module.vars.reserve(nodes / 4);
}

/// `module` under the [relaxed](crate::Rules::relaxed) rules of its calculus.
pub fn relaxed(module: Module) -> Module {
    Module { dialect: Rules(module.dialect).relaxed(), ..module }
}

/// Makes the node `id` another term of the same type, whose subterms come before it.
pub fn replace_term(module: &mut Module, id: TermId, term: Term) {
    module.nodes[id].term = term;
}

/// Which constant `term` is, if it is `true` or `false`.
#[inline]
pub fn as_boolean(module: &Module, term: Term) -> Option<Side> {
    match term {
        Term::Inject(side, TypeId::BOOL, value) if module[value].term == Term::Unit => Some(side),
        _ => None,
    }
}

/// The rules that the program's calculus states.
#[inline]
pub fn rule_set(module: &Module) -> &'static RuleSet {
    module.rule_set
}

/// How the program was written.
#[inline]
pub fn sugar(module: &Module) -> &Sugar {
    &module.sugar
}

/// The same, to change.
#[inline]
pub fn sugar_mut(module: &mut Module) -> &mut Sugar {
    &mut module.sugar
}

/// What the text of the declaration `var` calls its quantified variables. Equal types share one hint,
/// so the types cannot say.
pub fn quantifier_names(module: &Module, var: Var) -> &[(TypeId, Symbol)] {
    module.quantifier_names.get(&var).map_or(&[], Vec::as_slice)
}

/// Sets the [`quantifier_names`] of `var`.
pub fn name_quantifiers(module: &mut Module, var: Var, names: Vec<(TypeId, Symbol)>) {
    module.quantifier_names.insert(var, names);
}

/// Whether `module` is less than a whole, simply typed program, as when declarations of its text were
/// left out for their errors.
pub fn is_partial(module: &Module) -> bool {
    module.is_partial
}

/// Records that `module` [`is_partial`].
pub fn mark_partial(module: &mut Module) {
    module.is_partial = true;
}
