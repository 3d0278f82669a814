//! Tests `sealc convert --report`.

#[cfg(unix)]
mod browser;
#[cfg(unix)]
mod layout;
#[cfg(unix)]
mod page;
#[cfg(unix)]
mod truthfulness;

use sealc_tests::{Sandbox, fixtures};

const LOGIN: &str = "\
levels L < H
observer L
def not (a : bool) = if a then false else true
def flip (s : T[H] bool) =   bind b = s in    eta[H] (not b)
";
const NOT_IN_DCC: &str = "levels l\ndef main = eta[l] (\\y : T[l] bool. bind x = y in x)";
const LEAK: &str = "levels H\ndef f (s : [bool]_H) = s^H";

fn many_definitions(count: usize) -> String {
    let definition = |number| format!("def f{number} (s : T[H] bool) = bind b = s in eta[H] b\n");
    "levels H\n".to_owned() + &(0..count).map(definition).collect::<String>()
}

/// Returns the text that follows each occurrence of `tag`, up to the next tag.
fn after<'p>(page: &'p str, tag: &str) -> Vec<&'p str> {
    page.split(tag).skip(1).filter_map(|rest| rest.split('<').next()).collect()
}

fn verdicts(page: &str) -> Vec<&str> {
    after(page, "<p class=\"verdict\">")
}

#[test]
fn changes_nothing_else_and_agrees_with_the_statistics() {
    let sandbox = Sandbox::with("a.dcc", LOGIN);
    let plain = sandbox.sealc("convert a.dcc --to stlc --stats");
    let reported = sandbox.sealc("convert a.dcc --to stlc --stats --report a.html").exits(0);
    assert_eq!((&plain.stdout, &plain.stderr), (&reported.stdout, &reported.stderr));

    let page = sandbox.read("a.html");
    let rows = plain.stderr.lines().skip(2).filter(|row| !row.starts_with(' '));
    let sizes: Vec<_> =
        rows.map(|row| format!("{} nodes", row.rsplit(' ').next().unwrap())).collect();
    assert_eq!(after(&page, "<ul class=\"figures\"><li><b>"), sizes);
    assert_eq!((after(&page, "<li>run ").len(), after(&page, "<li>check ").len()), (3, 4));
    assert_eq!(verdicts(&page)[1..], ["types verified"; 3]);
}

#[test]
fn a_stage_that_was_not_verified_is_not_called_so() {
    let sandbox = Sandbox::with("a.dcc", LOGIN);
    sandbox.sealc("convert a.dcc --to dccpc --verify none --report a.html").succeeds();
    assert_eq!(verdicts(&sandbox.read("a.html")), ["well typed", "not verified"]);
}

#[test]
fn every_stage_of_every_fixture_is_drawn() {
    let sandbox = Sandbox::default();
    for fixture in fixtures() {
        let call = format!("convert '{}' --passes normalize --to sysf", fixture.display());
        let output = sandbox.sealc(&format!("{call} --max-work 2000000 --unicode --report a.html"));
        let page = sandbox.read("a.html");
        assert_eq!(page.contains("<b>Converted</b>"), output.code == Some(0), "{call}");
        assert!(!page.contains("too broken") && !page.contains("://"), "{call}");
        std::fs::remove_file(sandbox.path("a.html")).unwrap();
    }
}

#[test]
fn a_failed_run_writes_the_page_up_to_the_failure() {
    let limited = "--passes simplify,normalize --max-work 1";
    for (name, text, flags, exit, expected) in [
        ("a.dccpc", NOT_IN_DCC, "--passes simplify --to dcc", 1, "types verified, refused"),
        ("a.dcc", LOGIN, limited, 3, "types verified, limit reached"),
        ("a.dcc", LOGIN, "--to stlc --max-file-size 9", 3, "limit reached"),
        ("a.seal", LEAK, "--to stlc", 1, "rejected"),
        ("a.seal", "def a = ()\ndef b = (a", "--to stlc", 1, "rejected"),
        ("a.seal", "calculus sael", "--to stlc", 1, "rejected"),
        ("a.seal", "\x7fELF\0\0\0\0\0\0\x01", "--to stlc", 1, "rejected"),
    ] {
        let sandbox = Sandbox::with(name, text);
        let call = format!("convert {name} {flags} -o out");
        let plain = sandbox.sealc(&call).exits(exit);
        assert_eq!(
            sandbox.sealc(&format!("{call} --report a.html")).exits(exit).stderr,
            plain.stderr
        );
        let page = sandbox.read("a.html");
        assert_eq!(verdicts(&page).join(", ").trim_start_matches("well typed, "), expected);
        let [code] = after(&page, "<article class=\"error\"><h3>")[..] else { panic!("{call}") };
        plain.says(code);
        assert!(!sandbox.path("out").exists());
    }
}

