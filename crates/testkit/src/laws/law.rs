//! The list of laws, and the types that describe how a program breaks one.

use std::fmt;

use sealc_ir::Module;

/// A property that must hold of every well-typed program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Law {
    /// The verifier accepts the program.
    Typing,
    /// Printing the program and reading the text back gives the same program.
    Text,
    /// Each reduct of the program is well typed.
    Preservation,
    /// A closed term reduces to a value.
    Progress,
    /// A term without recursion has a normal form.
    Termination,
    /// Step-by-step reduction reaches the same normal form as `eval`.
    Confluence,
    /// The program's meaning is well typed, and reduction preserves it.
    Meaning,
    /// The program does not leak, if the calculus claims noninterference.
    Noninterference,
    /// The program's stated meaning does not leak, if the calculus claims noninterference. A
    /// failure of this law has no witness.
    NoninterferenceByMeaning,
    /// The named pass gives a well-typed program.
    PassTyping(&'static str),
    /// The named pass preserves the program's meaning and results.
    PassMeaning(&'static str),
}

impl fmt::Display for Law {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Law::Typing => write!(f, "typing: the verifier accepts a generated program"),
            Law::Text => write!(f, "reading back: a printed program reads back as itself"),
            Law::Preservation => {
                write!(f, "preservation: a well-typed term reduces to a well-typed term")
            }
            Law::Progress => write!(f, "progress: a closed term reduces to a value"),
            Law::Termination => write!(f, "termination: only an unfolding loops"),
            Law::Confluence => write!(f, "confluence: a term has one normal form"),
            Law::Meaning => write!(f, "meaning: the meanings agree with the types and reductions"),
            Law::Noninterference => write!(f, "noninterference: no well-typed program leaks"),
            Law::NoninterferenceByMeaning => {
                write!(f, "noninterference: the meaning of no well-typed program leaks")
            }
            Law::PassTyping(pass) => write!(f, "`{pass}` keeps typing"),
            Law::PassMeaning(pass) => write!(f, "`{pass}` keeps meaning"),
        }
    }
}

/// A `sealc` command that reproduces a failure on the counterexample's file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Replay {
    /// The subcommand, which comes before the file.
    pub command: &'static str,
    /// The arguments that come after the file.
    pub arguments: Vec<String>,
}

impl Replay {
    pub(super) fn new(command: &'static str, arguments: &[&str]) -> Replay {
        Replay { command, arguments: arguments.iter().map(ToString::to_string).collect() }
    }
}

/// Where a tested program comes from. A program that a person wrote may legitimately reach the work
/// limit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Provenance {
    Generated,
    Written,
}

/// A law that a program breaks, with an explanation and a command that reproduces the failure.
pub(super) struct BrokenLaw {
    pub law: Law,
    pub why: String,
    pub replay: Replay,
}

impl BrokenLaw {
    /// Returns whether this failure may be reported in place of `other`: it breaks the same law,
    /// and its command is as convincing. A command with `--verify` exits with an error, while any
    /// other may only print the wrong result.
    pub fn can_replace(&self, other: &BrokenLaw) -> bool {
        let verifies = |it: &BrokenLaw| it.replay.arguments.iter().any(|word| word == "--verify");
        self.law == other.law && (verifies(self) || !verifies(other))
    }
}

/// A small program that breaks a law.
#[derive(Debug)]
pub struct Counterexample {
    /// The law that is broken.
    pub law: Law,
    /// An explanation of how the program breaks the law.
    pub why: String,
    /// The command that reproduces the failure.
    pub replay: Replay,
    /// The program, after shrinking.
    pub program: Module,
    /// How many test cases were run until the first failure.
    pub cases: u64,
}
