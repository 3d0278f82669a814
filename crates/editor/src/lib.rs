//! Services for editors and the prompt, on text that need not type-check.
//!
//! Everything here works on tokens and syntax trees, and never infers a type:
//!
//! - [`format`](format()) lays a text out as the printer would, and keeps its comments.
//! - [`Index`] links each name to its declaration, even in a text that does not parse, and lists
//!   the names in scope at a cursor.
//! - [`Entry`] tells a prompt whether an input is a term or a declaration, and whether it is whole.
//! - [`to_unicode`] replaces `\` and `->` by λ and →, and so on.
//!
//! Read `format/mod.rs` or `index/mod.rs` first. They are independent of each other.
//!
//! ```
//! let stlc = sealc_ir::Dialect::of::<sealc_calculi::Stlc>();
//! let formatted = sealc_editor::format("def   twice f x=f(f x)   -- Apply it.", stlc, &[]);
//! assert_eq!(formatted.unwrap(), "def twice f x = f (f x) -- Apply it.\n");
//! ```

mod entry;
mod format;
mod index;
mod keywords;
#[cfg(test)]
mod tests;
mod unicode;

pub use entry::Entry;
pub use format::{format, format_within};
pub use index::{Candidates, Declaration, Index, Keyword, NameKind, Occurrence};
pub use keywords::keywords;
pub use unicode::to_unicode;
