//! A graded monad: a `bind` joins the level of its source into that of its result.

use sealc::ir::Piece::{self, Level, Operand};
use sealc::ir::{Calculus, Figure, Form, Levels, Meaning, Operator, Security, Word};

/// The graded calculus.
pub struct Graded;

/// The forms that it adds to the shared λ-calculus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GradedOp {
    /// `S[l] t`
    S,
    /// `ret[l] e`
    Ret,
    /// `bind x = a in b`
    Bind,
    /// `up[m] e`
    Up,
}

impl Operator for GradedOp {
    const FORMS: &[(Self, Form<Self>)] = &[
        (Self::S, Form::ty("S", Word::new("S"), &[Level, Operand])),
        (Self::Ret, Form::term("Ret", Word::new("ret"), &[Level, Operand])),
        (Self::Bind, Form::term("Bind", Word::new("bind"), Piece::BINDING)),
        (Self::Up, Form::term("Up", Word::new("up"), &[Level, Operand])),
    ];
}

impl Calculus for Graded {
    type Op = GradedOp;

    const NAME: &str = "graded";
    const ABOUT: &str = "a monad that is graded by a join semilattice";
    const MEANING: Meaning = Meaning::Stated;
    const SECURITY: Security = Security::Protection;

    fn check_levels(levels: &Levels) -> Result<(), String> {
        levels.missing_join().map_or(Ok(()), |(a, b)| {
            let (a, b) = (levels.name(a), levels.name(b));
            Err(format!("a grade needs all joins, but `{a}` and `{b}` have none"))
        })
    }

    fn figure(rules: &Figure<GradedOp>) {
        let ([l, m], [s, t], [a, b, e, v, x]) = (rules.levels(), rules.types(), rules.terms());
        let monad = |l, t| rules.ty(GradedOp::S, [l], [t]);
        let ret = |l, e| rules.term(GradedOp::Ret, [l], [e]);
        let bind = |a| rules.term(GradedOp::Bind, [], [a, b.under(x)]);
        let up = |m, e| rules.term(GradedOp::Up, [m], [e]);
        let (source, body) = (a.has(monad(l, s)), b.has(monad(m, t)).assuming(x, s));

        rules.typing([e.has(t)], ret(l, e), monad(l, t));
        rules.typing([source, body], bind(a), monad(l.join(m), t));
        rules.typing([e.has(monad(l, t)), l.below(m)], up(m, e), monad(m, t));

        rules.reduction(bind(ret(l, v)), up(l.join(m), b.with(v, x)));
        rules.reduction(up(m, ret(l, v)), ret(m, v));

        rules.type_meaning(monad(l, t), t.labelled(l));
        rules.meaning(ret(l, e), e);
        rules.meaning(bind(a), b.with(a, x));
        rules.meaning(up(m, e), e);
        rules.opening([source, body, l.below(m)], bind(a));
    }
}
