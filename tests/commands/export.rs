//! Tests `sealc export` with the OCaml, Haskell and Coq compilers.

mod hosts;
mod probes;

use sealc::testkit::Generator;
use sealc::{Compiler, Module, Spelling};
use sealc_tests::{Sandbox, at_least, quick_or_full};

use hosts::{Host, Language};

const LANGUAGES: [Language; 3] = [Language::Ocaml, Language::Haskell, Language::Coq];

/// Turns each function that takes a [`Host`] into three tests, one for each compiler.
macro_rules! in_every_host {
    ($($test:ident)*) => {
        in_every_host!(ocaml Ocaml: $($test)*);
        in_every_host!(haskell Haskell: $($test)*);
        in_every_host!(coq Coq: $($test)*);
    };
    ($module:ident $language:ident: $($test:ident)*) => {
        mod $module {$(
            #[test]
            fn $test() {
                super::Host::new(super::Language::$language).into_iter().for_each(super::$test);
            }
        )*}
    };
}

in_every_host! {
    fixtures_agree_with_eval
    generated_programs_agree_with_eval
    a_client_has_just_the_observers_authority
    a_client_supplies_the_assumptions
    booleans_are_sums
    numbers_have_names_and_keep_their_values
    names_are_fixed_and_never_captured
    comments_stay_text
    any_file_name_will_do
}

/// Asserts that each exported program compiles, and that its probes, if it has any, give the same
/// booleans as `eval`.
fn agree_with_eval(mut host: Host, programs: impl Iterator<Item = Module>) {
    let mut expected = Vec::new();
    for (index, program) in programs.enumerate() {
        let text = sealc::print(&program, Spelling::Ascii);
        let Some(translation) = sealc_tests::converted(&program, "stlc") else { continue };
        host.export(&format!("Plain{index}"), &text);
        if let Some(probed) = probes::probe(&translation) {
            host.export(&format!("Probed{index}"), &probed.text);
            let qualify = |(name, value)| (format!("Probed{index}.{name}"), value);
            expected.extend(probed.probes.into_iter().map(qualify));
        }
    }
    for value in [true, false] {
        assert!(expected.iter().filter(|probe| probe.1 == value).count() > 10);
    }
    host.computes("", &expected);
}

fn fixtures_agree_with_eval(host: Host) {
    // The few fixtures with wide arithmetic take the compilers most of their time.
    let max_nodes = quick_or_full(2000, u64::MAX);
    let is_small = |fixture: &Module| {
        sealc_tests::converted(fixture, "stlc").is_some_and(|it| it.size() <= max_nodes)
    };
    let fixtures = Vec::from_iter(sealc_tests::well_typed_fixtures().into_iter().filter(is_small));
    at_least(30, fixtures.len());
    agree_with_eval(host, fixtures.into_iter());
}

fn generated_programs_agree_with_eval(host: Host) {
    let compiler = Compiler::new();
    let programs = ["dcc", "dccpc", "seal", "stlc", "slam"].into_iter().flat_map(|calculus| {
        let mut generator = Generator::new(compiler.registry().calculus(calculus).unwrap());
        (0..4).map(move |seed| {
            generator.assumptions = if seed % 2 == 0 { 0 } else { 3 };
            generator.program(seed)
        })
    });
    agree_with_eval(host, programs);
}

fn a_client_has_just_the_observers_authority(mut host: Host) {
    let program = "calculus seal  levels L < M < H  observer M
        def low = [true]_L  def middle = [false]_M  def high = [true]_H  def plain = low^L";
    host.export("Vault", program);
    let allowed = [
        ("Vault.plain", true),
        ("Vault.middle Vault.k_M", false),
        ("Vault.low (Vault.c_M_L Vault.k_M)", true),
    ];
    host.computes("", &allowed);

    let pick = |choices| host.language.pick(choices);
    let mismatch = pick(["This expression has type", "Couldn't match", "has type"]);
    let unknown = pick(["Unbound value", "Not in scope", "was not found"]);
    let refused = [
        ("Vault.high Vault.k_M", mismatch),
        ("Vault.high (Vault.c_H_M Vault.k_M)", mismatch),
        (pick(["Vault.high ()", "Vault.high ()", "Vault.high tt"]), mismatch),
        ("Vault.high Vault.k_H", unknown),
        (pick(["Vault.high Vault.Keys.k_H", "Vault.high Vault.Key_H", "Vault.Keys.k_H"]), unknown),
    ];
    for (boolean, complaint) in refused {
        let output = host.client("", &[boolean.to_owned()]);
        assert_ne!(output.code, Some(0), "{boolean}");
        output.says(complaint);
    }
}

