//! λ□, after Davies and Pfenning (2001): `Box t` is the type of closed code.

use sealc::calculi::Stlc;
use sealc::ir::Piece::{self, Operand};
use sealc::ir::{
    Calculus, Figure, Form, Meaning, ObserverUse, Operator, Security, Term, TermId, Type, TypeId,
    Word,
};
use sealc::pipeline::{Outcome, Pass, Rewriter, Translate, TypeMap};

/// The modal calculus.
pub struct Modal;

/// The forms that it adds to the shared λ-calculus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModalOp {
    /// `Box t`
    Code,
    /// `box e`
    Box,
    /// `unbox u = a in b`
    Unbox,
}

impl Operator for ModalOp {
    const FORMS: &[(Self, Form<Self>)] = &[
        (Self::Code, Form::ty("Code", Word::new("Box").or("□"), &[Operand])),
        (Self::Box, Form::term("Box", Word::new("box"), &[Operand])),
        (Self::Unbox, Form::term("Unbox", Word::new("unbox"), Piece::BINDING)),
    ];
}

impl Calculus for Modal {
    type Op = ModalOp;

    const NAME: &str = "modal";
    const ABOUT: &str = "the modal lambda calculus of closed code";
    const OBSERVER: ObserverUse = ObserverUse::Absent;
    const MEANING: Meaning = Meaning::Stated;
    const SECURITY: Security = Security::Noninterference;

    fn figure(rules: &Figure<ModalOp>) {
        let ([s, t], [a, b, e, u]) = (rules.types(), rules.terms());
        let code = |t| rules.ty(ModalOp::Code, [], [t]);
        let boxed = |e| rules.term(ModalOp::Box, [], [e]);
        let unbox = |a| rules.term(ModalOp::Unbox, [], [a, b.under(u)]);
        let unboxing = [a.has(code(s)), b.has(t).assuming(u, s)];

        rules.typing([e.has(t)], boxed(e), code(t));
        rules.typing(unboxing, unbox(a), t);
        // The premise of Box keeps the context D, and empties G.
        rules.variables(
            "a `box` may use only what `unbox` binds, and definitions that use no assumption",
            |place| {
                place.inside(ModalOp::Box) == 0
                    || place.is_bound_by(ModalOp::Unbox)
                    || place.is_closed_definition()
            },
        );

        rules.reduction(unbox(boxed(e)), b.with(e, u));
        rules.frozen(ModalOp::Box);

        rules.type_meaning(code(t), t);
        rules.meaning(boxed(e), e);
        rules.meaning(unbox(a), b.with(a, u));
        rules.opening(unboxing, unbox(a));
    }
}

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
