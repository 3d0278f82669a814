//! Hash-consed types. Each type is stored once, so two are equal exactly when their ids are.

mod binders;
mod meter;
mod own;
#[cfg(test)]
mod tests;
mod unification;

use std::hash::BuildHasher;
use std::mem::take;

use cranelift_entity::{PrimaryMap, entity_impl};
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::{Level, Op, Operator, Symbol, Var};
use binders::Reach;
pub use meter::Meter;
use unification::InferenceTable;
pub use unification::{Unifier, Unsolved};

pub use own::{OwnType, held_level, is_quantifier, list, list_items, phrase_items};

/// A type in a [`Types`] table. Its parts have smaller ids.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TypeId(u32);
entity_impl!(TypeId, "t");

impl TypeId {
    /// The id of [`Type::Unknown`] in every table.
    pub const UNKNOWN: TypeId = TypeId(0);
    /// The id of `unit` in every table.
    pub const UNIT: TypeId = TypeId(1);
    /// The id of `bool`, which is `unit + unit`, in every table.
    pub const BOOL: TypeId = TypeId(2);
}

/// One node of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// A type that is not inferred yet, or the type of an ill-typed term. The verifier rejects it.
    Unknown,
    /// `unit`
    Unit,
    /// `s -> t`
    Fun(TypeId, TypeId),
    /// `s * t`
    Pair(TypeId, TypeId),
    /// `s + t`
    Sum(TypeId, TypeId),
    /// An own form with a level and a type, such as `T[l] t`.
    Labelled(Op, Level, TypeId),
    /// An own form with only a level, such as `alpha[l]`.
    Base(Op, Level),
    /// An own form that binds a type variable, such as `forall a. t`. This variant also encodes
    /// types that are phrases. That encoding may change, so read them with [`Types::own`].
    Binder(Op, TypeId),
    /// The variable of an enclosing [`Type::Binder`], by de Bruijn index.
    Bound(u32),
    /// A type variable that a term or an alias binds.
    Param(Var),
}

impl Type {
    /// Returns the direct parts, from left to right.
    #[inline]
    pub fn parts(self) -> impl DoubleEndedIterator<Item = TypeId> {
        let parts = match self {
            Type::Fun(a, b) | Type::Pair(a, b) | Type::Sum(a, b) => [Some(a), Some(b)],
            Type::Labelled(_, _, inner) | Type::Binder(_, inner) => [Some(inner), None],
            Type::Unknown | Type::Unit | Type::Base(..) | Type::Bound(_) | Type::Param(_) => {
                [None, None]
            }
        };
        parts.into_iter().flatten()
    }

    /// Rebuilds this node with `part` applied to each of its direct parts.
    #[inline]
    pub fn map(self, mut part: impl FnMut(TypeId) -> TypeId) -> Type {
        match self {
            Type::Fun(a, b) => Type::Fun(part(a), part(b)),
            Type::Pair(a, b) => Type::Pair(part(a), part(b)),
            Type::Sum(a, b) => Type::Sum(part(a), part(b)),
            Type::Labelled(op, level, inner) => Type::Labelled(op, level, part(inner)),
            Type::Binder(op, body) => Type::Binder(op, part(body)),
            Type::Unknown | Type::Unit | Type::Base(..) | Type::Bound(_) | Type::Param(_) => self,
        }
    }
}

/// One of the three binary type formers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Connective {
    /// `->`
    Fun,
    /// `*`
    Pair,
    /// `+`
    Sum,
}

impl Connective {
    /// Builds `a -> b`, `a * b` or `a + b`.
    #[inline]
    pub fn join(self, a: TypeId, b: TypeId) -> Type {
        match self {
            Connective::Fun => Type::Fun(a, b),
            Connective::Pair => Type::Pair(a, b),
            Connective::Sum => Type::Sum(a, b),
        }
    }

    /// Returns the two parts of `ty`, if this connective is its outermost node.
    #[inline]
    pub fn split(self, ty: Type) -> Option<[TypeId; 2]> {
        match (self, ty) {
            (Connective::Fun, Type::Fun(a, b))
            | (Connective::Pair, Type::Pair(a, b))
            | (Connective::Sum, Type::Sum(a, b)) => Some([a, b]),
            _ => None,
        }
    }
}

