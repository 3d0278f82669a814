//! Tests that every command handles numbers, data, patterns, generics and lattices.

use sealc_tests::{Sandbox, root, sealc};
use serde_json::json;

use crate::figures;

fn auction() -> Sandbox {
    Sandbox::with("a.dcc", std::fs::read(root().join("fixtures/surface/auction.dcc")).unwrap())
}

#[test]
fn core_writes_everything_out() {
    let sandbox = auction();
    sandbox.sealc("convert a.dcc --to seal --core -o core.seal").exits(0);
    let core = sandbox.read("core.seal");
    let code = String::from_iter(core.lines().filter(|line| !line.starts_with("--")));
    assert!(
        code.contains("def _ge16") && ["{", "300", ">="].iter().all(|it| !code.contains(it)),
        "{core}"
    );
    sandbox.sealc("convert a.dcc --to seal -o sugar.seal").exits(0);
    let [written, stripped] = ["core.seal", "sugar.seal --core"]
        .map(|it| sandbox.sealc(&format!("eval {it}")).succeeds());
    assert_eq!(written, stripped);
    for command in ["check", "eval", "eval --steps -e 'not true'", "derive vickrey"] {
        let (name, rest) = command.split_once(' ').unwrap_or((command, ""));
        let output = sandbox.sealc(&format!("{name} a.dcc {rest} --core")).succeeds();
        assert!(!output.contains("winner") && !output.contains("> not"), "{command}: {output}");
    }
}

#[test]
fn the_report_and_the_diffs_show_no_adder() {
    let sandbox = auction();
    let changes =
        sandbox.sealc("convert a.dcc --to stlc --print-changed --report a.html").exits(0).stderr;
    for text in [changes, sandbox.read("a.html")] {
        assert!(text.contains("winner") && !text.contains("_ge16") && !text.contains("carry"));
    }
}

#[test]
fn a_witness_is_spelled_by_the_declared_types() {
    let types =
        "levels L < H type Role = Guest | User of u4 | Admin type P = {role : Role, age : u8}\n";
    let text = "assume s : [P]_H def f = if s^H == {role = User 9, age = 77} then {role = Admin, age = 0} else {role = Guest, age = 0}";
    let sandbox = Sandbox::with("a.seal", format!("{types}{text}"));
    let evidence =
        Vec::from_iter(sandbox.sealc("leaks a.seal").exits(1).stdout.split_whitespace()).join(" ");
    assert!(
        evidence
            .contains("case (f [{role = User 9, age = 77}]_H).role of Guest => true | _ => false"),
        "{evidence}"
    );

    sandbox.write("b.seal", "def f (x : u4) = x > 3");
    sandbox.write("c.seal", "def f (x : u4) = x >= 3");
    sandbox.sealc("equiv b.seal f f --with c.seal --witness w.seal").exits(1);
    let witness = sandbox.read("w.seal");
    assert!(
        witness.contains("def f' (x : u4) : bool = x >= 3") && witness.contains("f' 3"),
        "{witness}"
    );
}

#[test]
fn types_of_one_shape_keep_their_own_names() {
    let text = "type Light = Red | Green type Switch = On | Off type Age = u8 type Pay = u8\n\
 def id [a] (x : a) = x def a = id Red def b = id On def c = id Off";
    let sandbox = Sandbox::with("a.stlc", text);
    let converted = sandbox.sealc("convert a.stlc --to stlc").succeeds();
    assert!(
        converted.contains("_id_2 (x : Switch)") && !converted.contains("_id_3"),
        "{converted}"
    );
    sandbox.write(
        "a.stlc",
        format!("{text} def pay (x : Age) : Pay = x def next (x : Age) : Pay = x + 1"),
    );
    let warnings = sandbox.sealc("check a.stlc").exits(0).says("`Age` is used as `Pay`").stderr;
    assert_eq!(warnings.matches("warning[").count(), 1);
}

#[test]
fn fmt_lays_them_out() {
    let text = "import\"lib.dcc\" levels (A<B)*(C<D),powerset{X,Y} type S=|Dot|Line of u8*u8 type P a={x:a,y:S}\n\
                def f[l<m,a]({x,y=_}:P a)(n:u8)=case n+0xFF*2 of 0=>g[l+m,u8]p.x|_=>not(n>=1)&&{x=1}.x!=n";
    let expected = "import \"lib.dcc\"\nlevels (A < B) * (C < D), powerset {X, Y}\ntype S = | Dot | Line of u8 * u8\n\
                    type P a = {x : a, y : S}\ndef f [l < m, a] ({x, y = _} : P a) (n : u8) =\n  \
                    case n + 0xFF * 2 of\n    0 => g[l + m, u8] p.x\n  | _ => not (n >= 1) && {x = 1}.x != n\n";
    let sandbox = Sandbox::with("a.dcc", text);
    sandbox.sealc("fmt a.dcc").exits(0);
    assert_eq!(sandbox.read("a.dcc").replace("\n\n", "\n"), expected);
}

