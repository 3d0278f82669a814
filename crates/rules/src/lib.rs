//! Reads a calculus file into the value that every command uses.

#[expect(missing_docs, reason = "the line of each node shows how its fields are written")]
pub mod ast;
mod format;
mod latex;
mod load;
mod lower;
mod parse;
mod pass;

pub use format::format;
pub use latex::latex;
pub use load::{calculus, describe, syntax_of};
pub use parse::{Outline, outline, parse};
pub use pass::passes;

/// A value, or what is wrong with the file and where.
pub type Result<T> = std::result::Result<T, Box<sealc_ir::Diagnostic>>;
