//! A small client, which speaks to the real server over its standard streams.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout};

use sealc_tests::{Sandbox, sealc};
use serde_json::{Value, json};

pub struct Client {
    server: Child,
    replies: BufReader<ChildStdout>,
    /// The document that was opened last.
    pub uri: String,
    pub capabilities: Value,
    _directory: Sandbox,
}

impl Client {
    pub fn spawn() -> Client {
        let directory = Sandbox::default();
        let mut server = directory.command(sealc()).arg("lsp").spawn().unwrap();
        let replies = BufReader::new(server.stdout.take().unwrap());
        Client {
            server,
            replies,
            uri: String::new(),
            capabilities: Value::Null,
            _directory: directory,
        }
    }

    /// A client that understands all that the server can send.
    pub fn start() -> Client {
        let kinds: Vec<_> = (1..=26).collect();
        Client::declaring(json!({
            "hover": {"contentFormat": ["markdown", "plaintext"]},
            "documentSymbol":
                {"hierarchicalDocumentSymbolSupport": true, "symbolKind": {"valueSet": kinds}},
            "publishDiagnostics": {"relatedInformation": true, "versionSupport": true},
            "codeAction": {
                "codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}},
                "isPreferredSupport": true,
            },
        }))
    }

    /// A client with these capabilities for text documents.
    pub fn declaring(capabilities: Value) -> Client {
        Client::capable_of(json!({"textDocument": capabilities}))
    }

    pub fn capable_of(capabilities: Value) -> Client {
        let mut client = Client::spawn();
        let params = json!({"capabilities": capabilities});
        client.capabilities = client.request("initialize", params)["result"]["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    pub fn with(text: &str) -> Client {
        let mut client = Client::start();
        client.open("file:///a.seal", "", text);
        client
    }

    pub fn send(&mut self, body: impl AsRef<[u8]>) {
        let (input, body) = (self.server.stdin.as_mut().unwrap(), body.as_ref());
        write!(input, "Content-Length: {}\r\n\r\n", body.len()).unwrap();
        input.write_all(body).unwrap();
    }

    pub fn receive(&mut self) -> Value {
        let lines = (&mut self.replies).lines().map(Result::unwrap);
        let header: String = lines.take_while(|line| !line.is_empty()).collect();
        let length = header.strip_prefix("Content-Length: ").expect("a header").parse().unwrap();
        serde_json::from_reader((&mut self.replies).take(length)).unwrap()
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.send(
            json!({"jsonrpc": "2.0", "id": 7, "method": method, "params": params}).to_string(),
        );
        let reply = self.receive();
        assert_eq!(reply["id"], 7);
        reply
    }

    /// Opens a document, and gives its diagnostics.
    pub fn open(&mut self, uri: &str, language: &str, text: &str) -> Value {
        self.uri = uri.to_owned();
        let item = json!({"uri": uri, "languageId": language, "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
        self.receive()["params"]["diagnostics"].take()
    }

    pub fn change(&mut self, changes: Value) -> Value {
        let document = json!({"uri": self.uri, "version": 2});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": changes}),
        );
        self.receive()["params"]["diagnostics"].take()
    }

    #[track_caller]
    pub fn ask_at(&mut self, method: &str, line: u32, character: u32) -> Value {
        let position = json!({"line": line, "character": character});
        let params = json!({"textDocument": {"uri": self.uri}, "position": position});
        let reply = self.request(&format!("textDocument/{method}"), params);
        reply.get("result").unwrap_or_else(|| panic!("{reply}")).clone()
    }

    #[track_caller]
    pub fn ask(&mut self, method: &str) -> Value {
        self.ask_at(method, 0, 0)
    }

    pub fn exit(mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.server.wait().unwrap().code()
    }
}

pub fn range(line: u32, start: u32, end: u32) -> Value {
    json!({"start": {"line": line, "character": start}, "end": {"line": line, "character": end}})
}
