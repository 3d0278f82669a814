//! The edits that format a document.

use std::ops::Range;

use gen_lsp_types::TextEdit;
use sealc_ir::Limits;
use sealc_syntax::Source;

use super::document::Document;

/// The edits that turn the document into `new`, unless its text is not known.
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

/// Some editors take a lone CR for no line end, and would put a partial edit elsewhere.
pub(super) fn has_lone_cr(text: &str) -> bool {
    text.split("\r\n").any(|part| part.contains('\r'))
}

/// The stretches of `text` that an edit may replace. U+FFFD may stand for bytes that only the editor
/// has, so from there to the end of its line, which is in a comment, the text is left alone.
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
