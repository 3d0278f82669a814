//! The habits, of other languages and of papers, that lie behind a syntax error.
//!
//! Each module knows some. It says how the thing is written here, and where it can, which edits
//! would write it so.

mod comments;
mod declarations;
mod labels;
mod site;
mod terms;

use sealc_ir::Advice;

pub(super) use comments::Comment;
pub(super) use site::{END, Site, with_space_before};

/// The advice for the error at `site`, if its cause is known.
pub(super) fn advice(site: &Site<'_>) -> Option<Advice> {
    let kinds = [comments::advice, labels::advice, declarations::advice, terms::advice];
    kinds.into_iter().find_map(|advise| advise(site))
}
