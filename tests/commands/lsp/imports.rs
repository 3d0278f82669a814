//! The server follows imports, and names the file that each thing is in.

use sealc_tests::Sandbox;
use serde_json::{Value, json};

use super::client::{Client, range};

const LIBRARY: &str = "\
type Option a = None | Some of a
def raise [l < m, a] (x : T[l] a) : T[m] a = bind v = x in eta[m] v
";
const MAIN: &str = "\
import \"lib.dcc\" levels L < H
def main : T[H] (Option u8) = raise (eta[L] (Some (2 + 3)))
";

/// A client with `main.dcc` open, and the URI of the library beside it.
fn opened(sandbox: &Sandbox) -> (Client, String, Value) {
    let uri =
        |name| format!("file://{}", sandbox.path("").canonicalize().unwrap().join(name).display());
    let mut client = Client::start();
    let diagnostics = client.open(&uri("main.dcc"), "", MAIN);
    (client, uri("lib.dcc"), diagnostics)
}

fn hover(client: &mut Client, line: u32, character: u32) -> String {
    let text = client.ask_at("hover", line, character)["contents"]["value"].take();
    text.as_str().unwrap().lines().nth(1).unwrap().to_owned()
}

#[test]
fn hover_and_jump_reach_into_an_import() {
    let sandbox = Sandbox::with("lib.dcc", LIBRARY);
    let (mut client, library, diagnostics) = opened(&sandbox);
    assert_eq!(diagnostics, json!([]));
    for (character, text, declaration) in [
        (17, "type Option a = None | Some of a", range(0, 5, 11)),
        (30, "raise [l < m, a] : T[l] a -> T[m] a", range(1, 4, 9)),
        (45, "type Option a = None | Some of a", range(0, 23, 27)),
    ] {
        assert_eq!(hover(&mut client, 1, character), text);
        assert_eq!(
            client.ask_at("definition", 1, character),
            json!({"uri": library, "range": declaration})
        );
    }
    assert_eq!(hover(&mut client, 1, 53), "2 + 3 : u8");
    assert_eq!(client.ask_at("definition", 0, 9)["uri"], library);
}

#[test]
fn hover_works_within_a_generic_definition() {
    let mut client = Client::start();
    client.open("file:///lib.dcc", "", LIBRARY);
    assert_eq!([54, 66].map(|at| hover(&mut client, 1, at)), ["x : T[l] a", "v : a"]);
    assert_eq!(client.ask_at("definition", 1, 63)["range"], range(1, 15, 16));
}

#[test]
fn an_error_in_an_import_is_shown_in_both_files() {
    let sandbox = Sandbox::with("lib.dcc", format!("{LIBRARY}def bad = nope"));
    let (mut client, library, diagnostics) = opened(&sandbox);
    assert_eq!(diagnostics[0]["range"], range(0, 7, 16));
    assert!(
        diagnostics[0]["message"].as_str().unwrap().starts_with("in lib.dcc, line 3: unknown name")
    );
    let there = client.receive()["params"].take();
    assert_eq!(
        [&there["uri"], &there["diagnostics"][0]["range"]],
        [&json!(library), &range(2, 10, 14)]
    );
}

#[test]
fn an_open_import_counts_as_the_editor_has_it() {
    let sandbox = Sandbox::with("lib.dcc", LIBRARY);
    let (mut client, library, _) = opened(&sandbox);
    let main = client.uri.clone();
    assert_eq!(client.open(&library, "", &LIBRARY.replace("raise", "lift")), json!([]));
    let again = client.receive()["params"].take();
    assert_eq!(
        [&again["uri"], &again["diagnostics"][0]["code"]],
        [&json!(main), &json!("unknown-name")]
    );
}
