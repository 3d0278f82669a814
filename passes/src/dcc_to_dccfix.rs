//! `dcc-to-dccfix`: the inclusion of DCC in DCC with recursion.

use sealc_calculi::{Dcc, Dccfix, DccfixOp};
use sealc_ir::{Term, TermId, Type, TypeId};
use sealc_pipeline::{Outcome, Pass, Rewriter, Translate, TypeMap};

type Cx<'m> = Rewriter<'m, Dcc, Dccfix>;

/// Embeds a DCC program, unchanged, in DCC with recursion.
pub struct DccToDccfix;

impl Pass for DccToDccfix {
    type From = Dcc;
    type To = Dccfix;

    const NAME: &str = "dcc-to-dccfix";
    const ABOUT: &str = "the inclusion";

    fn ty(ty: Type, map: &mut TypeMap<'_>) -> TypeId {
        match ty {
            Type::Labelled(_, level, t) => map.out.types.labelled(DccfixOp::T, level, map[t]),
            _ => map.copy(ty),
        }
    }

    fn run(cx: &mut Cx<'_>) -> Outcome<()> {
        cx.program(&mut TermTranslation)
    }
}

struct TermTranslation;

impl Translate<Dcc, Dccfix> for TermTranslation {
    fn term(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        let term = match cx.input.term(id) {
            Term::Unary(_, level, e) => Term::Unary(DccfixOp::Eta, level, cx.term(self, e)?),
            Term::Binding(_, x, a, b) => {
                Term::Binding(DccfixOp::Bind, cx.bind(x), cx.term(self, a)?, cx.term(self, b)?)
            }
            _ => return cx.copy(self, id),
        };
        Ok(cx.add(term))
    }
}
