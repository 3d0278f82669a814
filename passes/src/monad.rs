//! Builders for DCC's `eta` and `bind`, which the passes into DCC share.

use sealc_calculi::{Dcc, DccOp};
use sealc_ir::{Calculus, Level, Term, TermId, Type};
use sealc_pipeline::Rewriter;

/// Builds `eta[level] content`.
pub(crate) fn eta<C: Calculus>(
    cx: &mut Rewriter<'_, C, Dcc>,
    level: Level,
    content: TermId,
) -> TermId {
    cx.add(Term::Unary(DccOp::Eta, level, content))
}

/// Builds `bind name = source in …`. The closure `body` receives the level of `source` and a use of
/// the variable.
pub(crate) fn bind<C: Calculus>(
    cx: &mut Rewriter<'_, C, Dcc>,
    name: &str,
    source: TermId,
    body: impl FnOnce(&mut Rewriter<'_, C, Dcc>, Level, TermId) -> TermId,
) -> TermId {
    let Type::Labelled(_, level, content) = cx.out.types.view(cx.out[source].ty) else {
        unreachable!("the source has a labelled type, which its translation keeps")
    };
    let var = cx.fresh(name, content);
    let opened = cx.add(Term::Var(var));
    let body = body(cx, level, opened);
    cx.add(Term::Binding(DccOp::Bind, var, source, body))
}
