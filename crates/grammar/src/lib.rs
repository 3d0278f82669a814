//! The concrete syntax that the parser and the printer share: its tokens, words and forms.

mod forms;
mod highlight;
mod lexer;
mod operators;
mod token;
mod words;

pub use forms::{Body, Bound, Expr, Filler, FirstBar, Param, Run, TypeExpr};
pub use highlight::{TokenClass, highlight};
pub use lexer::{Lexer, canonical_name, is_name};
pub use operators::{Precedence, has_infix, infix_of, infix_word};
pub use token::Token;
pub use words::{Spelling, is_reserved, is_spelled, reserved_words, reserves, token_of};
