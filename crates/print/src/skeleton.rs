//! Types up to their variables.
//!
//! A pass may let many definitions bind one type variable, and text cannot: it reads back with a new
//! variable for each binder. So that a program prints the same either way, aliases go by skeletons.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{PrimaryMap, Type, TypeId, Types, Var, by_type, is_quantifier};

/// A variable that a type mentions and does not bind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Free {
    Param(Var),
    Bound(u32),
}

impl Free {
    /// The variable that `ty` is, if that is free `depth` binders further out.
    pub fn of(ty: Type, depth: u32) -> Option<Free> {
        match ty {
            Type::Param(var) => Some(Free::Param(var)),
            Type::Bound(index) => index.checked_sub(depth).map(Free::Bound),
            _ => None,
        }
    }
}

pub(crate) fn has_free_variables(types: &Types, ty: TypeId) -> bool {
    types.has_params(ty) || types.is_loose(ty)
}

/// For each type that holds a variable, the first type that differs from it in variables alone.
pub(crate) struct Skeletons(PrimaryMap<TypeId, Option<TypeId>>);

impl Skeletons {
    pub fn new(types: &Types) -> Skeletons {
        let mut first = FxHashMap::default();
        Skeletons(by_type(types, |id, ty, known: &PrimaryMap<_, Option<TypeId>>| {
            let key = match ty {
                Type::Param(_) | Type::Bound(_) => Type::Bound(0),
                _ if ty.parts().all(|part| known[part].is_none()) => return None,
                _ => ty.map(|part| known[part].unwrap_or(part)),
            };
            Some(*first.entry(key).or_insert(id))
        }))
    }

    /// The skeleton of `ty`. Those of its parts have smaller ids.
    pub fn of(&self, ty: TypeId) -> TypeId {
        self.0.get(ty).copied().flatten().unwrap_or(ty)
    }
}

/// The distinct variables that turn `body` into `ty`, which has the same skeleton, if they are put
/// for `params`.
pub(crate) fn renaming(
    types: &Types,
    params: &[Free],
    [body, ty]: [TypeId; 2],
) -> Option<Vec<Free>> {
    let (mut images, mut seen) = (FxHashMap::default(), FxHashSet::default());
    let mut later = vec![(body, ty, 0)];
    while let Some((ours, theirs, depth)) = later.pop() {
        let (view, other) = (types.view(ours), types.view(theirs));
        let agrees = match Free::of(view, depth) {
            Some(param) => {
                let image = Free::of(other, depth)?;
                *images.entry(param).or_insert(image) == image
            }
            None if matches!(view, Type::Bound(_)) || !has_free_variables(types, ours) => {
                ours == theirs
            }
            None => {
                if seen.insert((ours, theirs, depth)) {
                    let depth = depth + u32::from(is_quantifier(view));
                    later.extend(view.parts().zip(other.parts()).map(|(a, b)| (a, b, depth)));
                }
                true
            }
        };
        agrees.then_some(())?;
    }
    let are_distinct = images.values().collect::<FxHashSet<_>>().len() == images.len();
    params.iter().map(|param| images.get(param).copied().filter(|_| are_distinct)).collect()
}
