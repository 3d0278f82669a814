//! Tests `sealc derive`.

use sealc::testkit::Generator;
use sealc::{Compiler, Limits, Source, Spelling};
use sealc_derivation::{Derivation, Wrapping};
use sealc_tests::{Sandbox, root, tool};

fn derive(name: &str, program: &str, flags: &str) -> String {
    Sandbox::with(name, program).sealc(&format!("derive {name} {flags}")).succeeds()
}

/// Returns the name of the rule on each line of a printed derivation.
fn rules(tree: &str) -> Vec<&str> {
    let lines = tree.lines().filter(|line| line.contains('⊢'));
    lines
        .filter_map(|line| line.trim_start_matches(['│', '├', '└', '─', ' ']).split(' ').next())
        .collect()
}

#[test]
fn shows_rules_observers_and_side_conditions() {
    let program = "levels L < H\nassume unused : unit\nassume s : [bool]_L\ndef main = [s^L]_H";
    let expected = "\
Seal  Γ₁; {} ⊢ [s^L]_H : [bool]_H
└─ Unseal  Γ₁; {H} ⊢ s^L : bool   since L ⊑ {H}
   └─ Var  Γ₁; {H} ⊢ s : [bool]_L

where
  Γ₁ = s : [bool]_L
";
    assert_eq!(derive("a.seal", program, ""), expected);
    assert_eq!(derive("a.seal", program, "main --format text"), expected);
    assert!(derive("a.seal", program, "--observer L").contains("since L ⊑ {L, H}"));
}

