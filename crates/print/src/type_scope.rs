//! Chooses distinct names for the aliases, type variables and levels in scope.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_grammar::reserves;
use sealc_ir::{Level, Module, PrimaryMap, Symbol, TypeId};

use crate::fresh_names::{is_valid, stem, with_suffix};
use crate::skeleton::FreeVar;

/// What a name in use belongs to.
enum NameOwner {
    Alias,
    AliasWithParameters,
    /// A type variable. When it leaves scope, the count of suffixes tried for `stem` goes back to
    /// `tried_before`, so that its name can be used again.
    Variable {
        stem: String,
        tried_before: usize,
    },
}

/// The names of types and levels at the current point.
#[derive(Default)]
pub(crate) struct TypeScope {
    in_use: FxHashMap<String, NameOwner>,
    /// The names of the aliases, in a scope for a message, which does not declare them itself.
    avoided: Option<Arc<FxHashSet<String>>>,
    /// For each stem, how many suffixes have been tried.
    suffixes_tried: FxHashMap<String, usize>,
    /// The names of the variables of the enclosing quantifiers, outermost first.
    pub bound: Vec<String>,
    /// The names of the variables that an enclosing term or the alias being declared binds.
    pub outer: FxHashMap<FreeVar, String>,
    /// Names for the next run of quantifiers, last first. They override the hints in the type,
    /// which all equal types share.
    pub preferred: Vec<Symbol>,
    /// The names that the source of the current declaration gave each quantifier, last first.
    pub written: FxHashMap<TypeId, Vec<Symbol>>,
    /// New names for levels that the calculus reserves.
    levels: PrimaryMap<Level, Option<String>>,
}

impl TypeScope {
    pub fn for_program(module: &Module) -> TypeScope {
        let levels = &module.levels;
        let rename = |level| {
            let name = levels.name(level);
            let mut candidates = (1..).map(|number| with_suffix(name, number));
            reserves(module.dialect(), name)
                .then(|| candidates.find(|name| levels.find(name).is_none()))?
        };
        TypeScope { levels: levels.iter().map(rename).collect(), ..TypeScope::default() }
    }

    /// Creates a scope for a message, in which no variable gets one of `names`.
    pub fn avoiding(names: Arc<FxHashSet<String>>) -> TypeScope {
        TypeScope { avoided: Some(names), ..TypeScope::default() }
    }

    pub fn is_taken(&self, name: &str) -> bool {
        self.in_use.contains_key(name) || self.avoided.as_ref().is_some_and(|it| it.contains(name))
    }

    pub fn level<'a>(&'a self, module: &'a Module, level: Level) -> &'a str {
        match self.levels.get(level) {
            Some(Some(name)) => name,
            _ => module.levels.name(level),
        }
    }

    /// Takes the free name that is closest to `hint`, for an alias with `arity` parameters.
    pub fn claim(&mut self, module: &Module, hint: &str, arity: usize) -> String {
        let name = self.claim_variable(module, hint);
        let claim = if arity == 0 { NameOwner::Alias } else { NameOwner::AliasWithParameters };
        self.in_use.insert(name.clone(), claim);
        name
    }

    /// Takes the free name that is closest to `hint`, until it is released.
    pub fn claim_variable(&mut self, module: &Module, hint: &str) -> String {
        let stem = if hint == "_" { "a".to_owned() } else { stem(hint) };
        let (mut name, tried_before) =
            (stem.clone(), self.suffixes_tried.get(&stem).copied().unwrap_or(0));
        // A message is read beside the program, so a fresh name must not be one that the program
        // uses.
        let is_message = self.avoided.is_some();
        let is_borrowed =
            |name: &str| is_message && name != stem && module.names.find(name).is_some();
        while !is_valid(module.dialect(), &name) || self.is_taken(&name) || is_borrowed(&name) {
            let tried = self.suffixes_tried.entry(stem.clone()).or_default();
            *tried += 1;
            name = with_suffix(&stem, *tried);
        }
        self.in_use.insert(name.clone(), NameOwner::Variable { stem, tried_before });
        name
    }

    /// Checks whether `name` is an alias without parameters.
    pub fn is_closed_alias(&self, name: &str) -> bool {
        matches!(self.in_use.get(name), Some(NameOwner::Alias))
    }

    pub fn is_variable(&self, name: &str) -> bool {
        matches!(self.in_use.get(name), Some(NameOwner::Variable { .. }))
    }

    pub fn release(&mut self, name: &str) {
        if let Some(NameOwner::Variable { stem, tried_before }) = self.in_use.remove(name) {
            self.suffixes_tried.entry(stem).and_modify(|tried| *tried = tried_before.min(*tried));
        }
    }

    /// Returns the name of `variable`, if a term or the alias being declared binds it.
    pub fn outer_name(&self, variable: FreeVar) -> Option<&str> {
        let outer = match variable {
            FreeVar::Bound(index) => FreeVar::Bound(index.checked_sub(self.bound.len() as u32)?),
            param => param,
        };
        self.outer.get(&outer).map(String::as_str)
    }

    pub fn variable<'a>(&'a self, module: &'a Module, variable: FreeVar) -> &'a str {
        match (self.outer_name(variable), variable) {
            (Some(name), _) => name,
            (None, FreeVar::Param(var)) => module.name(var),
            (None, FreeVar::Bound(index)) => {
                self.bound.iter().nth_back(index as usize).map_or("_", String::as_str)
            }
        }
    }
}
