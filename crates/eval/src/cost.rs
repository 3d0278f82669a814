//! What the parts of an evaluation cost against its work limit.

use sealc_ir::{Budget, Meter, Module, Span, Term, TermId, TypeId, Types, Var};

/// The work charged for a level of the call stack while it is in use. Work bounds memory too, at
/// about thirty bytes a unit.
pub(crate) const DEPTH_COST: u64 = 20;

/// The work charged for a node or a binder of the output.
pub(crate) const QUOTE_COST: u64 = 2;

/// Adds `term` to `module`, and also returns the work that typing it took. The rules for `/\` and
/// `[t]` substitute in types, which can be costly.
#[inline]
pub(crate) fn add_counted(module: &mut Module, term: Term, span: Span) -> (TermId, u64) {
    let before = Meter::spent(&module.types);
    let id = module.add(term, span);
    (id, Meter::spent(&module.types) - before)
}

/// Runs [`Types::substitute`], and charges its work to `budget`.
pub(crate) fn substitute(
    types: &mut Types,
    budget: &mut Budget,
    ty: TypeId,
    argument: impl Fn(Var) -> Option<TypeId>,
) -> TypeId {
    let before = Meter::spent(types);
    let result = types.substitute(ty, argument);
    budget.charge(Meter::spent(types) - before);
    result
}
