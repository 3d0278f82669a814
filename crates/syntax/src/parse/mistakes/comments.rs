//! The comments of other languages.

use sealc_ir::{Advice, Edit, Span};

use super::site::Site;

/// What opens each, and what closes it if the end of the line does not.
const MARKS: [(&str, Option<&str>); 6] = [
    ("(*", Some("*)")),
    ("/*", Some("*/")),
    ("{-", Some("-}")),
    ("//", None),
    ("#", None),
    ("%", None),
];

/// The end of a comment is looked for in this many bytes, so that thousands without one cost
/// little.
const LONGEST: usize = 2000;

/// A comment in the spelling of another language.
pub(in crate::parse) struct Comment {
    /// All of it, or its opening mark if it has no end.
    pub whole: Span,
    /// What stands between its marks.
    content: Option<Span>,
}

impl Comment {
    /// The comment whose opening mark the token at `culprit` is part of.
    pub fn at(source: &str, culprit: Span) -> Option<Comment> {
        let at = culprit.start as usize;
        let (start, (open, close)) = [at, at.saturating_sub(1)].into_iter().find_map(|start| {
            let opens = |(open, _): &(&str, _)| {
                source.get(start..).is_some_and(|it| it.starts_with(open))
                    && start + open.len() > at
            };
            Some((start, MARKS.into_iter().find(opens)?))
        })?;
        // Within a line, `%` is the remainder.
        if open == "%" && source[..start].ends_with(|it| it != '\n') {
            return None;
        }
        let inner = start + open.len();
        let rest = &source[inner..source.floor_char_boundary(inner + LONGEST)];
        let length = match close {
            Some(close) => rest.find(close),
            None => rest.find('\n').or((inner + rest.len() == source.len()).then_some(rest.len())),
        };
        let end = inner + length.map_or(0, |it| it + close.map_or(0, str::len));
        let content = length.map(|length| (inner..inner + length).into());
        Some(Comment { whole: (start..end).into(), content })
    }
}

pub(super) fn advice(site: &Site<'_>) -> Option<Advice> {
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
    // After an operand it may be a division, which no fix may turn into a comment.
    if rest.starts_with("//") && before.trim_end_matches([' ', '\t']).ends_with(|it| it != '\n') {
        return Some(advice.and("division is written `/`"));
    }
    let line = |line: &str| format!("-- {}", line.trim()).trim_end().to_owned();
    let text = site.source[content.range()].trim().split('\n').map(line);
    let mut text = Vec::from_iter(text).join("\n");
    if site.source[whole.end as usize..].trim_start_matches(' ').starts_with(|it| it != '\n') {
        text.push('\n');
    }
    Some(advice.respelling([Edit::new(whole, text)]))
}
