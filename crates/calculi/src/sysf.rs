//! System F, the target of Tse and Zdancewic's translation.

use sealc_ir::{Calculus, Form, Inference, Meaning, Notation, ObserverUse, Operator, Role, Word};

use crate::file::from_file;

/// System F: type abstraction takes the place of levels.
pub struct Sysf;

/// The forms of System F.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SysfOp {
    /// `forall a. t`
    Forall,
    /// `/\a. e`
    Abstract,
    /// `e [t]`
    Instantiate,
}

impl Operator for SysfOp {
    const FORMS: &[(Self, Form<Self>)] = &[
        (
            Self::Forall,
            Form::new("Forall", Role::Type, Notation::Binder(Word::new("forall").or("∀"))),
        ),
        (
            Self::Abstract,
            Form::new(
                "TAbs",
                Role::Constructor(Self::Forall),
                Notation::Binder(Word::new("/\\").or("Λ")),
            ),
        ),
        (Self::Instantiate, Form::new("TApp", Role::Eliminator(Self::Forall), Notation::Argument)),
    ];
}

impl Calculus for Sysf {
    type Op = SysfOp;

    from_file!("sysf");
    const ABOUT: &str = "System F";
    const MEANING: Meaning = Meaning::Stated;
    const OBSERVER: ObserverUse = ObserverUse::Absent;
    const INFERENCE: Inference = Inference::AnnotatedBinders;
}
