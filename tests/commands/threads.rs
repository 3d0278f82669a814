//! Tests that a large program gives the same output and messages on two threads as on one.

use sealc::testkit::Generator;
use sealc::{Compiler, Spelling};
use sealc_tests::{Output, Sandbox, binary, sealc, words};

/// A program of this many bytes is large enough for the front end to start a thread.
const LARGE: usize = 256 << 10;

/// Returns the outputs of `line` with one thread and with two.
fn on_both(sandbox: &Sandbox, command: &std::path::Path, line: &str) -> [Output; 2] {
    [1, 2].map(|jobs| sandbox.run(command, words(&format!("{line} --jobs {jobs}")), ""))
}

#[track_caller]
fn agree(name: &str, text: &str, exit: i32, lines: &[&str]) {
    assert!(text.len() > LARGE, "only {} bytes", text.len());
    let sandbox = Sandbox::with(name, text);
    for line in lines {
        let [one, two] =
            on_both(&sandbox, &sealc(), &format!("{line} {name}")).map(|it| it.exits(exit));
        assert!(!(one.stdout.is_empty() && one.stderr.is_empty()), "`{line}` says nothing");
        assert!(one.stdout == two.stdout && one.stderr == two.stderr, "`{line}` differs");
    }
}

#[test]
fn generated_programs_agree() {
    for calculus in ["dcc", "sdcc", "lsec"] {
        let mut generator = Generator::new(Compiler::new().registry().calculus(calculus).unwrap());
        (generator.definitions, generator.library, generator.size) = (1500, 8, 13);
        let text = sealc::print(&generator.program(1), Spelling::Ascii);
        agree(&format!("a.{calculus}"), &text, 0, &["check", "convert --to stlc"]);
    }
}

/// Returns a large program that generates many names: its comments and instances create them during
/// elaboration, and each pair type needs a new alias.
fn accounts() -> String {
    let account = |n: usize| {
        let wide = format!("{}unit", "T[H] bool * ".repeat(12 + n / 50));
        format!(
            "-- Account {n}.
type State{n} = Open{n} | Frozen{n} of u8
type Account{n} = {{balance{n} : u8, state{n} : State{n}}}
def same{n} [a] (x : a) : a = x
def charge{n} (a : Account{n}) : T[L + H] u8 =
  case same{n}[State{n}] a.state{n} of
  | Frozen{n} days => eta[H] (a.balance{n} - days)
  | Open{n} => eta[H] (eta_free {{balance{n} = 1, state{n} = Open{n}}}.balance{n})
def wide{n} (p : {wide}) = eta[H] (eta[H] p)
"
        )
    };
    format!("levels L < H\ndef eta_free (x : u8) = x\n{}", String::from_iter((0..600).map(account)))
}

#[test]
fn abbreviations_and_aliases_agree() {
    agree("a.dcc", &accounts(), 0, &["check", "convert --to stlc", "convert --to seal --core"]);
}

#[test]
fn errors_agree_and_keep_their_order() {
    let text = accounts().replace("7 of u8", "7 of").replace("a.balance45 ", "a.balanse45 ");
    agree("a.dcc", &text, 1, &["check --max-errors 1000", "check --json"]);
}

#[test]
fn the_same_pass_is_blamed_while_the_next_has_started() {
    // The padding is large enough to start a thread, and the fault is in the first definition.
    let padding = format!("def padding = ({}())", "(), ".repeat(20_000));
    let text = format!(
        "levels L\nobserver L\ndef main (s : [bool]_L) = if s^L then false else true\n{padding}"
    );
    let sandbox = Sandbox::with("a.seal", text);
    for (pass, cause) in [("drop-unseal", "expected a sum"), ("lower-observer", "cannot unseal")] {
        let line = format!("convert a.seal --passes {pass} --to stlc");
        let [one, two] = on_both(&sandbox, &binary("sealc-faulty"), &line).map(|output| {
            let output = output.exits(70).says(&format!("the pass `{pass}` is faulty")).says(cause);
            assert_eq!(output.stdout, "");
            output.stderr.split("sealc-reproducer-").next().map(str::to_owned)
        });
        assert_eq!(one, two);
    }
}
