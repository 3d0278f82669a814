//! The names of aliases, type variables and levels, of which no two in scope are alike.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_grammar::reserves;
use sealc_ir::{Level, Module, PrimaryMap, Symbol, TypeId};

use crate::skeleton::Free;
use crate::variants::{is_valid, stem, variant};

/// What holds a name.
enum Claim {
    Alias,
    AliasWithParameters,
    /// It hands the variants of its stem back when it goes out of scope.
    Variable {
        stem: String,
        tried_before: usize,
    },
}

/// The names of types and levels at the current point.
#[derive(Default)]
pub(crate) struct TypeScope {
    in_use: FxHashMap<String, Claim>,
    /// Further names that are taken.
    avoided: Option<Arc<FxHashSet<String>>>,
    /// The variant that each taken name tries next.
    variants: FxHashMap<String, usize>,
    /// The variables of the enclosing type binders, outermost first.
    pub bound: Vec<String>,
    /// The variables that an enclosing term or the alias being declared binds.
    pub outer: FxHashMap<Free, String>,
    /// Names for the next run of quantifiers, last first. Equal types share one set of hints.
    pub preferred: Vec<Symbol>,
    /// The names that the text of the current declaration gave each quantifier, last first.
    pub written: FxHashMap<TypeId, Vec<Symbol>>,
    /// New names for levels that the calculus reserves.
    levels: PrimaryMap<Level, Option<String>>,
}

impl TypeScope {
    pub fn for_program(module: &Module) -> TypeScope {
        let levels = &module.levels;
        let rename = |level| {
            let name = levels.name(level);
            let mut variants = (1..).map(|number| variant(name, number));
            reserves(module.dialect(), name)
                .then(|| variants.find(|name| levels.find(name).is_none()))?
        };
        TypeScope { levels: levels.iter().map(rename).collect(), ..TypeScope::default() }
    }

    /// A scope in which no variable gets one of these names.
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
        let claim = if arity == 0 { Claim::Alias } else { Claim::AliasWithParameters };
        self.in_use.insert(name.clone(), claim);
        name
    }

    /// Takes the free name that is closest to `hint`, until it is released.
    pub fn claim_variable(&mut self, module: &Module, hint: &str) -> String {
        let stem = if hint == "_" { "a".to_owned() } else { stem(hint) };
        let (mut name, tried_before) =
            (stem.clone(), self.variants.get(&stem).copied().unwrap_or(0));
        // A message stands beside the program's text, where a variant may be another's own name.
        let is_message = self.avoided.is_some();
        let is_borrowed =
            |name: &str| is_message && name != stem && module.names.find(name).is_some();
        while !is_valid(module.dialect(), &name) || self.is_taken(&name) || is_borrowed(&name) {
            let tried = self.variants.entry(stem.clone()).or_default();
            *tried += 1;
            name = variant(&stem, *tried);
        }
        self.in_use.insert(name.clone(), Claim::Variable { stem, tried_before });
        name
    }

    /// Whether `name` is an alias without parameters.
    pub fn is_closed_alias(&self, name: &str) -> bool {
        matches!(self.in_use.get(name), Some(Claim::Alias))
    }

    pub fn is_variable(&self, name: &str) -> bool {
        matches!(self.in_use.get(name), Some(Claim::Variable { .. }))
    }

    pub fn release(&mut self, name: &str) {
        if let Some(Claim::Variable { stem, tried_before }) = self.in_use.remove(name) {
            self.variants.entry(stem).and_modify(|tried| *tried = tried_before.min(*tried));
        }
    }

    /// The name of `variable`, if a term or the alias being declared binds it.
    pub fn outer_name(&self, variable: Free) -> Option<&str> {
        let outer = match variable {
            Free::Bound(index) => Free::Bound(index.checked_sub(self.bound.len() as u32)?),
            param => param,
        };
        self.outer.get(&outer).map(String::as_str)
    }

    pub fn variable<'a>(&'a self, module: &'a Module, variable: Free) -> &'a str {
        match (self.outer_name(variable), variable) {
            (Some(name), _) => name,
            (None, Free::Param(var)) => module.name(var),
            (None, Free::Bound(index)) => {
                self.bound.iter().nth_back(index as usize).map_or("_", String::as_str)
            }
        }
    }
}
