//! The pass that gives λ□ its meaning.

use sealc::calculi::Stlc;
use sealc::ir::{Term, TermId, Type, TypeId};
use sealc::pipeline::{Outcome, Pass, Rewriter, Translate, TypeMap};

use crate::{Modal, ModalOp};

type Cx<'m> = Rewriter<'m, Modal, Stlc>;

/// Drops the modality.
pub struct ModalToStlc;

impl Pass for ModalToStlc {
    type From = Modal;
    type To = Stlc;

    const NAME: &str = "modal-to-stlc";
    const ABOUT: &str = "drops the modality";

    fn ty(ty: Type, map: &mut TypeMap<'_>) -> TypeId {
        match map.input.types.own::<ModalOp>(ty) {
            // Box t ↦ t
            Some(code) => map[code.parts[0]],
            None => map.copy(ty),
        }
    }

    fn run(cx: &mut Cx<'_>) -> Outcome<()> {
        cx.program(&mut ModalToStlc)
    }
}

impl Translate<Modal, Stlc> for ModalToStlc {
    fn term(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        let Some(own) = cx.input.own(id) else { return cx.copy(self, id) };
        match (own.op, &own.variables[..], &own.operands[..]) {
            // unbox u = a in b ↦ let u = a in b
            (ModalOp::Unbox, &[u], &[a, b]) => {
                let binding = Term::Let(cx.bind(u), cx.term(self, a)?, cx.term(self, b)?);
                Ok(cx.add(binding))
            }
            // box e ↦ e
            _ => cx.term(self, own.operands[0]),
        }
    }
}
