//! The life cycle of the server, and which code answers which message.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};

use gen_lsp_types as lsp;
use sealc_driver::Driver;
use serde::Serialize;
use serde_json::{Value, json};

use super::client::Client;
use super::document::{Document, Program};
use super::rpc::{
    ErrorCode, Message, ResponseError, notification, parameter, position, range, response,
};
use super::sync::Buffer;
use super::watch::{self, Watch};
use super::workspace::Workspace;
use super::{completion, fixes, formatting, hover, outline, tokens};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

/// The state of a session with one client. It does no I/O with the client: see [`crate::serve`].
pub struct Server<'c> {
    driver: &'c Driver,
    phase: Phase,
    client: Client,
    workspace: Workspace<'c>,
    watch: Watch,
}

impl<'c> Server<'c> {
    /// Starts a session that knows the calculi and the limits of `driver`.
    pub fn new(driver: &'c Driver) -> Self {
        Server {
            driver,
            phase: Phase::Starting,
            client: Client::default(),
            workspace: Workspace::new(driver),
            watch: Watch::default(),
        }
    }

    /// Returns the open document at `uri`, if it could be read as a program.
    pub fn program(&self, uri: &str) -> Option<Program<'_>> {
        self.workspace.document(&uri.to_owned().into())?.program()
    }

    pub(super) fn is_shut_down(&self) -> bool {
        self.phase == Phase::ShutDown
    }

    /// Handles the JSON text of a `message`, and returns the messages to send back, or `Break` after `exit`.
    pub fn handle(&mut self, message: &str) -> ControlFlow<(), Vec<Value>> {
        ControlFlow::Continue(match Message::parse(message) {
            Message::Request { id, method, params } => {
                if method == "textDocument/didChange" {
                    self.workspace.lose_track();
                }
                vec![response(id, guarded(|| self.on_request(&method, &params)))]
            }
            Message::Invalid { id, error, may_be_change } => {
                if may_be_change {
                    self.workspace.lose_track();
                }
                vec![response(id, Err(error))]
            }
            Message::Notification { method, .. } if method == "exit" => {
                return ControlFlow::Break(());
            }
            Message::Notification { method, params } if self.phase == Phase::Serving => {
                match guarded(|| self.on_notification(&method, &params)) {
                    Ok(messages) => messages,
                    Err(ResponseError(_, why)) => {
                        let message = format!("{method}: {why}");
                        let entry = lsp::LogMessageParams::new(lsp::MessageType::Error, message);
                        vec![notification("window/logMessage", entry)]
                    }
                }
            }
            _ => Vec::new(),
        })
    }

    fn on_request(&mut self, method: &str, params: &Value) -> Result<Value, ResponseError> {
        let refuse = |code, why: &str| Err(ResponseError(code, why.to_owned()));
        match (self.phase, method) {
            (Phase::Starting, "initialize") => {
                (self.phase, self.client) = (Phase::Serving, Client::new(params));
                Ok(initialize_result(&self.client))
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
                let position = position(&params["position"])?;
                self.ask(params, |document| hover::at(document, position, &self.client))
            }
            (_, "textDocument/completion") => {
                let position = position(&params["position"])?;
                self.ask(params, |document| completion::at(document, position))
            }
            (_, "textDocument/definition") => {
                let position = position(&params["position"])?;
                self.ask(params, |document| document.definition(position))
            }
            (_, "textDocument/documentSymbol") => {
                self.ask(params, |it| outline::symbols(it, &self.client))
            }
            (_, "textDocument/semanticTokens/full") => {
                self.ask(params, |it| tokens::all(it, &self.client))
            }
            (_, "textDocument/formatting") => self.ask(params, |document| {
                let new = document.formatted(&self.workspace.loader(), self.driver)?;
                formatting::edits(document, &new, &self.driver.limits)
            }),
            (_, "textDocument/codeAction") => {
                let place = (range(&params["range"])?, &params["context"]);
                self.ask(params, |document| fixes::at(document, place, &self.client))
            }
            _ => refuse(ErrorCode::MethodNotFound, &format!("unknown method `{method}`")),
        }
    }

    /// Answers `question` about the document that `params` name, or `null` if it is not open.
    fn ask<T: Serialize>(
        &self,
        params: &Value,
        question: impl FnOnce(&Document) -> Option<T>,
    ) -> Result<Value, ResponseError> {
        let lsp::TextDocumentIdentifier { uri } = parameter(&params["textDocument"])?;
        Ok(json!(self.workspace.document(&uri).and_then(question)))
    }

    /// Handles a change to a document or to a file on disk, and returns the messages to send.
    fn on_notification(
        &mut self,
        method: &str,
        params: &Value,
    ) -> Result<Vec<Value>, ResponseError> {
        let changed = match method.strip_prefix("textDocument/did") {
            Some(event) => self.on_document_event(event, params)?,
            None if method == watch::METHOD => None,
            None => return Ok(Vec::new()),
        };
        self.workspace.check_dependents(changed.as_ref());
        let publications = self.workspace.publish(changed.as_ref(), &self.client).into_iter();
        let mut messages = Vec::from_iter(
            publications.map(|it| notification("textDocument/publishDiagnostics", it)),
        );
        if self.client.watches_files() {
            messages.extend(self.watch.update(self.workspace.needed_files(), &self.client));
        }
        Ok(messages)
    }

    /// Opens, changes, saves or closes a document. Returns its URI, unless the `event` changed
    /// nothing.
    ///
    /// The old text is removed first, so that a failure cannot leave a stale text in the workspace.
    fn on_document_event(
        &mut self,
        event: &str,
        params: &Value,
    ) -> Result<Option<lsp::Uri>, ResponseError> {
        let workspace = &mut self.workspace;
        let uri: lsp::Uri = parameter(&params["textDocument"]["uri"]).inspect_err(|_| {
            if event == "Change" {
                workspace.lose_track();
            }
        })?;
        let known = workspace.document(&uri).and_then(|it| it.buffer.text.as_deref());
        let is_new_text = known != params["text"].as_str();
        let buffer = match (event, params["text"].as_str()) {
            ("Open", _) => {
                workspace.take(&uri);
                let item: lsp::TextDocumentItem = parameter(&params["textDocument"])?;
                let (language, version) = (item.language_id.to_string(), Some(item.version));
                Some(Buffer { uri: item.uri, language, version, text: Some(item.text) })
            }
            ("Change", _) => workspace.take(&uri).map(|mut buffer| {
                buffer.change(params);
                buffer
            }),
            ("Save", Some(text)) if is_new_text => {
                workspace.take(&uri).map(|buffer| Buffer { text: Some(text.to_owned()), ..buffer })
            }
            ("Close", _) => return Ok(workspace.take(&uri).map(|buffer| buffer.uri)),
            _ => None,
        };
        let Some(buffer) = buffer else { return Ok(None) };
        workspace.check(buffer);
        Ok(Some(uri))
    }
}

