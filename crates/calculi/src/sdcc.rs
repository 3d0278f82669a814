//! The simplified dependency core calculus, after Algehed (2018).

use sealc_ir::Piece::{Level, Operand};
use sealc_ir::{Calculus, Figure, Form, Meaning, Operator, Security, Word};

/// SDCC: four primitives take the place of DCC's `bind` and of protection.
pub struct Sdcc;

/// The forms of SDCC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SdccOp {
    /// `T[l] t`
    T,
    /// `eta[l] e`
    Eta,
    /// `map f e`
    Map,
    /// `mu e`
    Mu,
    /// `up[m] e`
    Up,
    /// `com e`
    Com,
}

impl Operator for SdccOp {
    const FORMS: &[(Self, Form<Self>)] = &[
        (Self::T, Form::ty("T", Word::new("T"), &[Level, Operand])),
        (Self::Eta, Form::term("Eta", Word::new("eta").or("η"), &[Level, Operand])),
        (Self::Map, Form::term("Map", Word::new("map"), &[Operand, Operand])),
        (Self::Mu, Form::term("Mu", Word::new("mu").or("μ"), &[Operand])),
        (Self::Up, Form::term("Up", Word::new("up"), &[Level, Operand])),
        (Self::Com, Form::term("Com", Word::new("com"), &[Operand])),
    ];
}

impl Calculus for Sdcc {
    type Op = SdccOp;

    const NAME: &str = "sdcc";
    const ABOUT: &str = "the simplified DCC, with primitives in place of bind";
    const MEANING: Meaning = Meaning::Stated;
    const SECURITY: Security = Security::Protection;

    fn figure(rules: &Figure<SdccOp>) {
        let ([l, m], [s, t], [e, f, v]) = (rules.levels(), rules.types(), rules.terms());
        let monad = |l, t| rules.ty(SdccOp::T, [l], [t]);
        let eta = |l, e| rules.term(SdccOp::Eta, [l], [e]);
        let map = |f, e| rules.term(SdccOp::Map, [], [f, e]);
        let mu = |e| rules.term(SdccOp::Mu, [], [e]);
        let up = |m, e| rules.term(SdccOp::Up, [m], [e]);
        let com = |e| rules.term(SdccOp::Com, [], [e]);

        rules.typing([e.has(t)], eta(l, e), monad(l, t));
        rules.typing([f.has(s.to(t)), e.has(monad(l, s))], map(f, e), monad(l, t));
        rules.typing([e.has(monad(l, monad(l, t)))], mu(e), monad(l, t));
        rules.typing([e.has(monad(l, t)), l.below(m)], up(m, e), monad(m, t));
        rules.typing([e.has(monad(l, monad(m, t)))], com(e), monad(m, monad(l, t)));

        rules.reduction(map(f, eta(l, v)), eta(l, f.apply(v)));
        rules.reduction(mu(eta(l, v)), v);
        rules.reduction(up(m, eta(l, v)), eta(m, v));
        rules.reduction(com(eta(l, eta(m, v))), eta(m, eta(l, v)));

        rules.type_meaning(monad(l, t), t.labelled(l));
        rules.meaning(map(f, e), f.apply(e));
        for relabelling in [eta(l, e), mu(e), up(m, e), com(e)] {
            rules.meaning(relabelling, e);
        }

        // `bind x = a in b`, where the outer label of `b` protects `l`, and where one within does.
        let [a, b, x, y, z] = rules.terms();
        let (source, body) = (a.has(monad(l, s)), b.has(monad(m, t)).assuming(x, s));
        let mapped = map(rules.lambda(x, s, b), a);
        rules.opening([source, body, l.below(m)], mu(up(m, mapped)));
        let inside = rules.lambda(y, monad(l, t), rules.open(z, y, z));
        rules.opening([source, body], map(inside, com(mapped)));
    }
}
