//! Tests that `leaks` and `--verify meaning` leave no definition out, and that a witness shows the
//! values that differ.

use sealc::{Compiler, Limits, Source, Spelling, equiv};
use sealc_tests::Sandbox;
use serde_json::json;

/// Returns the library's explanation of whether the definition `name` leaks.
fn explained(calculus: &str, text: &str, name: Option<&str>) -> String {
    let (compiler, source) = (Compiler::new(), Source::new(format!("a.{calculus}"), text));
    let module = compiler.read(&source, &Default::default()).unwrap().module;
    equiv::leaks(&compiler, &module, name).unwrap().explain(Spelling::Ascii)
}

/// Returns the exit code of `leaks --all`, and each definition with its verdict.
fn all(sandbox: &Sandbox, call: &str) -> (i32, String) {
    let output = sandbox.sealc(&format!("leaks {call} --all --json"));
    let json = output.json();
    let answers = json["answers"].as_array().unwrap().iter();
    let verdicts = Vec::from_iter(answers.map(|it| format!("{} {}", it["name"], it["verdict"])));
    (output.code.unwrap(), verdicts.join(", ").replace('"', ""))
}

#[test]
fn a_generic_definition_is_cleared_by_its_type_or_leaks_at_an_instance() {
    let raise = "def raise [l < m, a] (s : T[l] a) = bind x = s in eta[m] x";
    let open = "def open (s : T[H] bool) = bind x = s in x";
    for (calculus, text, verdict, instance) in [
        ("seal", "def f [a] (s : [a]_H) = s^H", "leak", "f[bool]"),
        ("seal", "def f [a] (s : [a]_H) = [s^H]_H", "no-leak", ""),
        ("seal", "observer H  def f [a] (s : [a]_H) = s^H", "no-leak", ""),
        ("seal", "observer L  def f [l] (s : [bool]_l) = s^l", "leak", "f[H]"),
        ("dcc", "def f [l < m] (s : T[m] u2) = bind x = s in eta[l] (x + 1)", "leak", "f[L, H]"),
        ("dcc", "def f [l] (s : T[l] bool) = bind x = s in (true, eta[l] x)", "unknown", ""),
        (
            "dcc",
            &format!("{raise}  def f [l < H] (s : T[l] bool) = raise[l, H, bool] s"),
            "no-leak",
            "",
        ),
        // The fault lies in a condition that is not met, or in a definition that is used.
        ("dcc", &format!("{raise}  def f [a] (s : T[H] a) = raise[H, L, a] s"), "leak", "f[bool]"),
        ("dcc", &format!("{open}  def f [a] (x : a) (s : T[H] bool) = open s"), "leak", "f[bool]"),
        ("sdcc", "def f [a] (s : T[H] a) = up[L] s", "leak", "f[bool]"),
        ("stlc", "def f [a] (s : alpha[H] -> a) = s", "no-leak", ""),
        (
            "stlc",
            "assume up : alpha[L] -> alpha[H]  def f [a] (s : alpha[H] -> a) k = s (up k)",
            "leak",
            "f[bool]",
        ),
    ] {
        let answer = explained(calculus, &format!("levels L < H  {text}"), None);
        assert!(answer.starts_with(&format!("{verdict}\n")), "{text}\n{answer}");
        assert!(answer.contains("`f`") && answer.contains(instance), "{text}\n{answer}");
    }
    // There are more choices of levels than are tried, and the first parameter must be low.
    let many = "levels A < B < C < D  def f [l, m, n, o] (x : T[m] bool) (y : T[n] (T[o] unit)) =
        bind v = x in eta[l] v";
    assert!(explained("dcc", many, None).starts_with("leak"));
    // Without a level there is no instance.
    assert!(explained("seal", "def f [l] (s : [bool]_l) = s^l", None).starts_with("unknown"));
}

#[test]
fn all_lists_imported_private_nameless_and_generic_definitions_in_order() {
    let text = "import \"lib.slam\"  def _ (s : bool@H) : bool = s  def _ = true
        def same [l] (s : bool@l) : bool@l = s  def _drop [l] (s : bool@l) : bool = s  def fine = ()";
    let sandbox = Sandbox::with("a.slam", text);
    sandbox.write("lib.slam", "levels L < H  def pick [a] (s : bool@H) (x : a) : bool = s");
    let verdicts = "pick leak, _ leak, _ no-leak, same no-leak, _drop leak, fine no-leak";
    assert_eq!(all(&sandbox, "a.slam --witness w"), (1, verdicts.to_owned()));
    let run = |name| sandbox.sealc(&format!("eval w {name} --ignore-levels")).succeeds();
    assert_ne!(run("left"), run("right"));

    let last = sandbox.sealc("leaks a.slam --json").exits(0).says("`pick`, `_`, `_drop`");
    assert_eq!(last.json()["uncleared"], json!(["pick", "_", "_drop"]));
}

#[test]
fn what_is_not_decided_is_unknown_and_named() {
    let text = "levels H  def fine = ()  def f [l] (s : [bool]_l) = if s^l then true else true";
    let sandbox = Sandbox::with("a.seal", text);
    assert_eq!(all(&sandbox, "a.seal"), (3, "fine no-leak, f unknown".to_owned()));
    sandbox.sealc("leaks a.seal").exits(3).says("`f` is generic");

    sandbox.write("a.seal", "levels H  def bad (s : [bool]_H) = (s^H, fst ())  def fine = ()");
    assert_eq!(
        all(&sandbox, "a.seal --skip-rejected"),
        (3, "fine no-leak, bad unknown".to_owned())
    );
    sandbox.sealc("leaks a.seal --skip-rejected").exits(0).says("do not clear `bad`");
}

