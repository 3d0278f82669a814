//! The types of a certificate, in one table for the source and the target.

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;
use sealc_ir::{Level, Module, TypeId, by_type};

/// A type in a [`TypeTable`]. Two types are equal exactly when their references are.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct TypeRef(u32);
entity_impl!(TypeRef);

impl TypeRef {
    pub const UNIT: TypeRef = TypeRef(0);
    pub const BOOL: TypeRef = TypeRef(1);
}

/// A constructor of `type` in `Definitions.v`. Its levels are those of the source.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    Unit,
    Fun(TypeRef, TypeRef),
    Prod(TypeRef, TypeRef),
    Sum(TypeRef, TypeRef),
    Label(Level, TypeRef),
    Alpha(Level),
}

impl Type {
    fn map(self, mut part: impl FnMut(TypeRef) -> TypeRef) -> Type {
        match self {
            Type::Unit | Type::Alpha(_) => self,
            Type::Fun(a, b) => Type::Fun(part(a), part(b)),
            Type::Prod(a, b) => Type::Prod(part(a), part(b)),
            Type::Sum(a, b) => Type::Sum(part(a), part(b)),
            Type::Label(level, content) => Type::Label(level, part(content)),
        }
    }
}

/// A type, with the facts that follow from its structure.
pub(crate) struct Entry {
    pub ty: Type,
    /// The type with `unit -> t` for each label and `unit` for each key, as `shape_of` gives it.
    pub shape: TypeRef,
    /// The type with a label for each function of a key. This undoes `dagger`.
    pub preimage: TypeRef,
    /// The number of nodes in the type as a tree, which is how Coq walks it.
    pub size: u64,
    /// Whether `Alpha` occurs in the type.
    pub has_key: bool,
}

/// Hash-consed types.
pub(crate) struct TypeTable {
    entries: PrimaryMap<TypeRef, Entry>,
    known: FxHashMap<Type, TypeRef>,
}

impl std::ops::Index<TypeRef> for TypeTable {
    type Output = Entry;

    fn index(&self, ty: TypeRef) -> &Entry {
        &self.entries[ty]
    }
}

impl TypeTable {
    pub fn new() -> TypeTable {
        let mut table = TypeTable { entries: PrimaryMap::new(), known: FxHashMap::default() };
        let unit = table.intern(Type::Unit);
        table.intern(Type::Sum(unit, unit));
        table
    }

    /// Adds every type of `module`, with each level replaced by what `rename` gives.
    pub fn import(
        &mut self,
        module: &Module,
        rename: impl Fn(Level) -> Level,
    ) -> PrimaryMap<TypeId, TypeRef> {
        use sealc_ir::Type as Ir;
        by_type(&module.types, |_, ty, imported| {
            self.intern(match ty {
                Ir::Unit => Type::Unit,
                Ir::Fun(a, b) => Type::Fun(imported[a], imported[b]),
                Ir::Pair(a, b) => Type::Prod(imported[a], imported[b]),
                Ir::Sum(a, b) => Type::Sum(imported[a], imported[b]),
                Ir::Labelled(_, level, content) => Type::Label(rename(level), imported[content]),
                Ir::Base(_, level) => Type::Alpha(rename(level)),
                // Inference leaves these in the table, but no term of the four calculi has one.
                Ir::Unknown | Ir::Binder(..) | Ir::Bound(_) | Ir::Param(_) => Type::Unit,
            })
        })
    }

    fn intern(&mut self, ty: Type) -> TypeRef {
        if let Some(&known) = self.known.get(&ty) {
            return known;
        }
        let (mut size, mut has_key) = (1_u64, matches!(ty, Type::Alpha(_)));
        ty.map(|part| {
            size = size.saturating_add(self[part].size);
            has_key |= self[part].has_key;
            part
        });
        // The entry comes first, because a type may be its own shape and its own preimage.
        let new = self.entries.next_key();
        self.entries.push(Entry { ty, shape: new, preimage: new, size, has_key });
        self.known.insert(ty, new);
        self.entries[new].shape = self.intern(match ty.map(|part| self[part].shape) {
            Type::Label(_, content) => Type::Fun(TypeRef::UNIT, content),
            Type::Alpha(_) => Type::Unit,
            shape => shape,
        });
        self.entries[new].preimage = self.intern(match ty.map(|part| self[part].preimage) {
            Type::Fun(key, content) if let Type::Alpha(level) = self[key].ty => {
                Type::Label(level, content)
            }
            preimage => preimage,
        });
        new
    }
}
