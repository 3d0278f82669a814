//! Calculus files in an editor, and the programs that depend on them.
#![cfg(unix)]

use serde_json::json;

use super::workspace::Editor;
use crate::calculus_files::{FAULTY, PROGRAM, calculus};

#[test]
fn a_program_follows_its_calculus_whether_that_is_saved_or_not() {
    let (sound, mut editor) = (calculus("mine", "W"), Editor::new(&[]));
    let [program, rules] = ["p.mine", "mine.calculus"].map(|name| editor.uri(name));
    let on_disk = |editor: &mut Editor, text: &str| {
        editor.sandbox.write("mine.calculus", text);
        editor.tell("workspace/didChangeWatchedFiles", json!({"changes": []}));
    };
    editor.open(&program, &format!("\ncalculus mine {PROGRAM}"));
    assert_eq!(editor.shown[&program][0]["code"], "unknown-calculus");
    assert!(json!(editor.watched).to_string().contains("mine.calculus"));

    on_disk(&mut editor, FAULTY);
    assert_eq!((editor.lines(&program), editor.lines(&rules)), (vec![1], vec![2]));
    let message = editor.shown[&program][0]["message"].as_str().unwrap();
    assert!(message.contains("mine.calculus, line 3: "), "{message}");
    on_disk(&mut editor, &sound);
    assert_eq!(editor.count(), 0);

    editor.open(&rules, FAULTY);
    assert_eq!((editor.lines(&program), editor.lines(&rules)), (vec![1], vec![2]));
    editor.open(&rules, &sound.replace("wrap", "hide"));
    assert_eq!((editor.lines(&program), editor.lines(&rules)), (vec![2, 3], vec![]));
    editor.close(&rules);
    assert_eq!(editor.count(), 0);
}

#[test]
fn a_calculus_follows_the_one_that_it_extends() {
    let mut editor = Editor::new(&[("mine.calculus", FAULTY)]);
    let [child, parent] = ["child.calculus", "mine.calculus"].map(|name| editor.uri(name));
    editor.open(&child, "calculus child\nextends mine\n");
    assert_eq!((editor.lines(&child), editor.lines(&parent)), (vec![0], vec![2]));
    editor.open(&parent, "calculus mine\n");
    assert_eq!(editor.count(), 0);
}

#[test]
fn a_calculus_file_is_formatted_and_has_no_hover() {
    let mut client = Editor::new(&[]).client;
    let found = client.open("untitled:1", "calculus", "calculus c\n\n\nextends dcc  ");
    assert_eq!(found, json!([]));
    assert_eq!(client.ask("formatting")[0]["newText"], "calculus c\n\nextends dcc\n");
    assert_eq!(client.ask("hover"), json!(null));
    assert_eq!(client.change(json!([{"text": FAULTY}]))[0]["range"]["start"]["line"], 2);
    assert_eq!(client.ask("formatting"), json!(null));
}
