//! Own types of any shape.
//!
//! [`Type`] is closed, so a phrase is stored as a [`Type::Binder`] that binds nothing, over the list
//! of its levels and parts. A list is a pair nested to the right, which ends in `unit`.

use super::{Type, TypeId, Types};
use crate::{Level, Op, Operator, is_phrase};

/// A type of one of the calculus's own forms, however it is stored.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OwnType<O = Op> {
    /// Its form.
    pub op: O,
    /// Its levels, as they are written.
    pub levels: Vec<Level>,
    /// Its parts, as they are written.
    pub parts: Vec<TypeId>,
}

impl Types {
    /// `ty` by its form, if that is one of the calculus's own and no quantifier.
    pub fn own<O: Operator>(&self, ty: Type) -> Option<OwnType<O>> {
        let (mut levels, mut parts) = (Vec::new(), Vec::new());
        let op = match ty {
            Type::Labelled(op, level, _) | Type::Base(op, level) if op != Op::LEVEL => {
                (levels, parts) = (vec![level], ty.parts().collect());
                op
            }
            Type::Binder(op, list) if is_phrase(op) => {
                for item in list_items(self, list) {
                    match self.as_level(item) {
                        Some(level) => levels.push(level),
                        None => parts.push(item),
                    }
                }
                op
            }
            _ => return None,
        };
        Some(OwnType { op: O::restore(op), levels, parts })
    }

    /// The type of the form `op` with these levels and parts.
    pub fn own_type(&mut self, op: impl Operator, levels: &[Level], parts: &[TypeId]) -> TypeId {
        let ty = match (op.erase(), levels, parts) {
            (op, ..) if is_phrase(op) => {
                let mut items: Vec<_> = levels.iter().map(|&level| self.level(level)).collect();
                items.extend(parts);
                Type::Binder(op, list(self, &items))
            }
            (op, &[level], &[content]) => Type::Labelled(op, level, content),
            (op, &[level], []) => Type::Base(op, level),
            _ => Type::Unknown,
        };
        self.intern(ty)
    }

    /// `level`, held as a type.
    pub(crate) fn level(&mut self, level: Level) -> TypeId {
        self.intern(Type::Base(Op::LEVEL, level))
    }

    /// The level that `item` holds, if it holds one.
    pub(crate) fn as_level(&self, item: TypeId) -> Option<Level> {
        if let Type::Base(Op::LEVEL, level) = self.view(item) { Some(level) } else { None }
    }
}

/// The items of a list.
pub fn list_items(types: &Types, mut list: TypeId) -> impl Iterator<Item = TypeId> {
    std::iter::from_fn(move || {
        let Type::Pair(item, rest) = types.view(list) else { return None };
        list = rest;
        Some(item)
    })
}

/// Whether `ty` binds a type variable, and does not merely hold a phrase.
#[inline]
pub fn is_quantifier(ty: Type) -> bool {
    matches!(ty, Type::Binder(op, _) if !is_phrase(op))
}

/// The form of a type that is a phrase, or whose level inference has yet to find; and its levels and
/// then its parts. Read a level by [`held_level`].
pub fn phrase_items(types: &Types, ty: TypeId) -> Option<(Op, Vec<TypeId>)> {
    match types.view(ty) {
        Type::Binder(op, list) if is_phrase(op) => Some((op, list_items(types, list).collect())),
        Type::Unknown => {
            types.without_level(ty).map(|(op, content)| (op, vec![TypeId::UNKNOWN, content]))
        }
        _ => None,
    }
}

/// The level that an item of a list holds, if it holds one.
pub fn held_level(types: &Types, item: TypeId) -> Option<Level> {
    types.as_level(item)
}

/// The list of `items`.
pub fn list(types: &mut Types, items: &[TypeId]) -> TypeId {
    items.iter().rfold(TypeId::UNIT, |rest, &item| types.intern(Type::Pair(item, rest)))
}
