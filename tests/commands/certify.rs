//! Tests `sealc certify` and `sealc leaks --certify`: what they refuse, and that Coq's check can fail.

use sealc_tests::coq::{PART_3, assert_accepted, coqc, first_failures};
use sealc_tests::{Sandbox, quick_or_full, root, shapes, tool};

const GATE: &str = "levels L < H  observer L  assume check : bool -> bool
    def once (pin : [bool]_H) = [check pin^H]_H";

/// Returns the certificate that `line` writes for `program`, which is in the file `name`.
#[track_caller]
fn certificate(name: &str, program: &str, line: &str) -> String {
    Sandbox::with(name, program).sealc(line).succeeds()
}

/// Returns a sandbox in which `mine.stlc` has the declarations `rest`, as a translation of [`GATE`].
fn gate_and(rest: &str) -> Sandbox {
    let sandbox = Sandbox::with("gate.seal", GATE);
    sandbox.write("mine.stlc", format!("levels L < H  assume check : bool -> bool  {rest}"));
    sandbox
}

#[test]
fn a_certificate_is_one_file_with_one_axiom_and_short_definitions() {
    let auction = root().join("fixtures/examples/auction.dcc");
    let sandbox = Sandbox::with("auction.dcc", std::fs::read(auction).unwrap());
    sandbox.sealc("certify auction.dcc --to stlc -o Auction.v").succeeds();
    let text = sandbox.read("Auction.v");
    assert!(text.contains("u16") && text.ends_with("Print Assumptions certificate.\n"));
    let words = Vec::from_iter(text.split(|c: char| !c.is_alphanumeric() && c != '_'));
    for forbidden in ["Admitted", "admit", "Axiom", "Parameter", "Sealc", "Unset"] {
        assert!(!words.contains(&forbidden), "{forbidden}");
    }
    let definitions = text.split("(** * Part ").nth(1).unwrap();
    assert!(definitions.lines().count() < 200);

    // The user's names become the starts of these, so no name of the theory may end in one.
    let theory = text.split(PART_3).next().unwrap();
    for suffix in [
        "_source",
        "_target",
        "_source_typed",
        "_target_typed",
        "_same_meaning",
        "_noninterfering",
        "_leaks",
    ] {
        assert!(!theory.contains(&format!("{suffix} ")), "{suffix}");
    }
    if tool("coqc").is_some() {
        let checked = sandbox.sealc("certify auction.dcc --to stlc --check");
        assert_eq!(checked.says("only axiom is functional_extensionality_dep.").succeeds(), text);
        assert_eq!(sandbox.list("."), ["Auction.v", "auction.dcc"]);
    }
}

#[test]
fn each_file_of_the_theory_compiles_by_itself() {
    let Some(coqc) = tool("coqc") else { return };
    let (theory, sandbox) = (root().join("crates/certify/theory"), Sandbox::default());
    let project = std::fs::read_to_string(theory.join("_CoqProject")).unwrap();
    let files = Vec::from_iter(project.lines().filter(|line| line.ends_with(".v")));
    let is_coq = |entry: &std::fs::DirEntry| entry.path().extension().is_some_and(|it| it == "v");
    assert_eq!(files.len(), std::fs::read_dir(&theory).unwrap().flatten().filter(is_coq).count());
    for file in files {
        sandbox.write(file, std::fs::read(theory.join(file)).unwrap());
        assert_eq!(sandbox.run(&coqc, ["-Q", ".", "Sealc", file], "").exits(0).stderr, "");
    }
}

/// Returns `text` with the first `old` after `place` replaced by `new`.
#[track_caller]
fn changed(text: &str, place: &str, old: &str, new: &str) -> String {
    let (before, after) = text.split_at(text.find(place).expect("the place"));
    assert!(after.contains(old), "{old} in {after}");
    format!("{before}{}", after.replacen(old, new, 1))
}