fn a_client_supplies_the_assumptions(mut host: Host) {
    // `up` would forge keys, so the file must not define it.
    let program = "calculus stlc  levels L < H
        assume key : alpha[L]  assume flag : alpha[L] -> bool
        def opened = flag key
        def free = true
        assume up : alpha[L] -> alpha[H]
        def both assumed = if opened then free else assumed false
        def raised (_ : unit) = up key";
    let text = host.export("Open", program);
    assert!(!text.contains(host.language.pick(["let up", "\nup ", "Definition up"])), "{text}");
    let (declarations, both) = host.language.pick([
        (
            "module Given = Open.Make (struct let flag _ = false let up _ = raise Exit end)",
            "Given.both not",
        ),
        (
            "given = Open.Assumptions { Open.flag = const False, Open.up = undefined }",
            "Open.both given not",
        ),
        ("", "Open.both (fun _ => false) negb"),
    ]);
    host.computes(declarations, &[("Open.free", true), (both, true)]);
}

fn booleans_are_sums(mut host: Host) {
    let program = r"calculus stlc
        type Flag = unit + unit
        def id (u : unit) = u
        def yes : Flag = inl (id ())
        def flip (b : unit + unit) : bool = case b of inl u => inr u | inr u => inl (id u)
        def no = flip yes
        def main = case (inl no : bool + unit) of inl b => flip b | inr u => inr u";
    host.export("Sums", program);
    host.computes("", &[("Sums.yes", true), ("Sums.no", false), ("Sums.main", true)]);
}

fn numbers_have_names_and_keep_their_values(mut host: Host) {
    let program = format!(
        "calculus seal  levels H  observer H  type Pin = {{digits : u16}}
        def u8_42 = false
        def widest : u128 = {}
        def narrowest : u1 = 1
        def pin = [{{digits = 0xBEEF}}]_H
        def sum : bool = (40 : u8) + 2 == 42
        def differs : bool = pin^H.digits == 48878",
        u128::MAX
    );
    let text = host.export("Numbers", &program);
    for name in [&format!("u128_{}", u128::MAX), "u1_1", "u16_0xBEEF", "u8_40", "u8_42_2"] {
        assert!(text.contains(name), "no {name} in {text}");
    }
    let sealed = host.export("Sealed", "calculus slam  levels L < H  def nine : u4@H = 9@H");
    assert!(sealed.contains("u4_9"), "{sealed}");
    let expected = [
        ("Numbers.sum", true),
        ("Numbers.differs", false),
        ("Numbers.u8_42", false),
        ("Numbers.narrowest", true),
        ("fst (snd Numbers.widest)", true),
    ];
    host.computes("", &expected);
}

#[test]
fn haskell_compiles_under_the_extensions_that_reserve_words() {
    let Some(mut host) = Host::new(Language::Haskell) else { return };
    let words = ["by", "cases", "forall", "mdo", "pattern", "proc", "rec", "static", "using"];
    let definitions = words.map(|word| format!("def {word} = (\\{word} : bool. {word}, ())\n"));
    let text = host.export("Words", &format!("calculus stlc\n{}", definitions.concat()));
    for word in words {
        assert!(text.contains(&format!("\n{word}_ = ((\\{word}__2 ->")), "{text}");
    }
    let extensions = "Arrows, PatternSynonyms, RecursiveDo, StaticPointers, TransformListComp";
    host.sandbox.write("Words.hs", format!("{{-# LANGUAGE {extensions} #-}}\n{text}"));
    assert_eq!(host.compile("Words").exits(0).stderr, "");
}

