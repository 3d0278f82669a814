//! One name space, with shadowing.

use sealc_ir::{EntityRef, Symbol};

/// What each name means at the current point. Lookups index by symbol, and hash nothing.
pub(super) struct Scope<T> {
    meanings: Vec<Option<T>>,
    shadowed: Vec<(Symbol, Option<T>)>,
}

impl<T> Default for Scope<T> {
    fn default() -> Self {
        Scope { meanings: Vec::new(), shadowed: Vec::new() }
    }
}

impl<T: Copy> Scope<T> {
    #[inline]
    pub fn get(&self, name: Symbol) -> Option<T> {
        self.meanings.get(name.index()).copied().flatten()
    }

    /// Gives `name` a meaning for good, and returns the one it had. `_` never has one.
    #[inline]
    pub fn declare(&mut self, name: Symbol, meaning: T) -> Option<T> {
        if self.meanings.len() <= name.index() {
            self.meanings.resize(name.index() + 1, None);
        }
        std::mem::replace(
            &mut self.meanings[name.index()],
            (name != Symbol::WILDCARD).then_some(meaning),
        )
    }

    /// Gives `name` a meaning until the matching [`Scope::leave`].
    #[inline]
    pub fn enter(&mut self, name: Symbol, meaning: T) {
        let before = self.declare(name, meaning);
        self.shadowed.push((name, before));
    }

    #[inline]
    pub fn leave(&mut self) {
        if let Some((name, before)) = self.shadowed.pop() {
            self.meanings[name.index()] = before;
        }
    }

    /// Leaves every scope that is still open.
    pub fn leave_all(&mut self) {
        while !self.shadowed.is_empty() {
            self.leave();
        }
    }

    /// The names that have a meaning.
    pub fn names(&self) -> impl Iterator<Item = Symbol> {
        let meanings = self.meanings.iter().enumerate();
        meanings.filter(|(_, meaning)| meaning.is_some()).map(|(index, _)| Symbol::new(index))
    }
}
