//! The pass into the graph. From DCC, routing reaches the other calculi.

use sealc::calculi::{Dcc, DccOp};
use sealc::ir::{Term, TermId, Type, TypeId};
use sealc::pipeline::{Outcome, Pass, Rewriter, Translate, TypeMap};

use crate::{Graded, GradedOp};

type Cx<'m> = Rewriter<'m, Graded, Dcc>;

/// Raises the body of each `bind` to the grade of the whole.
pub struct GradedToDcc;

impl Pass for GradedToDcc {
    type From = Graded;
    type To = Dcc;

    const NAME: &str = "graded-to-dcc";
    const ABOUT: &str = "raises the body of each bind to its grade";

    fn ty(ty: Type, map: &mut TypeMap<'_>) -> TypeId {
        match ty {
            // S[l] t ↦ T[l] t
            Type::Labelled(_, l, t) => map.out.types.labelled(DccOp::T, l, map[t]),
            _ => map.copy(ty),
        }
    }

    fn run(cx: &mut Cx<'_>) -> Outcome<()> {
        cx.program(&mut GradedToDcc)
    }
}

impl Translate<Graded, Dcc> for GradedToDcc {
    fn term(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        let Some(own) = cx.input.own(id) else { return cx.copy(self, id) };
        let result = cx.ty(cx.input[id].ty);
        Ok(match (own.op, &own.variables[..], &own.operands[..]) {
            // ret[l] e ↦ eta[l] e
            (GradedOp::Ret, _, &[e]) => {
                let e = cx.term(self, e)?;
                cx.own(DccOp::Eta, &own.levels, &[], &[e])
            }
            // bind x = a in b : S[m] t ↦ bind x = a in up[m] b
            (GradedOp::Bind, &[x], &[a, b]) => {
                let (a, x, b) = (cx.term(self, a)?, cx.bind(x), cx.term(self, b)?);
                let b = raise(cx, b, result);
                cx.own(DccOp::Bind, &[], &[x], &[a, b])
            }
            _ => {
                let e = cx.term(self, own.operands[0])?;
                raise(cx, e, result)
            }
        })
    }
}

/// `up[m] e ↦ bind y = e in eta[m] y`, where `result` is `T[m] t`.
fn raise(cx: &mut Cx<'_>, e: TermId, result: TypeId) -> TermId {
    match cx.out.types.view(result) {
        Type::Labelled(_, m, t) if cx.out[e].ty != result => {
            let y = cx.fresh("y", t);
            let content = cx.add(Term::Var(y));
            let raised = cx.own(DccOp::Eta, &[m], &[], &[content]);
            cx.own(DccOp::Bind, &[], &[y], &[e, raised])
        }
        _ => e,
    }
}
