//! Which `bind`s delay evaluating their source until their variable is needed.
//!
//! Without recursion every source terminates, so the time at which it is evaluated does not matter.
//! With recursion, a secret may decide whether the source terminates. A `bind` that evaluated it
//! eagerly would then leak that secret by diverging.

use rustc_hash::FxHashSet;

use crate::schema::PredicateCache;
use crate::{EntitySet, Module, Term, TypeId, Var};

/// Decides which types have terms that may diverge before they produce a constructor.
pub struct LoopingTypes<'m> {
    module: &'m Module,
    cache: PredicateCache,
}

impl<'m> LoopingTypes<'m> {
    /// Prepares to answer for the types of `module`.
    pub fn of(module: &'m Module) -> Self {
        LoopingTypes { module, cache: PredicateCache::default() }
    }

    /// Returns whether a term of type `ty` may diverge. If the calculus has recursion and does not
    /// say at which types, any term may.
    pub fn contains(&mut self, ty: TypeId) -> bool {
        let Module { rule_set, types, levels, .. } = self.module;
        match rule_set.lazy_sources {
            Some(property) => self.cache.of(types, levels, property, None, ty),
            None => rule_set.forms.iter().any(|form| form.is_recursive()),
        }
    }
}

/// Returns the variable of each `bind` of `module` that evaluates its source only when that
/// variable is needed.
///
/// A source that is just an assumption cannot diverge, so a `bind` of one is never lazy.
pub fn lazy_binds(module: &Module) -> EntitySet<Var> {
    let mut lazy = EntitySet::new();
    if module.rule_set.lazy_sources.is_none() {
        return lazy;
    }
    let (mut looping, assumed) =
        (LoopingTypes::of(module), FxHashSet::from_iter(module.assumptions()));
    for (_, node) in module.nodes() {
        if let Term::Binding(_, var, source, _) = node.term
            && !matches!(module[source].term, Term::Var(it) if assumed.contains(&it))
            && looping.contains(module[source].ty)
        {
            lazy.insert(var);
        }
    }
    lazy
}
