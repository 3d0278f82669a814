//! Quick fixes: code actions for the errors whose fix is certain.

use gen_lsp_types as lsp;
use sealc_driver::{Certainty, Fix};
use sealc_ir::{Diagnostic, Edit};
use sealc_print::clean;
use serde_json::{Value, json};

use super::client::Client;
use super::document::Document;
use super::formatting::has_lone_cr;

pub(super) const KIND: &str = "quickfix";

/// Returns the quick fixes for the errors on the lines of `range`, unless the request's `context`
/// asks only for other kinds of action.
pub(super) fn at(
    document: &Document,
    (range, context): (lsp::Range, &Value),
    client: &Client,
) -> Option<Vec<Value>> {
    let is_wanted = |kinds: &Vec<Value>| kinds.iter().any(|kind| kind == KIND || kind == "");
    let written = document.buffer.text.as_deref()?;
    // Editors disagree on the positions in a text with a lone CR, so it gets no fixes.
    if !client.supports_actions()
        || !context["only"].as_array().is_none_or(is_wanted)
        || has_lone_cr(written)
    {
        return Some(Vec::new());
    }
    let is_asked = |error: &Diagnostic| {
        error.span().filter(|&span| document.is_own_span(span)).is_some_and(|span| {
            let place = document.range(span);
            place.start.line <= range.end.line && range.start.line <= place.end.line
        })
    };
    let line_end = if written.contains("\r\n") { "\r\n" } else { "\n" };
    let fixes = document.fixes(is_asked).into_iter();
    let fixes = fixes.filter(|(_, fix)| is_safe(document, fix)).map(|(errors, fix)| {
        let edit = |it: &Edit| {
            lsp::TextEdit::new(document.range(it.span), it.text.replace('\n', line_end))
        };
        let edits = Vec::from_iter(fix.edits.iter().map(edit));
        let mut action = json!({
            "title": title(&errors[0], &fix),
            "kind": KIND,
            "diagnostics": Vec::from_iter(errors.iter().map(|it| document.diagnostic(it, client))),
            "edit": workspace_edit(document, edits, client),
        });
        // An editor may apply a preferred action unseen, so that is never one that rewrites definitions.
        if client.supports_preferred_actions() && fix.title.is_none() {
            action["isPreferred"] = true.into();
        }
        action
    });
    Some(fixes.collect())
}

/// Whether `fix` is certain, and has no U+FFFD in or before its edits on their lines. That
/// character may stand for invalid bytes that only the editor has.
fn is_safe(document: &Document, fix: &Fix) -> bool {
    let text = document.whole_text();
    let is_clear = |edit: &Edit| {
        let line = text[..edit.span.start as usize].rfind('\n').unwrap_or(0);
        !text[line..edit.span.end as usize].contains(char::REPLACEMENT_CHARACTER)
    };
    fix.certainty == Certainty::Certain && fix.edits.iter().all(is_clear)
}

fn title(error: &Diagnostic, fix: &Fix) -> String {
    clean(&match &fix.summary {
        _ if let Some(title) = &fix.title => title.clone(),
        Some([old, new]) if new.is_empty() => format!("Remove `{old}`"),
        Some([_, new]) => format!("Write `{new}`"),
        None => format!(
            "Fix: {}",
            error.help.iter().flat_map(|it| it.lines()).next().unwrap_or_default()
        ),
    })
}

/// Wraps `edits` as a `WorkspaceEdit`. It names the version of the text if the client supports
/// that, so that the client can refuse edits that come too late.
fn workspace_edit(document: &Document, edits: Vec<lsp::TextEdit>, client: &Client) -> Value {
    let (uri, version) = (document.buffer.uri.as_ref(), document.buffer.version);
    match client.supports_versioned_edits() {
        true => json!({"documentChanges": [
            {"textDocument": {"uri": uri, "version": version}, "edits": edits},
        ]}),
        false => json!({"changes": {uri: edits}}),
    }
}
