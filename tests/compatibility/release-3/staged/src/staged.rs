//! The calculus: code for a later stage is quoted, and is spliced only inside such code.

use sealc::ir::{
    Calculus, FlowRule, Form, Levels, Meaning, Notation, Operator, Role, Security, Word,
};

/// The staged calculus. Its two levels are the early stage and the late one.
pub struct Staged;

/// The forms that the staged calculus adds to the shared λ-calculus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StagedOp {
    /// `Code[s] t`
    Code,
    /// `quote[s] e`
    Quote,
    /// `e~s`
    Splice,
}

impl Operator for StagedOp {
    const FORMS: &[(Self, Form<Self>)] = &[
        (Self::Code, Form::new("Code", Role::Type, Notation::Prefix(Word::new("Code")))),
        (
            Self::Quote,
            Form::new("Quote", Role::Constructor(Self::Code), Notation::Prefix(Word::new("quote"))),
        ),
        (
            Self::Splice,
            Form::new("Splice", Role::Eliminator(Self::Code), Notation::Postfix(Word::new("~"))),
        ),
    ];
}

impl Calculus for Staged {
    type Op = StagedOp;

    const NAME: &str = "staged";
    const ABOUT: &str = "a two-stage binding-time calculus";
    const FLOW: FlowRule = FlowRule::Visible;
    const MEANING: Meaning = Meaning::Stated;
    const SECURITY: Security = Security::Noninterference;

    fn check_levels(levels: &Levels) -> Result<(), String> {
        if levels.iter().len() == 2 && levels.least().is_some() {
            return Ok(());
        }
        Err("a staged program has two stages, as in `levels Now < Later`".to_owned())
    }
}
