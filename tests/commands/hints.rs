//! Runs each command that a message suggests, and checks that it does what the message says.

use sealc_tests::{Output, Sandbox, fixtures, sealc};

const DCC_LEAK: &str =
    "levels L < H  def f (s : T[H] bool) = bind x = s in eta[L] x  def main = true";

/// Returns the backquoted texts on standard error that begin with `start`, without repeats.
fn suggestions(output: &Output, start: &str) -> Vec<String> {
    // A long hint may be wrapped, so the lines are joined first.
    let text = output.stderr.split_whitespace().collect::<Vec<_>>().join(" ");
    let opening = format!("`{start}");
    let after = |(at, _): (usize, _)| text[at + 1..].split('`').next().map(str::to_owned);
    let mut found: Vec<_> = text.match_indices(&opening).filter_map(after).collect();
    found.dedup();
    found
}

/// Pastes `command` into a shell.
fn paste(sandbox: &Sandbox, command: &str) -> Output {
    sandbox.shell(&format!("sealc() {{ \"$SEALC\" \"$@\"; }}; {command}"))
}

/// Runs `call`, and then the one command that it suggests.
#[track_caller]
fn follow(sandbox: &Sandbox, call: &str) -> Output {
    let output = paste(sandbox, call);
    let [command] = &suggestions(&output, "sealc ")[..] else { panic!("{output:?}") };
    paste(sandbox, command)
}

#[test]
fn leaks_finds_the_leak_that_any_command_was_refused_for() {
    let with_observer = DCC_LEAK.replace("H  def f", "H  observer H  def f");
    let calls = ["check FILE", "eval FILE", "convert FILE --to stlc", "equiv FILE main main"];
    for (name, text, flags) in [
        ("a.dcc", DCC_LEAK, ""),
        ("a.dcc", DCC_LEAK, "--observer H"),
        ("a.dcc", &with_observer, ""),
        ("it's $(mine).dcc", DCC_LEAK, ""),
        ("a.txt", DCC_LEAK, "--from dcc"),
        ("a.dcc", DCC_LEAK, "--from dccpc --observer L"),
        ("a.dcc", &DCC_LEAK.replace("def f", "def _"), ""),
        ("a.dcc", &DCC_LEAK.replace("def f", "def f'"), ""),
        (
            "a.seal",
            "levels L < H  observer H  def f (s : [bool]_H) = s^H  def main = ()",
            "--observer L",
        ),
    ] {
        let sandbox = Sandbox::with(name, text);
        for call in
            calls.map(|it| it.replace("FILE", &format!("'{}'", name.replace('\'', r"'\''"))))
        {
            let answer = follow(&sandbox, &format!("sealc {call} {flags}")).exits(1);
            assert!(answer.stdout.starts_with("leak\n"), "{call} {flags}: {answer:?}");
        }
    }
}

#[test]
fn the_other_suggested_commands_do_their_job() {
    let sandbox = Sandbox::with("a.dcc", DCC_LEAK);
    sandbox.write("a.slam", "levels L < H  def a = true@H");
    assert!(follow(&sandbox, "sealc leaks a.dcc").exits(1).stdout.contains("\nf: leak\n"));
    for call in ["sealc equiv a.slam a a", "sealc equiv a.slam a a --observer H"] {
        sandbox.write("converted", follow(&sandbox, call).succeeds());
        paste(&sandbox, &call.replace("a.slam", "converted")).exits(0);
    }
    assert!(follow(&sandbox, "sealc explain nope").succeeds().contains("not-visible"));
    assert!(
        follow(&sandbox, "sealc convert a.dcc --from dccpc --observer H --to slam")
            .succeeds()
            .contains("simplify")
    );
}

#[test]
fn converting_to_a_language_leads_to_its_export() {
    let sandbox = Sandbox::with("a b.txt", "levels L < H  def a = eta[H] true");
    for language in ["ocaml", "OCaml", "haskell", "coq"] {
        let exported =
            paste(&sandbox, &format!("sealc export 'a b.txt' --from dcc --to {language}"));
        let call = format!("sealc convert 'a b.txt' --from dcc --to {language}");
        assert_eq!(follow(&sandbox, &call).succeeds(), exported.succeeds());
    }
    let other = paste(&sandbox, "sealc convert 'a b.txt' --from dcc --to rust").exits(2);
    assert!(!other.stderr.contains("export"), "{other:?}");
}

