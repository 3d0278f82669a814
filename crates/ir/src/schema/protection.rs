//! The predicate "protected at `l`", in the form that the flow analysis needs.
//!
//! For each type, the analysis computes the set of all levels at which the predicate holds.

use crate::{Connective, LevelSet, LevelSets, Op, Type, TypeId, is_phrase};

/// The name of the predicate that is written `l ⪯ t`, and that the flow analysis decides.
pub const PROTECTED: &str = "protected";

/// The outermost form of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Former {
    /// `unit`
    Unit,
    /// `s -> t`, `s * t` or `s + t`
    Binary(Connective),
    /// An own type with at most one level, or a quantifier.
    Own(Op),
}

/// One way in which a type is protected at a level `l`.
#[derive(Clone, Debug)]
pub struct ProtectionCase {
    /// The outermost form of the types that the case applies to.
    pub former: Former,
    /// The premises that must all hold.
    pub premises: Vec<ProtectionPremise>,
}

/// One premise of a case of "protected at `l`".
#[derive(Clone, Copy, Debug)]
pub enum ProtectionPremise {
    /// `l` lies at or below the type's own level.
    BelowLabel,
    /// The type's part at this position is protected at `l`.
    Part(usize),
}

/// Returns the levels at which `ty` is protected according to `cases`. `part` gives the same answer
/// for each direct part of `ty`.
pub(crate) fn protection(
    cases: &[ProtectionCase],
    sets: &mut LevelSets<'_>,
    ty: Type,
    part: &dyn Fn(TypeId) -> LevelSet,
) -> LevelSet {
    let (former, label) = match ty {
        Type::Unit => (Former::Unit, None),
        Type::Fun(..) => (Former::Binary(Connective::Fun), None),
        Type::Pair(..) => (Former::Binary(Connective::Pair), None),
        Type::Sum(..) => (Former::Binary(Connective::Sum), None),
        Type::Labelled(op, level, _) | Type::Base(op, level) => (Former::Own(op), Some(level)),
        Type::Binder(op, _) if !is_phrase(op) => (Former::Own(op), None),
        Type::Binder(..) | Type::Unknown | Type::Bound(_) | Type::Param(_) => {
            return LevelSet::EMPTY;
        }
    };
    let mut protected = LevelSet::EMPTY;
    for case in cases.iter().filter(|case| case.former == former) {
        let met = case.premises.iter().fold(sets.all(), |met, &premise| {
            let levels = match premise {
                ProtectionPremise::BelowLabel => label.map(|level| sets.below(level)),
                ProtectionPremise::Part(number) => ty.parts().nth(number).map(part),
            };
            sets.intersection(met, levels.unwrap_or(LevelSet::EMPTY))
        });
        protected = sets.union(protected, met);
    }
    protected
}
