//! Tests of how the parser reads notations and precedences, and of its error messages.

use sealc_ir::{Notation, Piece};

use super::{Parser, outline, parse, sketch, tokens};
use crate::Result;
use crate::ast::{File, Term, TermNode};

const BASE: &str = "calculus base
type T[l] t
rule Eta
  e : t
  ---
  eta[l] e : T[l] t
rule Bind
  a : T[l] s    x : s |- b : t
  ---
  bind x = a in b : t
rule Unseal
  e : T[l] t
  ---
  e^l : t
";

/// Parses `lines` as a file that extends [`BASE`]. They follow the `calculus` line, from line 2.
fn extension(lines: &str) -> (&'static str, Result<File>) {
    let text = &*format!("calculus child\n{lines}").leak();
    (text, parse(text, Some(&parse(BASE, None).unwrap())))
}

#[test]
fn a_fault_is_reported_at_its_line_in_an_authors_words() {
    let rule = |premises, conclusion| format!("rule R\n  {premises}\n  ---\n  {conclusion}");
    let table: &[(&str, usize, &str, &str)] = &[
        (
            "reduse eta[l] e ~> e",
            2,
            "expected a declaration, found `reduse`",
            "did you mean `reduce`?",
        ),
        ("judgment e :[k] t", 2, "found `judgment`", "did you mean `judgement`?"),
        ("rule R\ne : t", 3, "expected a declaration, found `e`", "indent a line"),
        ("calculus other", 2, "the second `calculus` line", ""),
        ("about \"a\"\nabout \"b\"", 3, "the second `about` line", ""),
        ("about \"a", 2, "does not end on its line", ""),
        ("about \"\u{1b}[0m\"", 2, "a control character", ""),
        ("∰\nformat 2", 3, "in format 2, and this sealc reads format 1", "a later release"),
        (
            "levels need least, jions",
            2,
            "expected `least`, `greatest`, `joins` or `meets`",
            "`joins`?",
        ),
        ("observer", 2, "expected `set`, `level` or `none` after this", "`observer set`"),
        ("claim noninterference for levels", 2, "found `for`", "by protection"),
        ("judgement e :[k] t where n is a count", 2, "expected `k`, found `n`", ""),
        ("extends my-calculus", 2, "has no hyphen", ""),
        ("unicode etta η", 2, "no form has the word `etta`", "did you mean `eta`?"),
        ("unicode eta bind", 2, "`bind` already spells", ""),
        ("unicode eta →", 2, "expected a word", "`unicode eta η`"),
        ("frozen etta", 2, "found `etta`", "did you mean `eta`?"),
        ("type unit", 2, "expected the word of a new type", "`T[l] t`"),
        ("type Pair t t", 2, "two parts named `t`", ""),
        ("type Box t mean t", 2, "`mean` would be a part of this type", "did you mean `means`?"),
        ("type Box t\ntype Box s t", 3, "would be read as `Box …`", "its own first word"),
        ("type T[l, m] t", 2, "the inherited form is written `T[l] …`", "another word"),
        (
            "rule R\n  e : t\n  --- (R)\n  up e : t",
            2,
            "no bar comes before",
            "three or more dashes",
        ),
        ("rule R e : t\n  ---\n  up e : t", 2, "found `e`", "on the lines below"),
        (&rule("e : t", "up e : t\n  ---\n  e : t"), 6, "a rule has one bar", ""),
        (&rule("e : t", "up e"), 5, "expected a conclusion", ""),
        (&rule("a : s, b : t", "both a b : t"), 3, "a comma separates only", "spaces"),
        (&rule("Γ |- e : t", "up e : t"), 3, "does not name its context", ""),
        (&rule("a : t", "up e : t"), 5, "no premise is about `e`", "`e : t`"),
        (&rule("a : t  b : t", "a plus b : t"), 5, "starts with an operand", "`plus a b`"),
        (&rule("x : s |- b : t", "abs b : t"), 5, "`abs` has a body with no variable", ""),
        (&rule("a : s  x : s |- b : t", "with x b a : t"), 5, "has a term that no word ends", ""),
        (&rule("a |- e : t", "pack e as a : t"), 5, "cannot bind a type variable", ""),
        (&rule("e : t", "up (e) : t"), 5, "expected a name or a word, found `(`", ""),
        (&rule("e : S[l] t", "up e : t"), 3, "no type is written `S[…]`", "`type S[l] t`"),
        (&rule("e : T t", "up e : t"), 3, "expected `[`, found `t`", "the type is `T[l] …`"),
        (&rule("e : t  l < m", "up e : t"), 3, "found `<`", "`l <= m`"),
        (&rule("e : t", "up e : t\n  hlep \"a\""), 6, "found `hlep`", ""),
        ("predicate p\n  unit is q", 3, "expected `p`, found `q`", "`s * t is p if s is p`"),
        ("predicate p\n    unit is p\n  bool is p", 4, "indented less than the first case", ""),
        ("predicate p\n  s * t is p if s is p and t is p", 3, "found `and`", "a comma"),
        ("function f\n  f(unit) => unit", 3, "expected `=`, found `=>`", "`f[l](s * t) = …`"),
        ("reduce eta[l] e => e", 2, "expected `~>`, found `=>`", ""),
        ("reduce bind x = a b ~> a", 2, "expected `in`, found `~>`", "`bind x = … in …`"),
        ("reduce etta[l] e ~> e", 2, "no term is written `etta[…]`", "did you mean `eta`?"),
        ("mean eta[l] e =>\n  f eta[l] e", 3, "needs parentheses", "`(eta[l] …)`"),
        ("mean eta[l] e => e;", 2, "`;` has no meaning", ""),
        ("type l says t", 2, "a type starts with its word", ""),
        (&rule("e : N t", "up e : t"), 3, "no type is called `N`", "`type N t`"),
        (&rule("e : N t  f : t", "up e f : t"), 3, "no type is called `N`", "`type N t`"),
        (&rule("e : t", "G |- up e : t"), 5, "does not name its context", ""),
        (&rule("e : s  s <: t", "up e : t"), 3, "does not speak of subtypes", "`type M[+l] +t`"),
        (&rule("e : t", "j e : t"), 5, "no premise is about `j`", "two letters or more"),
        (
            &rule("a : s  u : s |- b : t", "let box u = a in b : t"),
            5,
            "starts with `let`",
            "`letbox`",
        ),
        (&rule("e : s  a : t", "case e of none => a : t"), 5, "starts with `case`", "`match`"),
        ("rule T-\n  ---\n  zero : unit", 2, "expected the rest of the name", ""),
        ("reduce eta[l] e --> e", 2, "expected `~>` after this", "`--` starts a comment"),
        ("reduce bind x = a in b ~> b[a/x]", 2, "no term is written `b[…]`", "`b[x := v]`"),
        ("pass dcc", 2, "expected `to` or `from`", "`pass A -> B`"),
        ("pass to dcc partial", 2, "expected `named` or a new line", ""),
    ];
    let mut wrong = Vec::new();
    for &(lines, line, message, help) in table {
        let (text, parsed) = extension(lines);
        let error = parsed.expect_err(lines);
        let found = 1 + text[..error.span().unwrap().start as usize].matches('\n').count();
        let advice = error.help.as_deref().unwrap_or_default();
        if found != line || !error.message.contains(message) || !advice.contains(help) {
            wrong.push(format!("{lines}\n{found}: {error}\n{advice}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
fn a_file_that_is_too_large_or_too_deep_is_refused() {
    let message = |lines: String| extension(&lines).1.err().map(|error| error.message);
    let shapes: [fn(usize) -> String; 9] = [
        |n| format!("mean eta[l] e => {}e{}", "(".repeat(n), ")".repeat(n)),
        |n| format!("mean eta[l] e => {}", "e ".repeat(n)),
        |n| format!("mean eta[l] e => e{}", "^l".repeat(n)),
        |n| format!("mean eta[l] e => ({}e)", "e, ".repeat(n)),
        |n| format!("mean eta[l] e => \\{}. e", "x ".repeat(n)),
        |n| format!("mean eta[l] e => eta[{}l] e", "l + ".repeat(n)),
        |n| format!("type A t means {}t", "t -> ".repeat(n)),
        |n| format!("type A t means {}t", "T[l] ".repeat(n)),
        |n| format!("mean eta[l] e => e if {}l <= l{}", "(".repeat(n), ")".repeat(n)),
    ];
    for shape in shapes {
        assert_eq!(message(shape(58)), None, "{}", shape(1));
        for depth in [65, 20_000] {
            let refusal = message(shape(depth)).unwrap_or_default();
            assert!(refusal.contains("nested more than 64 deep"), "{}: {refusal}", shape(1));
        }
    }
    let types = |count| String::from_iter((0..count).map(|it| format!("type A{it}\n")));
    assert_eq!(message(types(251)), None);
    assert_eq!(message(types(252)).unwrap(), "a calculus has at most 255 forms");
    assert!(message("\n".repeat(1 << 20)).unwrap().contains("1 MiB"));
}

#[test]
fn a_conclusion_shows_the_pieces_of_its_form() {
    use Piece::{Body, Level, Operand, Term, Variable};
    let word = Piece::word;
    let table: &[(&str, &str, &[Piece])] = &[
        ("", "zero", &[]),
        ("f : s  e : t", "map[l, m] f e", &[Level, Level, Operand, Operand]),
        ("a : t  b : t", "try a else b", &[Term, word("else"), Term]),
        ("e : t", "begin e end", &[Term, word("end")]),
        (
            "p : s * u  x : s, y : u |- b : t",
            "split p as x, y in b",
            &[Term, word("as"), Variable, word(","), Variable, word("in"), Body],
        ),
    ];
    for &(premises, conclusion, expected) in table {
        let file =
            extension(&format!("rule R\n  {premises}\n  ---\n  {conclusion} : t")).1.unwrap();
        let Notation::Phrase(_, pieces) = file.forms[4].notation else { panic!("{conclusion}") };
        assert_eq!(pieces, expected, "{conclusion}");
    }
}

#[test]
fn a_form_keeps_its_place_when_its_rule_is_replaced() {
    let lines = "rule Up\n e : Box t\n ---\n up e : t\ntype Box t\nunicode eta η\n\
                 rule Return\n e : t\n ---\n η[l] e : T[l] t";
    let forms = extension(lines).1.unwrap().forms;
    let names = Vec::from_iter(forms.iter().map(|form| form.name));
    assert_eq!(names, ["T", "Return", "Bind", "Unseal", "Up", "Box"]);
    assert_eq!(sketch(forms[1].notation), "eta[l] …");
    assert_eq!(forms[1].notation.word().unwrap().unicode, "η");
}

/// Prints `term` with parentheses around each form.
fn grouped(term: &Term) -> String {
    let list = |head, parts: Vec<&Term>| {
        format!("({head} {})", Vec::from_iter(parts.into_iter().map(grouped)).join(" "))
    };
    match &term.node {
        TermNode::Name(name) => name.to_string(),
        TermNode::Apply(both) => list("app", both.iter().collect()),
        TermNode::Substituted(_, both) => list("subst", both.iter().collect()),
        TermNode::Lambda(_, _, body) => list("lam", vec![body]),
        TermNode::Project(_, pair) => list("fst", vec![pair]),
        TermNode::Own(form, _, operands) => {
            list(["", "eta", "bind", "^"][form.0], operands.iter().map(|it| &it.body).collect())
        }
        other => panic!("{other:?}"),
    }
}

#[test]
fn patterns_have_the_precedences_of_programs() {
    let forms = parse(BASE, None).unwrap().forms;
    for (text, expected) in [
        ("f a b", "(app (app f a) b)"),
        ("eta[l] f a", "(app (eta f) a)"),
        ("eta[l] fst e^l", "(eta (fst (^ e)))"),
        ("f b[x := v]^l", "(app f (^ (subst b v)))"),
        ("eta[l] b[x ≔ f v]", "(eta (subst b (app f v)))"),
        ("f λx y. bind z = a x in z y", "(app f (lam (lam (bind (app a x) (app z y)))))"),
    ] {
        let tokens = tokens(text, (0..text.len()).into());
        let mut parser = Parser::new(&tokens, &forms);
        assert_eq!(grouped(&parser.term().unwrap()), expected);
        assert!(parser.at_end(), "{text}");
    }
}

#[test]
fn line_ends_tabs_and_unicode_spellings_change_nothing() {
    let ascii = "calculus a\ntype T[l] t\nrule Up\n  x : s |- e : T[l] t  l <= m + bot  l </= top  l != m\n  \
                 ---\n  up[m] x. e : s * t -> t\nreduce up[m] x. e ~> e[x := e]\nmean up[m] x. e => e\n";
    let mut other = format!("\u{feff}{ascii}").replace("\n  ", "\n\t").replace('\n', " \r\n");
    let symbols = "|- ⊢ </= ⋢ <= ⊑ + ⊔ bot ⊥ top ⊤ != ≠ --- ─── * × -> → ~> ⇝ := ≔ => ↦";
    for pair in Vec::from_iter(symbols.split(' ')).chunks(2) {
        other = other.replace(pair[0], pair[1]);
    }
    // Removing digits removes the spans, which differ. The only other digits number the two forms.
    let shape = |text| format!("{:?}", parse(text, None).unwrap()).replace(char::is_numeric, "");
    assert_eq!(shape(other.leak()), shape(ascii));
}

#[test]
fn an_outline_names_each_other_calculus_once() {
    let text = "calculus a\nextends b\npass to c\n  x => y\npass a -> c named n\npass from d\n";
    let outline = outline(text).unwrap();
    let spelled = |(name, span): &(String, sealc_ir::Span)| {
        assert_eq!(name, &text[span.range()]);
        name.clone()
    };
    assert_eq!([&outline.name, &outline.extends.unwrap()].map(spelled), ["a", "b"]);
    assert_eq!(Vec::from_iter(outline.ends.iter().map(spelled)), ["c", "d"]);
    assert_eq!(super::outline("-- nothing").unwrap_err().message, "this file declares no calculus");
}