/// These names could collide in an exported file: the target languages' keywords and prelude names,
/// the exporter's own names, and their variants.
const AWKWARD_NAMES: &str = "and as assert begin class end effect fun function lazy match method \
    mod module new nonrec object open or val when with data default deriving do foreign import \
    infix instance newtype where family pattern qualified hiding mdo rec proc static cases is Ok Error forall exists fix \
    cofix at by return using struct Set Prop Type SProp Definition Variable Eval Inline IF \
    S O I None Some Eq nil cons pair left right tt conj exist prod sum negb not id map print \
    Fst Snd Unit Bool True False Left Right Either Inl Stdlib Prelude Main Keys KEYS Make Assumed \
    Assumptions assumed key_H Key_H k_H c_H_L T1 t1 end_ End x X x_2 x' x'' a'b' _x __ _1 _' \
    x1 x₁ ℓ₁ l1 α Α alpha été Été ete ß ǅ ª İ 秘密 пароль Пароль שם 𝑥 x·y नाम ℘";

fn names_are_fixed_and_never_captured(mut host: Host) {
    let names: Vec<_> = AWKWARD_NAMES.split(' ').collect();
    let each = |line: &dyn Fn(&str) -> String| -> String {
        names.iter().map(|name| line(name) + "\n").collect()
    };
    let not = "def flip b = if b then false else true";
    let header = format!("calculus seal  levels ⊥ < L < H < ⊤, bot, h\n{not}\n");
    let hidden = "[(\\k_H. [k_H^H]_H) [true]_H]_⊤";
    // Each name flips the one before, so a capture changes the result or breaks the types.
    let mut previous = "true";
    let mut globals = String::new();
    for name in &names {
        globals += &format!("type {name} = bool * [bool]_H\ndef {name} = flip {previous}\n");
        previous = name;
    }
    host.export("Globals", &format!("{header}{globals}def result = {previous}\ndef o = {hidden}"));
    let locals = each(&|x| {
        format!(
            "def in_{x} ({x} : bool) = let {x} = flip {x} in
               case (inl {x} : bool + bool) of inl {x} => (\\{x} {x}. {x}) () {x} | inr {x} => {x}"
        )
    });
    let uses = each(&|x| format!("let b = in_{x} b in"));
    host.export("Locals", &format!("{header}{locals}def result = let b = true in {uses} b"));
    let assumed = each(&|x| format!("assume {x} : bool  def of_{x} = {x}"));
    host.export("Assumes", &format!("calculus seal  levels {}\n{assumed}", names.join(" < ")));

    let (is_even, unicode) = (names.len() % 2 == 0, host.language != Language::Ocaml);
    let at = |name| names.iter().position(|&it| it == name).unwrap() % 2 == 1;
    let mut expected = vec![("Globals.result".into(), is_even), ("Locals.result".into(), is_even)];
    let kept = ["x", "x_2", "x'", "x1", "end_", "not", "left", "k_H", "assumed", "ete", "alpha"];
    let kept =
        kept.into_iter().chain(["x₁", "ℓ₁", "α", "été", "秘密"].into_iter().filter(|_| unicode));
    expected.extend(kept.map(|name| (format!("Globals.{name}"), at(name))));
    host.computes("", &expected);
}

fn comments_stay_text(mut host: Host) {
    let comments = [
        "-- *) (* (*) **)",
        "-- one \" quote",
        "-- \"an escaped \\\" '\"' \"",
        "-- \"a string with *) inside\"",
        "-- {| {id| {%ext| {%%ext id| |}",
        "-- -} {- {-# LANGUAGE CPP #-}",
        "--| -->",
        "--*",
        "-- ends with (\n--) and '\n--' \"",
        "-- \u{1b}[31m \u{7} \u{c} \u{85} \u{2028} \u{202e} \u{feff} \u{e000} \t 🔑 \\",
        "--\n\n--# 1 \"file\"",
    ];
    let mut program = format!("{}\ncalculus stlc  levels H\n", comments.join("\n"));
    for (index, comment) in comments.iter().enumerate() {
        let declarations = [
            format!("type T{index} = bool * unit"),
            format!("assume k{index} : alpha[H]"),
            format!("assume a{index} : bool"),
            format!("def open{index} = a{index}"),
            format!("def closed{index} = true"),
        ];
        for declaration in declarations {
            program += &format!("{comment}\n-- marker\n{declaration}\n");
        }
    }
    let text = host.export("Comments", &program);
    assert_eq!(text.matches("marker").count(), 5 * comments.len());
    assert!(!text.contains(|c: char| c.is_control() && !"\n\t".contains(c)));
    let defined = |index| (format!("Comments.closed{index}"), true);
    host.computes("", &(0..comments.len()).map(defined).collect::<Vec<_>>());
}

