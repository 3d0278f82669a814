//! Text that is typed a line at a time.

use sealc_grammar::Lexer;
use sealc_ir::{Diagnostic, Dialect, Names};
use sealc_syntax::{Parser, hidden_text};

/// What some text is meant to be, to judge by its first token.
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
    /// What `text` is meant to be.
    pub fn of(text: &str) -> Entry {
        let hidden = || hidden_text(text, (0..text.len()).into(), |_| false);
        match Lexer::new(text).next() {
            // It is read as a term, so that the reader reports what the comment hides.
            None if hidden().iter().any(Diagnostic::is_error) => Entry::Term,
            None => Entry::Blank,
            Some(token) if token.starts_declaration() => Entry::Declarations,
            Some(_) => Entry::Term,
        }
    }

    /// Whether all that is wrong with the syntax of `text` is that it stops too soon.
    pub fn is_unfinished(text: &str, dialect: &'static Dialect) -> bool {
        // No rule takes this character, so the parser fails on it if it gets that far.
        let fails_at_end = || first_error(&format!("{text}\n\0"), dialect) > Some(text.len());
        Entry::of(text) != Entry::Blank && first_error(text, dialect).is_some() && fails_at_end()
    }
}

/// The offset of the first syntax error.
fn first_error(text: &str, dialect: &'static Dialect) -> Option<usize> {
    let mut parser = Parser::new(text, Names::default(), dialect, &[]);
    let error = if Entry::of(text) == Entry::Declarations {
        std::iter::from_fn(|| parser.next_item()).find_map(|parsed| parsed.item.err())?.error
    } else {
        parser.lone_term().err()?
    };
    Some(error.span().unwrap_or_default().start as usize)
}
