//! What an editor or a prompt needs of a text, which may not type-check or even parse.

mod entry;
mod format;
mod index;
mod unicode;

pub use entry::Entry;
pub use format::format;
pub use index::{Declaration, Index, Keyword, NameKind, Occurrence};
pub use unicode::to_unicode;
