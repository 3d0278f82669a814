//! Lays a syntax tree out as lines of text. The printer and the formatter share it, and so agree.
//!
//! Layout has two steps. First, functions such as [`term`] and [`definition`] walk a tree and write
//! its tokens on one line, with marks for *groups* and for the spaces that may break. They read the
//! tree through the traits [`Terms`] and [`Types`], and write through [`Page`], so the tree need
//! never be stored. Then [`Lines`] chooses the breaks, as in Oppen's pretty-printer: a group stays
//! on one line if it fits, and otherwise breaks by the [`Break`] rule of each of its spaces.
//!
//! Read `lines.rs` first, then `page.rs`, and then `terms/mod.rs`.
//!
//! ```
//! use sealc_layout::{Break, Lines};
//!
//! let render = |width| {
//!     let (mut lines, mut out) = (Lines::default(), String::new());
//!     lines.width = Some(width);
//!     lines.open();
//!     lines.text("def answer =");
//!     lines.space(Break::Line, 2);
//!     lines.text("true");
//!     lines.close();
//!     lines.render(&mut out);
//!     out
//! };
//! assert_eq!(render(17), "def answer = true");
//! assert_eq!(render(16), "def answer =\n  true");
//! ```

mod declarations;
mod lines;
mod page;
mod terms;
#[cfg(test)]
mod tests;
mod types;

pub use declarations::{alias, assumption, calculus, definition, import, levels, observer};
pub use lines::{Break, Lines};
pub use page::{Page, TermKind, Terms, Types};
pub use terms::term;
pub use types::ty;
