//! Keeps the server's copy of a document in step with the editor's.

use gen_lsp_types as lsp;
use serde_json::Value;

use super::positions;
use super::rpc::{parameter, range};

/// A document as the editor has it, with its own line ends.
pub(super) struct Buffer {
    pub uri: lsp::Uri,
    pub language: String,
    pub version: Option<i32>,
    /// The text, or `None` from a change that could not be applied until the whole text is sent
    /// again.
    pub text: Option<String>,
}

impl Buffer {
    /// Applies the changes in the parameters of `didChange`.
    pub fn change(&mut self, params: &Value) {
        self.version = parameter(&params["textDocument"]["version"]).ok();
        let text = self.text.take();
        self.text =
            params["contentChanges"].as_array().and_then(|all| all.iter().fold(text, apply));
    }
}

/// Applies one `change` to `text`. Returns `None` if the change is malformed, or edits a range of a
/// text that is unknown.
///
/// The JSON is read by hand, since the protocol's own type would take a change with a malformed
/// range for a replacement of the whole text.
fn apply(text: Option<String>, change: &Value) -> Option<String> {
    let new = change["text"].as_str()?;
    if change["range"].is_null() {
        return Some(new.to_owned());
    }
    let (mut text, range) = (text?, range(&change["range"]).ok()?);
    let [start, end] = [range.start, range.end].map(|it| positions::exact_offset(&text, it));
    // An editor may say "to the end" by a line far past it.
    let end = end.or_else(|| positions::is_past_the_end(&text, range.end).then_some(text.len()));
    let place = start?..end?;
    let replaced = text.get(place.clone())?;
    if change["rangeLength"].as_u64().is_some_and(|it| it != replaced.encode_utf16().count() as u64)
    {
        return None;
    }
    text.replace_range(place, new);
    Some(text)
}