#[test]
fn coq_rejects_a_certificate_with_one_constant_or_level_changed() {
    let program = "levels L < H  observer L  assume pin : [bool]_H
        def main (low : [bool]_L) = ([if pin^H then low^L else true]_H, low^L)";
    let leak = "levels L < H  def peek (s : [bool]_H) = if s^H then false else true";
    let leak = {
        let sandbox = Sandbox::with("a.seal", leak);
        sandbox.sealc("leaks a.seal --certify Leak.v").exits(1);
        sandbox.read("Leak.v")
    };
    let [stlc, dccpc] = ["stlc", "dccpc"]
        .map(|to| certificate("a.seal", program, &format!("certify a.seal --to {to}")));
    let dcc = certificate(
        "a.dcc",
        "levels L < H  def f (s : T[H] bool) (t : T[L] bool) = bind x = s in bind y = t in eta[H] x",
        "certify a.dcc",
    );
    let [low, high] = ["1 (* L *)", "2 (* H *)"];
    let cases = [
        (stlc.clone(), None),
        (leak.clone(), None),
        (changed(&stlc, "Definition main_target", "Yes", "No"), Some("steps_checked")),
        (changed(&dccpc, "Definition main_target", "Yes", "No"), Some("steps_checked")),
        (changed(&stlc, "Definition main_source", "Yes", "No"), Some("steps_checked")),
        (changed(&stlc, "(* k_H *)", high, low), Some("target_checked")),
        (
            changed(
                &dccpc,
                "Definition main_target",
                &format!("Eta {high}"),
                &format!("Eta {low}"),
            ),
            Some("target_checked"),
        ),
        (changed(&dccpc, "Definition target", low, "3"), Some("target_checked")),
        (
            changed(&dcc, "Definition f_source", &format!("Eta {high}"), &format!("Eta {low}")),
            Some("source_checked"),
        ),
        // Without `L < H`, the result is not protected at L.
        (
            changed(&dcc, "Definition pairs", &format!("({low}, {high})"), "(1, 1)"),
            Some("source_checked"),
        ),
        (
            changed(&stlc, "Definition target", "keys := (", "keys := ((99, Alpha 2) :: "),
            Some("target_secure"),
        ),
        (changed(&leak, "Definition peek_source", "No", "Yes"), Some("peek_leaks")),
        (changed(&leak, "Definition the_witness", "spy := []", "spy := [2]"), Some("peek_leaks")),
        (
            changed(&leak, "Definition source", "observer := []", "observer := [2]"),
            Some("peek_leaks"),
        ),
    ];
    let (texts, expected): (Vec<_>, Vec<_>) = cases.into_iter().unzip();
    let Some(failures) = first_failures(&texts) else { return };
    assert_eq!(Vec::from_iter(failures.iter().map(Option::as_deref)), expected);
    // `coqc` itself fails on such a file, as it stands.
    coqc(&texts[2]).unwrap().exits(1);
}

