//! The names that may be written at the cursor, with their types.

use std::cmp::Reverse;

use gen_lsp_types::{self as lsp, CompletionItemKind as Kind};
use sealc_editor::{Candidates, Index, NameKind, keywords};
use sealc_grammar::{TokenClass, is_in_word};
use sealc_ir::Span;
use sealc_print::clean;
use sealc_syntax::Namespace;
use serde_json::{Value, json};

use super::document::Document;
use super::positions;
use super::types::TypesAt;

/// One answer has at most this many names. The editor asks again as more of the word is typed.
const MAX_NAMES: usize = 100;

/// Returns the names in scope at `position` that start with what is typed there. Local variables
/// come first, and later declarations before earlier ones.
pub(super) fn at(document: &Document, position: lsp::Position) -> Option<Value> {
    let offset = positions::offset(document.whole_text(), position) as u32;
    let (typed, place) = word_at(document, offset)?;
    let (dialect, types) = (document.module()?.dialect(), TypesAt::new(document, place.start)?);
    let Candidates { namespace, mut names } = Index::candidates(document.files(), dialect, place);
    let prefix = document.text(typed).to_lowercase();
    let matches = |name: &str| name.to_lowercase().starts_with(&prefix);
    names.retain(|(name, _)| matches(name));
    names.sort_by_key(|(_, it)| (!document.is_own_span(it.span), Reverse(it.span.start)));

    let mut entries = Vec::from_iter(names.iter().take(MAX_NAMES).map(|(name, it)| {
        let signature = (it.kind != NameKind::Alias).then(|| types.signature(it.span)).flatten();
        (name.as_str(), kind_of(it.kind), signature.map(|it| clean(&format!("{name} {it}"))))
    }));
    if !prefix.is_empty() && !matches!(namespace, Some(Namespace::Level | Namespace::Field)) {
        for word in keywords(dialect).filter(|word| matches(word)) {
            if entries.iter().all(|entry| entry.0 != word) {
                entries.push((word, Kind::Keyword, None));
            }
        }
    }
    let items = entries.into_iter().enumerate().map(|(rank, (label, kind, detail))| {
        let edit = lsp::TextEdit::new(document.range(typed), label.to_owned());
        lsp::CompletionItem {
            label: label.to_owned(),
            kind: Some(kind),
            detail,
            sort_text: Some(format!("{rank:03}")),
            text_edit: Some(edit.into()),
            ..Default::default()
        }
    });
    Some(json!({"isIncomplete": names.len() > MAX_NAMES, "items": Vec::from_iter(items)}))
}

/// Returns the part of a word that is typed before `offset`, and the place whose scope counts. That
/// is the word, or else the space between two tokens. There is none in a comment or a path.
fn word_at(document: &Document, offset: u32) -> Option<(Span, Span)> {
    let tokens = &document.syntax()?.tokens;
    let (before, after) = tokens.split_at(tokens.partition_point(|it| it.0.start < offset));
    match before.last().filter(|it| offset <= it.0.end) {
        Some((_, TokenClass::Comment | TokenClass::Quoted | TokenClass::Number)) => return None,
        Some(&(word, _)) if document.text(word).chars().all(is_in_word) => {
            let typed = Span { end: offset, ..word };
            return Some((typed, Span { start: word.start + 1, ..typed }));
        }
        _ => {}
    }
    let is_code = |it: &&(Span, TokenClass)| it.1 != TokenClass::Comment;
    let start = before.iter().rfind(is_code).map_or(0, |it| it.0.end.min(offset));
    let end = after.iter().find(is_code).map_or(offset, |it| it.0.start);
    Some((Span { start: offset, end: offset }, Span { start, end }))
}

/// Returns the protocol's kind for a name. It is among those that every client knows.
fn kind_of(name: NameKind) -> Kind {
    match name {
        NameKind::Level => Kind::Enum,
        NameKind::Alias | NameKind::TypeVariable => Kind::Class,
        NameKind::Constructor => Kind::Constructor,
        NameKind::Field => Kind::Field,
        NameKind::Assumption => Kind::Value,
        NameKind::Definition => Kind::Function,
        _ => Kind::Variable,
    }
}
