//! Advice for a comment that is written as in another language.

use sealc_ir::{Advice, Edit, Span};

use super::error_site::ErrorSite;

/// The opening mark of each kind of comment, and its closing mark unless it runs to the line's end.
const MARKS: [(&str, Option<&str>); 6] = [
    ("(*", Some("*)")),
    ("/*", Some("*/")),
    ("{-", Some("-}")),
    ("//", None),
    ("#", None),
    ("%", None),
];

/// How many bytes are searched for the end of a comment. The bound keeps the cost low for a file
/// with thousands of unclosed comments.
const MAX_LENGTH: usize = 2000;

/// A comment in the syntax of another language.
pub(in crate::parse) struct Comment {
    /// The span of the whole comment, or of its opening mark if it is never closed.
    pub whole: Span,
    /// The text between the marks, if the comment is closed.
    content: Option<Span>,
}

impl Comment {
    /// Finds the comment whose opening mark includes the token at `culprit`.
    pub fn at(source: &str, culprit: Span) -> Option<Comment> {
        let at = culprit.start as usize;
        let (start, (open, close)) = [at, at.saturating_sub(1)].into_iter().find_map(|start| {
            let opens = |(open, _): &(&str, _)| {
                source.get(start..).is_some_and(|it| it.starts_with(open))
                    && start + open.len() > at
            };
            Some((start, MARKS.into_iter().find(opens)?))
        })?;
        // Except at the start of a line, `%` is the remainder operator.
        if open == "%" && source[..start].ends_with(|it| it != '\n') {
            return None;
        }
        let inner = start + open.len();
        let rest = &source[inner..source.floor_char_boundary(inner + MAX_LENGTH)];
        let length = match close {
            Some(close) => rest.find(close),
            None => rest.find('\n').or((inner + rest.len() == source.len()).then_some(rest.len())),
        };
        let end = inner + length.map_or(0, |it| it + close.map_or(0, str::len));
        let content = length.map(|length| (inner..inner + length).into());
        Some(Comment { whole: (start..end).into(), content })
    }
}

pub(super) fn advice(site: &ErrorSite<'_>) -> Option<Advice> {
    let rest = &site.source[site.span(0).start as usize..];
    if rest.starts_with('`') || rest.starts_with("~~~") {
        return Some(Advice::new(
            "Markdown's marks around code are not part of the program: remove them; only a fence \
             of backticks on a line of its own is skipped",
        ));
    }
    let Comment { whole, content } = Comment::at(site.source, site.span(0))?;
    let advice = Advice::new("a comment starts with `--`, and runs to the end of its line");
    let Some(content) = content else { return Some(advice) };
    let (before, rest) = site.source.split_at(whole.start as usize);
    // After an operand, `//` may be a division, which no fix may turn into a comment.
    if rest.starts_with("//") && before.trim_end_matches([' ', '\t']).ends_with(|it| it != '\n') {
        return Some(advice.and("division is written `/`"));
    }
    let line = |line: &str| format!("-- {}", line.trim()).trim_end().to_owned();
    let text = site.source[content.range()].trim().split('\n').map(line);
    let mut text = Vec::from_iter(text).join("\n");
    if site.source[whole.end as usize..].trim_start_matches(' ').starts_with(|it| it != '\n') {
        text.push('\n');
    }
    Some(advice.with_edits([Edit::new(whole, text)]))
}