#[test]
fn translations_by_hand_are_certified() {
    let mut certificates = Vec::new();
    for rest in [
        "def once (pin : alpha[H] -> bool) (k : alpha[H]) = check (pin k)",
        "def once (pin : alpha[H] -> bool) (k : alpha[H]) = check (check (check (pin k)))",
        "def once (pin : alpha[H] -> bool) (k : alpha[H]) = if pin k then check true else check false",
        "assume k_L : alpha[L]  def on f g x = f (g x)
         def once (pin : alpha[H] -> bool) = on check pin",
    ] {
        let rest = rest.replace("on f g x", "on (f : bool -> bool) (g : alpha[H] -> bool) x");
        certificates.push(gate_and(&rest).sealc("certify gate.seal --with mine.stlc").succeeds());
    }
    let sandbox = Sandbox::with(
        "a.dcc",
        "levels A < B  def helper (x : u8) = x + 1
        def f (s : T[B] u8) = bind x = s in eta[B] (if x > 3 then helper x else x)",
    );
    // The levels are declared in another order, and `helper` is inlined.
    sandbox.write(
        "b.seal",
        "levels B, A < B
        def f (s : [u8]_B) = [if not (s^B > 3) then s^B else s^B + 1]_B",
    );
    let output =
        sandbox.sealc("certify a.dcc --with b.seal").says("the translation has no `helper`");
    certificates.push(output.succeeds());
    assert!(
        certificates[4].contains("f_same_meaning")
            && !certificates[4].contains("helper_same_meaning")
    );

    for [ours, theirs] in [
        ["(x : bool) (y : bool) = x == y", "(x : bool) (y : bool) = y == x"],
        ["x y = not x && not y", "x y = not y && not x"],
        ["(c : Colour) = c == Red", "(c : Colour) = case c of Red => true | _ => false"],
    ] {
        let program = |rest| format!("type Colour = Red | Green | Blue  def f {rest}");
        let sandbox = Sandbox::with("a.dcc", program(ours));
        sandbox.write("b.seal", program(theirs));
        certificates.push(sandbox.sealc("certify a.dcc --with b.seal").succeeds());
    }

    // These convert only by multi-execution, or by reducing junk.
    for (name, program) in [
        (
            "a.seal",
            "levels A, B  def f (a : [u8]_A) (b : [u8]_B) = (\\p. (fst p, snd p)) ([a^A + 1]_A, [b^B]_B)",
        ),
        (
            "a.seal",
            "levels H  def f (s : [bool]_H + unit) = [case s of inl x => x^H | inr u => true]_H",
        ),
        ("a.seal", "levels H  def f (g : [bool]_H -> [bool]_H) (s : [[bool]_H]_H) = [(g s^H)^H]_H"),
        (
            "a.stlc",
            "levels H  def f (b : bool) (s : alpha[H] -> bool) (k : alpha[H]) =
            (if b then \\p. s (fst p) else \\p. snd p) (k, b)",
        ),
    ] {
        certificates.push(certificate(name, program, &format!("certify {name} --to dcc")));
    }
    assert_accepted(&certificates);
}

#[test]
fn a_translation_that_differs_gets_the_evidence_and_no_certificate() {
    let once = "def once (pin : alpha[H] -> bool) (k : alpha[H]) =";
    for (rest, evidence) in [
        (format!("{once} check (check (pin k))"), "`left` gives"),
        (
            "def once (pin : alpha[L] -> bool) (k : alpha[L]) = check (pin k)".to_owned(),
            "does not translate to it",
        ),
        (format!("assume key : alpha[H]  {once} check (pin key)"), "an observer who sees H"),
        (
            format!("assume up : alpha[L] -> alpha[H]  {once} check (pin k)"),
            "does not go down the order",
        ),
        (format!("assume extra : bool  {once} check (pin k)"), "assumes `extra`"),
        ("def other = true".to_owned(), "lacks `once`"),
    ] {
        let sandbox = gate_and(&rest);
        let output = sandbox.sealc("certify gate.seal --with mine.stlc -o Gate.v");
        output.exits(1).says("mistranslated").says(evidence);
        assert_eq!(sandbox.list("."), ["gate.seal", "mine.stlc"]);
    }
    let sandbox = Sandbox::with("gate.seal", GATE);
    sandbox.write("closed.seal", "levels L < H  def once (pin : [bool]_H) = pin");
    sandbox.sealc("certify gate.seal --with closed.seal").exits(1).says("does not assume `check`");
    let swapped = |call| format!("def first (x : bool) (y : bool) = x  def f x y = first {call}");
    sandbox.write("xy.dcc", swapped("x y"));
    sandbox.write("yx.dcc", swapped("y x"));
    sandbox.sealc("certify xy.dcc --with yx.dcc").exits(1).says("translation of `f` differs");
    sandbox.write("yes.seal", "def _helper = true  def _main = _helper");
    sandbox.write("no.seal", "def _helper = true  def _main = not _helper");
    sandbox
        .sealc("certify yes.seal --with no.seal")
        .exits(1)
        .says("translation of `_main` differs");
    sandbox.write("flat.seal", GATE.replace("L < H", "L, H"));
    sandbox.sealc("certify gate.seal --with flat.seal").exits(1).says("`L < H` holds in only one");
}

