//! Hash-consing, and the count of work.

use std::hash::Hash;
use std::marker::PhantomData;

use cranelift_entity::EntityRef;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use sealc_ir::{Limit, Limits, heed_interrupt};

/// Gives equal items one id.
pub(crate) struct Table<K, T> {
    items: IndexSet<T, FxBuildHasher>,
    ids: PhantomData<K>,
}

impl<K: EntityRef, T: Copy + Eq + Hash> Table<K, T> {
    /// A table whose first ids are those of `first`.
    pub fn of(first: impl IntoIterator<Item = T>) -> Self {
        Table { items: first.into_iter().collect(), ids: PhantomData }
    }

    pub fn intern(&mut self, item: T) -> K {
        K::new(self.items.insert_full(item).0)
    }

    pub fn get(&self, id: K) -> T {
        self.items[id.index()]
    }
}

/// A result that the search limit may cut short.
pub(crate) type Limited<T> = Result<T, Limit>;

/// What is left of [`Limits::search`]. Work is weighed by the memory that it keeps, too.
#[derive(Clone, Copy)]
pub(crate) struct Fuel {
    limit: u64,
    left: u64,
}

impl Fuel {
    /// The price of an entry in a hash table, in steps.
    pub const ENTRY: u64 = 4;

    pub fn new(limits: &Limits) -> Fuel {
        Fuel { limit: limits.search, left: limits.search }
    }

    pub fn spend(&mut self, steps: u64) -> Limited<()> {
        heed_interrupt();
        self.left = self.left.checked_sub(steps).ok_or(self.limit())?;
        Ok(())
    }

    /// All that is left, after which this has none.
    pub fn take(&mut self) -> Fuel {
        Fuel { left: std::mem::take(&mut self.left), ..*self }
    }

    pub fn left(self) -> u64 {
        self.left
    }

    pub fn limit(self) -> Limit {
        Limit::Search(self.limit)
    }
}
