//! `sdcc-to-dcc`: each primitive of SDCC is definable in DCC.

use sealc_calculi::{Dcc, DccOp, Sdcc, SdccOp};
use sealc_ir::{Term, TermId, Type, TypeId};
use sealc_pipeline::{Outcome, Pass, Rewriter, Translate, TypeMap};

use crate::monad::{bind, eta};

type Cx<'m> = Rewriter<'m, Sdcc, Dcc>;

/// Writes each primitive of SDCC with `bind`.
pub struct SdccToDcc;

impl Pass for SdccToDcc {
    type From = Sdcc;
    type To = Dcc;

    const NAME: &str = "sdcc-to-dcc";
    const ABOUT: &str = "writes each primitive with bind";

    fn ty(ty: Type, map: &mut TypeMap<'_>) -> TypeId {
        match ty {
            Type::Labelled(_, level, t) => map.out.types.labelled(DccOp::T, level, map[t]),
            _ => map.copy(ty),
        }
    }

    fn run(cx: &mut Cx<'_>) -> Outcome<()> {
        cx.program(&mut TermTranslation)
    }
}

struct TermTranslation;

impl Translate<Sdcc, Dcc> for TermTranslation {
    fn term(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        let Some(own) = cx.input.own(id) else { return cx.copy(self, id) };
        let operands =
            own.operands.iter().map(|&it| cx.term(self, it)).collect::<Outcome<Vec<_>>>()?;
        Ok(match (own.op, &own.levels[..], &operands[..]) {
            (SdccOp::Eta, &[l], &[e]) => eta(cx, l, e),
            // map f e ↦ bind x = e in eta[l] (f x)
            (SdccOp::Map, _, &[f, e]) => bind(cx, "x", e, |cx, l, x| {
                let result = cx.add(Term::App(f, x));
                eta(cx, l, result)
            }),
            // mu e ↦ bind x = e in x
            (SdccOp::Mu, _, &[e]) => bind(cx, "x", e, |_, _, x| x),
            // up[m] e ↦ bind x = e in eta[m] x
            (SdccOp::Up, &[m], &[e]) => bind(cx, "x", e, |cx, _, x| eta(cx, m, x)),
            // com e ↦ bind x = e in bind y = x in eta[m] (eta[l] y)
            (SdccOp::Com, _, &[e]) => bind(cx, "x", e, |cx, l, x| {
                bind(cx, "y", x, |cx, m, y| {
                    let inner = eta(cx, l, y);
                    eta(cx, m, inner)
                })
            }),
            _ => unreachable!("each form has the operands of its notation"),
        })
    }
}
