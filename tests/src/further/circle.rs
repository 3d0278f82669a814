//! Defines the staged calculus λ○, after Davies (1996). A variable may be used only at the stage at
//! which it is bound.

use std::cmp::Ordering;

use sealc::calculi::Stlc;
use sealc::ir::Piece::Operand;
use sealc::ir::{Figure, Meaning, Place, TermId, Type, TypeId};
use sealc::pipeline::{Outcome, Pass, Rewriter, Translate, TypeMap, meaning_by};

crate::phrases! {
    Circle "circle" [
        Later: ty("Next", &[Operand]);
        Next: term("next", &[Operand]);
        Prev: term("prev", &[Operand]);
    ]

    const MEANING: Meaning = meaning_by::<CircleToStlc>();

    fn figure(rules: &Figure<Self>) {
        let ([t], [e]) = (rules.types(), rules.terms());
        let later = rules.ty(Self::Later, [], [t]);
        let [next, prev] = [Self::Next, Self::Prev].map(|op| move |e| rules.term(op, [], [e]));
        let is_late = rules.placed("a later stage", |it| stage(it).is_gt());

        rules.typing([e.has(t)], next(e), later);
        rules.typing([e.has(later), is_late], prev(e), t);
        rules.variables("it belongs to another stage", |it| stage(it).is_eq());
        rules.reduction(prev(next(e)), e);
        rules.frozen(Self::Next);
        rules.escape(Self::Prev);
    }
}

/// Compares the stage of `place` with the stage of its binder, or of the top level.
fn stage(place: &Place<'_>) -> Ordering {
    place.inside(Circle::Next).cmp(&place.inside(Circle::Prev))
}

/// Forgets the stages, and so gives the calculus its meaning.
pub(crate) struct CircleToStlc;

impl Pass for CircleToStlc {
    type From = Circle;
    type To = Stlc;

    const NAME: &str = "circle-to-stlc";
    const ABOUT: &str = "forgets the stages";

    fn ty(ty: Type, map: &mut TypeMap<'_>) -> TypeId {
        match map.input.types.own::<Circle>(ty) {
            Some(later) => map[later.parts[0]],
            None => map.copy(ty),
        }
    }

    fn run(cx: &mut Rewriter<'_, Circle, Stlc>) -> Outcome<()> {
        cx.program(&mut CircleToStlc)
    }
}

impl Translate<Circle, Stlc> for CircleToStlc {
    fn term(&mut self, cx: &mut Rewriter<'_, Circle, Stlc>, id: TermId) -> Outcome<TermId> {
        match cx.input.own(id) {
            Some(own) => cx.term(self, own.operands[0]),
            None => cx.copy(self, id),
        }
    }
}
