//! Reads a calculus file into the [`Dialect`](sealc_ir::Dialect) that every command uses.
//!
//! A calculus file states types, typing rules and reductions much as a paper does. [`parse()`]
//! turns its text into the syntax tree of [`ast`]. The module `lower` checks that tree, and turns
//! each rule into a *schema*: a tree over metavariables, which `sealc-ir` interprets. No code is
//! generated. [`calculus`] runs both steps.
//!
//! The same syntax tree serves [`passes`], for the translations that a file states, and
//! [`latex()`], which typesets the calculus. [`format()`] tidies a file's layout.
//!
//! Read `ast.rs` first, and then `lower/mod.rs`.
//!
//! ```
//! let text = "\
//! calculus boxes
//! type Box t
//! rule Wrap
//!   e : t
//!   --------------
//!   wrap e : Box t
//! ";
//! let dialect = sealc_rules::calculus(text, None).unwrap();
//! let forms = Vec::from_iter(dialect.forms().map(|(_, form)| form.name));
//! assert_eq!(forms, ["Box", "Wrap"]);
//! ```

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
