//! Errors and warnings as data.

use crate::advice::Proposal;
use crate::{Advice, Proviso, Span, Suggestion};

macro_rules! codes {
    ($($variant:ident $name:literal $summary:literal,)*) => {
        /// The kind of a diagnostic. `sealc explain` knows each by its [name](Code::name).
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code { $(#[doc = $summary] $variant,)* }

        impl Code {
            /// Every code.
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            /// Returns the stable name, as messages and JSON show it.
            pub fn name(self) -> &'static str {
                match self { $(Code::$variant => $name,)* }
            }

            /// Returns what the code means, in one line.
            pub fn summary(self) -> &'static str {
                match self { $(Code::$variant => $summary,)* }
            }
        }
    };
}

codes! {
    Usage "usage" "The call asks for something that cannot be done.",
    Io "io" "A file cannot be read or written.",
    NotText "not-text" "The file is not text.",
    LegacyEncoding "legacy-encoding" "The file is not Unicode, and was read as Windows-1252.",
    Limit "limit" "A stated limit was reached.",
    Syntax "syntax" "The text does not follow the grammar.",
    ForeignForm "foreign-form" "The form belongs to another calculus.",
    Misplaced "misplaced" "The declaration is not allowed here.",
    UnknownCalculus "unknown-calculus" "No calculus has this name.",
    UnknownName "unknown-name" "A name is used where it is not declared.",
    Duplicate "duplicate" "A name is declared twice.",
    LevelCycle "level-cycle" "The order of levels has a cycle.",
    LevelOrder "level-order" "The levels lack a structure that the calculus needs.",
    TypeMismatch "type-mismatch" "A term does not have the type that its place needs.",
    InfiniteType "infinite-type" "A type would have to contain itself.",
    NeedsAnnotation "needs-annotation" "Inference cannot find a type or a level.",
    NotVisible "not-visible" "A value is opened at a level that the observer cannot see.",
    NotProtected "not-protected" "A value is opened into a type that does not protect its level.",
    Untranslatable "untranslatable" "A partial pass has no translation for this program.",
    LeftOut "left-out" "A declaration is left out of the result.",
    Internal "internal" "sealc, or a pass added to it, has a fault.",
    NotBelow "not-below" "A rule needs two levels to be in order, and they are not.",
    SideCondition "side-condition" "A rule needs a type or a place to have a property that it lacks.",
    BadNumber "bad-number" "A number does not fit its type.",
    MissingCase "missing-case" "A pattern or a `case` leaves a value out.",
    UnreachableArm "unreachable-arm" "The arms above an arm take every value that it would.",
    SameShape "same-shape" "One data type is used as another that stands for the same type.",
    Import "import" "An import cannot be followed, or an imported file depends on its importer.",
    HiddenText "hidden-text" "A character can make the program look like another.",
    BrokenLaw "broken-law" "A rule or a pass of a calculus file breaks a law on this program.",
    Hole "hole" "A term is still to be written.",
    Mistranslated "mistranslated" "A translation differs from its source.",
}

/// Whether a diagnostic stops the job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The job fails.
    Error,
    /// The job goes on.
    Warning,
}

/// A message for the user, with the places in the source that it is about.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The kind of problem.
    pub code: Code,
    /// Whether this is an error or a warning.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// Places with a remark on each. The first is the diagnostic's position.
    pub labels: Vec<(Span, String)>,
    /// Advice on how to fix the problem, in one or more lines.
    pub help: Option<String>,
    suggestions: Vec<Suggestion>,
    proposal: Option<Box<Proposal>>,
}

/// Appends `advice`, with its help and its suggestions, to `diagnostic`.
pub fn advised(diagnostic: Diagnostic, advice: impl IntoIterator<Item = Advice>) -> Diagnostic {
    advice.into_iter().fold(diagnostic, |mut diagnostic, advice| {
        diagnostic.suggestions.extend(advice.suggestions);
        if let Some(mut proposal) = advice.proposal {
            proposal.line += diagnostic.help.as_ref().map_or(0, |help| help.split('\n').count());
            diagnostic.proposal = Some(proposal);
        }
        diagnostic.with_help(advice.help)
    })
}

/// Returns the changes to the text that may fix what `diagnostic` reports.
pub fn suggestions(diagnostic: &Diagnostic) -> &[Suggestion] {
    &diagnostic.suggestions
}

/// Returns the assumption that a line in the help of `diagnostic` depends on, if any.
pub fn proviso(diagnostic: &Diagnostic) -> Option<&Proviso> {
    diagnostic.proposal.as_ref().map(|proposal| &proposal.proviso)
}

/// Replaces the line of help that depends on the [`proviso`] of `diagnostic` by its fallback.
pub fn withdraw_proposal(diagnostic: &mut Diagnostic) {
    if let (Some(proposal), Some(help)) = (&diagnostic.proposal, &mut diagnostic.help) {
        let pick =
            |(number, line)| if number == proposal.line { &*proposal.otherwise } else { line };
        *help = Vec::from_iter(help.split('\n').enumerate().map(pick)).join("\n");
    }
}

impl Diagnostic {
    /// Creates an error with no position yet.
    pub fn error(code: Code, message: impl Into<String>) -> Diagnostic {
        let (message, labels, suggestions) = (message.into(), Vec::new(), Vec::new());
        let (severity, help, proposal) = (Severity::Error, None, None);
        Diagnostic { code, severity, message, labels, help, suggestions, proposal }
    }

    /// Creates a warning with no position yet.
    pub fn warning(code: Code, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(code, message) }
    }

    /// Adds a remark on a place in the source.
    pub fn with_label(mut self, span: Span, remark: impl Into<String>) -> Diagnostic {
        self.labels.push((span, remark.into()));
        self
    }

    /// Adds a line of advice.
    pub fn with_help(mut self, advice: impl Into<String>) -> Diagnostic {
        let advice = advice.into();
        self.help = Some(match self.help {
            Some(earlier) => format!("{earlier}\n{advice}"),
            None => advice,
        });
        self
    }

    /// Returns the span of the first label, which is the diagnostic's position.
    pub fn span(&self) -> Option<Span> {
        self.labels.first().map(|&(span, _)| span)
    }

    /// Whether this is an error, which stops the job, and not a warning.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

impl std::fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Diagnostic {}
