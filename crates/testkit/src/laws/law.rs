//! The laws by name, and what is known of a program that breaks one.

use std::fmt;

use sealc_ir::Module;

/// What must hold of every well-typed program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Law {
    /// The verifier accepts it.
    Typing,
    /// It reads back from its text.
    Text,
    /// Each of its reducts is well typed.
    Preservation,
    /// If it is closed, it reduces to a value.
    Progress,
    /// Unless it has a recursion, it has a normal form.
    Termination,
    /// Its steps end where `eval` does.
    Confluence,
    /// Its meaning is well typed, and reduction keeps that.
    Meaning,
    /// If the calculus claims so, it does not leak.
    Noninterference,
    /// If the calculus claims so, its stated meaning does not leak. A breach of this law has no witness.
    NoninterferenceByMeaning,
    /// The pass of this name gives a well-typed program.
    PassTyping(&'static str),
    /// The pass of this name keeps its meaning and its results.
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

/// The command that shows a broken law on its program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Replay {
    /// The subcommand, which stands before the program's file.
    pub command: &'static str,
    /// The words after the file.
    pub arguments: Vec<String>,
}

impl Replay {
    pub(super) fn new(command: &'static str, arguments: &[&str]) -> Replay {
        Replay { command, arguments: arguments.iter().map(ToString::to_string).collect() }
    }
}

/// Where a program comes from. One that a person wrote may well take long.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    Generated,
    Written,
}

/// How a program breaks a law.
pub(super) struct Broken {
    pub law: Law,
    pub why: String,
    pub replay: Replay,
}

impl Broken {
    /// Whether this is the law of `other`, with a command that shows it as plainly. A conversion that
    /// verifies fails on a fault, where any other command may only print it.
    pub fn can_stand_for(&self, other: &Broken) -> bool {
        let verifies = |it: &Broken| it.replay.arguments.iter().any(|word| word == "--verify");
        self.law == other.law && (verifies(self) || !verifies(other))
    }
}

/// A small program that breaks a law.
#[derive(Debug)]
pub struct Counterexample {
    /// The law.
    pub law: Law,
    /// How the program breaks it.
    pub why: String,
    /// The command that shows that.
    pub replay: Replay,
    /// The program.
    pub program: Module,
    /// How many cases it took to find the program, before it was shrunk.
    pub cases: u64,
}