#[test]
fn the_library_and_the_prompt_answer_for_generic_definitions_too() {
    let text = "levels H  def spill [a] (s : [a]_H) = s^H  def fine = true";
    let note = "note: only `fine` was asked about, and the level rules do not clear `spill`\n";
    assert!(explained("seal", text, None).ends_with(note));
    assert!(!explained("seal", text, Some("fine")).contains("note"));
    let sandbox = Sandbox::with("a.seal", text);
    let output = sandbox.run(sealc_tests::sealc(), ["repl", "a.seal"], ":leaks spill\n");
    assert!(
        output.stdout.contains("leak\n") && output.stdout.contains("`spill[bool]`"),
        "{output:?}"
    );
}

#[test]
fn the_meaning_of_a_nameless_definition_is_verified() {
    let read = |text: &str| Compiler::new().check(&Source::new("a.stlc", text)).unwrap();
    let keeps = |output| {
        equiv::keeps_meaning(
            &read("def _ = true  def _ = false"),
            &read(output),
            &Limits::default(),
        )
    };
    assert!(keeps("def _ = fst (true, ())  def _ = false").is_ok());
    assert!(keeps("def _ = false  def _ = false").unwrap_err().message.contains("has changed"));
}

#[test]
fn the_reason_for_unknown_has_the_users_name_for_a_recursion() {
    let text = r"def f : bool -> Lift bool = fix again. \b. if b then again false else lift b";
    assert!(explained("dccfix", text, None).contains("it reaches `fix again. …`"));
}

const TYPES: &str =
    "levels L < H  type Option a = None | Some of a  type Bid = {ok : bool, price : u8}";

#[test]
fn evidence_shows_both_results_and_names_the_part_that_differs() {
    let bid = "{ok = true, price = if x then 40 else 42}";
    for (calculus, body, results, part) in [
        ("seal", "(if x then 40 else 42 : u8)", ["40", "42"], ""),
        (
            "seal",
            bid,
            ["{ok = true, price = 40}", "{ok = true, price = 42}"],
            "the field `price`: 4",
        ),
        (
            "seal",
            "(true, (), x, ())",
            ["(true, (), true, ())", "(true, (), false, ())"],
            "component 3: ",
        ),
        ("seal", "if x then None else Some ()", ["None", "Some ()"], "the constructor: "),
        (
            "seal",
            "[Some (x, ())]_L",
            ["[Some (true, ())]_L", "[Some (false, ())]_L"],
            "component 1 of the payload of `Some`: ",
        ),
        ("seal", r"[\u : bool. (if x then 1 else 3 : u2)]_L", ["1", "3"], ""),
        ("dccfix", "lift (if x then 1 else 3 : u2)", ["lift 1", "lift 3"], ""),
    ] {
        let opening = match calculus {
            "seal" => "(s : [bool]_H) = let x = s^H",
            _ => "(s : T[H] bool) = bind x = s",
        };
        let answer = explained(calculus, &format!("{TYPES}  def f {opening} in {body}"), None);
        assert!(results.iter().all(|it| answer.contains(&format!("\n    {it}\n"))), "{answer}");
        assert_eq!(answer.contains(&format!("differ in {part}")), !part.is_empty(), "{answer}");
    }
}

#[test]
fn json_has_the_values_beside_the_booleans() {
    let text =
        format!("{TYPES}  def a = {{ok = true, price = 7}}  def b = {{ok = true, price = 6}}");
    let sandbox = Sandbox::with("a.dcc", text);
    sandbox.sealc("convert a.dcc --to stlc -o a.stlc").exits(0);
    sandbox.sealc("convert a.dcc --to sysf -o a.sysf").exits(0);
    for flags in ["", "--with a.stlc", "--with a.sysf"] {
        let answer = sandbox.sealc(&format!("equiv a.dcc a b --json {flags}")).exits(1).json();
        let left = json!({"name": "left", "result": true, "value": "{ok = true, price = 7}", "part_value": "7"});
        assert_eq!((&answer["left"], &answer["right"]["part_value"]), (&left, &json!("6")));
        assert_eq!(answer["part"], "the field `price`");
    }
}

#[test]
fn a_part_is_shown_where_the_whole_result_loops() {
    let text = "levels H  def f (s : T[H] bool) = bind x = s in (fix g : Lift bool. g, (if x then 1 else 3 : u2))";
    let answer = explained("dccfix", text, None);
    assert!(answer.contains("differ in component 2: ") && !answer.contains("look at"), "{answer}");
}

/// Each witness counts against the work limit, which would be exceeded if each copied every type.
#[test]
fn the_evidence_for_a_leak_costs_nothing_for_the_rest_of_the_program() {
    let group = |i| {
        format!(
            "type R{i} = A{i} | B{i}  type P{i} = [R{i}]_H * u2  assume a{i} : R{i}
             def ok{i} (x : R{i}) = x  def f{i} (s : [R{i}]_H) = id s^H
             def g{i} [a] (s : [a]_H) = s^H\n"
        )
    };
    let text =
        format!("levels H  def id [a] (x : a) = x\n{}", String::from_iter((0..300).map(group)));
    let sandbox = Sandbox::with("a.seal", text);
    let output = sandbox.sealc("leaks a.seal --all --max-work 400000").exits(1).stdout;
    assert_eq!(output.matches(": leak\n").count(), 600);
    assert!(output.contains("f99 [A99]_H") && output.contains("\n    B99\n"), "{output}");
}

#[test]
fn a_program_of_rejected_definitions_alone_is_unknown() {
    let sandbox = Sandbox::with("a.seal", "levels H  def bad (s : [bool]_H) = (s^H, nope)");
    assert_eq!(all(&sandbox, "a.seal --skip-rejected"), (3, "bad unknown".to_owned()));
}
