//! The edits that format a document.

use std::ops::Range;

use gen_lsp_types::TextEdit;
use sealc_ir::Limits;
use sealc_syntax::Source;

use super::document::Document;

/// Returns the edits that turn the document into `new`, or `None` if they cannot be placed safely.
pub(super) fn edits(document: &Document, new: &str, limits: &Limits) -> Option<Vec<TextEdit>> {
    let old = document.whole_text();
    let written = document.buffer.text.as_deref()?;
    if has_lone_cr(written) && written.contains(char::REPLACEMENT_CHARACTER) {
        return None;
    }
    let stored = Source::decode("", written.into(), limits).ok()?;
    let new = String::from_utf8(stored.encoding().encode(new)).ok()?;
    // `old` has `\n` for each line end, and `written` the editor's own.
    let parts = editable(old).zip(editable(written)).zip(editable(&new));
    let changed =
        parts.filter(|((_, before), after)| written[before.clone()] != new[after.clone()]);
    let edit = |((place, _), after): ((Range<usize>, _), Range<usize>)| {
        TextEdit::new(document.range(place.into()), new[after].to_owned())
    };
    Some(changed.map(edit).collect())
}

/// Whether `text` has a CR that no LF follows. Editors disagree on whether that ends a line, and so
/// on where an edit goes.
pub(super) fn has_lone_cr(text: &str) -> bool {
    text.split("\r\n").any(|part| part.contains('\r'))
}

/// Returns the ranges of `text` that an edit may replace.
///
/// U+FFFD may stand for invalid bytes that only the editor has. In a text that parses it lies in a
/// comment, so the rest of its line is left alone.
fn editable(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut next = Some(0);
    std::iter::from_fn(move || {
        let start = next?;
        let bad = text[start..].find(char::REPLACEMENT_CHARACTER).map(|at| start + at);
        next = bad.and_then(|bad| {
            let end = bad + text[bad..].find(['\r', '\n'])?;
            Some(end + if text[end..].starts_with("\r\n") { 2 } else { 1 })
        });
        Some(start..bad.unwrap_or(text.len()))
    })
}
