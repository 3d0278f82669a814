//! Tests that sealc parses a text as a person would see it, or else reports why it does not.

use sealc::ir::{Code, Diagnostic};
use sealc::{Checked, Compiler, ReadOptions, Source, Spelling};
use sealc_tests::Sandbox;

const FALSE_BREAKS: [char; 8] =
    ['\u{B}', '\u{C}', '\u{1C}', '\u{1D}', '\u{1E}', '\u{85}', '\u{2028}', '\u{2029}'];

fn read(calculus: &str, text: &str) -> Checked {
    let source = Source::new(format!("a.{calculus}"), text);
    Compiler::new().read(&source, &ReadOptions::default()).unwrap()
}

fn codes(diagnostics: &[Diagnostic]) -> Vec<Code> {
    diagnostics.iter().map(|it| it.code).collect()
}

/// Returns the value of the last definition, and asserts that there is no error or warning.
#[track_caller]
fn value(calculus: &str, text: &str) -> String {
    let checked = read(calculus, text);
    assert_eq!([checked.errors(), checked.warnings], [[], []], "{text}");
    Compiler::new().eval(&checked.module, None, Spelling::Ascii).unwrap().trim().to_owned()
}

#[test]
fn a_comment_hides_no_code_behind_what_shows_as_a_line_break() {
    for mark in FALSE_BREAKS {
        for text in [
            "def f (s : bool) = true -- note¶  && s",
            "def f (s : bool) = true -- note¶-- another¶  ＆＆ s",
            "def f (s : bool) = \\x : bool. x -- note¶ s",
            "def f = \\x : bool -> bool. x -- note¶ not",
            "def f -- note¶ fresh\n = true",
            "-- note¶def a = true",
            "levels L -- note¶< H",
        ] {
            let text = text.replace('¶', &mark.to_string());
            let errors = read("dcc", &text).errors();
            assert!(codes(&errors).contains(&Code::HiddenText), "{text:?}");
            let hidden = errors.iter().find(|it| it.code == Code::HiddenText).unwrap();
            assert_eq!(hidden.span().unwrap().range().start, text.rfind(mark).unwrap());
        }
    }
    assert_eq!(value("dcc", "def a = true -- note\r && false"), "false");
}

#[test]
fn prose_after_such_a_character_stays_a_comment() {
    for mark in FALSE_BREAKS {
        for text in [
            "-- Title¶a subtitle, in 2 parts\ndef a = true",
            "def a = true -- wait¶ for it",
            "def a = -- one¶-- two¶\n true",
        ] {
            assert_eq!(value("dcc", &text.replace('¶', &mark.to_string())), "true");
        }
    }
}

#[test]
fn every_command_refuses_hidden_code() {
    let sandbox = Sandbox::with("lib.dcc", "def a = true\n-- note\u{2028}  && false\n");
    sandbox.write("main.dcc", "import \"lib.dcc\"\ndef main = a\n");
    for (call, code) in
        [("leaks main.dcc", 2), ("fmt lib.dcc", 1), ("convert main.dcc --to seal", 1)]
    {
        sandbox.sealc(call).exits(code).says("U+2028").says("lib.dcc:2:8");
    }
    for line in ["true -- c\\v && false", ":type true -- c\\v && 1", "-- c\\vdef b = true"] {
        let output = sandbox.shell(&format!("printf -- '{line}\\n' | $SEALC repl --from dcc"));
        assert_eq!(output.says("U+000B").stdout, "", "{line}");
    }
}

#[test]
fn a_bidirectional_control_is_refused_where_it_can_move_code() {
    let hidden = [Code::HiddenText];
    assert_eq!(codes(&read("dcc", "def א = true  def b = א -- \u{200F} x").errors()), hidden);
    assert!(codes(&read("dcc", "import \"a\u{2067}\" -- b").errors()).contains(&hidden[0]));
    let reversed = read("dcc", "def a = true -- \u{202E} eslaf &&");
    assert_eq!((codes(&reversed.errors()), codes(&reversed.warnings)), (vec![], hidden.into()));
    for unclosed in ["\u{2067}a", "\u{2069}\u{2067}a", "\u{2067}a\u{202C}"] {
        assert_eq!(codes(&read("dcc", &format!("def a = true -- {unclosed}")).warnings), hidden);
    }
    assert_eq!(value("dcc", "def a = true -- \u{2067}שלום\u{2069}"), "true");
}

