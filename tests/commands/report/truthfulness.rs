//! Tests that the report's page agrees with the terminal, and describes exactly the term or place
//! that is selected.

use sealc_tests::Sandbox;

use super::LOGIN;
use super::browser::Browser;
use super::page::{facts, marked, piece, show};

const LIBRARY: &str = "\
def map [l, a, b] (f : a -> b) (m : T[l] a) : T[l] b = bind x = m in eta[l] (f x)
def same [a] (x : a) : a = x
";

/// The checks share one browser, which takes longer to start than any of them takes to run.
#[test]
fn the_page_is_true_to_the_run() {
    let sandbox = Sandbox::default();
    let Some(mut browser) = Browser::start(&sandbox) else { return };
    sandbox.write("lib.dcc", LIBRARY);
    for check in [
        each_instance_is_traced_by_itself,
        a_place_in_an_imported_file_is_shown_there,
        every_listed_place_is_in_the_excerpt,
        the_warnings_are_those_of_the_terminal,
        a_result_that_cannot_be_written_is_a_failure,
        the_footer_has_the_spelling_of_the_code,
    ] {
        check(&mut browser, &sandbox);
        browser.assert_quiet();
    }
}

fn each_instance_is_traced_by_itself(b: &mut Browser<'_>, sandbox: &Sandbox) {
    let client = "import \"lib.dcc\"\nlevels L < H\n\
        def low = map (\\n : u8. n + 1) (eta[L] 7)\ndef high = map not (eta[H] true)\n";
    show(b, sandbox, ("client.dccpc", client), "--to stlc");
    // The last `f` of the last column is the one that the second instance calls.
    b.eval("all('#stage-2 .line > span').findLast((it) => it.textContent == 'f').id = 'call'");
    b.click("#call", "f");
    let second = "variable in _map_2, one of 2 instances";
    assert_eq!(facts(b, 0), [second, "bool -> bool", "{H}"]);
    assert_eq!(facts(b, 1), [second, "bool -> bool", "{H}"]);
    assert_eq!(facts(b, 2), [second, "bool -> bool", "{H} by the keys in scope"]);
    assert_eq!([0, 1, 2].map(|stage| marked(b, stage, "lit")), ["f"; 3]);

    // The source stands for both instances, and is described by the first.
    b.eval("all('#stage-0 .line > span').findLast((it) => it.textContent == 'f').id = 'source'");
    b.click("#source", "f");
    assert_eq!(marked(b, 2, "lit"), "ff");
    for stage in [0, 1] {
        assert_eq!(facts(b, stage), ["variable in _map, one of 2 instances", "u8 -> u8", "{L}"]);
    }
}

/// Clicks the message's link that has the text `place`, and returns the line of the input that
/// this marks. The line must be in view.
fn line_at(b: &mut Browser<'_>, place: &str) -> String {
    b.click(".place", place);
    let is_in_view = "((it, view) => view.top <= it.top && it.bottom <= view.bottom)\
        (...['.line.near', '#stage-0 .code'].map((it) => all(it)[0].getBoundingClientRect()))";
    assert_eq!(b.eval(is_in_view), true, "{place}");
    b.texts(".line.near").concat()
}

fn fillers(prefix: &str, lines: std::ops::Range<usize>) -> String {
    lines.map(|line| format!("def {prefix}{line} (b : bool) = (b, b)\n")).collect()
}

fn a_place_in_an_imported_file_is_shown_there(b: &mut Browser<'_>, sandbox: &Sandbox) {
    let wrong = "def wrong : bool = ()";
    sandbox.write("bad.dcc", format!("{}{wrong}\n{}", fillers("g", 1..42), fillers("g", 43..90)));
    show(
        b,
        sandbox,
        ("a.dcc", &format!("import \"bad.dcc\"\n{}", fillers("f", 2..101))),
        "--to seal",
    );
    assert_eq!(line_at(b, "bad.dcc:42:"), wrong);
}

fn every_listed_place_is_in_the_excerpt(b: &mut Browser<'_>, sandbox: &Sandbox) {
    let leak = |number| format!("def leak{number} (s : T[H] bool) = bind x = s in x");
    let block = |number| fillers(&format!("f{number}_"), 1..100) + &leak(number) + "\n";
    let text = format!("levels H\n{}", (1..=30).map(block).collect::<String>());
    show(b, sandbox, ("a.dcc", &text), "--to seal");
    assert_eq!(b.texts(".excerpt").len(), 1);
    for number in [10, 20, 15] {
        assert_eq!(line_at(b, &format!("{number}01:")), leak(number));
    }
}

fn the_warnings_are_those_of_the_terminal(b: &mut Browser<'_>, sandbox: &Sandbox) {
    let terminal = sandbox.sealc("convert lib.dcc --to seal --report lib.html").exits(0).stderr;
    b.open("lib.html");
    assert_eq!(terminal.matches("warning[left-out]").count(), 2);
    let warning = |name| format!("{name} is generic and never used, so it is left out");
    assert_eq!(b.texts("#stage-0 .warning > h3 + p"), ["map", "same"].map(warning));
    assert!(b.texts(".outcome")[0].ends_with(", with 2 warnings"));
    assert_eq!(line_at(b, "2:5"), "def same [a] (x : a) : a = x");
}

fn a_result_that_cannot_be_written_is_a_failure(b: &mut Browser<'_>, sandbox: &Sandbox) {
    show(b, sandbox, ("a.dcc", LOGIN), "--to seal -o missing/a.seal");
    let outcome = b.texts(".outcome[data-tone=bad]");
    assert_eq!(outcome, ["Stopped after 2 passes: the result could not be written"]);
    let error = b.texts("#stage-2 .error").concat();
    assert!(error.contains("the directory missing does not exist"), "{error}");
}

fn the_footer_has_the_spelling_of_the_code(b: &mut Browser<'_>, sandbox: &Sandbox) {
    let text = "levels L < powerset {A, B}\ndef both = [(true, ())]_(A + B)";
    show(b, sandbox, ("a.seal", text), "--to stlc --unicode");
    b.point(&piece(0), "both");
    assert_eq!(facts(b, 0)[1], "[bool × unit]_(A ⊔ B)");
    assert_eq!(facts(b, 1)[1], "α[A ⊔ B] → bool × unit");
    b.point(&piece(0), "true");
    assert_eq!(facts(b, 0)[2], "{A ⊔ B}");
    assert_eq!(b.texts(".legend code")[0], "L ⊑ A, L ⊑ B, A ⊑ A ⊔ B, B ⊑ A ⊔ B");
}
