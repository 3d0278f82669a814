//! Answers, and how they are put into words.

use sealc_grammar::Spelling;
use sealc_ir::{Code, Diagnostic, Dialect, Level, Limit, Module};

use crate::witness::{Attempt, Failure, Witness};

/// Whether the observer sees a difference.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// None: the terms are equivalent, or nothing leaks. The search was complete.
    Alike,
    /// The one that this program shows.
    Apart(Box<Witness>),
    /// It is not known, for this reason.
    Unknown(Diagnostic),
}

impl Verdict {
    pub(crate) fn unknown(reason: impl Into<String>) -> Verdict {
        Verdict::Unknown(Diagnostic::error(Code::Limit, reason))
    }
}

impl From<Limit> for Verdict {
    fn from(limit: Limit) -> Verdict {
        Verdict::Unknown(limit.into())
    }
}

/// The verdict that an attempt at a witness allows.
pub(crate) fn verdict_of(attempt: Attempt<Option<Witness>>) -> Verdict {
    match attempt {
        Ok(None) => Verdict::Alike,
        Ok(Some(witness)) => Verdict::Apart(Box::new(witness)),
        Err(Failure::Limit(limit)) => limit.into(),
        Err(Failure::Inexpressible) => Verdict::unknown(
            "the model of the calculus has a difference, but no well-typed context was found that \
             shows it",
        ),
    }
}

/// What was asked, of the definitions with these names.
#[derive(Clone, Debug)]
pub(crate) enum Question {
    Equivalence([String; 2]),
    Leak(String),
}

/// A verdict, with what it is about.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The verdict, with its evidence.
    pub verdict: Verdict,
    /// The levels of the observer who sees the difference, or else of the one that was asked about.
    pub observer: Vec<String>,
    /// Advice, if the question may not be the one that was meant: a line for each piece.
    pub note: Option<String>,
    question: Question,
    /// An observer to whom the definition leaks by the stated meanings, where no witness was written.
    pub(crate) unwritten: Option<String>,
}

/// `answer` with one more line of advice, if there is a `note`.
pub fn with_note(mut answer: Answer, note: Option<String>) -> Answer {
    answer.note = answer.note.into_iter().chain(note).reduce(|earlier, new| earlier + "\n" + &new);
    answer
}

/// `answer` with its evidence, if it has any, put as `reword` puts it.
pub fn with_evidence(mut answer: Answer, reword: impl Fn(Module) -> Module) -> Answer {
    if let Verdict::Apart(mut witness) = answer.verdict {
        witness.module = reword(witness.module);
        answer.verdict = Verdict::Apart(witness);
    }
    answer
}

impl Answer {
    pub(crate) fn new(
        question: Question,
        verdict: Verdict,
        module: &Module,
        observer: &[Level],
    ) -> Answer {
        let observer = observer.iter().map(|&level| module.levels.name(level).to_owned()).collect();
        Answer { verdict, observer, note: None, question, unwritten: None }
    }

    /// The answer `unknown`, because the solver does not know the calculus.
    pub(crate) fn unknown(question: Question, module: &Module, reason: String) -> Answer {
        Answer::new(question, Verdict::unknown(reason), module, &module.observer)
    }

    /// This answer if it has a witness, and else `unknown` for the `reason`, if there is one.
    pub(crate) fn unless_incomplete(self, reason: Option<String>) -> Answer {
        match (reason, &self.verdict) {
            (None, _) | (_, Verdict::Apart(_)) => self,
            (Some(reason), _) => {
                let verdict = Verdict::unknown(format!(
                    "no witness was found, and the search is not complete: {reason}"
                ));
                Answer { verdict, note: None, unwritten: None, ..self }
            }
        }
    }

    /// The verdict in a word: `equivalent` or `different`, `no-leak` or `leak`, or `unknown`.
    pub fn word(&self) -> &'static str {
        match (&self.verdict, &self.question) {
            (Verdict::Alike, Question::Equivalence(_)) => "equivalent",
            (Verdict::Apart(_), Question::Equivalence(_)) => "different",
            (Verdict::Alike, Question::Leak(_)) => "no-leak",
            (Verdict::Apart(_), Question::Leak(_)) => "leak",
            (Verdict::Unknown(_), _) => "unknown",
        }
    }

    /// The evidence of a difference.
    pub fn witness(&self) -> Option<&Witness> {
        match &self.verdict {
            Verdict::Apart(witness) => Some(witness),
            _ => None,
        }
    }

    /// The [word](Answer::word) on a line of its own, and then the evidence or the reason.
    pub fn explain(&self, spelling: Spelling) -> String {
        format!("{}\n{}", self.word(), self.evidence(spelling))
    }

    /// The evidence or the reason, and then the notes.
    pub(crate) fn evidence(&self, spelling: Spelling) -> String {
        let observer = format!("{{{}}}", self.observer.join(", "));
        let evidence = match (&self.verdict, &self.question) {
            (Verdict::Alike, Question::Equivalence([a, b])) => {
                format!("No context of the observer {observer} tells {a} from {b}.\n")
            }
            (Verdict::Alike, Question::Leak(name)) => format!(
                "For every observer from {observer} up, {name} sends inputs that look alike to \
                 results that do.\n"
            ),
            (Verdict::Apart(witness), Question::Equivalence([a, b])) => {
                format!("The observer {observer} tells {a} from {b}:\n{}", witness.show(spelling))
            }
            (Verdict::Apart(witness), Question::Leak(name)) => format!(
                "To the observer {observer}, these inputs of {name} look alike, and the results do \
                 not:\n{}",
                witness.show(spelling)
            ),
            (Verdict::Unknown(reason), _) => {
                let help = reason.help.iter().map(|help| format!("help: {help}\n"));
                format!("{reason}\n{}", help.collect::<String>())
            }
        };
        let note =
            self.note.iter().flat_map(|note| note.lines()).map(|note| format!("note: {note}\n"));
        evidence + &note.collect::<String>()
    }
}

/// `answer`, with a note if its evidence is in another calculus than `own`.
pub fn with_foreign_evidence(answer: Answer, own: &Dialect) -> Answer {
    let elsewhere = answer.witness().map(Witness::calculus).filter(|&its| its != own.name);
    with_note(answer, elsewhere.map(|its| format!("the evidence is in {its}, not in {}", own.name)))
}
