//! Converts prose, such as a comment or the explanation of a verdict, to TeX's text mode.

use sealc_ir::Dialect;

use super::math::{Formula, LONGEST_LINE, words};

/// A word with more characters than this may be broken anywhere, since it might not fit a line.
const LONGEST_WORD: usize = 20;

/// Converts one line of `text`, in which backquotes enclose code of `dialect` or a command line.
pub(super) fn prose(text: &str, dialect: &Dialect) -> String {
    let (mut source, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once('`')
        && let Some((code, after)) = after.split_once('`')
    {
        source.push_str(&plain(before));
        source.push_str(&match code.contains("--") || code.starts_with("sealc ") {
            true => format!("\\texttt{{{}}}%\n", plain(code)),
            false => format!("${{}}{}$%\n", Formula::new(code, dialect).breakable()),
        });
        rest = after;
    }
    source + &plain(rest)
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
