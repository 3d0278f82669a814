//! Defines a Fitch-style modal calculus, after Clouston (2018), whose rule for variables depends on
//! the order of the enclosing forms. It also has a comonad whose least level everyone sees.

use sealc::ir::Piece::{Level, Operand};
use sealc::ir::{Figure, Levels, Meaning, Place, Security};

crate::phrases! {
    Fitch "fitch" [
        Necessary: ty("Box", &[Operand]);
        Shut: term("shut", &[Operand]);
        Open: term("open", &[Operand]);
        D: ty("D", &[Level, Operand]);
        Pure: term("pure", &[Level, Operand]);
        Extract: term("extract", &[Operand]);
    ]

    const MEANING: Meaning = Meaning::Stated;
    const SECURITY: Security = Security::Noninterference;

    fn check_levels(levels: &Levels) -> Result<(), String> {
        levels.least().map(drop).ok_or("there is no least level".to_owned())
    }

    fn figure(rules: &Figure<Self>) {
        let ([l], [t], [e]) = (rules.levels(), rules.types(), rules.terms());
        let (necessary, d) = (rules.ty(Self::Necessary, [], [t]), |l| rules.ty(Self::D, [l], [t]));
        let [shut, open, extract] =
            [Self::Shut, Self::Open, Self::Extract].map(|op| move |e| rules.term(op, [], [e]));
        let pure = rules.term(Self::Pure, [l], [e]);
        let has_lock = rules.placed("a lock", |it| it.inside(Self::Shut) > it.inside(Self::Open));

        rules.typing([e.has(t)], shut(e), necessary);
        rules.typing([e.has(necessary), has_lock], open(e), t);
        rules.typing([e.has(t)], pure, d(l));
        rules.typing([e.has(d(rules.least()))], extract(e), t);
        rules.variables("it lies behind a lock, or was dropped with one", is_in_context);

        rules.reduction(open(shut(e)), e);
        rules.reduction(extract(pure), e);

        rules.least_is_public();
        rules.type_meaning(necessary, t);
        rules.type_meaning(d(l), t.labelled(l));
        for identity in [shut(e), open(e), pure, extract(e)] {
            rules.meaning(identity, e);
        }
    }
}

/// Whether a variable may be used at `place`. Each `open` between the binder and the use must
/// remove a lock that was added after the binder, and no such lock may remain.
fn is_in_context(place: &Place<'_>) -> bool {
    let opens = place.forms().try_fold(0usize, |opens, op| match op {
        Fitch::Open => Some(opens + 1),
        Fitch::Shut => opens.checked_sub(1),
        _ => Some(opens),
    });
    opens == Some(0)
}
