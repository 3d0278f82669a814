//! Comparing types up to their levels.
//!
//! In some calculi a wrong flow is a mismatch of types, as where `S[H] bool` stands for `S[L] bool`.
//! `leaks` must still take such a program, so it reads it with the levels of types left out of account.

use rustc_hash::FxHashSet;

use crate::{Dialect, EntityRef, FlowRule, Inference, Level, Op, Role, Type, TypeId, Types};

/// Makes `found` and `expected` the same but for their levels, by filling holes. Says whether they are.
pub(crate) fn unify_up_to_levels(
    dialect: &Dialect,
    types: &mut Types,
    found: TypeId,
    expected: TypeId,
) -> bool {
    let (mut later, mut seen) = (vec![[found, expected]], FxHashSet::default());
    while let Some(both) = later.pop() {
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
            later.extend(a.parts().zip(b.parts()).map(<[TypeId; 2]>::from));
        }
    }
    true
}

/// `ty` with no qualifier, and with one level in place of each that no flow rule guards.
fn erased(dialect: &Dialect, types: &mut Types, ty: TypeId) -> Option<TypeId> {
    types.memoised("without levels", [ty, ty], |types| {
        let view = types.view(ty).map(|part| erased(dialect, types, part).unwrap_or(part));
        Some(match view {
            Type::Labelled(op, _, shape) if dialect.role(op) == Role::Qualifier => shape,
            _ => types.intern(without_level(dialect, view)),
        })
    })
}

/// Where a flow rule guards the levels and subtyping does not, a mismatch of them is no wrong flow, and
/// they stay.
fn without_level(dialect: &Dialect, ty: Type) -> Type {
    match ty {
        _ if dialect.flow != FlowRule::Free && dialect.inference != Inference::Subtyping => ty,
        Type::Labelled(op, _, content) => Type::Labelled(op, Level::new(0), content),
        Type::Base(Op::LEVEL, _) => Type::Base(Op::LEVEL, Level::new(0)),
        _ => ty,
    }
}
