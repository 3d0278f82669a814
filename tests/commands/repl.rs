//! Tests `sealc repl`, on a pipe and in a terminal.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout};
use std::time::Duration;

use sealc_tests::{Output, Sandbox, sealc, tool, words};

const PROGRAM: &str = "levels L < H\nobserver L\ndef secret = [true]_H\n\
                       def not (b : bool) = if b then false else true\n";

/// Runs the prompt on `script`. The script is read from a file, so it is all available at once.
#[track_caller]
fn run(arguments: &str, script: &str) -> Output {
    let sandbox = Sandbox::with("a.seal", PROGRAM);
    sandbox.write("leak.seal", format!("{PROGRAM}def leak = secret^H\ndef user = not leak"));
    sandbox.write("broken.seal", "def fine = ()\ndef broken = fine fine\n");
    sandbox.write("script", script);
    sandbox.shell(&format!("$SEALC repl {arguments} <script")).exits(0)
}

#[track_caller]
fn check(arguments: &str, script: &str, expected: &str) {
    let output = run(arguments, script);
    assert_eq!([output.stderr.as_str(), &output.stdout], ["", expected]);
}

/// Returns declarations after which `t32 not true` takes 2^32 steps.
fn towers() -> String {
    let tower = |n| format!("def t{} (f : bool -> bool) (x : bool) = t{n} f (t{n} f x)\n", n + 1);
    format!("def t0 (f : bool -> bool) = f\n{}", (0..32).map(tower).collect::<String>())
}

#[test]
fn it_takes_declarations_and_terms() {
    check(
        "a.seal",
        "def no = not true\nnot no\n:type not\n",
        "no : bool\ntrue\nnot : bool -> bool\n",
    );
    check("--from stlc --unicode", "\\x : unit. x\r\n:q\r\ntrue\r\n", "λx : unit. x\n");
    check("", "def u = ()\ncalculus seal\nlevels A\n[u]_A", "u : unit\n[()]_A\n");
}

#[test]
fn an_entry_goes_on_while_it_is_unfinished_or_indented() {
    let script = "def f (b : bool) =\nif b\nthen ()\nelse ()\ndef g\n  : bool =\n  not\n\n  -- why\n  true\n\
                  :type (f,\ng)\nnot\n  g\n";
    check("a.seal", script, "f : bool -> unit\ng : bool\n(f,\ng) : (bool -> unit) * bool\ntrue\n");
    let output = run("a.seal", "def a = (\ndef b = ()\n(true,\n\nb\nif\n:type b\n");
    assert_eq!(output.stdout, "b : unit\n()\nb : unit\n");
    assert_eq!(output.stderr.matches("error[syntax]").count(), 3);
}

#[test]
fn an_error_loses_nothing() {
    let errors = [
        "def x = ) ",
        "def x = not ()",
        "def x = secret^H",
        "levels H < L",
        "secret^H",
        "nope",
        ":nope",
        ":type",
        ":reload now",
        ":to nope",
        ":observer Nope",
        ":load missing.seal",
        ":load broken.seal",
        "calculus stlc",
        "calculus nope",
        "def not = ()",
        "\u{1B}[2J",
    ];
    for entry in errors {
        let output =
            run("a.seal", &format!("def x = not true\n{entry}\n(x, secret)\n")).says("error[");
        assert_eq!(output.stdout, "x : bool\n(false, [true]_H)\n", "after {entry}");
        assert!(!output.stderr.contains('\u{1B}'));
    }
}

#[test]
fn a_calculus_that_needs_a_lattice_waits_for_it() {
    let script = "levels L < A, L < B\nlevels A < H, B < H\n:type true@A";
    check("--from slam", script, "true@A : bool@A\n");
    check("", &format!("calculus slam\n{script}"), "true@A : bool@A\n");
    assert_eq!(run("--from slam", "true\ndef a = ()").says("level-order").stdout, "");
}

