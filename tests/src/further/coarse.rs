//! Defines a monad with two levels, after the CG of Rajani and Garg (2018). A computation of type
//! `C[p, l] t` may write at `p` and above, and has read at `l`.

use sealc::ir::Piece::{self, Level, Operand};
use sealc::ir::{Figure, Levels, Meaning, Security};

/// Checks that the levels form a lattice.
pub(super) fn is_lattice(levels: &Levels) -> Result<(), String> {
    let is_lattice = levels.least().is_some() && levels.missing_join().is_none();
    is_lattice.then_some(()).ok_or("the levels are no lattice".to_owned())
}

crate::phrases! {
    Coarse "coarse" [
        C: ty("C", &[Level, Level, Operand]);
        Labeled: ty("Labeled", &[Level, Operand]);
        Done: term("done", &[Level, Level, Operand]);
        Ret: term("ret", &[Operand]);
        Raise: term("raise", &[Level, Level, Operand]);
        Bind: term("bind", Piece::BINDING);
        Label: term("label", &[Level, Operand]);
        Unlabel: term("unlabel", &[Operand]);
        ToLabeled: term("toLabeled", &[Operand]);
    ]

    const MEANING: Meaning = Meaning::Stated;
    const SECURITY: Security = Security::Noninterference;

    fn check_levels(levels: &Levels) -> Result<(), String> {
        is_lattice(levels)
    }

    fn figure(rules: &Figure<Self>) {
        let ([p, q, l, m], [s, t], [a, b, e, x]) = (rules.levels(), rules.types(), rules.terms());
        let (top, bottom) = (rules.greatest(), rules.least());
        let c = |p, l, t| rules.ty(Self::C, [p, l], [t]);
        let labeled = rules.ty(Self::Labeled, [l], [t]);
        let done = |p, l, e| rules.term(Self::Done, [p, l], [e]);
        let raise = |p, l, e| rules.term(Self::Raise, [p, l], [e]);
        let bind = |a| rules.term(Self::Bind, [], [a, b.under(x)]);
        let (ret, label) = (rules.term(Self::Ret, [], [e]), rules.term(Self::Label, [l], [e]));
        let unlabel = |e| rules.term(Self::Unlabel, [], [e]);
        let to_labeled = |e| rules.term(Self::ToLabeled, [], [e]);
        let (source, body) = (a.has(c(p, l, s)), b.has(c(q, m, t)).assuming(x, s));

        rules.typing([e.has(t)], done(p, l, e), c(p, l, t));
        rules.typing([e.has(t)], ret, c(top, bottom, t));
        rules.typing([e.has(c(p, l, t)), q.below(p), l.below(m)], raise(q, m, e), c(q, m, t));
        rules.typing([source, body, l.below(q)], bind(a), c(p.meet(q), l.join(m), t));
        rules.typing([e.has(t)], label, labeled);
        rules.typing([e.has(labeled)], unlabel(e), c(top, l, t));
        rules.typing([e.has(c(p, l, t))], to_labeled(e), c(p, bottom, labeled));

        rules.reduction(ret, done(top, bottom, e));
        rules.reduction(raise(q, m, done(p, l, e)), done(q, m, e));
        rules.reduction(bind(done(p, l, e)), raise(p.meet(q), l.join(m), b.with(e, x)));
        rules.reduction(unlabel(label), done(top, l, e));
        rules.reduction(to_labeled(done(p, l, e)), done(p, bottom, label));

        rules.type_meaning(c(p, l, t), t.labelled(l));
        rules.type_meaning(labeled, t.labelled(l));
        rules.meaning(bind(a), b.with(a, x));
        for relabelling in [done(p, l, e), ret, raise(q, m, e), label, unlabel(e), to_labeled(e)] {
            rules.meaning(relabelling, e);
        }
    }
}
