//! `erase`, from the paper's proof of strong normalisation.

use sealc_calculi::{Seal, SealOp, Stlc};
use sealc_ir::{Term, TermId, Type, TypeId};
use sealc_pipeline::{Outcome, Pass, Rewriter, Route, Translate, TypeMap};

/// Turns each seal into a thunk. It forgets the levels, so routing never picks it.
pub struct Erase;

impl Pass for Erase {
    type From = Seal;
    type To = Stlc;

    const NAME: &str = "erase";
    const ABOUT: &str = "turns seals into thunks, and forgets the levels";
    const ROUTE: Route = Route::OnRequest;

    fn ty(ty: Type, map: &mut TypeMap<'_>) -> TypeId {
        match ty {
            // [t]_l ↦ unit -> t
            Type::Labelled(_, _, content) => map.out.types.fun(TypeId::UNIT, map[content]),
            _ => map.copy(ty),
        }
    }

    fn run(cx: &mut Rewriter<'_, Seal, Stlc>) -> Outcome<()> {
        cx.program(&mut Erase)
    }
}

impl Translate<Seal, Stlc> for Erase {
    fn term(&mut self, cx: &mut Rewriter<'_, Seal, Stlc>, id: TermId) -> Outcome<TermId> {
        let term = match cx.input.term(id) {
            // [e]_l ↦ \_ : unit. e
            Term::Unary(SealOp::Seal, _, content) => {
                cx.count("seals erased", 1);
                Term::Lam(cx.fresh("_", TypeId::UNIT), cx.term(self, content)?)
            }
            // e^l ↦ e ()
            Term::Unary(SealOp::Unseal, _, sealed) => {
                Term::App(cx.term(self, sealed)?, cx.add(Term::Unit))
            }
            _ => return cx.copy(self, id),
        };
        Ok(cx.add(term))
    }
}
