//! The concrete syntax that the parser and the printer share: its tokens, words and forms.
//!
//! The [`Lexer`] turns text into [`Token`]s, and is the same for every calculus. A calculus's own
//! word, such as `eta`, is lexed as a name, and the parser asks [`reserves`] to tell it apart.
//! [`Expr`] and [`TypeExpr`] list the forms in which terms and types are written. The parser builds
//! a tree of them, and the printer views the IR as such a tree.
//!
//! ```
//! use sealc_grammar::{Lexer, Token};
//!
//! let tokens: Vec<Token> = Lexer::new("λx. eta[H] x  -- a comment").collect();
//! use Token::*;
//! assert_eq!(tokens, [Lambda, Name, Dot, Name, OpenBracket, Name, CloseBracket, Name]);
//! ```
//!
//! Read `token.rs` first, and then `forms.rs`.

mod comments;
mod forms;
mod highlight;
mod lexer;
mod lookalikes;
mod operators;
mod token;
mod words;

pub use comments::{EXPECTATION, comments_from, looks_like_line_break};
pub use forms::{Body, Bound, Expr, Filler, FirstBar, Param, Run, TypeExpr};
pub use highlight::{TokenClass, highlight};
pub use lexer::{Lexer, canonical_name, comments, is_in_word, is_name};
pub use lookalikes::{Lookalike, is_invisible, plain_text};
pub use operators::{Precedence, has_infix, infix_of, infix_word};
pub use token::Token;
pub use words::{Spelling, is_reserved, is_spelled, reserved_words, reserves, token_of};
