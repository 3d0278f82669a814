//! What an editor shows for several files, however it spells their URIs and whoever changes them.
#![cfg(unix)]

use std::collections::BTreeMap;

use sealc_tests::Sandbox;
use serde_json::{Value, json};

use super::client::Client;

/// An editor that shows, under each URI, the diagnostics that last came for it.
pub struct Editor {
    pub client: Client,
    pub sandbox: Sandbox,
    pub shown: BTreeMap<String, Value>,
    /// The patterns that it was asked to watch, by the registration.
    pub watched: BTreeMap<String, Value>,
}

impl Editor {
    pub fn new(files: &[(&str, &str)]) -> Editor {
        let sandbox = Sandbox::default();
        for (name, text) in files {
            std::fs::create_dir_all(sandbox.path(name).parent().unwrap()).unwrap();
            sandbox.write(name, text);
        }
        let watching = json!({"dynamicRegistration": true, "relativePatternSupport": true});
        let client = Client::capable_of(json!({"workspace": {"didChangeWatchedFiles": watching}}));
        Editor { client, sandbox, shown: BTreeMap::new(), watched: BTreeMap::new() }
    }

    /// The URI that ends in `spelling`, which is relative to the sandbox.
    pub fn uri(&self, spelling: &str) -> String {
        format!("file://{}/{spelling}", self.sandbox.path("").canonicalize().unwrap().display())
    }

