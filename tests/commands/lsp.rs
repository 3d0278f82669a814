//! `sealc lsp`, over its real protocol and with a real editor.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout};

use sealc_tests::{Sandbox, fixtures, root, sealc, tool};
use serde_json::{Value, json};

/// `𝔸` takes two UTF-16 units, and four bytes.
const PROGRAM: &str = "\
levels 𝔸 < H -- 😀
observer 𝔸
type S = [bool]_H
def f (𝕤 : S) = [(𝕤^H, true)]_H
def bad (x : S) = (\\x. f x) x nope
";

struct Client {
    server: Child,
    replies: BufReader<ChildStdout>,
    /// The document that was opened last.
    uri: String,
    capabilities: Value,
    _directory: Sandbox,
}

impl Client {
    fn spawn() -> Client {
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

    fn start() -> Client {
        let mut client = Client::spawn();
        client.capabilities =
            client.request("initialize", json!({"capabilities": {}}))["result"]["capabilities"]
                .take();
        client.notify("initialized", json!({}));
        client
    }

    fn with(text: &str) -> Client {
        let mut client = Client::start();
        client.open("file:///a.seal", "", text);
        client
    }

    fn send(&mut self, body: &str) {
        let input = self.server.stdin.as_mut().unwrap();
        write!(input, "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    fn receive(&mut self) -> Value {
        let lines = (&mut self.replies).lines().map(Result::unwrap);
        let header: String = lines.take_while(|line| !line.is_empty()).collect();
        let length = header.strip_prefix("Content-Length: ").expect("a header").parse().unwrap();
        serde_json::from_reader((&mut self.replies).take(length)).unwrap()
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    fn request(&mut self, method: &str, params: Value) -> Value {
        self.send(
            &json!({"jsonrpc": "2.0", "id": 7, "method": method, "params": params}).to_string(),
        );
        let reply = self.receive();
        assert_eq!(reply["id"], 7);
        reply
    }

    /// Opens a document, and gives its diagnostics.
    fn open(&mut self, uri: &str, language: &str, text: &str) -> Value {
        self.uri = uri.to_owned();
        let item = json!({"uri": uri, "languageId": language, "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
        self.receive()["params"]["diagnostics"].take()
    }

    fn change(&mut self, changes: Value) -> Value {
        let document = json!({"uri": self.uri, "version": 2});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": changes}),
        );
        self.receive()["params"]["diagnostics"].take()
    }

    #[track_caller]
    fn ask_at(&mut self, method: &str, line: u32, character: u32) -> Value {
        let position = json!({"line": line, "character": character});
        let params = json!({"textDocument": {"uri": self.uri}, "position": position});
        let reply = self.request(&format!("textDocument/{method}"), params);
        reply.get("result").unwrap_or_else(|| panic!("{reply}")).clone()
    }

    #[track_caller]
    fn ask(&mut self, method: &str) -> Value {
        self.ask_at(method, 0, 0)
    }

    fn exit(mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.server.wait().unwrap().code()
    }
}

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({"start": {"line": line, "character": start}, "end": {"line": line, "character": end}})
}

#[test]
fn diagnostics_follow_each_change_with_any_line_ends() {
    for line_end in ["\n", "\r\n", "\r"] {
        let text = "levels 𝔸 -- 😀\ndef 𝕗 (𝕤 : [bool]_𝔸) = 𝕤^𝔸\n".replace('\n', line_end);
        let mut client = Client::start();
        let found = client.open("file:///a.seal", "", &text);
        assert_eq!(
            [&found[0]["code"], &found[0]["range"]],
            [&json!("not-visible"), &range(1, 26, 28)]
        );
        let seal = json!([{"range": range(1, 26, 26), "text": "["}, {"range": range(1, 32, 99), "text": "]_𝔸"}]);
        assert_eq!(client.change(seal), json!([]));
        assert_eq!(client.change(json!([{"text": "def a = b"}]))[0]["range"], range(0, 8, 9));
        client.notify("textDocument/didClose", json!({"textDocument": {"uri": client.uri}}));
        assert_eq!(client.receive()["params"]["diagnostics"], json!([]));
    }
}

#[test]
fn the_calculus_comes_from_its_line_the_extension_or_the_language() {
    let mut client = Client::start();
    for name in sealc::Compiler::new().registry().calculi().map(|dialect| dialect.name) {
        for (uri, language, line) in [
            ("file:///a.stlc".to_owned(), "dcc", format!("calculus {name}")),
            (format!("file:///a.{name}?x=a.b"), "dcc", String::new()),
            ("untitled:1".to_owned(), name, String::new()),
        ] {
            assert_eq!(
                client.open(&uri, language, &format!("{line} levels L\ndef a = ()")),
                json!([])
            );
            let hover = client.ask_at("hover", 1, 4)["contents"]["value"].to_string();
            assert!(hover.contains(&format!("```{name}\\na : unit")), "{hover}");
        }
    }
    assert_eq!(client.open("untitled:2", "text", "")[0]["code"], "unknown-calculus");
}

#[test]
fn hover_gives_the_type_and_the_observer_at_that_point() {
    let mut client = Client::with(PROGRAM);
    for (line, character, signature, observer) in [
        (3, 4, "f : S -> [bool * bool]_H", "{𝔸}"),
        (3, 7, "𝕤 : S", "{𝔸}"),
        (3, 17, "[(𝕤^H, true)]_H : [bool * bool]_H", "{𝔸}"),
        (3, 19, "𝕤 : S", "{H}"),
        (3, 21, "𝕤^H : bool", "{H}"),
        (3, 26, "true : bool", "{H}"),
    ] {
        let expected = format!("```seal\n{signature}\n```\n\nobserver: `{observer}`");
        assert_eq!(client.ask_at("hover", line, character)["contents"]["value"], expected);
    }
    assert_eq!(
        client.ask_at("hover", 4, 13)["contents"]["value"],
        "```seal\ntype S = [bool]_H\n```"
    );
    assert_eq!(client.ask_at("hover", 0, 18), Value::Null);
}

#[test]
fn definitions_are_found_even_from_a_rejected_one() {
    let mut client = Client::with(&format!("{PROGRAM}def half = f ("));
    for (line, character, declaration) in [
        (1, 9, range(0, 7, 9)),
        (3, 12, range(2, 5, 6)),
        (3, 22, range(0, 12, 13)),
        (3, 21, range(3, 7, 9)),
        (4, 23, range(3, 4, 5)),
        (4, 25, range(4, 20, 21)),
        (4, 28, range(4, 9, 10)),
        (4, 31, Value::Null),
        (5, 11, range(3, 4, 5)),
    ] {
        assert_eq!(client.ask_at("definition", line, character)["range"], declaration);
    }
}

#[test]
fn symbols_list_the_declarations() {
    let symbols = Client::with(PROGRAM).ask("documentSymbol");
    let names: Vec<_> = symbols.as_array().unwrap().iter().map(|it| &it["name"]).collect();
    assert_eq!(names, ["𝔸", "H", "S", "f", "bad"]);
    assert_eq!(
        [&symbols[3]["range"], &symbols[3]["selectionRange"]],
        [&range(3, 0, 33), &range(3, 4, 5)]
    );
    assert_eq!(symbols[3]["detail"], "S -> [bool * bool]_H");
}

#[test]
fn semantic_tokens_tell_names_apart() {
    let mut client = Client::with("levels 𝔸 -- 😀\r\ndef 𝕗 (x : unit) = x^𝔸");
    let data: Vec<usize> =
        serde_json::from_value(client.ask("semanticTokens/full")["data"].take()).unwrap();
    let legend = &client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
    let spell =
        |it: &[usize]| format!("{} {} {} {}", it[0], it[1], it[2], legend[it[3]].as_str().unwrap());
    assert_eq!(
        data.chunks(5).map(spell).collect::<Vec<_>>().join(", "),
        "0 0 6 keyword, 0 7 2 enumMember, 0 3 5 comment, 1 0 3 keyword, 0 4 2 function, \
         0 4 1 variable, 0 4 4 type, 0 8 1 variable, 0 1 1 operator, 0 1 2 enumMember"
    );
}

#[test]
fn formatting_keeps_line_ends_and_leaves_broken_text() {
    let mut client = Client::with("levels  A\r\ndef 𝕗=()");
    let edits = client.ask("formatting");
    assert_eq!(edits[0]["newText"], "levels A\r\ndef 𝕗 = ()\r\n");
    client.change(json!([{"range": edits[0]["range"], "text": edits[0]["newText"]}]));
    assert_eq!(client.ask("formatting"), json!([]));
    client.change(json!([{"text": "def  f ="}]));
    assert_eq!(client.ask("formatting"), Value::Null);
}

#[test]
fn half_typed_text_never_stops_it() {
    let (mut client, mut rng) = (Client::start(), fastrand::Rng::with_seed(7));
    for path in fixtures() {
        let text = std::fs::read_to_string(&path).unwrap();
        client.open(&format!("file://{}", path.display()), "", &text);
        let lines = text.lines().count() as u32;
        for _ in 0..6 {
            let (line, column) = (rng.u32(..=lines), rng.u32(..30));
            let text = rng.choice(["", "(", " def ", "😀", "\r", "]_", "--", "\0"]);
            let change = json!([{"range": range(line, column, rng.u32(..40)), "text": text}]);
            assert!(client.change(change).is_array());
            for method in
                ["hover", "definition", "documentSymbol", "semanticTokens/full", "formatting"]
            {
                client.ask_at(method, line, column);
            }
        }
    }
}

#[test]
fn bad_messages_get_errors() {
    let mut client = Client::with(PROGRAM);
    assert_eq!(client.request("nope", json!({}))["error"]["code"], -32601);
    assert_eq!(client.request("textDocument/hover", json!([1]))["error"]["code"], -32602);
    client.notify("$/nope", json!(1));
    client.notify("textDocument/didOpen", json!({}));
    assert_eq!(client.receive()["method"], "window/logMessage");
    client.send("{\"id\": ");
    assert_eq!(client.receive()["error"]["code"], -32700);
    assert!(client.ask("documentSymbol").is_array());
    client.uri = "file:///unopened.seal".to_owned();
    assert_eq!(client.ask("documentSymbol"), Value::Null);
}

#[test]
fn the_exit_code_tells_whether_shutdown_came_first() {
    let mut client = Client::start();
    assert_eq!(client.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(client.request("shutdown", Value::Null)["error"]["code"], -32600);
    assert_eq!(client.exit(), Some(0));

    let mut client = Client::spawn();
    assert_eq!(client.request("shutdown", Value::Null)["error"]["code"], -32002);
    assert_eq!(client.exit(), Some(1));
    Sandbox::default().run(sealc(), ["lsp"], "hello\n").exits(2).says("malformed header");
}

#[test]
fn neovim_works_with_the_documented_set_up() {
    let Some(_) = tool("nvim") else { return };
    let manual = std::fs::read_to_string(root().join("docs/editing.md")).unwrap();
    let set_up = manual.split("```lua\n").nth(1).and_then(|rest| rest.split("```").next());
    let sandbox = Sandbox::with("init.lua", set_up.expect("a Lua block"));
    sandbox.write("a.seal", "levels 𝔸\ndef 𝕗 (𝕤:[bool]_𝔸)=𝕤^𝔸\n");
    sandbox.write("drive.lua", include_str!("lsp/neovim.lua"));
    let script = "ln -s \"$SEALC\" sealc && PATH=$PWD:$PATH HOME=$PWD \
                  nvim --headless -n -i NONE -u init.lua a.seal -c 'luafile drive.lua'";
    assert_eq!(
        sandbox.shell(script).succeeds(),
        "not-visible 𝕤\n𝕤 : [bool]_𝔸\nobserver: `{𝔸}`\n𝕤:[bool]_𝔸)=[𝕤^𝔸]_𝔸\n"
    );
    assert_eq!(sandbox.read("a.seal"), "levels 𝔸\ndef 𝕗 (𝕤 : [bool]_𝔸) = [𝕤^𝔸]_𝔸\n");
}