/// The types of one program.
#[derive(Clone, Debug)]
pub struct Types {
    table: PrimaryMap<TypeId, Type>,
    /// The ids, indexed by the hash of their types. Storing only ids keeps it small enough to
    /// cache.
    ids: HashTable<TypeId>,
    /// A summary of the free variables of each type, which lets substitution skip closed types.
    reach: PrimaryMap<TypeId, Reach>,
    /// The name under which each [`Type::Binder`] was first seen.
    hints: FxHashMap<TypeId, Symbol>,
    /// The results of [`Types::memoised`].
    memo: FxHashMap<(&'static str, TypeId, TypeId), Option<TypeId>>,
    inference: InferenceTable,
    meter: Meter,
}

impl Default for Types {
    fn default() -> Self {
        let mut types = Types {
            table: PrimaryMap::new(),
            ids: HashTable::new(),
            reach: PrimaryMap::new(),
            hints: FxHashMap::default(),
            memo: FxHashMap::default(),
            inference: InferenceTable::default(),
            meter: Meter::default(),
        };
        for ty in [Type::Unknown, Type::Unit, Type::Sum(TypeId::UNIT, TypeId::UNIT)] {
            types.intern(ty);
        }
        types
    }
}

impl Types {
    /// Returns the outermost node of `ty`.
    #[inline]
    pub fn view(&self, ty: TypeId) -> Type {
        match self.table.get(ty) {
            Some(&view) => view,
            None => self.view_open(ty),
        }
    }

    /// Iterates over every type, visiting the parts of a type before the type itself.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (TypeId, Type)> + ExactSizeIterator {
        self.table.iter().map(|(id, &ty)| (id, ty))
    }

    /// Returns the id of `ty`, adding it to the table if it is new.
    #[inline]
    pub fn intern(&mut self, ty: Type) -> TypeId {
        let hash = FxBuildHasher.hash_one(ty);
        let known = self.ids.find(hash, |&id| self.table[id] == ty).copied();
        known.unwrap_or_else(|| self.add(ty))
    }

    fn add(&mut self, ty: Type) -> TypeId {
        let ty = ty.map(|part| self.resolve(part));
        if ty.parts().any(TypeId::is_open) {
            return self.open_shape(ty);
        }
        let Types { table, ids, reach, .. } = self;
        let hash_of = |ty: Type| FxBuildHasher.hash_one(ty);
        let entry = ids.entry(hash_of(ty), |&id| table[id] == ty, |&id| hash_of(table[id]));
        let entry = entry.or_insert_with(|| {
            reach.push(Reach::of(ty, reach));
            table.push(ty)
        });
        *entry.get()
    }

    /// Forgets every type but the first `count`, and every memoised relation.
    pub(crate) fn truncate(&mut self, count: usize) {
        let (mut table, mut reach) =
            (Vec::from(take(&mut self.table)), Vec::from(take(&mut self.reach)));
        for (ty, id) in table.drain(count..).zip((count as u32..).map(TypeId)) {
            _ = self
                .ids
                .find_entry(FxBuildHasher.hash_one(ty), |&it| it == id)
                .map(|it| it.remove());
            self.hints.remove(&id);
        }
        reach.truncate(count);
        (self.table, self.reach, self.memo) = (table.into(), reach.into(), FxHashMap::default());
    }

    /// Builds the function type `from -> to`.
    #[inline]
    pub fn fun(&mut self, from: TypeId, to: TypeId) -> TypeId {
        self.intern(Type::Fun(from, to))
    }

    /// Builds the labelled type `op` at `level` over `inner`, such as `T[H] bool`.
    #[inline]
    pub fn labelled(&mut self, op: impl Operator, level: Level, inner: TypeId) -> TypeId {
        self.intern(Type::Labelled(op.erase(), level, inner))
    }

    /// Builds the base type `op` at `level`, such as `alpha[H]`.
    #[inline]
    pub fn base(&mut self, op: impl Operator, level: Level) -> TypeId {
        self.intern(Type::Base(op.erase(), level))
    }

    /// Runs `compute` once for each `relation` and pair of types, and caches the result. Recursion
    /// over two types should use this, since a type can be exponentially larger than its graph.
    pub fn memoised(
        &mut self,
        relation: &'static str,
        [a, b]: [TypeId; 2],
        compute: impl FnOnce(&mut Types) -> Option<TypeId>,
    ) -> Option<TypeId> {
        if let Some(&known) = self.memo.get(&(relation, a, b)) {
            return known;
        }
        let result = crate::descend(|| compute(self));
        self.memo.insert((relation, a, b), result);
        result
    }
}

/// Computes a value for every type, bottom-up. `of` receives each type after its parts, along with
/// the values found so far.
///
/// Use this in place of recursion, since a type can be exponentially larger than its graph.
pub fn by_type<T>(
    types: &Types,
    mut of: impl FnMut(TypeId, Type, &PrimaryMap<TypeId, T>) -> T,
) -> PrimaryMap<TypeId, T> {
    let mut facts = PrimaryMap::with_capacity(types.table.len());
    for (id, ty) in types.iter() {
        facts.push(of(id, ty, &facts));
    }
    facts
}
