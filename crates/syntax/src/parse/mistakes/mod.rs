//! Advice for syntax errors that come from the notation of other languages, or of papers.
//!
//! Each module recognises some mistakes from the tokens around the error. It says how the construct
//! is written here and, where it can, suggests the edits.

mod comments;
mod declarations;
mod error_site;
mod labels;
mod terms;

use sealc_ir::Advice;

pub(super) use comments::Comment;
pub(super) use error_site::{END, ErrorSite, with_space_before};

/// The advice for the error at `site`, if its cause is known.
pub(super) fn advice(site: &ErrorSite<'_>) -> Option<Advice> {
    let kinds = [comments::advice, labels::advice, declarations::advice, terms::advice];
    kinds.into_iter().find_map(|advise| advise(site))
}
