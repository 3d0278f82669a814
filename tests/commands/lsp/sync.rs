//! The server's text is the editor's, or else the server knows that it is not.

use serde_json::{Value, json};

use super::client::{Client, range};

const UNTIDY: &str = "def 𝕗=()\n";

#[test]
fn bad_text_in_a_change_keeps_its_place() {
    for bad in [&b"\xE9\xE9"[..], b"\xF0\x9F", br"\udc00\ud800"] {
        let mut client = Client::with("def a = b\n");
        let change = json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": {
            "textDocument": {"uri": client.uri, "version": 2},
            "contentChanges": [{"range": range(0, 0, 0), "text": "-- BAD def c = d\n"}],
        }});
        let change = change.to_string();
        let (before, after) = change.split_once("BAD").unwrap();
        client.send([before.as_bytes(), bad, after.as_bytes()].concat());
        assert_eq!(client.receive()["params"]["diagnostics"][0]["range"], range(1, 8, 9));
        let found = client.change(json!([{"range": range(0, 5, 6), "text": "\n"}]));
        assert_eq!(found[0]["range"], range(1, 8, 9));
    }
}

#[test]
fn after_a_change_that_it_cannot_follow_it_offers_no_edits() {
    for change in [
        json!([{"range": range(0, 5, 5), "text": "inside a character"}]),
        json!([{"range": range(0, 3, 1), "text": ""}]),
        json!([{"range": range(9, 0, 0), "text": ""}]),
        json!([{"range": {"start": 1}, "text": "def  a = ()"}]),
        json!([{"range": range(0, 0, 0)}]),
        json!([{"range": range(0, 0, 3), "rangeLength": 4, "text": ""}]),
        json!(7),
    ] {
        let mut client = Client::with(UNTIDY);
        let found = client.change(change);
        assert!(found[0]["message"].as_str().unwrap().contains("could not be followed"));
        assert_eq!(client.ask("formatting"), Value::Null);
        client.change(json!([{"range": range(0, 0, 0), "text": " "}]));
        assert_eq!(client.ask("formatting"), Value::Null);
        assert_eq!(client.change(json!([{"text": UNTIDY}])), json!([]));
        assert_eq!(client.ask("formatting")[0]["newText"], "def 𝕗 = ()\n");
    }
}

#[test]
fn an_unreadable_change_loses_the_text_until_it_is_saved() {
    let mut client = Client::with(UNTIDY);
    client.send(r#"{"jsonrpc": "2.0", "method": "textDocument/didChange", "params": {"#);
    assert_eq!(client.receive()["error"]["code"], -32700);
    assert_eq!(client.ask("formatting"), Value::Null);
    let saved = json!({"textDocument": {"uri": client.uri}, "text": "def  g = ()"});
    client.notify("textDocument/didSave", saved);
    assert_eq!(client.receive()["params"]["diagnostics"], json!([]));
    assert_eq!(client.ask("formatting")[0]["newText"], "def g = ()\n");
}

#[test]
fn a_saved_text_corrects_the_copy() {
    let mut client = Client::with(UNTIDY);
    let saved = json!({"textDocument": {"uri": client.uri}, "text": "def g = h"});
    client.notify("textDocument/didSave", saved);
    assert_eq!(client.receive()["params"]["diagnostics"][0]["range"], range(0, 8, 9));
}

#[test]
fn any_huge_number_means_the_end() {
    for huge in [json!(u32::MAX), json!((1_u64 << 53) - 1), json!(u64::MAX), json!(f64::MAX)] {
        for (line, found_on) in [(json!(0), 1), (huge.clone(), 0)] {
            let mut client = Client::with("def a = true\ndef b = nope");
            let end = json!({"line": line, "character": huge});
            let place = json!({"start": {"line": 0, "character": 8}, "end": end});
            let found = client.change(json!([{"range": place, "text": "nothing"}]));
            assert_eq!(found[found_on]["code"], "unknown-name");
            assert_eq!(found.as_array().unwrap().len(), found_on + 1);
            let params = json!({"textDocument": {"uri": client.uri}, "position": end});
            assert_eq!(client.request("textDocument/hover", params).get("error"), None);
        }
    }
}
