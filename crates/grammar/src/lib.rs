//! The concrete syntax that the parser and the printer share: its tokens, words and forms.

mod comments;
mod forms;
mod highlight;
mod lexer;
mod lookalikes;
mod operators;
mod token;
mod words;

pub use comments::{comments_from, looks_like_line_break};
pub use forms::{Body, Bound, Expr, Filler, FirstBar, Param, Run, TypeExpr};
pub use highlight::{TokenClass, highlight};
pub use lexer::{Lexer, canonical_name, is_in_word, is_name};
pub use lookalikes::{Lookalike, is_invisible, plain_text};
pub use operators::{Precedence, has_infix, infix_of, infix_word};
pub use token::Token;
pub use words::{Spelling, is_reserved, is_spelled, reserved_words, reserves, token_of};
