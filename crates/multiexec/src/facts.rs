//! The facts about a type that decide whether multi-execution can handle its values.

use sealc_ir::{PrimaryMap, Type, TypeId, Types, by_type};

/// A function is tabulated only if it has at most this many different arguments.
pub(crate) const MAX_TABLE: u32 = 256;

/// What multi-execution needs to know of one type.
#[derive(Clone, Copy)]
pub struct Facts {
    /// Whether the type has a label in it.
    pub(crate) has_label: bool,
    /// How many values the type has, or `u32::MAX` if it has more, or has a function in it.
    pub(crate) values: u32,
    /// Whether every function type with a label in it, within this type, takes an unlabelled argument
    /// that has few values. If this holds of a definition's inputs and result, multi-execution refuses
    /// the definition only at the work limit.
    pub can_be_tabulated: bool,
}

/// Computes the facts about each of `types`.
pub fn facts_about(types: &Types) -> PrimaryMap<TypeId, Facts> {
    by_type(types, |_, ty, known: &PrimaryMap<_, Facts>| {
        let mut parts = ty.parts().map(|part| known[part]);
        let has_label = matches!(ty, Type::Labelled(..)) || parts.any(|it| it.has_label);
        let values = match ty {
            Type::Unit => 1,
            Type::Labelled(_, _, content) => known[content].values,
            Type::Sum(a, b) => known[a].values.saturating_add(known[b].values),
            Type::Pair(a, b) => known[a].values.saturating_mul(known[b].values),
            _ => u32::MAX,
        };
        let is_few = |from: Facts| !from.has_label && from.values <= MAX_TABLE;
        let can_be_tabulated = ty.parts().all(|part| known[part].can_be_tabulated)
            && !matches!(ty, Type::Fun(from, _) if has_label && !is_few(known[from]));
        Facts { has_label, values, can_be_tabulated }
    })
}
