//! A uniform view of the types that a calculus adds, which hides how they are stored.
//!
//! [`Type`] cannot gain variants, so an own type that fits neither `Labelled` nor `Base` is a
//! *phrase*. It is encoded as a [`Type::Binder`] that binds nothing, whose body is the list of its
//! levels and parts. The list `[a, b]` is the type `a * (b * unit)`.

use super::{Type, TypeId, Types};
use crate::{Level, Op, Operator, is_phrase};

/// The parts of a type that has one of the calculus's own forms. For `T[l] t` they are the level
/// `l` and the part `t`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OwnType<O = Op> {
    /// The type former, such as `T`.
    pub op: O,
    /// The levels that are written in the type, from left to right.
    pub levels: Vec<Level>,
    /// The types that the former is applied to, from left to right.
    pub parts: Vec<TypeId>,
}

impl Types {
    /// Takes `ty` apart, if it has one of the calculus's own forms. Returns `None` for a shared
    /// type or a quantifier.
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

    /// Builds the own type `op` from `levels` and `parts`. This is the inverse of [`Types::own`].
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

    /// Encodes `level` as a type, so that it can be an item of a list.
    pub(crate) fn level(&mut self, level: Level) -> TypeId {
        self.intern(Type::Base(Op::LEVEL, level))
    }

    /// Decodes the level in `item`, or returns `None` if `item` is an ordinary type.
    pub(crate) fn as_level(&self, item: TypeId) -> Option<Level> {
        if let Type::Base(Op::LEVEL, level) = self.view(item) { Some(level) } else { None }
    }
}

/// Returns the items of a type that encodes a list. This is the inverse of [`list`].
pub fn list_items(types: &Types, mut list: TypeId) -> impl Iterator<Item = TypeId> {
    std::iter::from_fn(move || {
        let Type::Pair(item, rest) = types.view(list) else { return None };
        list = rest;
        Some(item)
    })
}

/// Returns whether `ty` binds a type variable. A [`Type::Binder`] may instead encode a phrase.
#[inline]
pub fn is_quantifier(ty: Type) -> bool {
    matches!(ty, Type::Binder(op, _) if !is_phrase(op))
}

/// Returns the former of the phrase `ty`, and its levels followed by its parts. Decode a level with
/// [`held_level`].
///
/// A labelled type whose level has not been inferred yet is also returned, with [`TypeId::UNKNOWN`]
/// for its level.
pub fn phrase_items(types: &Types, ty: TypeId) -> Option<(Op, Vec<TypeId>)> {
    match types.view(ty) {
        Type::Binder(op, list) if is_phrase(op) => Some((op, list_items(types, list).collect())),
        Type::Unknown => {
            types.without_level(ty).map(|(op, content)| (op, vec![TypeId::UNKNOWN, content]))
        }
        _ => None,
    }
}

/// Decodes the level in `item`, an item of a list. Returns `None` if `item` is an ordinary type.
pub fn held_level(types: &Types, item: TypeId) -> Option<Level> {
    types.as_level(item)
}

/// Encodes `items` as one type: `[a, b]` becomes `a * (b * unit)`.
pub fn list(types: &mut Types, items: &[TypeId]) -> TypeId {
    items.iter().rfold(TypeId::UNIT, |rest, &item| types.intern(Type::Pair(item, rest)))
}
