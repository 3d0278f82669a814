//! The help that accompanies an error, and suggested changes to the text that may fix it.
//!
//! A suggestion often holds a *sketch*: program text with placeholders, such as `eta[H] …`.

use crate::{EntityRef, Level, Levels, Span};

/// The placeholder in a sketch for the term or type that the sketch is wrapped around.
pub const PLACEHOLDER: &str = "…";
/// The placeholder for the labelled value, in a sketch that opens one.
pub const SOURCE: &str = "‹source›";
/// The placeholder for the variable that receives the content, in a sketch that opens a value.
pub const CONTENT: &str = "‹content›";
/// The placeholder in a suggestion for a level that must be found by trying each in turn.
pub const SOME_LEVEL: &str = "‹level›";

/// The most common upper bounds of two levels that a message lists.
const MAX_BOUNDS_SHOWN: usize = 6;

/// A replacement for one span of the source text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    /// The text to replace. An empty span makes the edit an insertion.
    pub span: Span,
    /// The new text. An empty string makes the edit a deletion.
    pub text: String,
}

impl Edit {
    /// Creates an edit that replaces `span` by `text`.
    pub fn new(span: Span, text: impl Into<String>) -> Edit {
        Edit { span, text: text.into() }
    }

    /// Creates an edit that inserts `text` before `span`.
    pub fn before(span: Span, text: impl Into<String>) -> Edit {
        Edit::new(Span { end: span.start, ..span }, text)
    }

    /// Creates an edit that inserts `text` after `span`.
    pub fn after(span: Span, text: impl Into<String>) -> Edit {
        Edit::new(Span { start: span.end, ..span }, text)
    }
}

/// A change to the text that may fix an error. It is only a guess until the changed program has
/// been checked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each variant's line covers its fields")]
pub enum Suggestion {
    /// Apply all of these edits.
    Edits(Vec<Edit>),
    /// Apply the inner suggestion, which is only one of several things that the author may have
    /// meant.
    Choose(Box<Suggestion>),
    /// Wrap the term `at` in `sketch`.
    Wrap { at: Span, sketch: String },
    /// Wrap `sketch` around a result that contains the term `at`.
    Enclose { at: Span, sketch: String },
    /// Open the term `at` with `sketch`, around a result that contains it, and use the content in
    /// the term's place.
    Open { at: Span, sketch: String },
    /// Replace the level `from` by `to`, in the labels that are added within or around the term
    /// `at`.
    Relabel { at: Span, from: String, to: String },
    /// Wrap the declared result type, or a part of it, in `sketch`.
    WrapDeclared { sketch: String },
    /// Replace the level `from` by `to` in the declared result type.
    RelabelDeclared { from: String, to: String },
}

impl Suggestion {
    /// Marks the suggestion as one of several options, which the author must choose among.
    pub fn into_choice(self) -> Suggestion {
        Suggestion::Choose(Box::new(self))
    }
}

/// An assumption behind a line of help. The line is withdrawn if the assumption proves false.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Proviso {
    /// The program does not shadow this predeclared name at the place where the change uses it.
    Predeclared(String),
    /// A label at this level is high enough, so the changed program needs no higher one.
    HighEnough(String),
}

/// A line of help that is withdrawn if trying its suggestions shows that its proviso fails.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Proposal {
    /// The position of the line within the help, counting from zero.
    pub line: usize,
    pub proviso: Proviso,
    /// The text that replaces the line if the proviso fails.
    pub otherwise: String,
}

/// Lines of help for an error, with suggestions for fixing it. The likeliest suggestion is first.
#[derive(Clone, Debug)]
pub struct Advice {
    pub(crate) help: String,
    pub(crate) suggestions: Vec<Suggestion>,
    pub(crate) proposal: Option<Box<Proposal>>,
}

impl Advice {
    /// Creates advice with no suggestions yet. `help` must be true whether or not a suggestion
    /// works.
    pub fn new(help: impl Into<String>) -> Advice {
        Advice { help: help.into(), suggestions: Vec::new(), proposal: None }
    }

    /// Appends a line of help.
    pub fn and(mut self, help: impl AsRef<str>) -> Advice {
        self.help.extend(["\n", help.as_ref()]);
        self
    }

    /// Records that the last line and the suggestions assume that `name`, such as `not`, has its
    /// predeclared meaning.
    pub fn relying_on(self, name: &str) -> Advice {
        let otherwise = format!(
            "this needs the predeclared `{name}`, which the program's own `{name}` hides here: \
             rename that one"
        );
        self.provided(Proviso::Predeclared(name.to_owned()), otherwise)
    }

    /// Makes the last line of help conditional on `proviso`. If the proviso fails, `otherwise`
    /// replaces the line.
    pub fn provided(mut self, proviso: Proviso, otherwise: impl Into<String>) -> Advice {
        let (line, otherwise) = (self.help.matches('\n').count(), otherwise.into());
        self.proposal = Some(Box::new(Proposal { line, proviso, otherwise }));
        self
    }

    /// Appends `suggestions`, which rank below those that the advice already has.
    pub fn with_suggestions(mut self, suggestions: impl IntoIterator<Item = Suggestion>) -> Advice {
        self.suggestions.extend(suggestions);
        self
    }

    /// Appends one suggestion, which applies all of `edits`.
    pub fn with_edits(self, edits: impl IntoIterator<Item = Edit>) -> Advice {
        self.with_suggestions([Suggestion::Edits(edits.into_iter().collect())])
    }

    /// Explains why data at level `from` may not flow to level `to`. If the two are unrelated, it
    /// also lists the levels above both.
    pub fn explain_order(levels: &Levels, [from, to]: [Level; 2]) -> Advice {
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
        let names = Vec::from_iter(above.by_ref().take(MAX_BOUNDS_SHOWN).map(|it| levels.name(it)));
        advice.and(match (&names[..], above.next()) {
            // People list levels from low to high, so `from < to` may be the order that was meant.
            // Suggesting the opposite order would only excuse a leak.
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
