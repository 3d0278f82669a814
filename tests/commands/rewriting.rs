//! Tests `sealc infer`, `sealc repair`, and the conversions to DCC that need multi-execution.

use sealc_tests::{Output, Sandbox};
use serde_json::json;

const SPLIT: &str = "levels H
def split (lo : bool) (hi : T[H] bool) = bind h = hi in (lo, eta[H] (not h))
";
const LEAK: &str = "levels H\ndef open (s : T[H] u8) = bind x = s in x / 2\n";

/// Runs `command` on the program `text`, whose calculus is the extension of `name`.
fn run(command: &str, name: &str, text: &str) -> Output {
    Sandbox::with(name, text).sealc(&format!("{command} {name}"))
}

/// Returns the last definition that `command` prints, on one line. `check` must accept the program.
#[track_caller]
fn last_definition(command: &str, name: &str, text: &str) -> String {
    let program = run(command, name, text).succeeds();
    run("check", name, &program).exits(0);
    let last = &program[program.rfind("def ").unwrap()..];
    Vec::from_iter(last.split_whitespace()).join(" ")
}

#[test]
fn infer_gives_each_part_its_least_label() {
    let levels = "levels Public < powerset {Alice, Bob} < H, A, B\n";
    for (plain, labelled) in [
        (
            "def price (a : T[Alice] u16) (b : T[Bob] u16) = if a >= b then b else a",
            "def price (a : T[Alice] u16) (b : T[Bob] u16) : T[Alice + Bob] u16 = \
             bind a = a in bind b = b in eta[Alice + Bob] (if a >= b then b else a)",
        ),
        (
            "def both (open : bool) (s : T[H] bool) = (not open, not s)",
            "def both (open : bool) (s : T[H] bool) : bool * T[H] bool = \
             (not open, bind s = s in eta[H] (not s))",
        ),
        (
            "def sum (a : T[A] u8) (b : T[B] u8) = a + b",
            "def sum (a : T[A] u8) (b : T[B] u8) : T[A] (T[B] u8) = \
             bind a = a in bind b = b in eta[A] (eta[B] (a + b))",
        ),
        (
            "def nest (a : T[Alice] u8) (b : T[Bob] u8) = eta[Alice] (a + b)",
            "def nest (a : T[Alice] u8) (b : T[Bob] u8) : T[Alice] (T[Bob] u8) = \
             bind a = a in eta[Alice] (bind b = b in eta[Bob] (a + b))",
        ),
        (
            "def high (a : T[Alice] u8) : T[H] u8 = a + 0xff",
            "def high (a : T[Alice] u8) : T[H] u8 = bind a = a in eta[H] (a + 0xff)",
        ),
    ] {
        assert_eq!(last_definition("infer", "a.dcc", &format!("{levels}{plain}")), labelled);
    }
}

#[test]
fn a_unit_that_is_computed_from_a_secret_needs_no_seal() {
    for (plain, result) in [
        ("def f (p : [bool]_H) = if p then () else ()", ": unit ="),
        ("def f (p : [unit * u8]_H) (n : u8) = let (x, y) = p in (n, y)", ": u8 * [u8]_H ="),
    ] {
        let definition = last_definition("infer", "a.seal", &format!("levels H  {plain}"));
        assert!(definition.contains(result), "{definition}");
    }
}

#[test]
fn comments_and_untouched_definitions_stay_as_they_are() {
    let before = "levels   H\n-- A helper.\ndef inc (n:u8)=n+0x01   -- odd spacing\n\n";
    let after = "\n\n-- The end.\ndef   last=inc 1\n";
    for (command, body) in [("infer", "inc s"), ("repair", "bind x = s in inc (x - x)")] {
        let text = format!("{before}def f (s : T[H] u8) =\n  -- Inside.\n  {body}{after}");
        let program = run(command, "a.dcc", &text).succeeds();
        assert!(program.starts_with(before) && program.ends_with(after), "{program}");
        assert_eq!(program.matches("-- Inside.").count(), 1, "{program}");
        assert_eq!(run(command, "a.dcc", &program).succeeds(), program);
    }
}

#[test]
fn a_declared_type_that_cannot_be_met_shows_the_chain() {
    let text = "levels L < H\ndef f (s : [u8]_H) : [u8]_L =\n  let y = s + 1 in\n  y * 2";
    let output = run("infer", "a.seal", text).exits(1).says("1. `s` has the label H");
    assert_eq!(output.says("2. `y` is computed from it").stdout, "");
    let text = "levels H\ndef f (p : u8 * [u8]_H) : u8 = snd p";
    run("infer", "a.seal", text).exits(1).says("`p` has a part with the label H");
}

