//! What a message says beyond what is wrong, and the changes to the text that may mend it.

use crate::{EntityRef, Level, Levels, Span};

/// In a sketch, the place of the term or type that it goes around.
pub const HOLE: &str = "…";
/// In the sketch of an opening, the place of the value that is opened.
pub const SOURCE: &str = "‹source›";
/// And that of the variable which holds its content.
pub const CONTENT: &str = "‹content›";
/// In any suggestion, a level that only trying each can find.
pub const SOME_LEVEL: &str = "‹level›";

/// A message names this many of the levels above two others.
const MOST_BOUNDS: usize = 6;

/// New text for a stretch of the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    /// What is replaced.
    pub span: Span,
    /// What replaces it.
    pub text: String,
}

impl Edit {
    /// Replaces `span`.
    pub fn new(span: Span, text: impl Into<String>) -> Edit {
        Edit { span, text: text.into() }
    }

    /// Inserts before `span`.
    pub fn before(span: Span, text: impl Into<String>) -> Edit {
        Edit::new(Span { end: span.start, ..span }, text)
    }

    /// Inserts after `span`.
    pub fn after(span: Span, text: impl Into<String>) -> Edit {
        Edit::new(Span { start: span.end, ..span }, text)
    }
}

/// A change that may mend an error. It is a guess until the changed program has been checked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each variant's line covers its fields")]
pub enum Suggestion {
    /// These edits, which write what was meant.
    Respell(Vec<Edit>),
    /// This suggestion, which is only one of several things that may have been meant.
    Choose(Box<Suggestion>),
    /// `sketch` around the term `at`.
    Wrap { at: Span, sketch: String },
    /// `sketch` around a result that the term `at` is part of.
    Enclose { at: Span, sketch: String },
    /// The same, where the sketch opens the term, and its content then stands in its place.
    Open { at: Span, sketch: String },
    /// The level `to` for `from`, in the labels that are put on in the term `at` or around it.
    Relabel { at: Span, from: String, to: String },
    /// `sketch` around the declared type of the result, or around a part of that.
    WrapDeclared { sketch: String },
    /// The level `to` for `from` in that type.
    RelabelDeclared { from: String, to: String },
}

impl Suggestion {
    /// The same, as something for the author to decide.
    pub fn into_choice(self) -> Suggestion {
        Suggestion::Choose(Box::new(self))
    }
}

/// What must hold for a line of help that spells out a change to be right.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Proviso {
    /// The program does not give this predeclared name another meaning where the change puts it.
    Predeclared(String),
    /// The label with this level is high enough, so that the changed program needs no other.
    HighEnough(String),
}

/// A line of help that is withdrawn if trying its suggestions shows that its proviso fails.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Proposal {
    /// The number of the line within the help, from zero.
    pub line: usize,
    pub proviso: Proviso,
    /// The words that then take the place of the line.
    pub otherwise: String,
}

/// Lines of help, and the suggestions that follow them, the likeliest first.
#[derive(Clone, Debug)]
pub struct Advice {
    pub(crate) help: String,
    pub(crate) suggestions: Vec<Suggestion>,
    pub(crate) proposal: Option<Box<Proposal>>,
}

impl Advice {
    /// Advice that has only words. They must be true whether or not a suggestion works.
    pub fn new(help: impl Into<String>) -> Advice {
        Advice { help: help.into(), suggestions: Vec::new(), proposal: None }
    }

    /// Adds a line.
    pub fn and(mut self, help: impl AsRef<str>) -> Advice {
        self.help.extend(["\n", help.as_ref()]);
        self
    }

    /// Says that the last line and the suggestions mean the predeclared `name`, such as `not`.
    pub fn relying_on(self, name: &str) -> Advice {
        let otherwise = format!(
            "this needs the predeclared `{name}`, which the program's own `{name}` hides here: \
             rename that one"
        );
        self.provided(Proviso::Predeclared(name.to_owned()), otherwise)
    }

    /// Lets the last line stand only if `proviso` holds, and `otherwise` take its place if not.
    pub fn provided(mut self, proviso: Proviso, otherwise: impl Into<String>) -> Advice {
        let (line, otherwise) = (self.help.matches('\n').count(), otherwise.into());
        self.proposal = Some(Box::new(Proposal { line, proviso, otherwise }));
        self
    }

    /// Adds suggestions.
    pub fn trying(mut self, suggestions: impl IntoIterator<Item = Suggestion>) -> Advice {
        self.suggestions.extend(suggestions);
        self
    }

    /// Adds the suggestion that makes all of `edits`.
    pub fn respelling(self, edits: impl IntoIterator<Item = Edit>) -> Advice {
        self.trying([Suggestion::Respell(edits.into_iter().collect())])
    }

    /// Why data at `from` may not flow to `to`, and which levels both may flow to.
    pub fn on_order(levels: &Levels, [from, to]: [Level; 2]) -> Advice {
        let [source, target] = [from, to].map(|level| levels.name(level));
        if levels.is_below(to, from) {
            return Advice::new(format!(
                "{source} ⋢ {target}: data may flow up from {target} to {source}, and never down"
            ));
        }
        let advice = Advice::new(format!(
            "{source} ⋢ {target}: the two are unrelated, so no data may flow between them"
        ));
        let mut above = levels.above(from).intersection(levels.above(to)).map(Level::new);
        let names = Vec::from_iter(above.by_ref().take(MOST_BOUNDS).map(|it| levels.name(it)));
        advice.and(match (&names[..], above.next()) {
            // People list levels from low to high. The other order would only excuse a leak.
            ([], _) if from < to => format!(
                "no level lies above both; a comma only lists levels, and `{source} < {target}` \
                 orders them"
            ),
            ([], _) => {
                "no level lies above both, so none can label what depends on both".to_owned()
            }
            ([only], _) => format!("only {only} lies above both"),
            (_, None) => format!("the levels above both are {}", names.join(", ")),
            (_, Some(_)) => format!("the levels above both include {}", names.join(", ")),
        })
    }
}
