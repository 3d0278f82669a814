//! The forms of the shared λ-calculus, whose typing rules a calculus may replace.

use crate::{Side, Term};

/// A term form that every calculus has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SharedForm {
    /// `x`
    Var,
    /// `()`
    Unit,
    /// `\x. b`
    Lam,
    /// `f a`
    App,
    /// `let x = a in b`
    Let,
    /// `(a, b)`
    Pair,
    /// `fst e`
    Fst,
    /// `snd e`
    Snd,
    /// `inl e`, which includes `true`
    Inl,
    /// `inr e`, which includes `false`
    Inr,
    /// `case`, which includes `if`
    Case,
}

impl SharedForm {
    /// Every form, in the order of their numbers.
    pub const ALL: [SharedForm; SharedForm::COUNT] = {
        use SharedForm::*;
        [Var, Unit, Lam, App, Let, Pair, Fst, Snd, Inl, Inr, Case]
    };

    /// The number of shared forms.
    pub const COUNT: usize = SharedForm::Case as usize + 1;

    /// Returns the shared form of `term`, or `None` for an own form or an ascription.
    #[inline]
    pub fn of(term: Term) -> Option<SharedForm> {
        Some(match term {
            Term::Var(_) => SharedForm::Var,
            Term::Unit => SharedForm::Unit,
            Term::Lam(..) => SharedForm::Lam,
            Term::App(..) => SharedForm::App,
            Term::Let(..) => SharedForm::Let,
            Term::Pair(..) => SharedForm::Pair,
            Term::Project(Side::Left, _) => SharedForm::Fst,
            Term::Project(Side::Right, _) => SharedForm::Snd,
            Term::Inject(Side::Left, ..) => SharedForm::Inl,
            Term::Inject(Side::Right, ..) => SharedForm::Inr,
            Term::Case(..) => SharedForm::Case,
            Term::Ascribe(..) | Term::Unary(..) | Term::Binding(..) => return None,
            Term::Generic(..) | Term::Instance(..) => return None,
        })
    }
}
