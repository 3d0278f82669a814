//! Tests `sealc fmt`.

use sealc_tests::{Sandbox, root, sealc};

const UNTIDY: &str = "-- café ×\nlevels  L<H def main=\n[ true ]_H";
const TIDY: &str = "-- café ×\nlevels L < H\ndef main = [true]_H\n";

/// Asserts that `before` is formatted as `after`, and that formatting `after` changes nothing.
#[track_caller]
fn check(calculus: &str, before: &str, after: &str) {
    for text in [before, after] {
        let output = Sandbox::default().run(sealc(), ["fmt", "--from", calculus, "-"], text);
        assert_eq!(output.succeeds(), after);
    }
}

#[test]
fn sugar_annotations_and_unicode_stay_as_written() {
    check(
        "dccpc",
        "levels ⊥⊑⊤ def f x(y:T [⊤](bool×unit))=λ a b .η [⊤]⟨ π₁ ((a)),b,( ):unit⟩",
        "levels ⊥ ⊑ ⊤\ndef f x (y : T[⊤] (bool × unit)) = λa b. η[⊤] ⟨π₁ ((a)), b, () : unit⟩\n",
    );
    check(
        "sysf",
        "type P a b=forall c.∀ d e.P a(b) def f=Λ a b./\\ c.g[a]x",
        "type P a b = forall c. ∀d e. P a (b)\ndef f = Λa b. /\\c. g [a] x\n",
    );
    check(
        "slam",
        "def f=case x of|inl a=>( \\x:bool @ H.x ) @ L|inr _=>protect [H]let y:unit=z in y",
        "def f =\n  case x of\n  | inl a => (\\x : bool@H. x)@L\n  | inr _ => protect[H] let y : unit = z in y\n",
    );
}

#[test]
fn unicode_respells_tokens_but_no_name_or_comment() {
    for (calculus, before, after) in [
        (
            "dcc",
            r"levels L<H def f:a*b->c=g\x.eta[H]fst(inl x) -- fst -> \x",
            "levels L ⊑ H\ndef f : a × b → c = g λx. η[H] π₁ (ι₁ x) -- fst -> \\x\n",
        ),
        ("stlc", "def alpha:alpha [H]=eta", "def alpha : α[H] = eta\n"),
        ("sysf", r"def f:forall a.a=/\a.snd p", "def f : ∀a. a = Λa. π₂ p\n"),
    ] {
        let arguments = ["fmt", "--unicode", "--from", calculus, "-"];
        for text in [before, after] {
            assert_eq!(Sandbox::default().run(sealc(), arguments, text).succeeds(), after);
        }
    }
}

#[test]
fn width_is_counted_in_characters() {
    let line = format!("def f = λ{0}. {0}\n", "α".repeat(34));
    check("stlc", &line, &line);
}

#[test]
fn comments_and_single_blank_lines_stay() {
    check(
        "stlc",
        "\n\n-- top\n\n\n  -- of f\ndef f = -- why\nlet x = a in   -- first\n-- second\nlet y = b in x -- last\n\n\n\ndef g = (a, -- one\nb)\ndef h = a\n\n-- end",
        "-- top\n\n-- of f\ndef f = -- why\n  let x = a in -- first\n  -- second\n  let y = b in\n  x -- last\n\ndef g =\n  (a, -- one\n   b)\ndef h = a\n\n-- end\n",
    );
    check("stlc", " \n\n", "");
    check("stlc", "  -- alone", "-- alone\n");
}

#[test]
fn a_trailing_comment_keeps_to_the_width_and_the_else_to_its_if() {
    for formatted in [
        "def f s =\n  bind v = s in\n  eta[H]\n    (if v then true -- as it was\n     else false)\n",
        "def f x =\n  x &&\n    if x then true -- as it was\n    else false\n",
        "def f =\n  if a then b\n  else -- why\n    if c then d -- so\n    else e\n",
        "def f x =\n  if x -- is it on?\n  then true\n  else false\n",
        "def f x =\n  if the_first_condition_is_met then\n    \
         the_answer -- which is known, since the condition is met and no other\n  else false\n",
        "def f x =\n  if x then true\n  \
         else false -- and this comment would not fit if the two lines were one\n",
    ] {
        let untidy =
            formatted.lines().map(|line| line.trim().to_owned() + "\n").collect::<String>();
        check("dcc", &untidy, formatted);
    }
    // This comment is too long for any line break to make it fit.
    let line = format!("def f = g x -- {}\n", "long ".repeat(20).trim_end());
    check("dcc", &line, &line);
}

#[test]
fn a_program_need_not_be_accepted() {
    check(
        "seal",
        "levels A<B<A def f:Nope=true true^C levels D",
        "levels A < B < A\ndef f : Nope = true true^C\nlevels D\n",
    );
}

