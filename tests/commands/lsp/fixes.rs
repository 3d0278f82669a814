//! Quick fixes.

use sealc_tests::{Sandbox, at_least};
use serde_json::{Value, json};

use super::client::{Client, range};
use crate::mistakes::mistakes;

const UNOPENED: &str = "levels L < H\ndef 𝕗 (𝕤 : [bool]_H) = [not 𝕤]_H\ndef g = true\n";

fn actions(client: &mut Client, range: &Value, context: Value) -> Value {
    let params = json!({"textDocument": {"uri": client.uri}, "range": range, "context": context});
    client.request("textDocument/codeAction", params)["result"].take()
}

fn fixes(client: &mut Client, line: u32) -> Value {
    actions(client, &range(line, 0, 0), json!({"diagnostics": []}))
}

/// Applies the edits of `action` as an editor does, and gives the new text.
fn applied(client: &Client, text: &str, action: &Value) -> String {
    let mut units = Vec::from_iter(text.encode_utf16());
    let offset = |position: &Value| {
        let [line, character] =
            ["line", "character"].map(|it| position[it].as_u64().unwrap() as usize);
        text.split_inclusive('\n').take(line).map(|it| it.encode_utf16().count()).sum::<usize>()
            + character
    };
    for edit in action["edit"]["changes"][&client.uri].as_array().unwrap().iter().rev() {
        let place = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
        units.splice(place, edit["newText"].as_str().unwrap().encode_utf16());
    }
    String::from_utf16(&units).unwrap()
}

/// Whether `action` rewrites whole definitions, by `repair` or `infer`.
fn is_rewriting(action: &Value) -> bool {
    ["Repair ", "Infer "].iter().any(|verb| action["title"].as_str().unwrap().starts_with(verb))
}

#[test]
fn repair_and_infer_are_offered_where_they_succeed() {
    let text = "levels H
def harmless (s : [u8]_H) (n : u8) : u8 = n + s^H - s^H
def plain (s : [u8]_H) = (true, s + 1)
def leak (s : [u8]_H) : u8 = s^H
";
    let mut client = Client::start();
    let found = client.open("file:///a.seal", "", text);
    assert!(found[0]["message"].as_str().unwrap().contains("the quick fix repairs it"), "{found}");
    let mut rewritings = |line| {
        let offered = fixes(&mut client, line).as_array().unwrap().clone();
        Vec::from_iter(offered.into_iter().filter(is_rewriting))
    };
    let [repair, infer, none] = [1, 2, 3].map(&mut rewritings);
    assert!(none.is_empty(), "{none:?}");
    for (offered, title, part) in [
        (repair, "Repair `harmless`", "(n : u8) : u8 = n\n"),
        (infer, "Infer the labels of `plain`", "(true, [s^H + 1]_H)"),
    ] {
        let [action] = &offered[..] else { panic!("{offered:?}") };
        assert_eq!((&action["title"], action.get("isPreferred")), (&json!(title), None));
        assert!(applied(&client, text, action).contains(part), "{action}");
    }
}

#[test]
fn a_mistake_has_a_fix_just_where_that_is_certain() {
    let (mut client, mut faults, mut fixed) = (Client::start(), Vec::new(), 0);
    for mistake in mistakes() {
        let found = client.open(&format!("file:///a.{}", mistake.calculus), "", &mistake.wrong);
        let offered = actions(&mut client, &found[0]["range"], json!({"diagnostics": found}));
        let (rewritings, small): (Vec<_>, Vec<_>) =
            offered.as_array().unwrap().iter().partition(|it| is_rewriting(it));
        for action in rewritings {
            let text = applied(&client, &mistake.wrong, action);
            assert_eq!(client.change(json!([{"text": text}])), json!([]), "{text}");
        }
        let texts = Vec::from_iter(small.iter().map(|it| applied(&client, &mistake.wrong, it)));

        if texts != Vec::from_iter(mistake.has_quick_fix.then_some(mistake.corrected.clone())) {
            faults.push(format!("{}{texts:?}\n", mistake.wrong));
        } else if mistake.has_quick_fix {
            assert_eq!(offered[0]["diagnostics"], found);
            assert_eq!(client.change(json!([{"text": mistake.corrected}])), json!([]));
            fixed += 1;
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    at_least(90, fixed);
}

#[test]
fn a_fix_counts_utf16_and_keeps_the_line_ends() {
    let mut client = Client::with(UNOPENED);
    let offered = fixes(&mut client, 1);
    assert_eq!([&offered[0]["title"], &offered[0]["kind"]], ["Write `𝕤^H`", "quickfix"]);
    let edits = json!([{"range": range(1, 32, 32), "newText": "^H"}]);
    assert_eq!(offered[0]["edit"], json!({"changes": {"file:///a.seal": edits}}));
    assert_eq!(fixes(&mut client, 2), json!([]));

    let text = "def a = ()\r\n(* one\r\ntwo *)\r\n";
    client.change(json!([{"text": text}]));
    let offered = fixes(&mut client, 1);
    assert_eq!(applied(&client, text, &offered[0]), "def a = ()\r\n-- one\r\n-- two\r\n");
}

#[test]
fn a_client_gets_only_what_it_declares_and_asks_for() {
    let mut plain = Client::declaring(json!({}));
    plain.open("file:///a.seal", "", UNOPENED);
    assert_eq!(plain.capabilities["codeActionProvider"], false);
    assert_eq!(fixes(&mut plain, 1), json!([]));

    let literals = json!({"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}});
    let mut client = Client::capable_of(json!({
        "textDocument": {"codeAction": literals},
        "workspace": {"workspaceEdit": {"documentChanges": true}},
    }));
    client.open("file:///a.seal", "", UNOPENED);
    assert_eq!(client.capabilities["codeActionProvider"], json!({"codeActionKinds": ["quickfix"]}));
    let offered = actions(&mut client, &range(1, 0, 0), json!({"only": ["quickfix"]}));
    let versioned = json!({"uri": "file:///a.seal", "version": 1});
    assert_eq!(offered[0]["edit"]["documentChanges"][0]["textDocument"], versioned);
    assert_eq!(offered[0].get("isPreferred"), None);
    assert_eq!(actions(&mut client, &range(1, 0, 0), json!({"only": ["refactor"]})), json!([]));
}

#[test]
fn no_fix_is_offered_for_text_that_the_editor_may_see_otherwise() {
    let mut client = Client::with(UNOPENED);
    client.change(json!([{"range": range(1, 5, 5), "text": "half of a character"}]));
    assert_eq!(fixes(&mut client, 1), Value::Null);
    for text in ["def a = ()\rdef b = True", "def a = ()\n(* \u{FFFD} *)"] {
        assert_ne!(client.change(json!([{"text": text}])), json!([]));
        assert_eq!(fixes(&mut client, 1), json!([]));
    }
}

#[test]
fn a_fix_is_checked_with_the_imports_and_never_changes_one() {
    let library = "levels L < H\ndef keep (x : T[H] bool) = x\ndef wrong = True\n";
    let (sandbox, mut client) = (Sandbox::with("lib.dcc", library), Client::start());
    let text = "import \"lib.dcc\"\ndef main = keep true\n";
    client.open(&format!("file://{}", sandbox.path("a.dcc").display()), "", text);
    assert_eq!(client.receive()["params"]["diagnostics"][0]["code"], "unknown-name");
    let offered = fixes(&mut client, 1);
    assert_eq!(applied(&client, text, &offered[0]), text.replace("true", "(eta[H] true)"));
    assert_eq!([fixes(&mut client, 0), fixes(&mut client, 2)], [json!([]), json!([])]);
}
