//! Tests `stlc-to-seal` on junk that would double in size at each step if it were copied. Junk is
//! an STLC term that is not a key and whose type translates no type of the sealing calculus.

use sealc_tests::Sandbox;

const HEADER: &str = "levels L < H  assume c : alpha[H] -> alpha[L]\n";
const MAIN: &str = "def main (b : bool) (s : alpha[H] -> bool) (t : alpha[L] -> bool)";

/// Returns programs of `n` steps, in which each step uses the previous one twice.
fn doublings(n: usize) -> Vec<String> {
    let nest = |before: &str, core: &str, after: &str| {
        format!("{}{core}{}", before.repeat(n), after.repeat(n))
    };
    let with_key = |body: String| format!("{MAIN} (k : alpha[H]) = {body}");
    let helpers = String::from_iter(
        (0..n).map(|i| format!("def h{} (p : alpha[H] * bool) = h{i} (h{i} p)\n", i + 1)),
    );
    vec![
        // The junk is a function.
        with_key(format!(
            r"let f = \j : alpha[H]. (s j, j) in {}fst (f k)",
            "let f = if b then f else f in ".repeat(n)
        )),
        // The function is bound outside the scope of the key that it is applied to.
        format!(
            r"{MAIN} = let f = \p : alpha[H] * bool. if snd p then s (fst p) else t (c (fst p)) in {}\k : alpha[H]. f (k, b)",
            r"let f = \p : alpha[H] * bool. f (fst p, f p) in ".repeat(n)
        ),
        // Each function is bound inside the definition of the next.
        with_key(format!(
            "fst (({}) k)",
            nest("let f = ", r"\j : alpha[H]. (s j, j)", " in if b then f else f")
        )),
        // The junk is a chain of top-level helpers.
        format!(
            "def h0 (p : alpha[H] * bool) = (fst p, if snd p then false else true)\n{helpers}{}",
            with_key(format!("snd (h{n} (k, b))"))
        ),
        // The junk is a sum.
        with_key(format!(
            "let e : alpha[H] + bool = if b then inl k else inr b in {}case e of inl j => s j | inr x => x",
            "let e = if b then e else e in ".repeat(n)
        )),
        // The arms of a `case` would be copied into both branches of an `if`.
        with_key(nest(
            "case (if b then inl k else inl k : alpha[H] + unit) of inr u => b | inl k => ",
            "s k",
            "",
        )),
        // One arm is unreachable, and uses a key that the program does not have.
        format!(
            "{MAIN} = {}",
            nest(
                "case (if b then inr b else inr true : alpha[H] + bool) of inl j => s j | inr b => ",
                "b",
                ""
            )
        ),
        // An argument would be copied into both branches of an `if`.
        with_key(nest(
            r"(if b then \p : alpha[H] * bool. snd p else \p : alpha[H] * bool. s (fst p)) (k, ",
            "b",
            ")",
        )),
    ]
}

fn converted(program: &str, flags: &str) -> String {
    let sandbox = Sandbox::with("a.stlc", format!("{HEADER}{program}"));
    sandbox.sealc(&format!("convert a.stlc --to seal -o a.seal {flags}")).exits(0);
    sandbox.sealc("check -q a.seal").exits(0);
    sandbox.read("a.seal")
}

#[test]
fn junk_that_doubles_gives_output_in_proportion() {
    let words = |program: &str| converted(program, "").split_whitespace().count();
    for (small, large) in doublings(50).iter().zip(doublings(500)) {
        assert!(words(&large) <= 12 * words(small), "{small}");
    }
}

#[test]
fn shared_junk_keeps_its_meaning() {
    for program in doublings(13) {
        // The limit leaves no room for copies.
        let output = converted(&program, "--verify meaning --max-work 50000");
        assert!(output.split_whitespace().count() < 1 << 13, "{program}");
    }
}

#[test]
fn shared_junk_over_data_converts_to_dcc() {
    let sandbox = Sandbox::with("a.stlc", format!("{HEADER}{}", doublings(13)[0]));
    sandbox.sealc("convert a.stlc --to dcc --max-work 50000 --verify meaning").exits(0);
}

#[test]
fn junk_is_shared_beside_a_function_that_can_be_tabulated() {
    let program = doublings(40)[0].replace("(s j, j)", "(g 7 j, j)");
    let program = program.replace("def main", "def main (g : u4 -> alpha[H] -> bool)");
    let sandbox = Sandbox::with("a.stlc", format!("{HEADER}{program}"));
    let output = sandbox.sealc("convert a.stlc --to dcc --verify meaning").exits(0);
    assert_eq!(output.stderr, "");
}

#[test]
fn junk_is_copied_where_only_that_converts_to_dcc() {
    // Multi-execution cannot tabulate `g`, which has too many arguments.
    let program = doublings(13)[0].replace("(s j, j)", "(g 7 j, j)");
    let program = program.replace("def main", "def main (g : u16 -> alpha[H] -> bool)");
    let sandbox = Sandbox::with("a.stlc", format!("{HEADER}{program}"));
    sandbox.sealc("convert a.stlc --to dcc -o a.dcc").exits(0);
    sandbox.sealc("check -q a.dcc").exits(0);
    sandbox.sealc("convert a.stlc --to dcc --max-work 50000").exits(1).says("--max-work");
}

#[test]
fn a_shared_helper_is_private_whatever_its_name() {
    let output = converted(&doublings(30)[3].replace("h0", "__"), "");
    let public = |line: &&str| line.starts_with("def ") && !line.starts_with("def _");
    assert_eq!(output.lines().filter(public).count(), 1, "{output}");
}

#[test]
fn junk_that_is_given_a_junk_function_is_refused_under_a_cap_on_memory() {
    let program = format!(
        r"{HEADER}{MAIN} (k : alpha[H]) = let f = \g : alpha[H] -> alpha[H]. s (g k) in {}f (\j. j)",
        "let f = if b then f else f in ".repeat(40)
    );
    Sandbox::with("a.stlc", program)
        .sealc_in_bounded_memory("convert a.stlc --to seal")
        .exits(3)
        .says("--max-work");
}
