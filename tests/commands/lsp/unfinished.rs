//! Hover and completion in definitions that have errors, or that are still being typed.

use serde_json::{Value, json};

use super::client::{Client, range};

const HEAD: &str = "levels L < H  type Point = {x : bool, y : u2}  def id [a] (v : a) = v
def early : bool = ()";

/// Asks `method` at the `‸` in `line`, which stands between [`HEAD`] and a later definition.
fn ask(method: &str, line: &str) -> Value {
    let (before, after) = line.split_once('‸').unwrap();
    let mut client = Client::with(&format!("{HEAD}\n{before}{after}\ndef late = ()"));
    client.ask_at(method, 2, before.encode_utf16().count() as u32)
}

/// Returns each completion at the `‸` in `line` by its detail, or else by its label.
fn completions(line: &str) -> Vec<String> {
    let answer = ask("completion", line);
    let show = |it: &Value| it["detail"].as_str().or(it["label"].as_str()).unwrap().to_owned();
    answer["items"].as_array().into_iter().flatten().map(show).collect()
}

#[test]
fn hover_works_beside_errors_and_before_a_syntax_error() {
    for (line, signature, observer) in [
        ("def f s = [(nope, not (), ‸s^H && true)]_H", "s : [bool]_H", "{H}"),
        ("def f (p : Point) = let ‸n = p.y + 1 in n ()", "n : u2", "{}"),
        ("def f (b : bool) = not (b‸, nope)", "b, nope : bool * _", "{}"),
        ("def f = not ‸()", "() : unit", "{}"),
        ("def f : bool = [?‸todo]_H^H", "?todo : bool", "{H}"),
        ("def f = (‸early, nope)", "early : bool", "{}"),
        ("def f [l] (s : [u2]_l) = [(‸s^l, nope)]_l", "s : [u2]_l", "{l}"),
        ("def f (s : [bool]_H) = ([let v = s^H in ‸v]_H,", "v : bool", "{H}"),
        ("def f (b : bool) = if ‸b then ; else", "b : bool", "{}"),
    ] {
        let expected = format!("```seal\n{signature}\n```\n\nobserver: `{observer}`");
        assert_eq!(ask("hover", line)["contents"]["value"], expected, "{line}");
    }
    assert_eq!(ask("hover", "def f = (true, ‸nope)"), Value::Null);
    // The seal has no level yet, so the observer inside it is not known.
    let unsealed = ask("hover", "def f (s : [bool]_H) = [let v = s^H in (‸v,");
    assert_eq!(unsealed["contents"]["value"], "```seal\nv : bool\n```");
}

#[test]
fn completion_offers_what_is_in_scope_with_its_type() {
    let globals = ["early : bool", "id [a] : a -> a"];
    for (line, locals) in [
        ("def f (b : bool) = ‸", &["b : bool"][..]),
        ("def f (b : bool) = let n = (1 : u2) in (nope, id ‸)", &["n : u2", "b : bool"]),
        ("def f (b : bool) = let n = ‸ in n", &["b : bool"]),
        ("def f = (\\u : unit. u) ‸", &[]),
        ("def f (b : bool) = \\b : unit. [not (‸", &["b : unit"]),
        ("def f (p : Point) = case p of {x, y = 0} => ‸", &["x : bool", "p : Point"]),
        ("def f (b : bool) = let c = b in c; not ‸", &["c : bool", "b : bool"]),
        ("def f (b : bool) = let c = b; not ‸", &["b : bool"]),
    ] {
        assert_eq!(completions(line), [locals, &globals].concat(), "{line}");
    }
}

#[test]
fn completion_follows_the_word_and_the_kind_of_name() {
    for (line, expected) in [
        ("def f (easy : unit) = ea‸", &["easy : unit", "early : bool"][..]),
        ("def f (lamp : unit) = l‸", &["lamp : unit", "let", "levels"]),
        ("def f (point : unit) = (point : p‸)", &["Point", "powerset"]),
        ("def f (s : [bool]_H) = s^‸", &["H", "L"]),
        ("def f [l] (s : [bool]_l) = [s]_l‸", &["l", "L"]),
        ("def f (p : Point) (yes : bool) = p.y‸", &["y"]),
        ("def f (b : Po‸", &["Point", "powerset"]),
        ("def f = () -- ea‸", &[]),
    ] {
        assert_eq!(completions(line), expected, "{line}");
    }
    let edit = &ask("completion", "def f 𝕓𝕓 = [not 𝕓‸")["items"][0]["textEdit"];
    assert_eq!(*edit, json!({"range": range(2, 18, 20), "newText": "𝕓𝕓"}));
}

#[test]
fn a_long_list_of_completions_is_marked_as_incomplete() {
    let definitions = String::from_iter((0..150).map(|number| format!("def d{number} = ()\n")));
    let mut client = Client::with(&format!("{definitions}def main = d14"));
    for (character, count, is_incomplete) in [(13, 61, false), (11, 100, true)] {
        let answer = client.ask_at("completion", 150, character);
        assert_eq!(answer["items"].as_array().unwrap().len(), count);
        assert_eq!(answer["isIncomplete"], is_incomplete);
    }
}
