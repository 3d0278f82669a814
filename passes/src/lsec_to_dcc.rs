//! `lsec-to-dcc`: λsec is the part of DCC in which a bind keeps its level.

use sealc_calculi::{Dcc, DccOp, Lsec, LsecOp};
use sealc_ir::{TermId, Type, TypeId};
use sealc_pipeline::{Outcome, Pass, Rewriter, Translate, TypeMap};

use crate::monad::{bind, eta};

type Cx<'m> = Rewriter<'m, Lsec, Dcc>;

/// Turns `ret` into `eta`, and `up` into a `bind`.
pub struct LsecToDcc;

impl Pass for LsecToDcc {
    type From = Lsec;
    type To = Dcc;

    const NAME: &str = "lsec-to-dcc";
    const ABOUT: &str = "turns ret into eta, and up into a bind";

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

impl Translate<Lsec, Dcc> for TermTranslation {
    fn term(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        let Some(own) = cx.input.own(id) else { return cx.copy(self, id) };
        let variables: Vec<_> = own.variables.iter().map(|&var| cx.bind(var)).collect();
        let operands =
            own.operands.iter().map(|&it| cx.term(self, it)).collect::<Outcome<Vec<_>>>()?;
        Ok(match (own.op, &own.levels[..], &operands[..]) {
            // ret[l] e ↦ eta[l] e
            (LsecOp::Ret, &[l], &[e]) => eta(cx, l, e),
            // up[m] e ↦ bind x = e in eta[m] x
            (LsecOp::Up, &[m], &[e]) => bind(cx, "x", e, |cx, _, x| eta(cx, m, x)),
            // bind x = a in b ↦ bind x = a in b
            _ => cx.own(DccOp::Bind, &[], &variables, &operands),
        })
    }
}