#[test]
fn arithmetic_is_no_proof_and_a_later_difference_still_counts() {
    let program = |sum, last| {
        format!(
            "def add (x : u16) (y : u16) = {sum}  def twice (x : u16) = add x x  def last = {last}"
        )
    };
    let sandbox = Sandbox::with("a.dcc", program("x + y", "true"));
    sandbox.write("same.seal", program("y + x", "true"));
    sandbox.write("other.seal", program("y + x", "false"));
    let output =
        sandbox.sealc("certify a.dcc --with same.seal").exits(3).says("no proof that `add`");
    assert!(output.stdout.is_empty() && !output.stderr.contains("that `twice`"), "{output:?}");
    sandbox.sealc("certify a.dcc --with other.seal").exits(1).says("translation of `last` differs");
    sandbox.sealc("certify a.dcc --to seal --max-search 50").exits(3).says("--max-search");
}

#[test]
fn what_the_theory_does_not_cover_is_refused_by_name() {
    let sandbox = Sandbox::with("a.dcc", "def main = true");
    sandbox.write("a.sdcc", "def main = true");
    sandbox.write("leak.seal", "levels H  def peek (s : [bool]_H) = s^H");
    sandbox.write("forged.stlc", "levels L < H  assume up : alpha[L] -> alpha[H]  def main = true");
    sandbox.write("bag.stlc", "levels H  assume bag : alpha[H] * bool  def main = true");
    for line in [
        "certify a.sdcc",
        "certify a.dcc --to sdcc",
        "certify a.dcc --with a.sdcc",
        "leaks a.sdcc --certify A.v",
    ] {
        sandbox.sealc(line).exits(2).says("certificates do not cover sdcc");
    }
    sandbox.sealc("certify leak.seal").exits(1).says("cannot unseal");
    sandbox.sealc("certify forged.stlc").exits(3).says("the assumption `up`");
    sandbox.sealc("certify bag.stlc").exits(3).says("the assumption `bag`");
    sandbox.sealc("certify a.dcc -o my-proof.v").exits(2).says("call the file my_proof.v");
    sandbox.sealc("certify a.dcc -o a.dcc").exits(2).says("would overwrite the input");
    sandbox.sealc("leaks leak.seal --certify leak.seal").exits(2).says("would overwrite the input");
    sandbox.sealc("leaks leak.seal --certify A.v --release peek").exits(2);
    sandbox.sealc("leaks a.dcc --certify A.v").exits(0).says("no certificate is written");
    assert!(!sandbox.path("A.v").exists());
}

#[test]
fn leaks_of_every_kind_are_certified() {
    let leaks = [
        (
            "a.stlc",
            "levels L < H  assume k : alpha[L]  assume up : alpha[L] -> alpha[H]
            def f (s : alpha[H] -> bool) = s (up k)",
        ),
        ("a.seal", "levels L < H  def lower [l < m, a] (s : [a]_m) = [s^m]_l"),
        (
            "a.seal",
            "levels H  assume pin : [u16]_H  assume guess : u16  def _square = pin^H * pin^H
            def f = _square == guess",
        ),
        ("a.seal", "levels H  def f (run : ([bool]_H -> bool) -> bool) = run (\\s. s^H)"),
        ("a.seal", "levels H  assume run : ([bool]_H -> bool) -> bool  def f = run (\\s. s^H)"),
        (
            "a.dcc",
            "levels A, B  def f (g : T[A] bool -> T[A] (bool * T[B] bool)) =
            bind p = g (eta[A] true) in bind b = snd p in eta[A] b",
        ),
    ];
    let certificates = leaks.map(|(name, program)| {
        let sandbox = Sandbox::with(name, program);
        assert!(
            sandbox
                .sealc(&format!("leaks {name} --certify Leak.v"))
                .exits(1)
                .stdout
                .starts_with("leak\n")
        );
        sandbox.read("Leak.v")
    });
    assert_accepted(&certificates);
}

