//! The rules of scope, which the checker and the editor share.

use cranelift_entity::SecondaryMap;
use sealc_ir::Symbol;

/// What a name is a name of. One name may mean something else in each space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space {
    /// Variables, assumptions, definitions and constructors.
    Term,
    /// Aliases and type variables.
    Type,
    /// Levels.
    Level,
    /// The fields of records.
    Field,
}

/// What each name of one [`Space`] means at the current point. `_` never means anything.
pub struct Scope<T: Clone> {
    meanings: SecondaryMap<Symbol, Option<T>>,
    /// The local names, innermost last, each with what it meant before.
    shadowed: Vec<(Symbol, Option<T>)>,
}

impl<T: Clone> Default for Scope<T> {
    fn default() -> Self {
        Scope { meanings: SecondaryMap::new(), shadowed: Vec::new() }
    }
}

impl<T: Copy> Scope<T> {
    /// What `name` means.
    pub fn get(&self, name: Symbol) -> Option<T> {
        self.meanings[name].filter(|_| name != Symbol::WILDCARD)
    }

    /// Gives a top-level name its meaning for good. Of two declarations, the first holds.
    pub fn declare(&mut self, name: Symbol, meaning: T) {
        self.meanings[name].get_or_insert(meaning);
    }

    /// Gives a local name its meaning until the matching [`Scope::leave`]. It shadows any other.
    pub fn enter(&mut self, name: Symbol, meaning: T) {
        self.shadowed.push((name, self.meanings[name].replace(meaning)));
    }

    /// Ends the scope of the innermost local name.
    pub fn leave(&mut self) {
        if let Some((name, before)) = self.shadowed.pop() {
            self.meanings[name] = before;
        }
    }

    /// Ends the scope of every local name.
    pub fn leave_all(&mut self) {
        while !self.shadowed.is_empty() {
            self.leave();
        }
    }

    /// The names that have a meaning.
    pub fn names(&self) -> impl Iterator<Item = Symbol> {
        self.meanings.keys().filter(|&name| self.get(name).is_some())
    }
}
