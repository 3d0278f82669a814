//! The answer to a question about equivalence or leaks, and its wording for the user.

use sealc_grammar::Spelling;
use sealc_ir::{Code, Diagnostic, Dialect, Level, Limit, Module};

use crate::count::Measure;
use crate::witness::{Attempt, Failure, Witness};

/// Whether the observer sees a difference.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// The observer sees no difference: the terms are equivalent, or nothing leaks. Only a complete
    /// search or a proof gives this verdict.
    Alike,
    /// The observer sees a difference, and running the witness shows it.
    Apart(Box<Witness>),
    /// The question was not decided. The diagnostic says why.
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

/// Turns the outcome of a search for a witness into a verdict.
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

/// The kind of question that was asked, with the names of its definitions as messages show them.
#[derive(Clone, Debug)]
pub(crate) enum Question {
    Equivalence([String; 2]),
    Leak(String),
}

/// A verdict, together with the question and the observer that it is about.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// Whether there is a difference, with the witness if there is one.
    pub verdict: Verdict,
    /// The levels of the observer who sees the difference. If no difference was found, they are the
    /// levels of the observer that the question was about.
    pub observer: Vec<String>,
    /// Advice for the user, one note on each line, for example that the observer sees no level.
    pub note: Option<String>,
    /// How many results an observer can tell apart, if the question asked for that.
    pub measure: Option<Measure>,
    question: Question,
    /// The calculus of the program that the question was put to.
    dialect: &'static Dialect,
    /// The names of the policies whose values may be released.
    pub(crate) policies: Vec<String>,
    /// An observer to whom the stated meanings say that the definition leaks, if no witness of that
    /// leak could be written.
    pub(crate) unwitnessed: Option<String>,
}

/// Returns `answer` with `note`, if there is one, as a further line of advice.
pub fn with_note(mut answer: Answer, note: Option<String>) -> Answer {
    answer.note = answer.note.into_iter().chain(note).reduce(|earlier, new| earlier + "\n" + &new);
    answer
}

/// Returns `answer` with `reword` applied to the program of its witness, if it has a witness.
pub fn with_evidence(mut answer: Answer, reword: impl Fn(Module) -> Module) -> Answer {
    if let Verdict::Apart(mut witness) = answer.verdict {
        witness.module = reword(witness.module);
        answer.verdict = Verdict::Apart(witness);
    }
    answer
}

/// Returns the calculus of the code in the explanation of `answer`.
pub fn dialect_of(answer: &Answer) -> &'static Dialect {
    answer.witness().map_or(answer.dialect, |witness| witness.module.dialect())
}

impl Answer {
    pub(crate) fn new(
        question: Question,
        verdict: Verdict,
        module: &Module,
        observer: &[Level],
    ) -> Answer {
        let observer = observer.iter().map(|&level| module.levels.name(level).to_owned()).collect();
        let (note, measure, policies, unwitnessed) = Default::default();
        let dialect = module.dialect();
        Answer { verdict, observer, note, measure, question, dialect, policies, unwitnessed }
    }

    /// Makes the answer `unknown`, for a question that cannot be put to the solver at all.
    pub(crate) fn unknown(question: Question, module: &Module, reason: String) -> Answer {
        Answer::new(question, Verdict::unknown(reason), module, &module.observer)
    }

    /// Downgrades this answer to `unknown` if there is a `reason` why the search was incomplete. An
    /// answer with a witness stands, since the witness was checked.
    pub(crate) fn unless_incomplete(self, reason: Option<String>) -> Answer {
        match (reason, &self.verdict) {
            (None, _) | (_, Verdict::Apart(_)) => self,
            (Some(reason), _) => {
                let verdict = Verdict::unknown(format!(
                    "no witness was found, and the search is not complete: {reason}"
                ));
                Answer { verdict, note: None, unwitnessed: None, ..self }
            }
        }
    }

    /// Returns the verdict in a word: `equivalent` or `different`, `no-leak` or `leak`, or
    /// `unknown`.
    pub fn word(&self) -> &'static str {
        match (&self.verdict, &self.question) {
            (Verdict::Alike, Question::Equivalence(_)) => "equivalent",
            (Verdict::Apart(_), Question::Equivalence(_)) => "different",
            (Verdict::Alike, Question::Leak(_)) => "no-leak",
            (Verdict::Apart(_), Question::Leak(_)) => "leak",
            (Verdict::Unknown(_), _) => "unknown",
        }
    }

    /// Returns the program that shows the difference, if a difference was found.
    pub fn witness(&self) -> Option<&Witness> {
        match &self.verdict {
            Verdict::Apart(witness) => Some(witness),
            _ => None,
        }
    }

    /// Returns the answer as text: the [word](Answer::word) on a line of its own, any measure, the
    /// witness or the reason for the verdict, and then any notes.
    pub fn explain(&self, spelling: Spelling) -> String {
        let measure = self.measure.iter().map(|measure| format!("{measure}\n"));
        format!("{}\n{}{}", self.word(), String::from_iter(measure), self.evidence(spelling))
    }

    /// Returns the witness or the reason for the verdict as text, followed by the notes.
    pub(crate) fn evidence(&self, spelling: Spelling) -> String {
        let observer = format!("{{{}}}", self.observer.join(", "));
        let policies = Vec::from_iter(self.policies.iter().map(|name| format!("`{name}`")));
        let agree = match policies.is_empty() {
            true => String::new(),
            false => format!(" and agree on {}", policies.join(" and ")),
        };
        let evidence = match (&self.verdict, &self.question) {
            (Verdict::Alike, Question::Equivalence([a, b])) => {
                format!("No context of the observer {observer} tells {a} from {b}.\n")
            }
            (Verdict::Alike, Question::Leak(name)) => format!(
                "For every observer from {observer} up, {name} sends inputs that look alike{agree} to \
                 results that {}.\n",
                if policies.is_empty() { "do" } else { "look alike" }
            ),
            (Verdict::Apart(witness), Question::Equivalence([a, b])) => {
                format!("The observer {observer} tells {a} from {b}:\n{}", witness.show(spelling))
            }
            (Verdict::Apart(witness), Question::Leak(name)) => format!(
                "To the observer {observer}, these inputs of {name} look alike{agree}, and the \
                 results {}:\n{}",
                if policies.is_empty() { "do not" } else { "differ" },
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

/// Returns `answer`, with a note if its witness is written in a calculus other than `own`.
pub fn with_foreign_evidence(answer: Answer, own: &Dialect) -> Answer {
    let elsewhere = answer.witness().map(Witness::calculus).filter(|&its| its != own.name);
    with_note(answer, elsewhere.map(|its| format!("the evidence is in {its}, not in {}", own.name)))
}
