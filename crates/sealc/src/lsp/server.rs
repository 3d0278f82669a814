//! The life cycle of the server, and which code answers which message.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};

use gen_lsp_types as lsp;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use rustc_hash::FxHashMap;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::document::Document;
use super::{hover, outline, tokens};
use crate::Compiler;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

/// Why a message was not acted on.
struct Refusal(ErrorCode, String);

pub(super) struct Server<'c> {
    compiler: &'c Compiler,
    phase: Phase,
    documents: FxHashMap<lsp::Uri, Document>,
}

impl<'c> Server<'c> {
    pub fn new(compiler: &'c Compiler) -> Self {
        Server { compiler, phase: Phase::Starting, documents: FxHashMap::default() }
    }

    pub fn is_shut_down(&self) -> bool {
        self.phase == Phase::ShutDown
    }

    /// Acts on `message`, and gives what to send back, unless it is time to exit.
    pub fn handle(&mut self, message: Message) -> ControlFlow<(), Option<Message>> {
        ControlFlow::Continue(match message {
            Message::Request(Request { id, method, params }) => {
                Some(Message::Response(match guarded(|| self.answer(&method, &params)) {
                    Ok(result) => Response::new_ok(id, result),
                    Err(Refusal(code, why)) => Response::new_err(id, code as i32, why),
                }))
            }
            Message::Notification(Notification { method, .. }) if method == "exit" => {
                return ControlFlow::Break(());
            }
            Message::Notification(Notification { method, params })
                if self.phase == Phase::Serving =>
            {
                match guarded(|| self.follow(&method, &params)) {
                    Ok(found) => {
                        found.map(|it| notification("textDocument/publishDiagnostics", it))
                    }
                    Err(Refusal(_, why)) => {
                        let message = format!("{method}: {why}");
                        let entry = lsp::LogMessageParams::new(lsp::MessageType::Error, message);
                        Some(notification("window/logMessage", entry))
                    }
                }
            }
            _ => None,
        })
    }

    fn answer(&mut self, method: &str, params: &Value) -> Result<Value, Refusal> {
        let refuse = |code, why: &str| Err(Refusal(code, why.to_owned()));
        match (self.phase, method) {
            (Phase::Starting, "initialize") => {
                self.phase = Phase::Serving;
                Ok(introduction())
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
                let position = parse(&params["position"])?;
                self.ask(params, |document| hover::at(document, position))
            }
            (_, "textDocument/definition") => {
                let position = parse(&params["position"])?;
                self.ask(params, |document| document.definition(position))
            }
            (_, "textDocument/documentSymbol") => self.ask(params, outline::symbols),
            (_, "textDocument/semanticTokens/full") => self.ask(params, tokens::all),
            (_, "textDocument/formatting") => {
                self.ask(params, |document| document.formatting(self.compiler))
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
        let lsp::TextDocumentIdentifier { uri } = parse(&params["textDocument"])?;
        Ok(json!(self.documents.get(&uri).and_then(question)))
    }

    /// Follows a change to a document, and gives its diagnostics.
    fn follow(
        &mut self,
        method: &str,
        params: &Value,
    ) -> Result<Option<lsp::PublishDiagnosticsParams>, Refusal> {
        let item = match method {
            "textDocument/didOpen" => {
                parse::<lsp::DidOpenTextDocumentParams>(params)?.text_document
            }
            "textDocument/didChange" => {
                let change: lsp::DidChangeTextDocumentParams = parse(params)?;
                let uri = &change.text_document.text_document_identifier.uri;
                let Some(document) = self.documents.get(uri) else { return Ok(None) };
                document.changed(change)
            }
            "textDocument/didClose" => {
                let lsp::TextDocumentIdentifier { uri } = parse(&params["textDocument"])?;
                let cleared = |_| lsp::PublishDiagnosticsParams::new(uri.clone(), None, Vec::new());
                return Ok(self.documents.remove(&uri).map(cleared));
            }
            _ => return Ok(None),
        };
        let (uri, document) = (item.uri.clone(), Document::new(item, self.compiler));
        let diagnostics = document.diagnostics();
        self.documents.insert(uri, document);
        Ok(Some(diagnostics))
    }
}

fn introduction() -> Value {
    json!({
        "serverInfo": {"name": "sealc", "version": env!("CARGO_PKG_VERSION")},
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": {"openClose": true, "change": lsp::TextDocumentSyncKind::Incremental},
            "hoverProvider": true,
            "definitionProvider": true,
            "documentSymbolProvider": true,
            "documentFormattingProvider": true,
            "semanticTokensProvider": {"legend": tokens::legend(), "full": true},
        },
    })
}

fn notification(method: &str, params: impl Serialize) -> Message {
    Notification::new(method.to_owned(), params).into()
}

fn parse<T: DeserializeOwned>(value: &Value) -> Result<T, Refusal> {
    Deserialize::deserialize(value).map_err(|error| {
        Refusal(ErrorCode::InvalidParams, format!("malformed parameters: {error}"))
    })
}

/// Keeps a fault in one answer from ending the server.
fn guarded<T>(work: impl FnOnce() -> Result<T, Refusal>) -> Result<T, Refusal> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let why = format!("sealc has a fault: {}", sealc_pipeline::panic_message(&*panic));
        Err(Refusal(ErrorCode::InternalError, why))
    })
}
