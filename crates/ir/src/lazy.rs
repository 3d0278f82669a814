//! Which `bind`s put off their source until their variable is needed.
//!
//! Without recursion every source has a value, so it makes no difference when that is computed. With
//! recursion a secret may decide whether a source has one, and a `bind` that waited for it would
//! show that secret by not ending.

use rustc_hash::FxHashSet;

use crate::schema::Verdicts;
use crate::{EntitySet, Module, Term, TypeId, Var};

/// Tells the types whose terms may run for ever before they give a constructor.
pub struct LoopingTypes<'m> {
    module: &'m Module,
    verdicts: Verdicts,
}

impl<'m> LoopingTypes<'m> {
    /// The looping types of `module`.
    pub fn of(module: &'m Module) -> Self {
        LoopingTypes { module, verdicts: Verdicts::default() }
    }

    /// Whether a term of type `ty` may loop. If a calculus has recursion and does not say at which
    /// types, any term may.
    pub fn contains(&mut self, ty: TypeId) -> bool {
        let Module { rule_set, types, levels, .. } = self.module;
        match rule_set.lazy_sources {
            Some(property) => self.verdicts.of(types, levels, property, None, ty),
            None => rule_set.forms.iter().any(|form| form.is_recursive()),
        }
    }
}

/// The variable of each `bind` of `module` that evaluates its source only when that variable is needed.
///
/// A source that is just an assumption cannot loop, so its `bind` is not among them.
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