/// Returns the answer to `initialize`, which lists the server's capabilities.
fn initialize_result(client: &Client) -> Value {
    // The client is asked to send the whole text at each change, since editors disagree on the
    // positions in a text with invalid bytes or a lone CR.
    let change = lsp::TextDocumentSyncKind::Full;
    let actions = if client.supports_actions() {
        json!({"codeActionKinds": [fixes::KIND]})
    } else {
        json!(false)
    };
    json!({
        "serverInfo": {"name": "sealc", "version": env!("CARGO_PKG_VERSION")},
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": {
                "openClose": true,
                "change": change,
                "save": {"includeText": true},
            },
            "hoverProvider": true,
            "completionProvider": {},
            "definitionProvider": true,
            "documentSymbolProvider": true,
            "documentFormattingProvider": true,
            "codeActionProvider": actions,
            "semanticTokensProvider": {"legend": tokens::legend(client), "full": true},
        },
    })
}

/// Runs `work`, and turns a panic into an error response so that the server keeps running.
fn guarded<T>(work: impl FnOnce() -> Result<T, ResponseError>) -> Result<T, ResponseError> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let why = format!("sealc has a fault: {}", sealc_pipeline::panic_message(&*panic));
        Err(ResponseError(ErrorCode::InternalError, why))
    })
}
