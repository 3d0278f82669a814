//! The pass from the staged calculus to DCCpc, from which routes lead to the other calculi.

use sealc::calculi::{DccOp, Dccpc};
use sealc::ir::{Term, TermId, Type, TypeId};
use sealc::pipeline::{Outcome, Pass, Rewriter, Translate, TypeMap};

use crate::{Staged, StagedOp};

type Cx<'m> = Rewriter<'m, Staged, Dccpc>;

/// Turns each stage into a monad.
pub struct StagedToDccpc;

impl Pass for StagedToDccpc {
    type From = Staged;
    type To = Dccpc;

    const NAME: &str = "staged-to-dccpc";
    const ABOUT: &str = "turns each stage into a monad";

    fn ty(ty: Type, map: &mut TypeMap<'_>) -> TypeId {
        match ty {
            // Code[s] t ↦ T[s] t
            Type::Labelled(_, stage, t) => map.out.types.labelled(DccOp::T, stage, map[t]),
            _ => map.copy(ty),
        }
    }

    fn run(cx: &mut Cx<'_>) -> Outcome<()> {
        cx.program(&mut StagedToDccpc)
    }
}

impl Translate<Staged, Dccpc> for StagedToDccpc {
    fn term(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        let term = match cx.input.term(id) {
            // quote[s] e ↦ eta[s] e
            Term::Unary(StagedOp::Quote, stage, e) => {
                Term::Unary(DccOp::Eta, stage, cx.term(self, e)?)
            }
            // e~s ↦ bind code = e in code
            Term::Unary(StagedOp::Splice, _, e) => {
                let ty = cx.ty(cx.input[id].ty);
                let (source, code) = (cx.term(self, e)?, cx.fresh("code", ty));
                Term::Binding(DccOp::Bind, code, source, cx.add(Term::Var(code)))
            }
            _ => return cx.copy(self, id),
        };
        Ok(cx.add(term))
    }
}
