//! The life cycle of the server, and which code answers which message.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};

use gen_lsp_types as lsp;
use rustc_hash::FxHashMap;
use sealc_driver::Driver;
use serde::Serialize;
use serde_json::{Value, json};

use super::client::Client;
use super::document::Document;
use super::rpc::{ErrorCode, Message, Refusal, notification, parameter, response};
use super::sync::Buffer;
use super::{fixes, formatting, hover, outline, tokens};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

pub(super) struct Server<'c> {
    driver: &'c Driver,
    phase: Phase,
    client: Client,
    documents: FxHashMap<lsp::Uri, Document>,
    /// The files that are not open, and that have diagnostics because an open one imports them.
    imported: Vec<lsp::Uri>,
}

impl<'c> Server<'c> {
    pub fn new(driver: &'c Driver) -> Self {
        Server {
            driver,
            phase: Phase::Starting,
            client: Client::default(),
            documents: FxHashMap::default(),
            imported: Vec::new(),
        }
    }

    pub fn is_shut_down(&self) -> bool {
        self.phase == Phase::ShutDown
    }

    /// Acts on `message`, and gives what to send back, unless it is time to exit.
    pub fn handle(&mut self, message: Message) -> ControlFlow<(), Vec<Value>> {
        ControlFlow::Continue(match message {
            Message::Request { id, method, params } => {
                if method == "textDocument/didChange" {
                    self.lose_track();
                }
                vec![response(id, guarded(|| self.answer(&method, &params)))]
            }
            Message::Invalid { id, refusal, may_be_change } => {
                if may_be_change {
                    self.lose_track();
                }
                vec![response(id, Err(refusal))]
            }
            Message::Notification { method, .. } if method == "exit" => {
                return ControlFlow::Break(());
            }
            Message::Notification { method, params } if self.phase == Phase::Serving => {
                match guarded(|| self.follow(&method, &params)) {
                    Ok(found) => found
                        .into_iter()
                        .map(|it| notification("textDocument/publishDiagnostics", it))
                        .collect(),
                    Err(Refusal(_, why)) => {
                        let message = format!("{method}: {why}");
                        let entry = lsp::LogMessageParams::new(lsp::MessageType::Error, message);
                        vec![notification("window/logMessage", entry)]
                    }
                }
            }
            _ => Vec::new(),
        })
    }

    fn answer(&mut self, method: &str, params: &Value) -> Result<Value, Refusal> {
        let refuse = |code, why: &str| Err(Refusal(code, why.to_owned()));
        match (self.phase, method) {
            (Phase::Starting, "initialize") => {
                (self.phase, self.client) = (Phase::Serving, Client::new(params));
                Ok(introduction(&self.client))
            }
            (Phase::Starting, _) => {
                refuse(ErrorCode::ServerNotInitialized, "`initialize` comes first")
            }
            (Phase::ShutDown, _) => {
                refuse(ErrorCode::InvalidRequest, "only `exit` follows `shutdown`")
            }
            (_, "initialize") => refuse(ErrorCode::InvalidRequest, "`initialize` comes once"),
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (_, "textDocument/hover") => {
                let position = parameter(&params["position"])?;
                self.ask(params, |document| hover::at(document, position, &self.client))
            }
            (_, "textDocument/definition") => {
                let position = parameter(&params["position"])?;
                self.ask(params, |document| document.definition(position))
            }
            (_, "textDocument/documentSymbol") => {
                self.ask(params, |it| outline::symbols(it, &self.client))
            }
            (_, "textDocument/semanticTokens/full") => {
                self.ask(params, |it| tokens::all(it, &self.client))
            }
            (_, "textDocument/formatting") => {
                self.ask(params, |document| formatting::edits(document, &self.driver.limits))
            }
            (_, "textDocument/codeAction") => {
                let place = (parameter(&params["range"])?, &params["context"]);
                self.ask(params, |document| fixes::at(document, place, self.driver, &self.client))
            }
            _ => refuse(ErrorCode::MethodNotFound, &format!("unknown method `{method}`")),
        }
    }

    /// Asks about the document that `params` name. Of one that is not open, nothing is known.
    fn ask<T: Serialize>(
        &self,
        params: &Value,
        question: impl FnOnce(&Document) -> Option<T>,
    ) -> Result<Value, Refusal> {
        let lsp::TextDocumentIdentifier { uri } = parameter(&params["textDocument"])?;
        Ok(json!(self.documents.get(&uri).and_then(question)))
    }