    /// Sends a notification, and acts on all that the server sends because of it.
    pub fn tell(&mut self, method: &str, params: Value) {
        self.client.notify(method, params);
        self.client.send(r#"{"jsonrpc": "2.0", "id": 0, "method": "$/nothing"}"#);
        let text = |value: &Value| value.as_str().unwrap().to_owned();
        loop {
            let message = self.client.receive();
            let params = &message["params"];
            match message["method"].as_str() {
                Some("textDocument/publishDiagnostics") => {
                    self.shown.insert(text(&params["uri"]), params["diagnostics"].clone());
                }
                Some("client/registerCapability") => {
                    let new = &params["registrations"][0];
                    self.watched
                        .insert(text(&new["id"]), new["registerOptions"]["watchers"].clone());
                }
                Some("client/unregisterCapability") => {
                    self.watched.remove(&text(&params["unregisterations"][0]["id"])).unwrap();
                }
                other => return assert_eq!(other, None),
            }
        }
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        let item = json!({"uri": uri, "languageId": "dcc", "version": 1, "text": text});
        self.tell("textDocument/didOpen", json!({"textDocument": item}));
    }

    pub fn close(&mut self, uri: &str) {
        self.tell("textDocument/didClose", json!({"textDocument": {"uri": uri}}));
    }

    /// The line of each diagnostic that is shown under `uri`.
    pub fn lines(&self, uri: &str) -> Vec<u64> {
        let all = self.shown.get(uri).and_then(Value::as_array).into_iter().flatten();
        all.map(|it| it["range"]["start"]["line"].as_u64().unwrap()).collect()
    }

    /// How many diagnostics are shown in all.
    pub fn count(&self) -> usize {
        self.shown.keys().map(|uri| self.lines(uri).len()).sum()
    }
}

const IMPORT: &str = "import \"lib.dcc\"\n";

#[test]
fn every_spelling_of_a_uri_is_the_same_file() {
    const BROKEN: &str = "\ndef a = nothing";
    for (scheme, directory) in [
        ("file://", "%C3%9C%2B%20"),
        ("file://", "%c3%9c%2b%20"),
        ("file://", "Ü+ "),
        ("file:", "Ü+%20"),
        ("FILE://localhost", "./Ü+%20"),
    ] {
        let mut editor = Editor::new(&[("Ü+ /lib.dcc", BROKEN)]);
        let [main, library] = ["main.dcc", "lib.dcc"]
            .map(|name| editor.uri(&format!("{directory}/{name}")).replace("file://", scheme));
        editor.open(&main, IMPORT);
        assert_eq!((editor.lines(&main), editor.count()), (vec![0], 2), "{main}");
        editor.open(&library, BROKEN);
        assert_eq!((editor.lines(&library), editor.count()), (vec![1], 2), "{library}");

        let respelled = json!({"uri": editor.uri("%C3%9C+%20/%6Cib.dcc"), "version": 2});
        let change = json!({"textDocument": respelled, "contentChanges": [{"text": ""}]});
        editor.tell("textDocument/didChange", change);
        assert_eq!(editor.count(), 0, "{library}");
    }
}

#[test]
fn a_message_names_a_file_without_escapes() {
    let mut editor = Editor::new(&[("my lib.dcc", "import \"my main.dcc\"")]);
    let main = editor.uri("my%20main.dcc");
    editor.open(&main, "import \"my lib.dcc\"");
    let message = editor.shown[&main][0]["message"].as_str().unwrap();
    assert!(message.starts_with("in my lib.dcc, line 1: the imports have a cycle"), "{message}");
    assert!(message.contains("my main.dcc") && !message.contains('%'), "{message}");
}

#[test]
fn a_file_shows_what_each_importer_finds_and_shows_it_once() {
    let text = "def x = ()\ndef y = ()\ndef z = nothing";
    let mut editor =
        Editor::new(&[("lib.dcc", text), ("x.dcc", "def x = ()"), ("y.dcc", "def y = ()")]);
    let [a, b, library] = ["a.dcc", "b.dcc", "lib.dcc"].map(|name| editor.uri(name));
    editor.open(&a, &format!("import \"x.dcc\" {IMPORT}"));
    editor.open(&b, &format!("import \"y.dcc\" {IMPORT}"));
    assert_eq!(editor.lines(&library), [0, 2, 1]);
    editor.open(&library, text);
    assert_eq!(editor.lines(&library), [2, 0, 1]);
    editor.close(&library);
    editor.close(&a);
    assert_eq!(editor.lines(&library), [1, 2]);
    editor.close(&b);
    assert_eq!(editor.count(), 0);
}

#[test]
fn a_link_is_the_file_that_it_leads_to() {
    let library = "import \"dep.dcc\" def a = value";
    let mut editor = Editor::new(&[("real/lib.dcc", library), ("real/dep.dcc", "def value = ()")]);
    editor.sandbox.shell("ln -s real/lib.dcc lib.dcc").exits(0);
    let [main, link] = ["main.dcc", "lib.dcc"].map(|name| editor.uri(name));
    editor.open(&main, "import \"real/lib.dcc\" def main = a");
    editor.open(&link, library);
    assert_eq!(editor.count(), 0);
    editor.open(&link, "def b = ()");
    assert_eq!(editor.lines(&main), [0]);
}

#[test]
fn imports_are_watched_even_before_they_exist() {
    let mut editor = Editor::new(&[("sub/dep[1].txt", "def new = ()")]);
    let main = editor.uri("main.dcc");
    let pattern = |editor: &Editor, directory, name| {
        let base = editor.uri(directory).trim_end_matches('/').to_owned();
        json!({"globPattern": {"baseUri": base, "pattern": name}})
    };
    editor.open(&main, &format!("{IMPORT}def main = new"));
    let library = pattern(&editor, "", "lib.dcc");
    assert_eq!(Vec::from_iter(editor.watched.values()), [&json!([library])]);
    assert_eq!(editor.lines(&main), [0]);

    editor.sandbox.write("lib.dcc", "import \"sub/dep[1].txt\"");
    let changes = json!({"changes": [{"uri": editor.uri("lib.dcc"), "type": 1}]});
    editor.tell("workspace/didChangeWatchedFiles", changes);
    assert_eq!(editor.count(), 0);
    let both = json!([library, pattern(&editor, "sub", "dep?1?.txt")]);
    assert_eq!(Vec::from_iter(editor.watched.values()), [&both]);

    // An editor that watches nothing catches up when a file is saved.
    editor.sandbox.write("sub/dep[1].txt", "");
    editor.tell("textDocument/didSave", json!({"textDocument": {"uri": main}}));
    assert_eq!(editor.lines(&main), [1]);
    editor.close(&main);
    assert!(editor.watched.is_empty());
}

#[test]
fn an_unsaved_document_imports_only_by_an_absolute_path() {
    let mut editor = Editor::new(&[("lib.dcc", "def a = ()")]);
    let path = editor.sandbox.path("lib.dcc");
    editor.open("untitled:1", &format!("import \"{}\" def b = a", path.display()));
    assert_eq!(editor.count(), 0);
    editor.open("untitled:1", IMPORT);
    assert!(editor.shown["untitled:1"][0]["message"].as_str().unwrap().contains("save it first"));
}
