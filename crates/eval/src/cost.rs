//! Operations on types that count their work against the limit of evaluation.

use sealc_ir::{Budget, Meter, Module, Span, Term, TermId, TypeId, Types, Var};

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
