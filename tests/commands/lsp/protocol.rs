//! The server keeps to JSON-RPC, and to what its client declared.

use sealc_tests::{Sandbox, sealc};
use serde_json::{Value, json};

use super::PROGRAM;
use super::client::{Client, range};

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
fn json_that_is_no_request_is_an_invalid_request() {
    let mut client = Client::with(PROGRAM);
    for (body, id) in [
        ("[]", Value::Null),
        ("7", Value::Null),
        (r#"{"jsonrpc": "2.0", "id": 3}"#, json!(3)),
        (r#"{"jsonrpc": "2.0", "id": "a", "method": 1}"#, json!("a")),
        (r#"{"jsonrpc": "1.0", "id": 3, "method": "shutdown"}"#, json!(3)),
        (r#"{"jsonrpc": "2.0", "id": {}, "method": "shutdown"}"#, Value::Null),
    ] {
        client.send(body);
        let reply = client.receive();
        assert_eq!((&reply["error"]["code"], reply.get("id")), (&json!(-32600), Some(&id)));
    }
    assert!(client.ask("documentSymbol").is_array());
}

#[test]
fn a_client_gets_nothing_that_it_did_not_declare() {
    let mut client = Client::declaring(json!({}));
    let found = client.open("file:///a.seal", "", PROGRAM);
    assert_eq!(
        (&found[0]["code"], found[0].get("relatedInformation")),
        (&json!("type-mismatch"), None)
    );
    assert_eq!(
        client.ask_at("hover", 3, 7)["contents"],
        json!({"kind": "plaintext", "value": "𝕤 : S\n\nobserver: {𝔸}"})
    );
    let symbols = client.ask("documentSymbol");
    let kinds: Vec<_> = symbols.as_array().unwrap().iter().map(|it| &it["kind"]).collect();
    assert_eq!(kinds, [14, 14, 5, 12, 12]);
    let location = json!({"uri": "file:///a.seal", "range": range(3, 0, 33)});
    assert_eq!(symbols[3], json!({"name": "f", "kind": 12, "location": location}));
}

#[test]
fn tokens_have_only_the_types_that_the_client_knows() {
    let mut client = Client::declaring(json!({"semanticTokens": {"tokenTypes": ["comment"]}}));
    let legend = &client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
    assert_eq!(legend, &json!(["comment"]));
    client.open("file:///a.seal", "", PROGRAM);
    assert_eq!(client.ask("semanticTokens/full")["data"], json!([0, 14, 5, 0, 0]));
}

#[test]
fn the_flags_that_editors_add_are_accepted() {
    for flags in [["--stdio", "--clientProcessId=1"], ["--clientProcessId", "1"]] {
        let arguments = ["lsp"].into_iter().chain(flags);
        Sandbox::default().run(sealc(), arguments, "").exits(1).says("the client left");
    }
}

#[test]
fn a_huge_length_is_refused() {
    for length in ["99999999999", "18446744073709551615", "99999999999999999999999", "-1"] {
        let input = format!("Content-Length: {length}\r\n\r\n{{}}");
        let output = Sandbox::default().run(sealc(), ["lsp"], &input).exits(2).says(length);
        assert!(output.stdout.contains("-32700"));
    }
}
