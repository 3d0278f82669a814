//! Interned names.

use cranelift_entity::{EntityRef, entity_impl};
use rustc_hash::FxBuildHasher;
use string_interner::{StringInterner, backend::StringBackend};

/// An interned piece of text.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(u32);
entity_impl!(Symbol, "name");

impl Symbol {
    /// The name `_`, for a variable that is never used.
    pub const WILDCARD: Symbol = Symbol(0);
}

impl string_interner::Symbol for Symbol {
    fn try_from_usize(index: usize) -> Option<Self> {
        u32::try_from(index).ok().map(Symbol)
    }

    fn to_usize(self) -> usize {
        self.index()
    }
}

/// The names of one program. Index it with a [`Symbol`] to get the text.
#[derive(Clone, Debug)]
pub struct Names(StringInterner<StringBackend<Symbol>, FxBuildHasher>);

impl Default for Names {
    fn default() -> Self {
        let mut names = Names(StringInterner::new());
        names.intern("_");
        names
    }
}

impl Names {
    /// Returns the symbol for `text`, which is added if it is new.
    #[inline]
    pub fn intern(&mut self, text: &str) -> Symbol {
        self.0.get_or_intern(text)
    }

    /// Returns the symbol for `text`, or `None` if it has not been interned.
    pub fn find(&self, text: &str) -> Option<Symbol> {
        self.0.get(text)
    }
}

/// Returns how many names are interned. Symbols are numbered from zero, in the order of interning.
pub fn name_count(names: &Names) -> usize {
    names.0.len()
}

impl std::ops::Index<Symbol> for Names {
    type Output = str;

    #[inline]
    fn index(&self, symbol: Symbol) -> &str {
        self.0.resolve(symbol).expect("a symbol belongs to the program that interned it")
    }
}