#[test]
fn the_prompt_takes_them() {
    let script = "type Coin = Heads | Tails\ndef twice [a] (f : a -> a) (x : a) =\n  f (f x)\n:type twice\n\
                  twice (\\n : u4. n * 3) 1\ndef worth (c : Coin) : u2 = case c of Heads => 1 | Tails => 2\n\
                  :steps worth Tails + 1\n";
    let output = Sandbox::default().run(sealc(), ["repl"], script);
    assert_eq!(output.stderr, "");
    let generic = "twice [a] : (a -> a) -> a -> a\n";
    assert!(
        output.stdout.starts_with(&format!("{generic}{generic}9\nworth : Coin -> u2\n")),
        "{output:?}"
    );
    assert!(output.stdout.ends_with("2 + 1\n^^^^^\n--> add\n3\n"), "{output:?}");
}

#[test]
fn a_predeclared_name_gives_way() {
    let text = "type u8 = unit def resize (x : u8) = x def not = resize def import = not def powerset : u8 = import ()";
    assert_eq!(Sandbox::with("a.stlc", text).sealc("eval a.stlc").succeeds(), "()\n");
    let text = "def f (not : bool) = not  def g (b : bool) = not b";
    let converted = Sandbox::with("a.stlc", text).sealc("convert a.stlc --to stlc").succeeds();
    assert!(converted.ends_with("= not b\n"), "{converted}");
    let text = "def g (b : bool) = not b  def f (not : bool) = g not";
    let normal =
        Sandbox::with("a.stlc", text).sealc("convert a.stlc --passes normalize").succeeds();
    assert!(normal.ends_with("= _not not\n"), "{normal}");
}

