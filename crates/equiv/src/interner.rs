//! Hash-consing, which the circuit, the shapes and the symbolic values all use.

use std::hash::Hash;
use std::marker::PhantomData;

use cranelift_entity::EntityRef;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// A hash-consing table, which gives equal items the same id.
pub(crate) struct Interner<K, T> {
    items: IndexSet<T, FxBuildHasher>,
    ids: PhantomData<K>,
}

impl<K: EntityRef, T: Copy + Eq + Hash> Interner<K, T> {
    /// Makes a table in which `first` have the ids 0, 1, and so on.
    pub fn of(first: impl IntoIterator<Item = T>) -> Self {
        Interner { items: first.into_iter().collect(), ids: PhantomData }
    }

    pub fn intern(&mut self, item: T) -> K {
        K::new(self.items.insert_full(item).0)
    }

    pub fn get(&self, id: K) -> T {
        self.items[id.index()]
    }
}
