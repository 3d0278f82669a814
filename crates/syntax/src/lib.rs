//! Text to tree: decoding a file, and parsing it in any calculus. It knows nothing of types.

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
pub use parse::{Broken, Declarations, Parsed, Parser, Pasted, declared_calculus, foreign_word};
pub use scope::{Scope, Space, View};
pub use source::{Files, Position, Source};