#[test]
fn dccpc_prefers_bind1_then_bind2_then_the_nearest_protected_term() {
    let own_rules = |term: &str, flags| {
        let program =
            format!("levels L < H\nassume s : T[H] bool\nassume p : T[L] bool\ndef main = {term}");
        let tree = derive("a.dccpc", &program, flags);
        rules(&tree).into_iter().filter(|rule| rule.starts_with("D-")).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(own_rules("bind x = s in ()", "--observer H"), "D-Bind1");
    assert_eq!(own_rules("bind x = s in ()", ""), "D-Bind2");
    assert_eq!(own_rules(r"(\z. ()) (bind x = s in x)", ""), "D-Protected D-Bind1");
    // The inner bind relies on the level that the outer one adds, unless it has its own.
    assert_eq!(own_rules("bind x = s in bind y = p in ()", ""), "D-Protected D-Bind1 D-Bind1");
    assert_eq!(own_rules("bind x = p in bind y = s in ()", ""), "D-Bind2 D-Bind2");
    assert_eq!(own_rules("bind x = s in eta[H] bind y = s in y", ""), "D-Bind2 D-Eta D-Bind1");
}

#[test]
fn dcc_has_no_observer_and_slam_shows_subsumption() {
    let tree = derive("a.dcc", "levels H\nobserver H\ndef main = bind x = eta[H] () in x", "");
    assert!(
        tree.starts_with("Bind  ⊢ bind x = eta[H] () in x : unit   since H ⪯ unit\n"),
        "{tree}"
    );
    let tree = derive("a.slam", "levels L < H\ndef main : bool@H = true", "");
    assert_eq!(tree, "Sub  ⊢ true : bool@H   since bool <: bool@H\n└─ True  ⊢ true : bool\n");
    let program = "levels L < H\ndef main (b : bool@H) = if b then (true : bool@H) else false";
    let tree = derive("a.slam", program, "");
    assert_eq!(rules(&tree), ["Abs", "If", "Var", "Ascribe", "Sub", "True", "Sub", "False"]);
}

#[test]
fn each_subterm_is_whole_and_no_name_is_captured() {
    let tree = derive("a.sysf", r"def main = /\a b. \x : a. (x, (), /\a. \y : a. x)", "--unicode");
    for judgement in [
        "a ⊢ Λb. λx : a. (x, (), Λa'. λy : a'. x) : ∀b. a → a × unit × (∀a'. a' → a)",
        "a, b, x : a ⊢ ((), Λa'. λy : a'. x) : unit × (∀",
        "a, b, x : a, a', y : a' ⊢ x : a",
    ] {
        assert!(tree.contains(judgement), "no {judgement} in\n{tree}");
    }
    let compiler = Compiler::new();
    let source = Source::new("a.stlc", r"def main (x : bool) = (\y. \x : unit. y) x");
    let normal = compiler.run_passes(compiler.check(&source).unwrap(), &["normalize"]).unwrap();
    let (main, _) = normal.definition("main").unwrap();
    let tree = Derivation::new(&normal, main, &Limits::default()).unwrap().text(Spelling::Ascii);
    assert!(tree.contains(r"x : bool ⊢ \x' : unit. x :") && tree.contains("x' : unit ⊢ x : bool"));
}

#[test]
fn refuses_what_has_no_derivation() {
    let sandbox = Sandbox::with("a.seal", "levels H\ndef main = [true]_H^H");
    let failure = sandbox.sealc("derive a.seal").exits(1).says("cannot unseal").stdout;
    assert!(failure.ends_with("└─ ✗ H ⊑ {}   fails\n"), "{failure}");
    sandbox.sealc("derive a.seal other --observer H").exits(2).says("no definition called `other`");
    sandbox.sealc("derive a.seal --format text --fragment").exits(2).says("--format latex");
    for width in ["3", "wide", "1e9cm", "NaNpt", "8.5"] {
        sandbox.sealc(&format!("derive a.seal --width {width}")).exits(2).says("--width");
    }
    sandbox.sealc("derive a.seal --observer H --max-work 40").exits(3).says("--max-work");
    let name = "A".repeat(1 << 20);
    let tuple = "x, ".repeat(2_000);
    sandbox.write("b.seal", format!("type {name} = bool * bool\ndef f (x : {name}) = ({tuple}x)"));
    sandbox.sealc("derive b.seal").exits(3).says("--max-work");
}

#[test]
fn brief_keeps_the_rules_that_judge_levels() {
    let program = "levels H\ndef main (s : T[H] bool) (b : bool) =\n\
                   (b, if b then (bind x = s in eta[H] (x, b)) else eta[H] (b, b))";
    let expected = r"Abs*  ⊢ \s : T[H] bool. \b : bool. (b, if b then … else …) : T[H] bool -> bool -> bool * T[H] (bool * bool)
├─ Bind  ⊢ bind x = s in eta[H] (x, b) : T[H] (bool * bool)   since H ⪯ T[H] (bool * bool)
│  ├─ ⊢ s : T[H] bool
│  └─ Eta  ⊢ eta[H] (x, b) : T[H] (bool * bool)
│     └─ ⊢ (x, b) : bool * bool
└─ Eta  ⊢ eta[H] (b, b) : T[H] (bool * bool)
   └─ ⊢ (b, b) : bool * bool
";
    assert_eq!(derive("a.dcc", program, "--brief"), expected);
    let many = format!("levels H\ndef main = ({})", ["[()]_H"; 50].join(", "));
    let tree = derive("a.seal", &many, "--brief");
    assert_eq!(rules(&tree).iter().filter(|&&rule| rule == "Seal").count(), 50);
    assert_eq!(
        tree.lines()
            .take_while(|it| !it.is_empty())
            .filter(|it| it.starts_with(['├', '└']))
            .count(),
        4
    );
}

#[test]
fn protection_is_derived_by_the_parts_that_it_needs() {
    let derived = |ty: &str| {
        let program = format!(
            "levels L < H\ntype U = unit\ntype A = U * U\ntype B = A * A\n\
             assume v : {ty}\ndef main (s : T[H] bool) = bind x = s in v"
        );
        let tree = derive("a.dcc", &program, "--protection");
        let lines = tree.lines().filter(|line| line.contains('⪯'));
        Vec::from_iter(lines.map(|it| it.trim_start_matches(['│', '├', '└', '─', ' ']).to_owned()))
    };
    assert_eq!(derived("T[H] unit"), ["P-Label  H ⪯ T[H] unit   since H ⊑ H"]);
    assert_eq!(derived("unit -> unit"), ["P-Fun  H ⪯ unit -> unit", "P-Unit  H ⪯ unit"]);
    assert_eq!(
        derived("T[L] (T[H] u8)"),
        ["P-Inside  H ⪯ T[L] (T[H] u8)   since H ⋢ L", "P-Label  H ⪯ T[H] u8   since H ⊑ H"]
    );
    assert_eq!(derived("B").len(), 5, "a part that recurs is derived once");
}

#[test]
fn the_protection_of_a_large_type_takes_linear_space() {
    let n = 2_000;
    let doubled = String::from_iter((0..n).map(|i| format!("type A{} = A{i} * A{i}\n", i + 1)));
    for ty in [format!("A{n}"), vec!["unit"; n].join(" * ")] {
        let program = format!(
            "levels H type A0 = unit {doubled} def f (s : T[H] unit) (v : {ty}) = bind x = s in v"
        );
        let tree = derive("a.dcc", &program, "--protection");
        assert!(tree.matches("P-Pair").count() >= n - 1 && tree.len() < 300 * n, "{}", tree.len());
    }
}

#[test]
fn a_width_holds_for_every_line_and_loses_no_rule() {
    let auction = std::fs::read_to_string(root().join("fixtures/surface/auction.dcc")).unwrap();
    for (name, program, flags) in [
        ("a.dcc", &*auction, "vickrey --protection"),
        ("a.dcc", &auction, "vickrey --brief"),
        ("a.seal", &large_programs(30)[1], ""),
    ] {
        let whole = derive(name, program, flags);
        for width in [40, 60, 80] {
            let tree = derive(name, program, &format!("{flags} --width {width}"));
            assert!(tree.lines().all(|line| line.chars().count() <= width), "{tree}");
            assert_eq!(tree.matches('⊢').count(), whole.matches('⊢').count());
        }
    }
}

/// Returns programs of size `n` whose judgements would take quadratic or exponential space in full.
fn large_programs(n: usize) -> [String; 4] {
    let each = |item: &dyn Fn(usize) -> String| String::from_iter((0..n).map(item));
    [
        format!("def main = {}()", each(&|i| format!(r"\x{i} : bool. "))),
        format!(
            "levels top{}\ndef main = {}(){}",
            each(&|i| format!(", l{}", i % 500)),
            "[".repeat(n),
            each(&|i| format!("]_l{}", i % 500))
        ),
        format!("assume {0} : bool\ndef main = {1}{0}", "x".repeat(n), "let y = () in ".repeat(n)),
        format!(
            "type A0 = bool\n{}def main (x : A{n}) = (x, x)",
            each(&|i| format!("type A{} = A{i} * A{i}\n", i + 1))
        ),
    ]
}

#[test]
fn output_is_linear_and_lines_are_short() {
    let n = 2_000;
    for program in large_programs(n) {
        let tree = derive("a.seal", &program, "");
        assert!(tree.lines().count() < 4 * n, "{} lines", tree.lines().count());
        assert_eq!(tree.lines().find(|line| line.chars().count() > 320), None);
        let defined = tree.lines().filter(|line| line.starts_with('D') && line.ends_with(':'));
        assert_eq!(tree.matches("see D").count(), defined.count());
    }
}

pub const AWKWARD: &str = "\
levels ⊥ < ℓ₁ < top_secret' < ⊤, ⊥ < 秘密
observer ℓ₁
type 对 = bool * bool
assume x_1' : [bool]_ℓ₁
assume café : [对]_秘密
-- \\end{document} $ % #
def f_' (a₁₂b'' : [bool]_⊥) (α : [[unit + bool]_⊥]_top_secret') (_имя : unit) =
  ([(fst café^秘密, x_1'^ℓ₁, a₁₂b''^⊥)]_秘密,
   [case α^top_secret'^⊥ of inl _ => _имя | inr Γ₁ => ()]_⊤)
";

/// Asserts that pdflatex compiles `{name}.tex` with no overfull box and no missing glyph.
pub fn compiles(sandbox: &Sandbox, name: &str) {
    let Some(pdflatex) = tool("pdflatex") else { return };
    let arguments = ["-interaction=nonstopmode", "-halt-on-error", &format!("{name}.tex")];
    sandbox.run(pdflatex, arguments, "").succeeds();
    let log = sandbox.read(&format!("{name}.log"));
    assert!(log.contains("Output written"));
    let is_trouble = |line: &&str| line.starts_with("Overfull") || line.starts_with("Missing char");
    assert_eq!(log.lines().find(is_trouble), None);
}

#[test]
fn latex_keeps_awkward_names_as_text() {
    let sandbox = Sandbox::with("a.seal", AWKWARD);
    sandbox.sealc("derive a.seal --format latex -o a.tex").succeeds();
    let latex = sandbox.read("a.tex");
    assert!(latex.is_ascii() && latex.starts_with("\\documentclass"));
    for part in
        [r"\mathit{x\_1{}'}", r"]_{\ell {}_{1}}", r"\sealcchar{79D8}", r"\sealcrule{Unseal}"]
    {
        assert!(latex.contains(part), "no {part} in\n{latex}");
    }
    compiles(&sandbox, "a");
}

#[test]
fn latex_has_every_operator_and_pattern() {
    let program = "type P = {x_1 : u8, y : bool} type O = N | S of P\n\
               def f (o : O) (n : u8) = case o of\n\
               | S {x_1 = 0xF, y} => y && n % 2 != 0 || not (n / 3 - 1 <= n * n + resize y)\n\
               | _ => {x_1 = 1, y = n >= 2}.y == (n > 1)";
    let sandbox = Sandbox::with("a.stlc", program);
    sandbox.sealc("derive a.stlc --format latex -o a.tex").succeeds();
    assert!(sandbox.read("a.tex").contains(r"\sealcrule{Rem}"));
    compiles(&sandbox, "a");
}

#[test]
fn latex_of_a_huge_type_compiles() {
    let program = format!("def f (x : {}) = x", ["bool"; 11_000].join(" * "));
    let sandbox = Sandbox::with("a.stlc", program);
    sandbox.sealc("derive a.stlc --format latex -o a.tex").succeeds();
    assert!(sandbox.read("a.tex").lines().all(|line| line.len() < 5000));
    compiles(&sandbox, "a");
}

#[test]
fn fragments_of_every_calculus_fit_in_one_document() {
    let compiler = Compiler::new();
    let large =
        large_programs(70).map(|text| compiler.check(&Source::new("a.seal", &text)).unwrap());
    let generated = compiler
        .registry()
        .calculi()
        .flat_map(|dialect| (0..4).map(move |seed| Generator::new(dialect).program(seed)));
    let mut body = String::new();
    for module in generated.chain(large) {
        let (last, _) = module.definitions().next_back().unwrap();
        let derivation = Derivation::new(&module, last, &Limits::default()).unwrap();
        let fragment = derivation.latex(Wrapping::Fragment);
        // Each inference and each named subderivation appears exactly once.
        let count =
            |text| fragment.lines().filter(|line| line.trim_start().starts_with(text)).count();
        assert_eq!(count(r"\sealcrule"), rules(&derivation.text(Spelling::Ascii)).len());
        assert_eq!(count(r"\sealcpart"), 1 + count(r"\sealcleaf{\mathcal"));
        body.push_str(&fragment);
    }
    assert!(body.contains(r"\mathcal{D}_{3} =") && !body.contains(r"\documentclass"));
    let document = format!(r"\documentclass{{article}}\begin{{document}}{body}\end{{document}}");
    compiles(&Sandbox::with("all.tex", document), "all");
}
