//! What a new term costs beyond its node.

use sealc_ir::{Meter, Module, Span, Term, TermId};

/// Adds `term`, and gives the work that its type took: the rules for `/\` and `[t]` substitute.
#[inline]
pub(crate) fn add_counted(module: &mut Module, term: Term, span: Span) -> (TermId, u64) {
    let before = Meter::spent(&module.types);
    let id = module.add(term, span);
    (id, Meter::spent(&module.types) - before)
}
