//! Compares types up to the renaming of their variables.
//!
//! The *skeleton* of a type is the type with all its variables identified, so `a -> b` and `c -> c`
//! share one. Aliases are chosen by skeleton. A pass may let many definitions bind the same type
//! variable, but the text reads back with a new variable for each binder, and both programs must
//! print alike.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{PrimaryMap, Type, TypeId, Types, Var, by_type, is_quantifier};

/// A variable that a type mentions and does not bind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum FreeVar {
    /// A variable that a term or an alias binds.
    Param(Var),
    /// The variable of an enclosing quantifier, by its de Bruijn index.
    Bound(u32),
}

impl FreeVar {
    /// Returns the variable that `ty` is, as seen from outside `depth` quantifiers. Returns `None`
    /// if `ty` is no variable, or if one of those quantifiers binds it.
    pub fn of(ty: Type, depth: u32) -> Option<FreeVar> {
        match ty {
            Type::Param(var) => Some(FreeVar::Param(var)),
            Type::Bound(index) => index.checked_sub(depth).map(FreeVar::Bound),
            _ => None,
        }
    }
}

pub(crate) fn has_free_variables(types: &Types, ty: TypeId) -> bool {
    types.has_params(ty) || types.is_loose(ty)
}

/// For each type that contains a variable, the first type with the same skeleton.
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

    /// Returns the type that represents the skeleton of `ty`. The skeletons of its parts have
    /// smaller ids.
    pub fn of(&self, ty: TypeId) -> TypeId {
        self.0.get(ty).copied().flatten().unwrap_or(ty)
    }
}

/// Finds distinct variables that turn `body` into `ty` when they are substituted for `params`. The
/// two types must have the same skeleton.
pub(crate) fn renaming(
    types: &Types,
    params: &[FreeVar],
    [body, ty]: [TypeId; 2],
) -> Option<Vec<FreeVar>> {
    let (mut images, mut seen) = (FxHashMap::default(), FxHashSet::default());
    let mut worklist = vec![(body, ty, 0)];
    while let Some((ours, theirs, depth)) = worklist.pop() {
        let (view, other) = (types.view(ours), types.view(theirs));
        let agrees = match FreeVar::of(view, depth) {
            Some(param) => {
                let image = FreeVar::of(other, depth)?;
                *images.entry(param).or_insert(image) == image
            }
            None if matches!(view, Type::Bound(_)) || !has_free_variables(types, ours) => {
                ours == theirs
            }
            None => {
                if seen.insert((ours, theirs, depth)) {
                    let depth = depth + u32::from(is_quantifier(view));
                    worklist.extend(view.parts().zip(other.parts()).map(|(a, b)| (a, b, depth)));
                }
                true
            }
        };
        agrees.then_some(())?;
    }
    let are_distinct = images.values().collect::<FxHashSet<_>>().len() == images.len();
    params.iter().map(|param| images.get(param).copied().filter(|_| are_distinct)).collect()
}