#[test]
fn a_wrong_call_writes_nothing() {
    let sandbox = Sandbox::with("a.dcc", LOGIN);
    sandbox.write("b.dcc", LOGIN);
    for (call, cause) in [
        ("a.dcc b.dcc --to seal --out-dir out --report a.html", "shows one conversion"),
        ("a.dcc --to seal --report ./a.dcc", "would overwrite the input"),
        ("a.dcc --to seal -o out --report ./out", "would overwrite the result"),
        ("a.dcc --to seal --report -", "cannot share standard output"),
        ("a.dcc --to seal -o out --report missing/a.html", "cannot write"),
        ("a.dcc --passes erase --report a.html", "`erase` takes seal"),
        ("missing.dcc --to seal --report a.html", "cannot read"),
    ] {
        assert_eq!(sandbox.sealc(&format!("convert {call}")).exits(2).says(cause).stdout, "");
        assert_eq!(sandbox.list(""), ["a.dcc", "b.dcc"]);
        assert_eq!(sandbox.read("a.dcc"), LOGIN);
    }
}

#[test]
fn the_page_may_go_to_standard_output() {
    let sandbox = Sandbox::with("a.dcc", LOGIN);
    let page = sandbox.shell("$SEALC convert - --from dcc --to seal -o a.seal --report - <a.dcc");
    assert_eq!(after(&page.succeeds(), "<h1>"), ["&lt;stdin&gt;"]);
    assert!(sandbox.read("a.seal").starts_with("calculus seal"));
}

#[test]
fn a_large_program_gets_an_excerpt_of_bounded_size() {
    let aliases: String = (0..60).map(|n| format!("type A{} = A{n} * A{n}\n", n + 1)).collect();
    let wide_type = format!("type A0 = bool\n{aliases}def f (a : A60) = fst a");
    let long_name = format!("def {} = ()", "é".repeat(500_000));
    let long_line = many_definitions(10_000).replace('\n', " ");
    for (text, excerpts) in [(long_line, 3), (long_name, 3), (wide_type, 0)] {
        let sandbox = Sandbox::with("a.dcc", text);
        sandbox.sealc("convert a.dcc --to seal -o a.seal --report a.html").succeeds();
        let page = sandbox.read("a.html");
        assert_eq!(page.matches("<b>Excerpt</b>").count(), excerpts);
        assert!(page.len() < 2 << 20, "{} bytes", page.len());
    }
}

#[test]
fn an_excerpt_holds_the_place_of_a_failure() {
    let culprit = "def culprit = eta[H] (\\y : T[H] bool. bind x = y in x)\ndef f2000 ";
    let sandbox = Sandbox::with("a.dccpc", many_definitions(4000).replace("def f2000 ", culprit));
    sandbox.sealc("convert a.dccpc --passes simplify --to dcc --report a.html").exits(1);
    let page = sandbox.read("a.html");
    assert_eq!((page.matches(">culprit<").count(), page.matches(">f1000<").count()), (2, 0));
    let line = page.lines().find(|line| line.contains(">culprit<")).unwrap();
    assert!(line.contains("data-line=\"2002\"") && line.contains("wrong"), "{line}");
}

#[test]
fn a_page_on_standard_output_tells_that_the_result_was_not_written() {
    let sandbox = Sandbox::with("a.dcc", LOGIN);
    let page =
        sandbox.sealc("convert a.dcc --to seal -o missing/a.seal --report -").exits(2).stdout;
    assert_eq!(page.matches("<!doctype html>").count(), 1);
    assert!(page.contains("could not be written") && !page.contains("<b>Converted</b>"));
}