#[test]
fn names_and_comments_stay_text() {
    let program = "levels ⊥ < Qed, Type
        -- *) Axiom cheat : False. (* \"
        def fun = true  def all = fun  def check = all  def a = check  def a_source = a
        def été (x' : [bool * bool]_Qed) = -- \" *)
          x'
        def ete = été  def 𝕏 = ()  def X = 𝕏  def _ = X  def _ = X  def source = ()";
    let text = certificate("a.seal", program, "certify a.seal --to stlc");
    assert!(text.contains("Theorem fun_same_meaning") && text.contains("(* 𝕏 *)"));
    assert_accepted(&[text]);
}

#[test]
fn check_runs_coqc_and_says_how_to_get_it() {
    let sandbox = Sandbox::with("gate.seal", GATE);
    sandbox
        .shell("PATH=/nowhere $SEALC certify gate.seal --check -o Kept.v")
        .exits(2)
        .says("apt install coq");
    sandbox.shell("mkdir bin; printf '#!/bin/sh\\necho No such lemma >&2; exit 1' > bin/coqc; chmod +x bin/coqc").succeeds();
    let rejected = sandbox.shell("PATH=$PWD/bin $SEALC certify gate.seal --check -o Rejected.v");
    rejected.exits(70).says("No such lemma");
    assert_eq!(sandbox.list("."), ["Kept.v", "bin", "gate.seal"]);
}

/// Each function calls the one before it twice, and each `let` uses the one before it twice.
fn doubling(count: usize) -> String {
    let numbered = |piece: fn(usize, usize) -> String| {
        String::from_iter((0..count).map(|it| piece(it, it + 1)))
    };
    let definitions = numbered(|old, new| {
        format!("def d{new} (s : T[H] bool) = bind x = d{old} (d{old} s) in eta[H] x\n")
    });
    let functions = numbered(|old, new| format!("let f{new} = \\x : bool. f{old} (f{old} x) in "));
    let values = numbered(|old, new| format!("bind x{new} = eta[H] (x{old} && not x{old}) in "));
    format!(
        "levels H  def d0 (s : T[H] bool) = s\n{definitions}def main (f0 : bool -> bool) (x0 : bool) =
         {functions}{values}(eta[H] (f{count} x{count}), eta[H] x0)"
    )
}

#[test]
fn a_certificate_grows_linearly_however_much_is_shared() {
    let mut certificates = Vec::new();
    for (from, to) in [("dcc", "stlc"), ("stlc", "dcc")] {
        let [small, large] = [40, 160].map(|count| {
            let sandbox = Sandbox::with("a.dcc", doubling(count));
            sandbox.sealc(&format!("convert a.dcc --to {from} -o b.{from}")).succeeds();
            sandbox.sealc(&format!("certify b.{from} --to {to}")).succeeds()
        });
        let size = |text: &str| text.split(PART_3).nth(1).unwrap().split_whitespace().count();
        assert!(size(&large) < size(&small) * 9 / 2, "{} to {}", size(&small), size(&large));
        certificates.push(small);
    }
    assert_accepted(&certificates);
}

#[test]
fn a_deep_or_wide_program_is_certified_and_a_huge_type_is_refused() {
    let size = quick_or_full(240, 600);
    let (mut certificates, mut refused) = (Vec::new(), 0);
    for shape in [shapes::deep(size), shapes::wide(size), shapes::shared()].into_iter().flatten() {
        let Some((_, "dcc" | "dccpc" | "seal" | "stlc")) = shape.file.rsplit_once('.') else {
            continue;
        };
        let to = if shape.file.ends_with(".stlc") { "seal" } else { "stlc" };
        let output = Sandbox::with(shape.file, &shape.text)
            .sealc(&format!("certify {} --to {to}", shape.file));
        match output.code {
            Some(0) => certificates.push(output.stdout),
            _ => refused += usize::from(output.exits(3).says("as a tree").stdout.is_empty()),
        }
    }
    assert!(certificates.len() >= 10 && refused > 0, "{} and {refused}", certificates.len());
    assert_accepted(&certificates);
}