#[test]
fn repair_makes_the_small_change_first() {
    let head = "def f (lo : u8) (hi : T[H] u8)";
    for (rejected, repaired) in [
        ("bind h = hi in (lo, eta[H] (h + 1))", "= (lo, bind h = hi in eta[H] (h + 1))"),
        ("eta[H] (bind h = hi in h + lo)", "= bind h = hi in eta[H] (h + lo)"),
        ("bind h = hi in lo + 0x10", "= lo + 0x10"),
        ("bind h = hi in lo + h - h", ": u8 = lo"),
        ("bind h = hi in let sum = lo + h in sum - h", ": u8 = lo"),
        (
            "bind h = hi in if h > lo then (lo, eta[H] h) else (lo, eta[H] lo)",
            ": u8 * T[H] u8 = (lo, bind h = hi in eta[H] (if h > lo then h else lo))",
        ),
    ] {
        let text = format!("levels H\n{head} = {rejected}");
        assert_eq!(last_definition("repair", "a.dcc", &text), format!("{head} {repaired}"));
    }
}

#[test]
fn a_secret_cancels_among_several_wide_addends() {
    let text = "levels H  def f (s : T[H] u32) (a : u32) (b : u32) = bind x = s in a + x + b - x";
    assert!(last_definition("repair", "a.dcc", text).ends_with(": u32 = a + b"));
}

#[test]
fn each_field_gets_its_own_part_of_the_arms() {
    let text = "levels A  type V = Yes | No  type R = {n : u8, v : T[A] V}
        def f (r : R) : R =
          bind v = r.v in case v of Yes => {n = r.n, v = eta[A] No} | No => {n = r.n, v = eta[A] Yes}";
    let fields = "{n = r.n, v = bind v = r.v in eta[A] (case v of Yes => No | No => Yes)}";
    assert_eq!(last_definition("repair", "a.dcc", text), format!("def f (r : R) : R = {fields}"));
}

#[test]
fn repair_shows_a_leak_as_leaks_does_and_keeps_the_input() {
    let sandbox = Sandbox::with("a.dcc", LEAK);
    let evidence = sandbox.sealc("leaks a.dcc").exits(1).stdout;
    assert_eq!(sandbox.sealc("repair a.dcc -o a.dcc").exits(1).stdout, evidence);
    assert_eq!(sandbox.read("a.dcc"), LEAK);
    assert_eq!(sandbox.sealc("repair a.dcc --json").exits(1).json()["verdict"], "leak");
}

#[test]
fn in_dcc_a_definition_must_be_harmless_for_every_observer() {
    let text = LEAK.replace("levels H", "levels H  observer H");
    run("repair", "a.dcc", &text).exits(1);
    assert_eq!(run("repair", "a.dccpc", &text).succeeds(), text);
}

#[test]
fn a_name_repairs_one_definition_with_those_that_it_uses() {
    let text = format!("{SPLIT}{}def user = split true", LEAK.trim_start_matches("levels H"));
    let sandbox = Sandbox::with("a.dcc", text);
    let output = sandbox.sealc("repair a.dcc user --json").exits(0).says("errors in `open`");
    assert_eq!(output.json()["changed"], json!(["split"]));
    sandbox.sealc("repair a.dcc").exits(1);
    sandbox.sealc("repair a.dcc spilt").exits(2).says("no definition called `spilt`");
}

#[test]
fn a_program_may_replace_its_source_and_keeps_its_line_ends() {
    let sandbox = Sandbox::with("a.dcc", SPLIT.replace('\n', "\r\n"));
    let expected = sandbox.sealc("repair a.dcc").succeeds().replace('\n', "\r\n");
    sandbox.sealc("repair a.dcc --json -o a.dcc").exits(2).says("would overwrite the input");
    assert_eq!(sandbox.sealc("repair a.dcc -o a.dcc").succeeds(), "");
    assert_eq!(sandbox.read("a.dcc"), expected);
}

#[test]
fn an_import_is_used_and_never_changed() {
    let sandbox = Sandbox::with("lib.dcc", "levels H\ndef inc (n : u8) = n + 1\n");
    sandbox.write("a.dcc", "import \"lib.dcc\"\ndef f (s : T[H] u8) = inc s\n");
    let program = sandbox.sealc("infer a.dcc").succeeds();
    assert!(program.starts_with("import \"lib.dcc\"\ndef f"), "{program}");
    sandbox.write("lib.dcc", SPLIT);
    sandbox.write("a.dcc", "import \"lib.dcc\"\ndef f = split true\n");
    sandbox.sealc("repair a.dcc").exits(2).says("`split` is imported");
    sandbox.sealc("infer a.dcc").exits(1).says("changes no imported file");
}

