//! Classifies what a user types at the prompt, and decides whether to wait for another line.

use sealc_grammar::Lexer;
use sealc_ir::{Diagnostic, Dialect, Names};
use sealc_syntax::{Parser, hidden_text};

/// The kind of an input at the prompt, judged by its first token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    /// Only white space and comments.
    Blank,
    /// One or more declarations.
    Declarations,
    /// A term.
    Term,
}

impl Entry {
    /// Classifies `text` by its first token.
    pub fn of(text: &str) -> Entry {
        let hidden = || hidden_text(text, (0..text.len()).into(), |_| false);
        match Lexer::new(text).next() {
            // A comment hides text that looks like code. The elaborator reports that if it is asked
            // to read a term.
            None if hidden().iter().any(Diagnostic::is_error) => Entry::Term,
            None => Entry::Blank,
            Some(token) if token.starts_declaration() => Entry::Declarations,
            Some(_) => Entry::Term,
        }
    }

    /// Checks whether the only syntax error in `text` is that it stops too soon, as `let x =` does.
    pub fn is_unfinished(text: &str, dialect: &'static Dialect) -> bool {
        // No rule accepts NUL, so the parser fails on it if it gets that far.
        let fails_at_end = || first_error(&format!("{text}\n\0"), dialect) > Some(text.len());
        Entry::of(text) != Entry::Blank && first_error(text, dialect).is_some() && fails_at_end()
    }
}

/// Returns the byte offset of the first syntax error in `text`.
fn first_error(text: &str, dialect: &'static Dialect) -> Option<usize> {
    let mut parser = Parser::new(text, Names::default(), dialect, &[]);
    let error = if Entry::of(text) == Entry::Declarations {
        std::iter::from_fn(|| parser.next_item()).find_map(|parsed| parsed.item.err())?.error
    } else {
        parser.lone_term().err()?
    };
    Some(error.span().unwrap_or_default().start as usize)
}