    /// Follows a change to a document, and gives its diagnostics.
    ///
    /// The old text is taken out first, so that no failure leaves it to be taken for the editor's.
    fn follow(
        &mut self,
        method: &str,
        params: &Value,
    ) -> Result<Vec<lsp::PublishDiagnosticsParams>, Refusal> {
        let Some(event) = method.strip_prefix("textDocument/did") else { return Ok(Vec::new()) };
        let uri: lsp::Uri = parameter(&params["textDocument"]["uri"]).inspect_err(|_| {
            if event == "Change" {
                self.lose_track();
            }
        })?;
        let known = self.documents.get(&uri).and_then(|it| it.buffer.text.as_deref());
        let is_news = known != params["text"].as_str();
        let mut take = || self.documents.remove(&uri).map(|document| document.buffer);
        let buffer = match (event, params["text"].as_str()) {
            ("Open", _) => {
                take();
                let item: lsp::TextDocumentItem = parameter(&params["textDocument"])?;
                let (language, version) = (item.language_id.to_string(), Some(item.version));
                Some(Buffer { uri: item.uri, language, version, text: Some(item.text) })
            }
            ("Change", _) => take().map(|mut buffer| {
                buffer.change(params);
                buffer
            }),
            ("Save", Some(text)) if is_news => {
                take().map(|buffer| Buffer { text: Some(text.to_owned()), ..buffer })
            }
            ("Close", _) => {
                let cleared =
                    |it: Buffer| lsp::PublishDiagnosticsParams::new(it.uri, None, Vec::new());
                let cleared = take().map(cleared);
                return Ok(cleared.into_iter().chain(self.recheck(None)).collect());
            }
            _ => None,
        };
        Ok(buffer.map_or(Vec::new(), |buffer| self.recheck(Some(buffer))))
    }

    /// Checks the document that `changed`, and each that may import it. Gives their diagnostics,
    /// and those of the files that they import, unless such a file is open and so has its own.
    fn recheck(&mut self, changed: Option<Buffer>) -> Vec<lsp::PublishDiagnosticsParams> {
        let importers =
            self.documents.values().filter(|it| it.has_imports()).map(|it| it.buffer.uri.clone());
        let mut importers = Vec::from_iter(importers);
        importers.sort_by(|a, b| a.as_ref().cmp(b.as_ref()));
        let mut files = Vec::new();
        let (mut changed, mut importers) = (changed, importers.into_iter());
        while let Some(buffer) =
            changed.take().or_else(|| Some(self.documents.remove(&importers.next()?)?.buffer))
        {
            let open = self
                .documents
                .iter()
                .filter_map(|(uri, it)| Some((uri.as_ref(), it.buffer.text.as_deref()?)));
            let document = Document::new(buffer, &Vec::from_iter(open), self.driver);
            let mut found = document.diagnostics(&self.client).into_iter();
            self.documents.insert(document.buffer.uri.clone(), document);
            files.extend(found.next());
            files.extend(found.filter(|it| !self.documents.contains_key(&it.uri)));
        }
        let imported = files
            .iter()
            .map(|it| it.uri.clone())
            .filter(|uri| !self.documents.contains_key(uri))
            .collect();
        let mended = std::mem::replace(&mut self.imported, imported).into_iter();
        let mended =
            mended.filter(|uri| !self.imported.contains(uri) && !self.documents.contains_key(uri));
        files.extend(mended.map(|uri| lsp::PublishDiagnosticsParams::new(uri, None, Vec::new())));
        files
    }

    /// Forgets the text of every document, since one of them changed in an unknown way.
    fn lose_track(&mut self) {
        let forget = |(uri, document): (_, Document)| {
            (uri, Document::new(Buffer { text: None, ..document.buffer }, &[], self.driver))
        };
        self.documents = std::mem::take(&mut self.documents).into_iter().map(forget).collect();
    }
}

fn introduction(client: &Client) -> Value {
    // Editors disagree on the positions in a text with bad bytes or a lone CR, so a range cannot be
    // trusted. A document is checked whole at each change anyway.
    let change = lsp::TextDocumentSyncKind::Full;
    let actions = if client.takes_actions() {
        json!({"codeActionKinds": [fixes::KIND]})
    } else {
        json!(false)
    };
    json!({
        "serverInfo": {"name": "sealc", "version": env!("CARGO_PKG_VERSION")},
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": {"openClose": true, "change": change, "save": {"includeText": true}},
            "hoverProvider": true,
            "definitionProvider": true,
            "documentSymbolProvider": true,
            "documentFormattingProvider": true,
            "codeActionProvider": actions,
            "semanticTokensProvider": {"legend": tokens::legend(client), "full": true},
        },
    })
}

/// Keeps a fault in one answer from ending the server.
fn guarded<T>(work: impl FnOnce() -> Result<T, Refusal>) -> Result<T, Refusal> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let why = format!("sealc has a fault: {}", sealc_pipeline::panic_message(&*panic));
        Err(Refusal(ErrorCode::InternalError, why))
    })
}
