//! Comparing types while ignoring their levels.
//!
//! In some calculi an illegal flow shows up as a type mismatch, as when an `S[H] bool` is used as
//! an `S[L] bool`. `sealc leaks` must still accept such a program in order to show the leak, so it
//! reads the program under *relaxed* rules, which ignore the levels in types.

use rustc_hash::FxHashSet;

use crate::{Dialect, EntityRef, FlowRule, Inference, Level, Op, Role, Type, TypeId, Types};

/// Unifies `found` with `expected`, ignoring their levels. Returns whether that succeeded.
pub(crate) fn unify_up_to_levels(
    dialect: &Dialect,
    types: &mut Types,
    found: TypeId,
    expected: TypeId,
) -> bool {
    let (mut pending, mut seen) = (vec![[found, expected]], FxHashSet::default());
    while let Some(both) = pending.pop() {
        let [a, b] = both.map(|ty| {
            let ty = types.resolve(ty);
            dialect.shape(types, ty)
        });
        if !a.is_open() && !b.is_open() {
            if erased(dialect, types, a) != erased(dialect, types, b) {
                return false;
            }
        } else if seen.insert([a, b]) && !types.unify(a, b) {
            let [a, b] = [a, b].map(|ty| match types.without_level(ty) {
                Some((op, content)) => Type::Labelled(op, Level::new(0), content),
                None => without_level(dialect, types.view(ty)),
            });
            if a.map(|_| TypeId::UNIT) != b.map(|_| TypeId::UNIT) {
                return false;
            }
            pending.extend(a.parts().zip(b.parts()).map(<[TypeId; 2]>::from));
        }
    }
    true
}

/// Returns `ty` with every qualifier removed, and [`without_level`] applied to each node.
fn erased(dialect: &Dialect, types: &mut Types, ty: TypeId) -> Option<TypeId> {
    types.memoised("without levels", [ty, ty], |types| {
        let view = types.view(ty).map(|part| erased(dialect, types, part).unwrap_or(part));
        Some(match view {
            Type::Labelled(op, _, shape) if dialect.role(op) == Role::Qualifier => shape,
            _ => types.intern(without_level(dialect, view)),
        })
    })
}

/// Replaces the level at the root of `ty` by a fixed one.
///
/// A calculus with a flow rule and no subtyping keeps its levels. There the flow rule catches
/// illegal flows, so a mismatch of levels is an ordinary type error.
fn without_level(dialect: &Dialect, ty: Type) -> Type {
    match ty {
        _ if dialect.flow != FlowRule::Free && dialect.inference != Inference::Subtyping => ty,
        Type::Labelled(op, _, content) => Type::Labelled(op, Level::new(0), content),
        Type::Base(Op::LEVEL, _) => Type::Base(Op::LEVEL, Level::new(0)),
        _ => ty,
    }
}