#[test]
fn a_space_that_takes_no_room_does_not_split_a_word_in_silence() {
    for space in ['\u{200B}', '\u{FEFF}'] {
        let split =
            read("dcc", &format!("def f (x : bool) = x  def fx = true  def a x = f{space}x"));
        assert_eq!((split.errors(), codes(&split.warnings)), (vec![], vec![Code::HiddenText]));
        assert_eq!(value("dcc", &format!("{space}def a ={space}not {space}false")), "true");
    }
}

#[test]
fn a_program_may_keep_its_code_fence() {
    let text = "```seal\ncalculus seal\n\ndef a = true\n```\n";
    assert_eq!(value("txt", text), "true");
    assert_eq!(Sandbox::with("a.seal", text).sealc("fmt a.seal --check").succeeds(), "");
    assert_eq!(value("dcc", "```dcc file=dir/a.dcc\ndef a = true\n```"), "true");
    for text in ["``` def a = true", "```def a=true", "def a = `true`", "~~~\ndef a = true"] {
        assert!(read("dcc", text).errors()[0].help.as_ref().unwrap().contains("Markdown"));
    }
}

#[test]
fn a_pasted_character_is_named_with_what_to_write() {
    for (text, cause, plain) in [
        ("def f = 𝜆𝑥 : bool. 𝑥", "(U+1D706) is a mathematical letter", "`\\x`"),
        ("def a = true\n𝐝𝐞𝐟 b = a", "mathematical letter", "`def`"),
        ("def a : 𝖻𝗈𝗈𝗅 = true", "mathematical letter", "`bool`"),
        ("levels H  def a = 𝜂[H] true", "mathematical letter", "`η`"),
        ("levels H  def a = eta[𝐻] true", "mathematical letter", "`H`"),
        ("def a = ﬁx f : Lift bool. f", "(U+FB01) is a ligature", "`fix`"),
        ("def off = true  def a = oﬀ", "ligature", "`off`"),
        ("def ﬂag = true  def a = flag", "ligature", "`flag`"),
        ("def f (x : u8) = x − 1", "(U+2212) is a typeset minus", "`-`"),
        ("— a note\ndef a = true", "typeset dash", "`--`"),
        ("def f (x : u8) = x ≥ 1", "typeset symbol", "`>=`"),
        ("def a ＝ true", "fullwidth", "`=`"),
        ("def a : u8 = 1２", "fullwidth", "`12`"),
        ("import “lib.dcc”", "quotation mark", "`\"`"),
        ("def f x’ = true", "apostrophe", "`'`"),
        ("def a = tr\u{200B}ue", "U+200B is an invisible character", "`true`"),
        ("def a = fal\u{AD}se", "U+00AD is an invisible character", "`false`"),
        ("def a = \u{2060} true", "invisible character", "remove it"),
        ("def a = tru\u{435}", "Cyrillic", "`true`"),
    ] {
        let help = read("dccfix", text).errors().remove(0).help.unwrap_or_default();
        assert!(help.contains(cause) && help.contains(plain), "{text}: {help}");
    }
    let pattern = read("dcc", "def f (b : bool) = case b of 𝑡𝑟𝑢𝑒 => b");
    assert!(pattern.warnings[0].help.as_ref().unwrap().contains("`true`"));
}

#[test]
fn a_name_may_hold_typeset_letters_and_is_not_blamed_for_other_errors() {
    assert_eq!(value("dcc", "def f (𝑥 : bool) (x : bool) = 𝑥  def a = f\u{A0}true false"), "true");
    for text in ["def f (𝑥 : bool) = if 𝑥 then 𝑥", "def a = правда"] {
        let help = read("dcc", text).errors().remove(0).help.unwrap();
        assert!(!help.contains("U+"), "{help}");
    }
}

