//! Text to tree: decoding a file, and parsing it in any calculus. It knows nothing of types.
//!
//! A [`Source`] is the decoded text of a file and of its imports. The [`Parser`] reads it by
//! recursive descent, one declaration at a time, and looks up the notation of own forms in the
//! calculus. After a syntax error, it adds what advice it can, and resumes at the next declaration.
//! Names are not resolved here, but [`Scope`] has the rules by which other crates resolve them.
//!
//! For example, `def twice f x = f (f x)` becomes an [`ast::Item`] with this tree:
//!
//! ```text
//! Def { name: twice, params: [f, x], body: App(Name(f), Group(App(Name(f), Name(x)))) }
//! ```
//!
//! Read `ast.rs` first, and then `parse/items.rs` and `parse/terms.rs`.

pub mod ast;
mod encoding;
mod hidden;
mod imports;
mod parse;
mod scope;
mod source;
mod vocabulary;

pub use encoding::Encoding;
pub use hidden::hidden_text;
pub use imports::imported_paths;
pub use parse::{
    BrokenItem, Declarations, Parsed, Parser, Pasted, declared_calculus, foreign_word,
};
pub use scope::{Namespace, Scope, View};
pub use source::{Files, Position, Source};
