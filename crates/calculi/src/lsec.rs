//! λsec, after Tomé Cortiñas and Valliappan (2019).

use sealc_ir::Piece::{self, Level, Operand};
use sealc_ir::{Calculus, Figure, Form, Meaning, Operator, Security, Word};

/// λsec: a `bind` stays at one level, and `up` raises a level.
pub struct Lsec;

/// The forms of λsec.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LsecOp {
    /// `S[l] t`
    S,
    /// `ret[l] e`
    Ret,
    /// `bind x = a in b`
    Bind,
    /// `up[m] e`
    Up,
}

impl Operator for LsecOp {
    const FORMS: &[(Self, Form<Self>)] = &[
        (Self::S, Form::ty("S", Word::new("S"), &[Level, Operand])),
        (Self::Ret, Form::term("Ret", Word::new("ret"), &[Level, Operand])),
        (Self::Bind, Form::term("Bind", Word::new("bind"), Piece::BINDING)),
        (Self::Up, Form::term("Up", Word::new("up"), &[Level, Operand])),
    ];
}

impl Calculus for Lsec {
    type Op = LsecOp;

    const NAME: &str = "lsec";
    const ABOUT: &str = "a monad for each level, with a form that raises it";
    const MEANING: Meaning = Meaning::Stated;
    const SECURITY: Security = Security::Protection;

    fn figure(rules: &Figure<LsecOp>) {
        let ([l, m], [s, t], [a, b, e, v, x]) = (rules.levels(), rules.types(), rules.terms());
        let monad = |l, t| rules.ty(LsecOp::S, [l], [t]);
        let ret = |l, e| rules.term(LsecOp::Ret, [l], [e]);
        let bind = |a| rules.term(LsecOp::Bind, [], [a, b.under(x)]);
        let up = |m, e| rules.term(LsecOp::Up, [m], [e]);
        let (source, body) = (a.has(monad(l, s)), |l| b.has(monad(l, t)).assuming(x, s));

        rules.typing([e.has(t)], ret(l, e), monad(l, t));
        rules.typing([source, body(l)], bind(a), monad(l, t));
        rules.typing([e.has(monad(l, t)), l.below(m)], up(m, e), monad(m, t));

        rules.reduction(bind(ret(l, v)), b.with(v, x));
        rules.reduction(up(m, ret(l, v)), ret(m, v));

        rules.type_meaning(monad(l, t), t.labelled(l));
        rules.meaning(ret(l, e), e);
        rules.meaning(bind(a), b.with(a, x));
        rules.meaning(up(m, e), e);

        rules.opening([source, body(l)], bind(a));
        rules.opening([source, body(m), l.below(m)], bind(up(m, a)));
    }
}
