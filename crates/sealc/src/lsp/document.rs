//! An open document, with what checking it found.

use std::cell::OnceCell;

use gen_lsp_types as lsp;
use sealc_ir::{Code, Diagnostic, Limit, Module, Span};
use sealc_syntax::index::Index;
use sealc_syntax::{Source, TokenClass, highlight};

use super::positions::{self, Positions};
use crate::render::clean;
use crate::{Checked, Compiler, Error, ReadOptions};

/// An editor is sent this many of a document's diagnostics.
const MOST_DIAGNOSTICS: usize = 1000;

pub(super) struct Document {
    /// As the client has it, with its own line ends.
    item: lsp::TextDocumentItem,
    source: Source,
    positions: Positions,
    checked: Result<Checked, Error>,
    syntax: OnceCell<Syntax>,
}

/// What is known of a document however broken it is. Typing alone never needs it.
pub(super) struct Syntax {
    pub tokens: Vec<(Span, TokenClass)>,
    pub index: Index,
}

impl Document {
    pub fn new(item: lsp::TextDocumentItem, compiler: &Compiler) -> Document {
        let path = item.uri.as_ref().split(['?', '#']).next().unwrap_or_default();
        let source = Source::new(path, &item.text);
        let checked = check(&source, &item.language_id.to_string(), compiler);
        let positions = Positions::new(source.text());
        Document { item, source, positions, checked, syntax: OnceCell::new() }
    }

    /// What the client has after `change`.
    pub fn changed(&self, change: lsp::DidChangeTextDocumentParams) -> lsp::TextDocumentItem {
        use lsp::TextDocumentContentChangeEvent::*;
        let mut item = self.item.clone();
        item.version = change.text_document.version;
        for event in change.content_changes {
            match event {
                TextDocumentContentChangeWholeDocument(whole) => item.text = whole.text,
                TextDocumentContentChangePartial(part) => {
                    let [start, end] = [part.range.start, part.range.end]
                        .map(|position| positions::offset(&item.text, position));
                    item.text.replace_range(start.min(end)..start.max(end), &part.text);
                }
            }
        }
        item
    }

    /// The declarations that are simply typed, unless not even the calculus is known.
    pub fn module(&self) -> Option<&Module> {
        self.checked.as_ref().ok().map(|checked| &checked.module)
    }

    pub fn syntax(&self) -> Option<&Syntax> {
        let (text, dialect) = (self.source.text(), self.module()?.dialect());
        let read = || Syntax { tokens: highlight(text, dialect), index: Index::new(text, dialect) };
        Some(self.syntax.get_or_init(read))
    }

    pub fn text(&self, span: Span) -> &str {
        &self.source.text()[span.range()]
    }

    pub fn range(&self, span: Span) -> lsp::Range {
        let position = |offset| self.positions.of(self.source.text(), offset);
        lsp::Range::new(position(span.start), position(span.end))
    }

    fn location(&self, span: Span) -> lsp::Location {
        lsp::Location::new(self.item.uri.clone(), self.range(span))
    }

    /// The token that starts at or covers `position`, or else the one that ends there.
    pub fn token_at(&self, position: lsp::Position) -> Option<Span> {
        let offset = positions::offset(self.source.text(), position) as u32;
        let tokens = &self.syntax()?.tokens;
        let &(span, class) = tokens[..tokens.partition_point(|it| it.0.start <= offset)].last()?;
        (offset <= span.end && class != TokenClass::Comment).then_some(span)
    }

    pub fn definition(&self, position: lsp::Position) -> Option<lsp::Location> {
        let (offset, index) =
            (positions::offset(self.source.text(), position) as u32, &self.syntax()?.index);
        // A cursor between a name and a bracket is on the name.
        let name = index.at(offset).or_else(|| index.at(offset.checked_sub(1)?))?;
        Some(self.location(name.declaration))
    }

    /// The edits that format the document, unless it does not parse.
    pub fn formatting(&self, compiler: &Compiler) -> Option<Vec<lsp::TextEdit>> {
        let (old, dialect) = (self.source.text(), self.module()?.dialect());
        let new = compiler.with_reader(dialect, |it| sealc_syntax::format::format(old, it)).ok()?;
        let stored = Source::decode("", self.item.text.clone().into(), compiler.limits()).ok()?;
        let new = String::from_utf8(stored.encoding().encode(&new)).ok()?;
        let edit = lsp::TextEdit::new(self.range((0..old.len()).into()), new);
        Some(Vec::from_iter((edit.new_text != self.item.text).then_some(edit)))
    }

    pub fn diagnostics(&self) -> lsp::PublishDiagnosticsParams {
        let all = match &self.checked {
            Ok(checked) => checked.errors(),
            Err(error) => error.diagnostics().to_vec(),
        };
        let sent = all.iter().take(MOST_DIAGNOSTICS).map(|it| self.diagnostic(it)).collect();
        lsp::PublishDiagnosticsParams::new(self.item.uri.clone(), Some(self.item.version), sent)
    }

    fn diagnostic(&self, diagnostic: &Diagnostic) -> lsp::Diagnostic {
        use lsp::DiagnosticSeverity::{Error, Warning};
        let mut message = clean(&diagnostic.message);
        for advice in diagnostic.help.iter().flat_map(|help| help.lines()) {
            message.extend(["\nhelp: ", &clean(advice)]);
        }
        let remark = |(span, remark): &(Span, String)| {
            lsp::DiagnosticRelatedInformation::new(self.location(*span), clean(remark))
        };
        lsp::Diagnostic {
            range: self.range(diagnostic.span().unwrap_or_default()),
            severity: Some(if diagnostic.is_error() { Error } else { Warning }),
            code: Some(diagnostic.code.name().to_owned().into()),
            code_description: None,
            source: Some("sealc".to_owned()),
            message: message.into(),
            tags: None,
            related_information: Some(diagnostic.labels.iter().map(remark).collect()),
            data: None,
        }
    }
}

/// Checks `source` in the calculus of its `calculus` line, else its extension, else its `language`.
fn check(source: &Source, language: &str, compiler: &Compiler) -> Result<Checked, Error> {
    let most = compiler.limits().file_size;
    if source.text().len() as u64 > most {
        return Err(Limit::FileSize(most).into());
    }
    let mut options = ReadOptions::default();
    if compiler.calculus_of(source, &options).is_err_and(|it| it.diagnostics()[0].span().is_none())
    {
        let dialect = compiler.registry().calculus(language).map_err(|unknown| {
            Diagnostic::error(Code::UnknownCalculus, "cannot tell the calculus of this document")
                .with_help("start it with a `calculus` line, or use the calculus as its extension")
                .with_help(unknown.help.unwrap_or_default())
        })?;
        options.calculus = Some(dialect.name.to_owned());
    }
    compiler.read(source, &options)
}
