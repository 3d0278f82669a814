//! Writes comments, so that their text can neither end them nor mean anything to the host.

use sealc_print::escape_controls;

#[derive(Clone, Copy)]
pub(crate) enum CommentStyle {
    /// `-- text`
    Dashes,
    /// `(* text *)`, which nests, and inside which strings are still read as strings.
    Brackets,
}

impl CommentStyle {
    /// Returns `text` as a comment that ends with a newline. An empty line separates two comments.
    pub fn write(self, text: &str) -> String {
        let (text, mut out) = (escape_controls(text), String::new());
        let mut lines = text.lines().peekable();
        let mut is_open = false;
        while let Some(line) = lines.next() {
            let words = line.strip_prefix("--").unwrap_or(line);
            let words = words.strip_prefix(' ').unwrap_or(words);
            let continues = !line.is_empty() && lines.peek().is_some_and(|next| !next.is_empty());
            let written = match self {
                _ if line.is_empty() => String::new(),
                // Without the space, `--|` would be an operator.
                CommentStyle::Dashes => format!("-- {words}"),
                CommentStyle::Brackets => {
                    let open = if is_open { "  " } else { "(*" };
                    format!(
                        "{open} {}{}",
                        escape_delimiters(words),
                        if continues { "" } else { " *)" }
                    )
                }
            };
            out.extend([written.trim_end(), "\n"]);
            is_open = continues;
        }
        out
    }
}

/// Returns `line` changed so that it opens or closes no comment, and leaves no string open.
fn escape_delimiters(line: &str) -> String {
    // An escape or a character literal could hide one of the quotes from the host.
    let quotes_pair_up = line.matches('"').count().is_multiple_of(2)
        && !line.contains('\\')
        && !line.contains("'\"");
    let mut out = String::with_capacity(line.len());
    for (at, c) in line.char_indices() {
        let rest = &line[at + c.len_utf8()..];
        out.push(if c == '"' && !quotes_pair_up { '”' } else { c });
        let starts_delimiter = match c {
            '(' => rest.starts_with('*'),
            '*' => rest.starts_with(')'),
            // OCaml's quoted strings: `{|`, `{id|` and `{%extension|`.
            '{' => {
                let after_id = rest.trim_start_matches(|c: char| c.is_alphabetic() || c == '_');
                after_id.starts_with(['|', '%'])
            }
            _ => false,
        };
        if starts_delimiter {
            out.push(' ');
        }
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paragraphs_stay_apart() {
        let text = "-- One,\n--\n--   two.\n\n--|three\n";
        assert_eq!(CommentStyle::Dashes.write(text), "-- One,\n--\n--   two.\n\n-- |three\n");
        assert_eq!(CommentStyle::Brackets.write(text), "(* One,\n\n     two. *)\n\n(* |three *)\n");
    }

    #[test]
    fn only_what_a_host_would_read_is_changed() {
        assert_eq!(escape_delimiters(r#"a "b" {c} (d * e)"#), r#"a "b" {c} (d * e)"#);
        assert_eq!(escape_delimiters(r#"(*) {| {x| 5""#), "( * ) { | { x| 5”");
    }
}
