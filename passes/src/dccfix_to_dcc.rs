//! `dccfix-to-dcc`, which is partial: DCC has no recursion.

use sealc_calculi::{Dcc, DccOp, Dccfix, DccfixOp};
use sealc_ir::{Code, Diagnostic, Term, TermId, Type, TypeId};
use sealc_pipeline::{Outcome, Pass, Rewriter, Translate, TypeMap};

type Cx<'m> = Rewriter<'m, Dccfix, Dcc>;

/// Drops lifting from a program without recursion.
pub struct DccfixToDcc;

impl Pass for DccfixToDcc {
    type From = Dccfix;
    type To = Dcc;

    const NAME: &str = "dccfix-to-dcc";
    const ABOUT: &str = "drops lifting, and refuses a fix (partial)";

    fn ty(ty: Type, map: &mut TypeMap<'_>) -> TypeId {
        match ty {
            Type::Labelled(_, level, t) => map.out.types.labelled(DccOp::T, level, map[t]),
            // Lift t ↦ t
            _ if let Some(lifted) = map.input.types.own::<DccfixOp>(ty) => map[lifted.parts[0]],
            _ => map.copy(ty),
        }
    }

    fn run(cx: &mut Cx<'_>) -> Outcome<()> {
        cx.program(&mut TermTranslation)
    }
}

struct TermTranslation;

impl Translate<Dccfix, Dcc> for TermTranslation {
    fn term(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        let Some(own) = cx.input.own(id) else { return cx.copy(self, id) };
        let term = match (own.op, &own.levels[..], &own.variables[..], &own.operands[..]) {
            (DccfixOp::Eta, &[level], _, &[e]) => Term::Unary(DccOp::Eta, level, cx.term(self, e)?),
            (DccfixOp::Bind, _, &[x], &[a, b]) => {
                Term::Binding(DccOp::Bind, cx.bind(x), cx.term(self, a)?, cx.term(self, b)?)
            }
            // lift e ↦ e
            (DccfixOp::Lift, _, _, &[e]) => return cx.term(self, e),
            // seq x = a in b ↦ let x = a in b
            (DccfixOp::Seq, _, &[x], &[a, b]) => {
                Term::Let(cx.bind(x), cx.term(self, a)?, cx.term(self, b)?)
            }
            _ => {
                let name = own.variables.first().map_or(cx.span, |&f| cx.input[f].span);
                let refusal = Diagnostic::error(
                    Code::Untranslatable,
                    "this `fix` has no place in DCC, which has no recursion",
                );
                return Err(refusal
                    .with_label(cx.span.to(name), "the recursion starts here")
                    .into());
            }
        };
        Ok(cx.add(term))
    }
}
