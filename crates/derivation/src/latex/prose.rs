//! Converts prose, such as a comment or the explanation of a verdict, to TeX's text mode.

use sealc_ir::Dialect;

use super::math::{Formula, LONGEST_LINE, words};

/// A word with more characters than this may be broken anywhere, since it might not fit a line.
const LONGEST_WORD: usize = 20;
/// Code of more bytes than this is set as text. It need not parse, so nothing else would limit how
/// deeply its subscripts nest.
const LONGEST_FORMULA: usize = 200;

/// Converts one line of `text`. What it has in backquotes is code of `dialect` or a command line,
/// and what it has in braces is a set of levels or a record.
pub(super) fn prose(text: &str, dialect: &Dialect) -> String {
    let (mut source, mut rest) = (String::new(), text);
    while let Some([before, code, after]) = split_at_code(rest) {
        source.push_str(&plain(before));
        let is_command = code.contains("--") || code.starts_with("sealc ");
        source.push_str(&match is_command || code.len() > LONGEST_FORMULA {
            true => format!("\\texttt{{{}}}%\n", plain(code)),
            false => format!("${{}}{}$%\n", Formula::new(code, dialect).breakable()),
        });
        rest = after;
    }
    source + &plain(rest)
}

/// Returns the text before the first piece of code in `text`, that code, and the text after it.
fn split_at_code(text: &str) -> Option<[&str; 3]> {
    let (before, rest) = text.split_at(text.find(['`', '{'])?);
    let (code, after) = match rest.strip_prefix('`') {
        Some(quoted) => quoted.split_once('`')?,
        None => rest.split_at(rest.find('}')? + 1),
    };
    Some([before, code, after])
}

/// Escapes `text`, in source lines of bounded length. A space at its start is kept.
fn plain(text: &str) -> String {
    let (mut source, mut line_start) = (String::from("{}"), 0);
    for word in text.split_inclusive(char::is_whitespace) {
        let is_long = word.chars().count() > LONGEST_WORD;
        for c in word.chars() {
            if source.len() - line_start > LONGEST_LINE {
                source.push_str("%\n{}");
                line_start = source.len();
            }
            source.push_str(&words(&if c.is_whitespace() { ' ' } else { c }.to_string()));
            if is_long {
                source.push_str("\\allowbreak{}");
            } else if c == '-' {
                // The braces keep two hyphens from becoming a dash.
                source.push_str("{}");
            }
        }
    }
    source
}