#[test]
fn a_new_declaration_replaces_its_namesake() {
    let script = "def a = true\ndef b = true\ndef c = not a\ndef a = not b\nc\n";
    check("a.seal", script, "a : bool\nb : bool\nc : bool\na : bool\ntrue\n");
}

#[test]
fn the_observer_decides_which_definitions_can_be_used() {
    let output =
        run("leak.seal", "not true\nuser\n:observer H\nuser\n:observer {}\nuser\n:observer");
    assert_eq!(output.stdout, "false\nobserver: {H}\nfalse\nobserver: {}\nobserver: {}\n");
    assert_eq!(output.stderr.matches("leak.seal:5:12").count(), 4);
    check("leak.seal --observer H", "user\n:reload\nuser", "false\nloaded leak.seal\nfalse\n");
    run("--from stlc", ":observer").says("stlc has no observer");
}

#[test]
fn commands_print_what_the_subcommands_do() {
    let sandbox = Sandbox::with("a.seal", format!("{PROGRAM}def main = [not secret^H]_H"));
    for (command, line) in [
        (":to stlc", "convert a.seal --to stlc"),
        (":steps main", "eval a.seal --steps"),
        (":derive main", "derive a.seal"),
    ] {
        let answer = sandbox.run(sealc(), ["repl", "a.seal"], command).succeeds();
        assert_eq!(answer, sandbox.sealc(line).succeeds());
    }
    assert!(run("", ":help").stdout.contains(":to CALCULUS"));
}

#[test]
fn equiv_compares_names_and_terms_at_the_observer() {
    let script = ":equiv secret [false]_H\n:equiv not (\\b : bool.\nnot (not (not b)))\n\
                  :equiv not (\\b : bool. b)\n:observer H\n:equiv secret [false]_H\n";
    let answers = run("leak.seal", script).stdout;
    let words = answers.lines().filter_map(|line| line.split([' ', ':']).next());
    let verdicts: Vec<_> =
        words.filter(|word| ["equivalent", "different"].contains(word)).collect();
    assert_eq!(verdicts, ["equivalent", "equivalent", "different", "different"], "{answers}");
    run("a.seal", ":equiv not true true").says("two terms");
    run("a.seal", ":equiv not true").says("bool -> bool");
}

#[test]
fn a_file_with_errors_starts_the_prompt_but_a_missing_one_does_not() {
    assert_eq!(run("broken.seal", "fine").says("broken.seal:2").stdout, "()\n");
    Sandbox::default().sealc("repl missing.seal").exits(2);
}

/// A dialogue is a running prompt that a test writes to and reads from in turn.
struct Dialogue(Child, BufReader<ChildStdout>);

impl Dialogue {
    fn start(sandbox: &Sandbox, line: &str) -> Dialogue {
        let mut child = sandbox.command(sealc()).args(words(line)).spawn().unwrap();
        let answers = BufReader::new(child.stdout.take().unwrap());
        Dialogue(child, answers)
    }

    fn ask(&mut self, entries: &str) -> String {
        writeln!(self.0.stdin.as_ref().unwrap(), "{entries}").unwrap();
        (&mut self.1).lines().next().expect("an answer").unwrap()
    }

    fn messages(self) -> String {
        let output = self.0.wait_with_output().unwrap();
        assert!(output.status.success());
        String::from_utf8(output.stderr).unwrap()
    }
}

#[test]
fn reloading_keeps_what_was_typed_as_long_as_it_fits() {
    let sandbox = Sandbox::with("a.stlc", "def a = true def b = true");
    let mut prompt = Dialogue::start(&sandbox, "repl");
    assert_eq!(prompt.ask(":load a.stlc"), "loaded a.stlc");
    assert_eq!(prompt.ask("def x = (a, a)"), "x : bool * bool");
    assert_eq!(prompt.ask("def y = b"), "y : bool");
    sandbox.write("a.stlc", "def a = ");
    assert_eq!(prompt.ask(":reload\nx"), "(true, true)");
    sandbox.write("a.stlc", "def a = false");
    assert_eq!(prompt.ask(":reload"), "loaded a.stlc");
    assert_eq!(prompt.ask("x"), "(false, false)");
    assert!(prompt.messages().contains("`def y = b` is dropped"));
}

