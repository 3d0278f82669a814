//! What the lexer skips between two tokens: white space, comments and Markdown's code fences.

use std::ops::Range;

use memchr::memchr2;

use crate::Token;

/// The start of a comment that states an expectation, for `sealc test` to run.
pub const EXPECTATION: &str = "-->";

/// The characters that end a line, and so a comment.
const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// Whether some editors and terminals show `c` as a line break, although it ends no line here.
pub fn looks_like_line_break(c: char) -> bool {
    matches!(c, '\u{B}' | '\u{C}' | '\u{1C}'..='\u{1E}' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}')
}

/// Whether `word` starts a declaration, as `def` does.
fn is_keyword(word: &str) -> bool {
    Token::of_word(word.as_bytes()).starts_declaration()
}

/// The offset of the first character at or after `offset` that is not white space.
fn skip_space(text: &str, offset: usize) -> usize {
    text.len() - text[offset..].trim_start_matches(is_space).len()
}

/// The comment that starts at `start`, without the white space at its end.
///
/// A code fence on a line of its own counts as a comment, so that a program can be pasted with it.
fn comment_at(text: &str, start: usize) -> Option<Range<usize>> {
    let (before, rest) = text.split_at(start);
    let line = || rest[..memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len())].trim_end();
    let starts_line = || {
        let before = before.trim_end_matches(|c| is_space(c) && !LINE_ENDS.contains(&c));
        before.is_empty() || before.ends_with(LINE_ENDS)
    };
    let is_fence = || {
        // A language may follow, and then attributes such as `file=a.dcc`, but nothing like code.
        let is_word = |word: &str| word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let is_attribute = |it: &str| {
            it.split_once('=').is_some_and(|(key, value)| {
                !key.is_empty() && is_word(key) && value.chars().all(|c| c.is_ascii_graphic())
            })
        };
        let mut words = line().trim_start_matches('`').split(' ').filter(|it| !it.is_empty());
        words.next().is_none_or(|language| is_word(language) && !is_keyword(language))
            && words.all(is_attribute)
    };
    let is_comment =
        rest.starts_with("--") || (rest.starts_with("```") && starts_line() && is_fence());
    is_comment.then(|| start..start + line().len())
}

/// The comments that lie between `offset` and the next token of `text`.
pub fn comments_from(text: &str, offset: usize) -> impl Iterator<Item = Range<usize>> {
    let after = |offset| comment_at(text, skip_space(text, offset));
    std::iter::successors(after(offset), move |comment| after(comment.end))
}

/// The offset of the first token of `text` at or after `offset`, or the text's length if none is
/// left.
pub(crate) fn next_token(text: &str, offset: usize) -> usize {
    skip_space(text, comments_from(text, offset).last().map_or(offset, |comment| comment.end))
}