#[test]
fn a_calculus_from_another_crate_has_them() {
    let types = "type Option a = None | Some of a  type P = {x : u4, ok : bool}\n";
    for (calculus, definitions, value, kept) in [
        ("graded", "def add [l, m] (a : S[l] u4) (b : S[m] u4) = bind x = a in bind y = b in ret[L] (Some (x + y))
          def main = add (ret[H] 3) (ret[L] 4)", "ret[H] (Some 7)", "Some (x + y)"),
        ("modal", "def f (c : Box P) = unbox p = c in box (p.x * 2)
          def main = unbox n = f (box {x = 3, ok = true}) in n", "6", "box (p.x * 2)"),
        ("release", "def out [l, a] (x : T[l] a) = declassify[l, L] x
          def main = out (eta[H] (Some (3 : u2)))", "eta[L] (Some 3)", "Some 3"),
        ("natural", r"def main = {x = iter (succ (succ zero)) (\k. k + 5) 0, ok = true}", "{x = 10, ok = true}", "k + 5"),
        ("circle", r"def main = next (\y : u4. prev (case Some true of Some true => next (y + 1) | _ => next y))", r"next (\y : u4. y + 1)", "next (y + 1)"),
        ("coarse", "def main = bind {x} = ret {x = 1, ok = true} in ret (x + 1)", "done[H, L] 2", "bind {x} ="),
        ("lists", "def main : u8 = fold cons 1 (cons 2 nil) of empty => 0 | h t => h + t", "3", "h + t"),
        ("subsumed", "def main : M[H] (Option u4) = bind x = ret (3 : u4) in ret (Some (x + 1))", "ret (Some 4)", "x + 1"),
    ] {
        let run = |text: &str, line: &str| figures::run(calculus, text, line).succeeds();
        let text = format!("{types}{definitions}");
        assert_eq!(run(&text, "eval p").trim_end(), value);
        assert!(run(&text, "eval p --steps").ends_with(&format!("{value}\n")), "{calculus}");
        run(&text, "derive p");
        for (flag, part) in [("", kept), ("--core", "def main")] {
            let printed = run(&text, &format!("convert p --to {calculus} {flag}"));
            assert!(printed.contains(part), "{printed}");
            run(printed.split_once("levels L < H").unwrap().1, "check p");
        }
    }
}

#[test]
fn a_generic_definition_is_named_where_its_instance_may_not_stand() {
    let text = "def id [a] (x : a) = x  def main = next (id true)";
    figures::run("circle", text, "check p").exits(1).says("`id` cannot be used here");
}

#[test]
fn a_generic_definition_has_the_errors_of_its_instances() {
    for (calculus, text, message) in [
        (
            "dcc",
            "levels L < H def g [l < m] (x : T[l] bool) : T[m] bool = bind y = x in eta[m] y
  def h [k] (x : T[k] bool) : T[L] bool = g x  def main (s : T[H] bool) = h s",
            "`g` needs l < m, but k is not below L",
        ),
        (
            "dcc",
            "levels L < H def g [H < L] (x : T[H] bool) = bind y = x in eta[L] y  def main = g",
            "H is not below L",
        ),
        (
            "sysf",
            r"def g [a] (x : a) = x  def h [c] (y : c) = /\b. \z : b. g z",
            "has a type variable",
        ),
    ] {
        let output = Sandbox::with("a", text).sealc(&format!("check a --from {calculus}")).exits(1);
        assert_eq!(output.says(message).stderr.matches("error[").count(), 1, "{text}");
    }
}

#[test]
fn a_level_parameter_needs_the_least_observer_above_it() {
    for (brackets, least) in
        [("l < A", json!(["A"])), ("l", json!(null)), ("l < A, l < B", json!(null))]
    {
        let text = format!("levels A < C, B < C def g [{brackets}] (x : [bool]_l) = x^l");
        let report = Sandbox::with("a.seal", text).sealc("check a.seal --json").json();
        assert_eq!(report["least_observer"], least, "{brackets}");
    }
}

#[test]
fn arithmetic_in_slam_stays_cheap_in_stlc() {
    let text =
        "levels L < H def f (a : u32@H) (b : u32) = (a * b + 7) / 3 - a def main = f 13 5 == 11";
    let sandbox = Sandbox::with("a.slam", text);
    assert_eq!(sandbox.sealc("eval a.slam").succeeds(), "true\n");
    sandbox.sealc("convert a.slam --to stlc -o a.stlc").exits(0);
    assert!(sandbox.sealc("eval a.stlc --max-work 2000000").succeeds().contains("inl"));
}

#[test]
fn patterns_that_are_too_wide_are_refused() {
    // Finding a missing case is a SAT problem. This one asks whether 11 pigeons fit 10 holes.
    let (pigeons, holes) = (11, 10);
    let arm = |wanted: &dyn Fn(usize, usize) -> &'static str| {
        let cells =
            (0..pigeons).flat_map(|pigeon| (0..holes).map(move |hole| wanted(pigeon, hole)));
        format!("| ({}) => ()\n", Vec::from_iter(cells).join(", "))
    };
    let mut text = format!("def f (x : u{}) = case x of\n", pigeons * holes);
    for first in 0..pigeons {
        text += &arm(&|pigeon, _| if pigeon == first { "false" } else { "_" });
        for (second, shared) in (0..first).flat_map(|it| (0..holes).map(move |hole| (it, hole))) {
            text += &arm(&|pigeon, hole| {
                if hole == shared && [first, second].contains(&pigeon) { "true" } else { "_" }
            });
        }
    }
    Sandbox::with("a.stlc", text).sealc("check a.stlc").exits(3).says("limit of 5000000 steps");
}

#[test]
fn an_arm_is_never_copied() {
    let size = |columns: usize| {
        let row = |at: usize| {
            Vec::from_iter((0..2 * columns).map(|it| if it / 2 == at { "true" } else { "_" }))
                .join(", ")
        };
        let arms = String::from_iter((0..columns).map(|at| format!("| ({}) => false ", row(at))));
        let text = format!(
            "assume marker : bool def f (x : u{}) = case x of {arms}| _ => marker",
            2 * columns
        );
        let core =
            Sandbox::with("a.stlc", text).sealc("convert a.stlc --to stlc --core").succeeds();
        assert_eq!(core.matches("marker").count(), 2);
        core.split_whitespace().count()
    };
    assert!(size(40) < 6 * size(20));
}

#[test]
fn instances_that_double_are_refused() {
    let doubling =
        |n| format!("def g{} [a] (x : a) = let y = g{n} (x, ()) in g{n} ((), x)\n", n + 1);
    let text = |count| {
        format!(
            "def g0 [a] (x : a) = ()\n{}def main = g{count} true",
            String::from_iter((0..count).map(doubling))
        )
    };
    Sandbox::with("a.stlc", text(8)).sealc("check a.stlc").exits(0);
    Sandbox::with("a.stlc", text(60)).sealc("check a.stlc").exits(3).says("--max-work");
}

#[test]
fn a_lattice_is_measured_before_it_is_built() {
    let names = Vec::from_iter((0..200).map(|n| format!("P{n}"))).join(", ");
    Sandbox::with("a.dcc", format!("levels powerset {{{names}}}"))
        .sealc("check a.dcc")
        .exits(3)
        .says("--max-levels");
    Sandbox::with("a.dcc", "levels A_B, powerset {A, B}")
        .sealc("check a.dcc")
        .exits(1)
        .says("`A_B`");
}

#[test]
fn a_join_is_shown_as_written_but_json_has_its_name() {
    let program = "levels powerset {A, B}  def open (s : [bool]_(B + A)) = s^(B + A)";
    let sandbox = Sandbox::with("a.seal", program);
    let run = |call: &str| sandbox.sealc(&format!("{call} --observer A_B")).succeeds();
    assert_eq!(run("check a.seal"), "open : [bool]_(B + A) -> bool\nleast observer: {B + A}\n");
    let json: serde_json::Value = serde_json::from_str(&run("check a.seal --json")).unwrap();
    assert_eq!(json["definitions"][0]["type"], "[bool]_A_B -> bool");
    assert_eq!(json["least_observer"][0], "A_B");
    sandbox.sealc("check a.seal").exits(1).says("cannot unseal a value at level B + A");
    let latex = run("derive a.seal --fragment");
    assert!(latex.contains(r"]_{\mathit{B}\sqcup \mathit{A}}"), "{latex}");
}