#[test]
fn a_definition_may_be_replaced_by_one_that_uses_a_later_one() {
    let script = "def a = true\ndef b = a\ndef c = false\ndef a = c\nb\n";
    check("--from stlc", script, "a : bool\nb : bool\nc : bool\na : bool\nfalse\n");
    let output = run("--from stlc", "def a = true\ndef b = a\ndef a = b\nb\n");
    assert!(output.says("not recursive").stdout.ends_with("\ntrue\n"));
}

#[test]
fn a_comment_is_a_comment_after_a_command() {
    for command in [":equiv secret secret", ":type not", ":load a.seal", ":reload", ":help"] {
        let plain = run("a.seal", &format!("{command}\n")).stdout;
        check("a.seal", &format!("{command} -- the (same\n"), &plain);
    }
}

/// A screen is a private tmux server that runs the prompt.
struct Screen(Sandbox);

impl Screen {
    fn tmux(&self, line: &str) -> Output {
        self.0.run("tmux", words(&format!("-u -f /dev/null -S socket {line}")), "")
    }

    /// Sends `keys`, and waits until the screen ends in `expected`.
    #[track_caller]
    fn press(&self, keys: &str, expected: &str) {
        self.tmux(&format!("send-keys '' {keys}")).succeeds();
        self.wait("", |shown| shown.trim_end().ends_with(expected));
    }

    /// Sends `keys` repeatedly until the screen satisfies `is_right`.
    #[track_caller]
    fn wait(&self, keys: &str, is_right: impl Fn(&str) -> bool) {
        let shown = || self.tmux(&format!("send-keys '' {keys} ; capture-pane -p")).stdout;
        let has_come = (0..1200).any(|_| {
            std::thread::sleep(Duration::from_millis(50));
            is_right(&shown())
        });
        assert!(has_come, "the screen stays at:\n{}", shown());
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        self.tmux("kill-server");
    }
}

#[test]
fn a_terminal_has_completion_history_and_interrupts() {
    let Some(_) = tool("tmux") else { return };
    let screen = Screen(Sandbox::with("a.seal", format!("{PROGRAM}{}", towers())));
    let prompt = "XDG_STATE_HOME=$PWD $SEALC repl a.seal --max-work 1000000000000";
    screen.0.write("twice.sh", format!("trap : INT; {prompt}; {prompt}"));
    screen.tmux("new-session -d sh twice.sh").succeeds();
    screen.press("", "seal>");
    screen.press("'def mine =' Enter 'not true' Enter", "not true\nmine : bool\nseal>");
    screen.press(":ty Tab ' sec' Tab Enter", ":type secret\nsecret : [bool]_H\nseal>");
    screen.press("'def mine = (' Enter C-c", "seal>");
    screen.press("'t32 not true' Enter", "t32 not true");
    // Ctrl-C is a signal only once the line editor has let go of the terminal.
    screen.wait("C-c", |shown| shown.contains("interrupted"));
    screen.press("", "seal>");
    screen.press("mine Enter", "mine\nfalse\nseal>");
    screen.press("C-d", "leaves.\nseal>");
    screen.press("Up Up Up", "seal> :type secret");
}

#[test]
fn a_completed_file_name_loads_and_only_results_are_redirected() {
    let Some(_) = tool("tmux") else { return };
    let screen = Screen(Sandbox::with("my file.seal", PROGRAM));
    screen.0.write("run.sh", "XDG_STATE_HOME=$PWD $SEALC repl > out; echo done; read _");
    screen.tmux("new-session -d sh run.sh").succeeds();
    screen.press("", ">");
    screen.press("':load my' Tab Enter", "seal>");
    screen.press("'not true' Enter", "not true\nseal>");
    screen.tmux("send-keys C-d").succeeds();
    screen.wait("", |shown| shown.contains("done"));
    assert_eq!(screen.0.read("out"), "loaded my file.seal\nfalse\n");
}
