//! A fix that has been found, and the line of help that describes it.

use sealc_ir::{Diagnostic, Edit, Span};
use sealc_syntax::ast::encloses;

/// A checked change that removes an error. A fix of notation may leave other errors in its
/// declaration, and a fix of syntax may reveal errors elsewhere.
#[derive(Clone, Debug)]
pub struct Fix {
    /// The edits to the program's text, in source order.
    pub edits: Vec<Edit>,
    /// What the fix does, if it rewrites whole definitions.
    pub title: Option<String>,
    /// The affected text before and after the change, unless it is too long for a line of help.
    pub summary: Option<[String; 2]>,
    /// Whether the fix is surely what the author meant.
    pub certainty: Certainty,
    /// The span of the declaration, if the fix removes all its errors.
    pub(super) declaration: Option<Span>,
}

impl Fix {
    /// Makes the fix that rewrites whole definitions by `edits`.
    pub(crate) fn titled(title: String, edits: Vec<Edit>) -> Fix {
        let (title, certainty) = (Some(title), Certainty::Certain);
        Fix { edits, title, summary: None, certainty, declaration: None }
    }

    /// Whether this fix is certain and also removes `error`, which then needs no fix of its own.
    pub(super) fn covers(&self, error: &Diagnostic) -> bool {
        let places = self.declaration.zip(error.span());
        self.certainty == Certainty::Certain
            && places.is_some_and(|(declaration, at)| encloses(declaration, at))
    }

    /// Returns the line of help that describes this fix, unless the help of `error` already does.
    pub(super) fn help_line(&self, error: &Diagnostic) -> Option<String> {
        let [old, new] = self.summary.as_ref()?;
        if let ([edit], Some(help)) = (&self.edits[..], &error.help)
            && help.contains(&format!("`{}`", edit.text.trim()))
            && !old.contains(new)
        {
            return None;
        }
        let lead = if self.certainty == Certainty::Choice { "for example, " } else { "" };
        Some(match new.is_empty() {
            true => format!("{lead}remove `{old}`"),
            false if old.contains(" … ") => {
                format!("{lead}write `{new}` in place of `{old}`, where `…` stays as it is")
            }
            false => format!("{lead}write `{new}` in place of `{old}`"),
        })
    }
}

/// How far a fix can be trusted. The more reliable variant sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    /// The fix writes what the author must have meant.
    Certain,
    /// The fix makes a decision that belongs to the author, such as changing a declared type.
    Choice,
}
