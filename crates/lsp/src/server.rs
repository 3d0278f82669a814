//! The life cycle of the server, and which code answers which message.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};

use gen_lsp_types as lsp;
use sealc_driver::Driver;
use serde::Serialize;
use serde_json::{Value, json};

use super::client::Client;
use super::document::Document;
use super::rpc::{ErrorCode, Message, Refusal, notification, parameter, position, range, response};
use super::sync::Buffer;
use super::watch::{self, Watch};
use super::workspace::Workspace;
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
    workspace: Workspace<'c>,
    watch: Watch,
}

impl<'c> Server<'c> {
    pub fn new(driver: &'c Driver) -> Self {
        Server {
            driver,
            phase: Phase::Starting,
            client: Client::default(),
            workspace: Workspace::new(driver),
            watch: Watch::default(),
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
                    self.workspace.lose_track();
                }
                vec![response(id, guarded(|| self.answer(&method, &params)))]
            }
            Message::Invalid { id, refusal, may_be_change } => {
                if may_be_change {
                    self.workspace.lose_track();
                }
                vec![response(id, Err(refusal))]
            }
            Message::Notification { method, .. } if method == "exit" => {
                return ControlFlow::Break(());
            }
            Message::Notification { method, params } if self.phase == Phase::Serving => {
                match guarded(|| self.follow(&method, &params)) {
                    Ok(messages) => messages,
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
                let position = position(&params["position"])?;
                self.ask(params, |document| hover::at(document, position, &self.client))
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

    /// Asks about the document that `params` name. Of one that is not open, nothing is known.
    fn ask<T: Serialize>(
        &self,
        params: &Value,
        question: impl FnOnce(&Document) -> Option<T>,
    ) -> Result<Value, Refusal> {
        let lsp::TextDocumentIdentifier { uri } = parameter(&params["textDocument"])?;
        Ok(json!(self.workspace.document(&uri).and_then(question)))
    }

    /// Follows a change to a document or to a file on disk, and gives the messages that it calls for.
    fn follow(&mut self, method: &str, params: &Value) -> Result<Vec<Value>, Refusal> {
        let changed = match method.strip_prefix("textDocument/did") {
            Some(event) => self.follow_document(event, params)?,
            None if method == watch::METHOD => None,
            None => return Ok(Vec::new()),
        };
        self.workspace.check_dependents(changed.as_ref());
        let news = self.workspace.publish(changed.as_ref(), &self.client).into_iter();
        let mut messages =
            Vec::from_iter(news.map(|it| notification("textDocument/publishDiagnostics", it)));
        if self.client.watches_files() {
            messages.extend(self.watch.update(self.workspace.needed_files(), &self.client));
        }
        Ok(messages)
    }

    /// Opens, changes or closes a document. Gives its URI, unless the `event` left it as it was.
    ///
    /// The old text is taken out first, so that no failure leaves it to be taken for the editor's.
    fn follow_document(
        &mut self,
        event: &str,
        params: &Value,
    ) -> Result<Option<lsp::Uri>, Refusal> {
        let workspace = &mut self.workspace;
        let uri: lsp::Uri = parameter(&params["textDocument"]["uri"]).inspect_err(|_| {
            if event == "Change" {
                workspace.lose_track();
            }
        })?;
        let known = workspace.document(&uri).and_then(|it| it.buffer.text.as_deref());
        let is_news = known != params["text"].as_str();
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
            ("Save", Some(text)) if is_news => {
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
