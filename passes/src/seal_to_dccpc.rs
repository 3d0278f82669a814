//! `seal-to-dccpc`, the paper's (·)•.

use sealc_calculi::{DccOp, Dccpc, Seal, SealOp};
use sealc_ir::{Term, TermId, Type, TypeId};
use sealc_pipeline::{Outcome, Pass, Rewriter, Translate, TypeMap};

/// Turns sealing into `eta`, and unsealing into a `bind` that returns its variable.
pub struct SealToDccpc;

impl Pass for SealToDccpc {
    type From = Seal;
    type To = Dccpc;

    const NAME: &str = "seal-to-dccpc";
    const ABOUT: &str = "turns seals into eta, and unseals into bind";

    fn ty(ty: Type, map: &mut TypeMap<'_>) -> TypeId {
        match ty {
            // [t]_l ↦ T[l] t
            Type::Labelled(_, level, content) => {
                map.out.types.labelled(DccOp::T, level, map[content])
            }
            _ => map.copy(ty),
        }
    }

    fn run(cx: &mut Rewriter<'_, Seal, Dccpc>) -> Outcome<()> {
        cx.program(&mut SealToDccpc)
    }
}

impl Translate<Seal, Dccpc> for SealToDccpc {
    fn term(&mut self, cx: &mut Rewriter<'_, Seal, Dccpc>, id: TermId) -> Outcome<TermId> {
        let term = match cx.input.term(id) {
            // [e]_l ↦ eta[l] e
            Term::Unary(SealOp::Seal, level, content) => {
                Term::Unary(DccOp::Eta, level, cx.term(self, content)?)
            }
            // e^l ↦ bind x = e in x
            Term::Unary(SealOp::Unseal, _, sealed) => {
                cx.count("unseals turned into binds", 1);
                let (source, content) = (cx.term(self, sealed)?, cx.ty(cx.input[id].ty));
                let x = cx.fresh("x", content);
                Term::Binding(DccOp::Bind, x, source, cx.add(Term::Var(x)))
            }
            _ => return cx.copy(self, id),
        };
        Ok(cx.add(term))
    }
}