fn any_file_name_will_do(mut host: Host) {
    host.export("empty", "calculus stlc");
    host.compile("empty").exits(0);
    let program = "calculus seal  levels H  def main : [bool + unit]_H = [inl true]_H";
    for module in ["out", "Main", "Keys", "either", "Prelude"] {
        // Each module gets its own directory, since a compiled `either` or `Prelude` would shadow
        // the standard library's for the others.
        host.sandbox = Sandbox::default();
        host.export(module, program);
        assert_eq!(host.compile(module).exits(0).stderr, "");
    }
}

#[test]
fn undefined_opens_no_seal_in_haskell() {
    let Some(mut host) = Host::new(Language::Haskell) else { return };
    host.export("Vault", "calculus seal  levels L < H  def secret = ([true]_L, ())");
    for key in ["undefined", "(Vault.c_H_L undefined)"] {
        let output = host.client("", &[format!("fst Vault.secret {key}")]);
        assert_eq!(output.says("Prelude.undefined").stdout, "");
    }
}

#[test]
fn coq_needs_no_axiom() {
    let Some(mut host) = Host::new(Language::Coq) else { return };
    host.export("Vault", "calculus seal  levels H  observer H  def main = [true]_H^H");
    let printed = host.client("Print Assumptions Vault.main.", &[]).succeeds();
    assert_eq!(printed, "Closed under the global context\n");
}

#[test]
fn a_haskell_module_is_named_after_its_file() {
    let sandbox = Sandbox::with("two-keys.seal", "def main = ()");
    let printed = |script| sandbox.shell(script).succeeds();
    assert!(printed("$SEALC export two-keys.seal --to haskell").contains("module Two_keys\n"));
    let piped = printed("$SEALC export - --from seal --to haskell < two-keys.seal");
    assert!(piped.contains("module Program\n"));
}

#[test]
fn the_observer_flag_chooses_the_keys() {
    let sandbox = Sandbox::with("a.dcc", "levels A, B  observer A  def main = eta[A] true");
    let text = sandbox.sealc("export a.dcc --to ocaml --observer B").succeeds();
    assert!(text.contains("val k_B : key_B") && !text.contains("val k_A"), "{text}");
}

#[test]
fn a_failure_leaves_the_output_alone() {
    let sandbox = Sandbox::with("out.ml", "kept");
    sandbox.write("leak.seal", "levels H  def main (s : [bool]_H) = s^H");
    sandbox.write("id.sysf", r"def id = /\a. \x : a. x");
    sandbox.sealc("export leak.seal --to ocaml -o out.ml").exits(1).says("cannot unseal");
    sandbox.sealc("export id.sysf --to ocaml -o out.ml").exits(2).says("from sysf to stlc");
    sandbox.sealc("export id.sysf --to rust -o out.ml").exits(2).says("ocaml, haskell, coq");
    assert_eq!(sandbox.read("out.ml"), "kept");
}

#[test]
fn huge_types_give_small_files() {
    let (mut aliased, mut inferred) = ("type T0 = bool\n".to_owned(), "def x0 = true\n".to_owned());
    for (part, whole) in (0..60).zip(1..) {
        aliased += &format!("type T{whole} = T{part} * T{part}\n");
        inferred += &format!("def x{whole} = (x{part}, x{part})\n");
    }
    let mut results = format!("assume f : unit -> bool{}\n", " * bool".repeat(200));
    results.extend((0..100).map(|index| format!("def f{index} x = f x\n")));
    for program in [aliased + "def id (x : T60) = x", inferred, results] {
        let sandbox = Sandbox::with("huge.stlc", program);
        for language in LANGUAGES.map(Language::flag) {
            let size = sandbox.sealc(&format!("export huge.stlc --to {language}")).succeeds().len();
            assert!(size < 20_000, "{size} bytes of {language}");
        }
    }
}
