//! Tree to lines: where the written forms have spaces, and where they may break.
//!
//! The printer and the formatter both lay programs out with this, and so agree. Each is a [`Page`]
//! that writes tokens, and a tree of [`Terms`] and [`Types`]. [`Lines`] then chooses the breaks.

mod declarations;
mod lines;
mod page;
mod terms;
mod types;

pub use declarations::{alias, assumption, calculus, definition, import, levels, observer};
pub use lines::{Break, Lines};
pub use page::{Glance, Page, Terms, Types};
pub use terms::term;
pub use types::ty;
