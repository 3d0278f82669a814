//! `sealc lsp`, over its real protocol and with a real editor.

mod calculi;
mod client;
mod fixes;
mod imports;
mod neovim;
mod protocol;
mod sync;
mod unfinished;
mod workspace;

use sealc_tests::fixtures;
use serde_json::{Value, json};

use client::{Client, range};

/// `𝔸` takes two UTF-16 units, and four bytes.
const PROGRAM: &str = "\
levels 𝔸 < H -- 😀
observer 𝔸
type S = [bool]_H
def f (𝕤 : S) = [(𝕤^H, true)]_H
def bad (x : S) = (\\x. f x) x nope
";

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
    let mut rng = fastrand::Rng::with_seed(7);
    for path in fixtures() {
        // An open document that has imports is checked again at every change to another.
        let mut client = Client::start();
        let text = std::fs::read_to_string(&path).unwrap();
        client.open(&format!("file://{}", path.display()), "", &text);
        let lines = text.lines().count() as u32;
        for _ in 0..6 {
            let (line, column) = (rng.u32(..=lines), rng.u32(..30));
            let text = rng.choice(["", "(", " def ", "😀", "\r", "]_", "--", "\0"]);
            let change =
                json!([{"range": range(line, column, column + rng.u32(..10)), "text": text}]);
            assert!(client.change(change).is_array());
            for method in [
                "hover",
                "completion",
                "definition",
                "documentSymbol",
                "semanticTokens/full",
                "formatting",
            ] {
                client.ask_at(method, line, column);
            }
        }
    }
}