#[test]
fn other_calculi_are_reached_by_conversion() {
    let plain = "levels H\ndef flip (s : T[H] bool) = not s";
    for name in ["a.dccpc", "a.sdcc", "a.dccfix"] {
        let definition = last_definition("infer", name, plain);
        assert!(definition.starts_with("def flip (s : T[H] bool) : T[H] bool ="), "{definition}");
    }
    let sealed = run("infer --to seal", "a.dcc", plain).succeeds();
    assert!(sealed.ends_with("def flip (s : [bool]_H) : [bool]_H = [not s^H]_H\n"), "{sealed}");
    // DCC has neither form. It would take `lift` for an unknown name.
    for (name, body) in [("a.dccfix", "lift (not s)"), ("a.sdcc", "(up[H] s, not s)")] {
        let text = format!("levels H\ndef f (s : T[H] bool) = {body}");
        run("infer", name, &text).exits(2).says("it works in dcc, dccpc, seal");
    }
    run("infer", "a.sdcc", "def f = nothing").exits(1).says("unknown name `nothing`");
    let slam = "levels L < H\ndef f (s : bool@H) : bool@L = s";
    run("repair", "a.slam", slam).exits(2).says("it works in dcc, dccpc, seal");
}

#[test]
fn a_result_that_the_solver_cannot_confirm_is_not_printed() {
    let text = "levels H\ndef f (s : T[H] u32) (a : u32) = bind x = s in a + x % 2 + x / 2 * 2 - x";
    let output = run("repair --max-search 1000", "a.dcc", text).exits(3).says("cannot decide");
    assert_eq!(output.stdout, "");
    let plain = "levels H\ndef f (s : T[H] u32) = s * s < s";
    let output = run("infer --json --max-search 1000", "a.dcc", plain).exits(3);
    assert_eq!(output.json()["verdict"], "unknown");
}

#[test]
fn an_untouched_definition_costs_no_search() {
    let hard = "def hard (a : u64) (b : u64) = a / b * a % b < a";
    run("convert --to seal --verify meaning --max-search 5000", "a.dcc", hard).exits(3);
    run("repair --max-search 5000", "a.dcc", &format!("{SPLIT}{hard}")).exits(0);
}

#[test]
fn plain_code_with_a_type_error_is_refused_with_that_error() {
    let text = "levels H\ndef f (s : T[H] u8) = s + true";
    run("infer", "a.dcc", text).exits(1).says("type-mismatch");
    run("repair", "a.dcc", text).exits(2).says("`infer` adds them");
}

#[test]
fn an_error_suggests_repair_only_if_that_mends_it() {
    let text = format!("{SPLIT}{}", LEAK.trim_start_matches("levels H"));
    let errors = run("check", "a.dcc", &text).exits(1).says("`sealc repair a.dcc split`").stderr;
    assert_eq!(errors.matches("sealc repair").count(), 1, "{errors}");
}

#[test]
fn a_program_and_evidence_can_be_typeset() {
    for (text, code, part) in [(SPLIT, 0, "split"), (LEAK, 1, "left")] {
        let latex = run("repair --latex", "a.dcc", text).exits(code).stdout;
        assert!(latex.contains("\\begin{document}") && latex.contains(part), "{latex}");
    }
}

#[test]
fn a_bind_that_cannot_float_is_multi_executed_on_the_way_to_dcc() {
    for (definition, ty) in [
        (
            "def f (o : [bool]_H + unit) = [case o of inl y => y^H | inr _ => false]_H",
            "T[H] bool + unit -> T[H] bool",
        ),
        (
            "def f (g : [bool]_H -> [bool]_H) = [\\x : bool. (g [x]_H)^H]_H",
            "(T[H] bool -> T[H] bool) -> T[H] (bool -> bool)",
        ),
    ] {
        let sandbox = Sandbox::with("a.seal", format!("levels L < H  {definition}"));
        sandbox.sealc("convert a.seal --to dcc --verify meaning -o b.dcc").exits(0);
        assert_eq!(sandbox.sealc("check b.dcc").succeeds(), format!("f : {ty}\n"));
    }
}

#[test]
fn a_function_of_many_values_is_not_tabulated() {
    let text = "levels H  def f (g : [u16]_H -> [bool]_H) = [\\x : u16. (g [x]_H)^H]_H";
    run("convert --to dcc", "a.seal", text).exits(1).says("at most 256 values");
}
