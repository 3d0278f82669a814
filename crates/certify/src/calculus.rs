//! The four calculi whose rules the Coq theory states.

use sealc_ir::{Code, Diagnostic, Dialect, Rules};

/// A constructor of `calculus` in `Definitions.v`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Calculus {
    Dcc,
    Dccpc,
    Sealing,
    Stlc,
}

impl Calculus {
    /// Returns the calculus of the theory that `dialect` is. A user's calculus of the same name is
    /// none of them, since its rules may differ.
    pub fn of(dialect: &Dialect) -> Result<Calculus, Diagnostic> {
        match dialect.name {
            "dcc" if Rules(dialect).is_built_in() => Ok(Calculus::Dcc),
            "dccpc" if Rules(dialect).is_built_in() => Ok(Calculus::Dccpc),
            "seal" if Rules(dialect).is_built_in() => Ok(Calculus::Sealing),
            "stlc" if Rules(dialect).is_built_in() => Ok(Calculus::Stlc),
            name => {
                Err(Diagnostic::error(Code::Usage, format!("certificates do not cover {name}"))
                    .with_help("they cover the paper's four calculi: dcc, dccpc, seal and stlc"))
            }
        }
    }

    /// Returns the name of the constructor.
    pub fn in_coq(self) -> &'static str {
        match self {
            Calculus::Dcc => "DCC",
            Calculus::Dccpc => "DCCpc",
            Calculus::Sealing => "Sealing",
            Calculus::Stlc => "STLC",
        }
    }
}

/// Checks that `dialect` is one of the calculi that certificates cover.
pub fn require_covered(dialect: &Dialect) -> Result<(), Diagnostic> {
    Calculus::of(dialect).map(drop)
}
