//! Stages: λ○, after Davies (1996). A variable is used only at the stage at which it is bound.

use sealc::ir::Piece::Operand;
use sealc::ir::{Figure, Meaning};

crate::phrases! {
    Circle "circle" [
        Later: ty("Next", &[Operand]);
        Next: term("next", &[Operand]);
        Prev: term("prev", &[Operand]);
    ]

    const MEANING: Meaning = Meaning::Stated;

    fn figure(rules: &Figure<Self>) {
        let ([t], [e]) = (rules.types(), rules.terms());
        let later = rules.ty(Self::Later, [], [t]);
        let (next, prev) = (|e| rules.term(Self::Next, [], [e]), |e| rules.term(Self::Prev, [], [e]));
        let is_late = rules.placed("a later stage", |it| it.inside(Self::Next) > it.inside(Self::Prev));

        rules.typing([e.has(t)], next(e), later);
        rules.typing([e.has(later), is_late], prev(e), t);
        rules.variables("it belongs to another stage", |it| it.inside(Self::Next) == it.inside(Self::Prev));
        rules.reduction(prev(next(e)), e);
rules.frozen(Self::Next);
rules.escape(Self::Prev);

        rules.type_meaning(later, t);
        rules.meaning(next(e), e);
        rules.meaning(prev(e), e);
    }
}