#[test]
fn an_observer_may_be_given_as_it_is_printed() {
    let text = "levels A, B  def f (a : [bool]_A) (b : [bool]_B) = (a^A, b^B)";
    let sandbox = Sandbox::with("a.seal", text);
    let listing = sandbox.sealc("check a.seal").exits(1).stdout;
    assert!(listing.ends_with("least observer: {A, B}\n"), "{listing}");
    sandbox.sealc("check a.seal --observer '{A, B}'").exits(0);
    sandbox.sealc("check a.seal --observer '{A}'").exits(1).says("at level B");
}

#[test]
fn leaks_names_only_a_sealed_constant_that_is_used() {
    let text = "levels H  def secret = [true]_H  def f (x : bool) = not x  def g = secret^H";
    let sandbox = Sandbox::with("a.seal", text);
    assert!(sandbox.sealc("leaks a.seal g").succeeds().contains("`secret`"));
    let unrelated = sandbox.sealc("leaks a.seal f").exits(0);
    assert!(!(unrelated.stdout + &unrelated.stderr).contains("secret"));
}

#[test]
fn dccpc_accepts_what_it_is_said_to_accept() {
    let opened = "levels L < H  def f (s : T[H] bool) = bind x = s in x";
    let inside = "levels l  def f = eta[l] (\\y : T[l] bool. bind x = y in x)";
    for (text, flags, is_suggested) in [
        (inside, "", true),
        (opened, "--observer H", true),
        (&opened.replace('H', "H'"), "--observer \"H'\"", true),
        (opened, "--observer L", false),
        (&format!("{inside}  def g = nope"), "", false),
    ] {
        let sandbox = Sandbox::with("a.dcc", text);
        let output = paste(&sandbox, &format!("sealc equiv a.dcc f f {flags}")).exits(2);
        let advice = suggestions(&output, "--from dccpc");
        assert_eq!(advice.len(), usize::from(is_suggested), "{output:?}");
        for flags in advice {
            paste(&sandbox, &format!("sealc check a.dcc {flags}")).exits(0);
        }
    }
}

#[test]
fn a_raised_limit_lets_the_call_go_on() {
    let text = "levels L < H  def f (s : [bool * bool]_H) = (\\x : bool. x) (fst s^H)";
    let sandbox = Sandbox::with("a.seal", text);
    for call in [
        "check a.seal --observer H --max-file-size",
        "check a.seal --observer H --max-levels",
        "eval a.seal --observer H --max-work",
        "derive a.seal --observer H --max-work",
        "leaks a.seal --max-search",
    ] {
        let (rest, flag) = call.rsplit_once(' ').unwrap();
        let output = sandbox.sealc(&format!("{call} 1"));
        assert_eq!(suggestions(&output, "--"), [flag], "{call}");
        let raised = sandbox.sealc(&format!("{call} 100000"));
        assert_eq!(raised.stdout, sandbox.sealc(rest).stdout);
        assert_eq!(raised.stderr, "");
    }
}

#[test]
fn each_rejected_fixture_suggests_only_what_works() {
    let (sandbox, mut followed) = (Sandbox::default(), 0);
    for path in fixtures() {
        let output = sandbox.run(sealc(), ["check".as_ref(), path.as_os_str()], "");
        for command in suggestions(&output, "sealc ") {
            let answer = paste(&sandbox, &command);
            let verdict = answer.stdout.lines().next().unwrap_or_default();
            let has_worked = match command.starts_with("sealc repair") {
                true => answer.code == Some(0),
                false => ["leak", "no-leak", "unknown"].contains(&verdict),
            };
            assert!(has_worked, "{command}: {answer:?}");

            followed += 1;
        }
        for flags in suggestions(&output, "--from ") {
            let again = paste(&sandbox, &format!("sealc check '{}' {flags}", path.display()));
            assert!(!suggestions(&again, "--from ").contains(&flags), "{again:?}");
            assert!(again.code == Some(0) || !output.stderr.contains("DCCpc accepts"));
            followed += 1;
        }
    }
    assert!(followed >= 5, "only {followed} suggestions");
}

#[test]
fn a_program_with_only_a_generic_definition_is_told_to_ask_about_an_instance() {
    let sandbox = Sandbox::with("a.dcc", "def first [a] (x : a) = x\ndef last [a] (x : a) = x");
    for command in ["eval", "derive"] {
        sandbox.sealc(&format!("{command} a.dcc")).exits(2).says("`def it = last[…]`");
    }
}

#[test]
fn a_calculus_file_is_not_typeset_as_a_program_but_by_rules() {
    let sandbox = Sandbox::with("mine.calculus", "calculus mine\nextends dcc\n");
    for command in ["fmt", "check"] {
        sandbox.sealc(&format!("{command} mine.calculus --latex")).exits(2).says("rules --latex`");
    }
    sandbox.sealc("rules mine.calculus --latex").exits(0);
}