#[test]
fn a_file_that_does_not_parse_is_left_alone_and_the_others_are_formatted() {
    let broken = "def  a = (\ndef b = )";
    let sandbox = Sandbox::with("bad.seal", broken);
    sandbox.write("good.seal", UNTIDY);
    sandbox.sealc("fmt bad.seal good.seal").exits(1).says("bad.seal:1").says("bad.seal:2");
    assert_eq!([sandbox.read("bad.seal"), sandbox.read("good.seal")], [broken, TIDY]);
    sandbox.sealc("fmt bad.seal missing.seal").exits(2);
    assert_eq!(sandbox.list("."), ["bad.seal", "good.seal"]);
}

#[test]
fn check_only_reports() {
    let sandbox = Sandbox::with("a.seal", UNTIDY);
    sandbox.write("b.seal", TIDY);
    assert_eq!(
        sandbox.sealc("fmt --check a.seal b.seal").exits(1).stdout,
        "a.seal:2: not formatted\n"
    );
    assert_eq!(sandbox.sealc("fmt --check b.seal").succeeds(), "");
    assert_eq!(sandbox.read("a.seal"), UNTIDY);
}

#[test]
fn the_result_can_go_elsewhere() {
    let sandbox = Sandbox::with("a.seal", UNTIDY);
    assert_eq!(sandbox.sealc("fmt a.seal -o -").succeeds(), TIDY);
    sandbox.sealc("fmt a.seal -o b.seal").succeeds();
    assert_eq!([sandbox.read("a.seal"), sandbox.read("b.seal")], [UNTIDY, TIDY]);
    sandbox.sealc("fmt a.seal b.seal -o c.seal").exits(2);
}

#[test]
fn a_formatted_file_is_not_written() {
    let sandbox = Sandbox::with("a.seal", TIDY);
    let (path, long_ago) = (sandbox.path("a.seal"), std::time::UNIX_EPOCH);
    std::fs::File::options().write(true).open(&path).unwrap().set_modified(long_ago).unwrap();
    sandbox.sealc("fmt a.seal").succeeds();
    assert_eq!(path.metadata().unwrap().modified().unwrap(), long_ago);
}

#[test]
fn encodings_and_line_ends_are_kept() {
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{FEFF}{text}").into(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(|c| c as u8).collect(),
    ];
    for encode in encodings {
        for line_end in ["\n", "\r\n", "\r"] {
            let store = |text: &str| encode(&text.replace('\n', line_end));
            let sandbox = Sandbox::with("a.seal", store(UNTIDY));
            sandbox
                .shell("$SEALC fmt --from seal - <a.seal >b.seal && $SEALC fmt a.seal")
                .succeeds();
            for name in ["a.seal", "b.seal"] {
                assert_eq!(std::fs::read(sandbox.path(name)).unwrap(), store(TIDY));
            }
        }
    }
}

#[test]
fn a_long_application_fills_lines() {
    let sandbox = Sandbox::with("a.stlc", format!("def a = f{}", " x".repeat(100_000)));
    sandbox.sealc("fmt a.stlc").succeeds();
    let text = sandbox.read("a.stlc");
    assert!(text.len() < 220_000 && text.lines().all(|line| line.len() <= 80));
}

#[test]
fn the_example_programs_are_formatted() {
    let examples = sealc_tests::fixtures()
        .into_iter()
        .filter(|path| path.starts_with(root().join("fixtures/examples")));
    let arguments = ["fmt".into(), "--check".into()].into_iter().chain(examples);
    Sandbox::default().run(sealc(), arguments, "").succeeds();
}

#[test]
fn deep_programs_stay_in_proportion() {
    let nest = |open: &str, inner, close: &str| open.repeat(20_000) + inner + &close.repeat(20_000);
    let (ty, spine) = (nest("(unit -> ", "unit", ")"), nest("", "f", " x"));
    let text = format!("def a : {ty} = {}", nest("f (--\n\\x. ", &spine, ")"));
    let sandbox = Sandbox::with("a.stlc", &text);
    sandbox.sealc("fmt a.stlc").succeeds();
    assert!(sandbox.read("a.stlc").len() < 10 * text.len());
}

#[test]
fn a_run_of_closing_parentheses_breaks_whatever_they_close() {
    let nest = |open: &str, core, close: &str| {
        format!("def f = {}{core}{}", open.repeat(85), close.repeat(85))
    };
    for program in [
        nest(r"(/\a. (", "true", "))"),
        nest(r"(\x. (", "x", "))"),
        nest("g (", "(true : bool)", ")"),
    ] {
        let sandbox = Sandbox::with("a.sysf", program);
        sandbox.sealc("fmt a.sysf").succeeds();
        let text = sandbox.read("a.sysf");
        assert!(text.lines().all(|line| line.len() <= 80), "{text}");
    }
}
