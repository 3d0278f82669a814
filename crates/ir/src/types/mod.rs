//! Hash-consed types: two are equal exactly when their ids are.

mod binders;
mod holes;

use cranelift_entity::{EntityRef, entity_impl};
use rustc_hash::FxHashMap;

use crate::form::Family;
use crate::{Level, Op, Operator, Symbol, Var};
use binders::Reach;
use holes::Holes;
pub use holes::Unsolved;

/// A type in a [`Types`] table. Its parts have smaller ids.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TypeId(u32);
entity_impl!(TypeId, "t");

impl TypeId {
    /// [`Type::Unknown`], in every table.
    pub const UNKNOWN: TypeId = TypeId(0);
    /// `unit`, in every table.
    pub const UNIT: TypeId = TypeId(1);
    /// `unit + unit`, in every table.
    pub const BOOL: TypeId = TypeId(2);
}

/// One node of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// No type: one not inferred yet, or that of an ill-typed term. The verifier rejects it.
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
    /// An own form that binds a type variable, such as `forall a. t`.
    Binder(Op, TypeId),
    /// The variable of an enclosing [`Type::Binder`], by de Bruijn index.
    Bound(u32),
    /// A type variable that a term or an alias binds.
    Param(Var),
}

impl Type {
    /// The direct parts, from left to right.
    #[inline]
    pub fn parts(self) -> impl DoubleEndedIterator<Item = TypeId> {
        let parts = match self {
            Type::Fun(a, b) | Type::Pair(a, b) | Type::Sum(a, b) => [Some(a), Some(b)],
            Type::Labelled(_, _, inner) | Type::Binder(_, inner) => [Some(inner), None],
            _ => [None, None],
        };
        parts.into_iter().flatten()
    }

    /// The same form over other parts.
    #[inline]
    pub fn map(self, mut part: impl FnMut(TypeId) -> TypeId) -> Type {
        match self {
            Type::Fun(a, b) => Type::Fun(part(a), part(b)),
            Type::Pair(a, b) => Type::Pair(part(a), part(b)),
            Type::Sum(a, b) => Type::Sum(part(a), part(b)),
            Type::Labelled(op, level, inner) => Type::Labelled(op, level, part(inner)),
            Type::Binder(op, body) => Type::Binder(op, part(body)),
            leaf => leaf,
        }
    }
}

/// One of the three binary type formers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    /// `->`
    Fun,
    /// `*`
    Pair,
    /// `+`
    Sum,
}

impl Connective {
    /// The type that joins `a` and `b`.
    #[inline]
    pub fn join(self, a: TypeId, b: TypeId) -> Type {
        match self {
            Connective::Fun => Type::Fun(a, b),
            Connective::Pair => Type::Pair(a, b),
            Connective::Sum => Type::Sum(a, b),
        }
    }

    /// The two parts of `ty`, if this connective joins them.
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

/// A [`Type`] as plain words, which hash and compare without a branch on its form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Key(u32, u64);

impl Key {
    #[inline(always)]
    fn of(ty: Type) -> Key {
        let key = |form, a: u32, b: u32| Key(form, u64::from(a) << 32 | u64::from(b));
        let own = |shape: u8, Op { index, family: Family([low, high]) }| {
            u32::from_le_bytes([shape, index, low, high])
        };
        match ty {
            Type::Unknown => key(0, 0, 0),
            Type::Unit => key(1, 0, 0),
            Type::Fun(a, b) => key(2, a.0, b.0),
            Type::Pair(a, b) => key(3, a.0, b.0),
            Type::Sum(a, b) => key(4, a.0, b.0),
            Type::Labelled(op, level, inner) => key(own(5, op), level.as_u32(), inner.0),
            Type::Base(op, level) => key(own(6, op), level.as_u32(), 0),
            Type::Binder(op, body) => key(own(7, op), body.0, 0),
            Type::Bound(index) => key(8, index, 0),
            Type::Param(var) => key(9, var.as_u32(), 0),
        }
    }
}

/// The types of one program.
#[derive(Clone, Debug)]
pub struct Types {
    table: Vec<Type>,
    ids: FxHashMap<Key, TypeId>,
    /// The type that is likely to be asked for next. A right guess spares a lookup.
    guess: TypeId,
    reach: Vec<Reach>,
    /// The name under which each [`Type::Binder`] was first seen.
    hints: FxHashMap<TypeId, Symbol>,
    memo: FxHashMap<(&'static str, TypeId, TypeId), Option<TypeId>>,
    holes: Holes,
}

impl Default for Types {
    fn default() -> Self {
        let mut types = Types {
            table: Vec::new(),
            ids: FxHashMap::default(),
            guess: TypeId::UNKNOWN,
            reach: Vec::new(),
            hints: FxHashMap::default(),
            memo: FxHashMap::default(),
            holes: Holes::default(),
        };
        for ty in [Type::Unknown, Type::Unit, Type::Sum(TypeId::UNIT, TypeId::UNIT)] {
            types.intern(ty);
        }
        types
    }
}

impl Types {
    /// The outermost node of `ty`.
    #[inline]
    pub fn view(&self, ty: TypeId) -> Type {
        match self.table.get(ty.index()) {
            Some(&view) => view,
            None => self.view_open(ty),
        }
    }

    /// Every type, parts first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (TypeId, Type)> + ExactSizeIterator {
        self.table.iter().enumerate().map(|(index, &ty)| (TypeId::new(index), ty))
    }

    /// The id of `ty`, which is added if it is new.
    #[inline(always)]
    pub fn intern(&mut self, ty: Type) -> TypeId {
        if self.table.get(self.guess.index()) == Some(&ty) {
            return self.guess;
        }
        self.find(Key::of(ty)).unwrap_or_else(|| self.add(ty))
    }

    #[inline(never)]
    fn find(&self, key: Key) -> Option<TypeId> {
        self.ids.get(&key).copied()
    }

    #[inline(never)]
    fn add(&mut self, ty: Type) -> TypeId {
        let ty = ty.map(|part| self.resolve(part));
        if ty.parts().any(TypeId::is_open) {
            return self.open_shape(ty);
        }
        *self.ids.entry(Key::of(ty)).or_insert_with(|| {
            self.reach.push(Reach::of(ty, &self.reach));
            self.table.push(ty);
            TypeId::new(self.table.len() - 1)
        })
    }

    /// Says which type is likely to be interned next. It changes no result.
    #[inline]
    #[doc(hidden)]
    pub fn expect_next(&mut self, ty: TypeId) {
        self.guess = ty;
    }

    /// `from -> to`
    #[inline]
    pub fn fun(&mut self, from: TypeId, to: TypeId) -> TypeId {
        self.intern(Type::Fun(from, to))
    }

    /// The type `op` at `level` over `inner`.
    #[inline]
    pub fn labelled(&mut self, op: impl Operator, level: Level, inner: TypeId) -> TypeId {
        self.intern(Type::Labelled(op.erase(), level, inner))
    }

    /// The base type `op` at `level`.
    #[inline]
    pub fn base(&mut self, op: impl Operator, level: Level) -> TypeId {
        self.intern(Type::Base(op.erase(), level))
    }

    /// Computes the `relation` of two types once. A type can be exponentially larger than its
    /// graph, so a recursion over two of them goes through this.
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