/// Pairs terms that have parenthesised or nested labels and patterns with their values.
const ENCLOSED: [(&str, &str); 10] = [
    ("[true]_(A)", "[true]_A"),
    ("[([true]_((A)) : [bool]_(A))^(A)]_((A) + (B ⊔ A))", "[true]_(A + B + A)"),
    ("seal[(A ⊔ ⊥) + B] true", "[true]_(A + ⊥ + B)"),
    ("seal[A + ⊥] true", "[true]_A"),
    ("let (x) = true in x", "true"),
    ("let (x) : bool = true in let ((y)) = x in let (_) = y in y", "true"),
    ("case Some (Some true) of Some Some x => x | _ => false", "true"),
    ("case Some (inl true) of Some inl x => x | Some inr () => false | None => false", "true"),
    ("case inl (Some (inr ())) of inl Some inl () => false | inr () => false | _ => true", "true"),
    ("let Box Box x = Box (Box true) in x", "true"),
];
const DECLARATIONS: &str = "levels ⊥ < A < H, ⊥ < B < H
    type Option a = None | Some of a  type Box a = Box of a  type Done = | Done
    def seal [l] (x : bool) = [x]_l\n";

#[test]
fn labels_and_patterns_may_be_enclosed_and_nested() {
    let mut all = DECLARATIONS.to_owned();
    for (number, (term, expected)) in ENCLOSED.into_iter().enumerate() {
        assert_eq!(value("seal", &format!("{DECLARATIONS}def a = {term}")), expected);
        all += &format!("def a{number} = {term}\n");
    }
    let sandbox = Sandbox::with("a.seal", &all);
    sandbox.sealc("fmt a.seal").succeeds();
    assert!(sandbox.read("a.seal").contains("]_((A) + (B ⊔ A))"));
    assert_eq!(value("dcc", "levels H  def a = bind (x) = eta[(H)] () in x"), "()");
}

#[test]
fn a_case_goes_on_after_two_arms_that_leave_a_value_out() {
    let inner = "case x of inl None => 0 | inr y => y | inl (Some z) => z";
    for body in [
        inner.to_owned(),
        format!("case b of false => 1 | true => {inner}"),
        format!("case b of true => ({inner}) | false => 1"),
        format!("case b of c => let d = c in {inner}"),
    ] {
        let text = format!(
            "{DECLARATIONS}def f (b : bool) (x : Option u8 + u8) : u8 = {body}
             def a = f true (inl (Some 5))"
        );
        assert_eq!(value("seal", &text), "5");
        let printed = sealc::print(&read("seal", &text).module, Spelling::Ascii);
        assert_eq!(value("seal", &printed), "5");
    }
}

#[test]
fn a_case_whose_two_arms_take_every_value_leaves_the_next_arm_to_the_outer_case() {
    for inner in ["inl x => false | inr y => false", "inl Done => false | inr y => false"] {
        for lead in ["", "let c = () in", "if true then true else", "true &&", "not", "(\\f. f)"] {
            let text = format!(
                "{DECLARATIONS}def f (b : bool) (x : Done + unit) =
                   case b of true => {lead} case x of {inner} | false => true
                 def a = f false (inr ())"
            );
            assert_eq!(value("seal", &text), "true");
        }
    }
}

#[test]
fn an_imported_constructor_counts_for_the_arms_of_a_case() {
    let term = "case (inl B : Two + unit) of inl A => false | inr y => false | inl B => true";
    let sandbox = Sandbox::with("lib.dcc", "type Two = A | B");
    sandbox.write("a.dcc", format!("import \"lib.dcc\"  def a = case () of () => {term}"));
    sandbox.sealc("fmt a.dcc").succeeds();
    assert_eq!(sandbox.sealc("eval a.dcc").succeeds(), "true\n");
    assert_eq!(
        sandbox.sealc(&format!("eval a.dcc -e 'case () of () => {term}'")).succeeds(),
        "true\n"
    );
}

#[test]
fn no_declaration_lists_a_type_or_a_level_twice() {
    for text in [
        "type Q a a = a",
        "type Q a b a = C of a | D  def d = D",
        "type Q a a = {x : a}",
        "def f [a, a] (x : a) = x",
        "def f [l, l] (x : T[l] bool) = x",
        "levels powerset {A, A}",
    ] {
        assert_eq!(codes(&read("dcc", text).errors()), [Code::Duplicate], "{text}");
    }
    assert_eq!(value("dcc", "type Q _ _ = bool  def a : Q unit unit = true"), "true");
}
