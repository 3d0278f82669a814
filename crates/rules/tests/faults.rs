//! Tests of the error messages for files that parse but have ill-formed rules.

use sealc_rules::calculus;

const BASE: &str = "calculus base
type nat
type T[l] t  means  t labelled l
rule Eta
  e : t
  ---
  eta[l] e : T[l] t
rule Bind
  a : T[l] s    x : s |- b : T[l] t
  ---
  bind x = a in b : T[l] t
";

fn rule(premises: &str, conclusion: &str) -> String {
    format!("rule R\n  {premises}\n  ---\n  {conclusion}")
}

#[test]
fn a_fault_is_reported_at_its_line_in_an_authors_words() {
    let qualifier = |ty| {
        format!(
            "type {ty} qualifier\n{}\n{}",
            "rule Level\n  e : t  e is a constructor\n  ---\n  e@k : t@k",
            "rule Protect\n  e : t\n  ---\n  protect[k] e : t@k"
        )
    };
    let on_protect = "reduce eta[l] (e@k) ~> eta[l] e\nreduce eta[l] (protect[k] e) ~> eta[l] e";
    // Each row has the lines after `BASE`, the number of the faulty line among them, the message
    // and the help.
    let table: &[(&str, usize, &str, &str)] = &[
        (&rule("", "zero : Nat"), 4, "no type is called `Nat`", "did you mean `nat`?"),
        (&rule("e : T[l] boool", "up e : unit"), 2, "no type is called `boool`", "`bool`?"),
        (&rule("", "none : Option"), 4, "no type is called `Option`", "`type Option`"),
        (&rule("e : t  l <= m", "up[l] e : t"), 2, "what `m` stands for", "no algorithm"),
        (&rule("e : T[l + m] t", "down[l] e : t"), 2, "what `m` stands for", "outside every join"),
        (&rule("e : unit", "absurd[t] e : t"), 4, "`t` is a type here", "hold only levels"),
        (&rule("e : t", "up[l, l] e : t"), 4, "`l` stands twice", "`l = m`"),
        (&rule("e :[k] t", "up e :[k] t"), 4, "has no index", "`judgement e :[k] t"),
        (&rule("e : t  t is small", "up e : t"), 2, "no predicate is called `small`", ""),
        (&rule("x : s |- b : t", r"\x. b : t"), 4, "changes the types of a shared form", "own"),
        ("reduce bind x = a in b ~> c", 1, "nothing says what `c` stands for", "on the left"),
        ("reduce bind x = a in b ~> b", 1, "outside the scope of its variable", ""),
        ("reduce bind x = ret v in b ~> b[x := v]", 1, "no form starts with `ret`", "application"),
        ("reduce bind x = a in eta[l] x ~> a", 1, "looks under a binder", ""),
        ("reduce fst (a, b) ~> b", 1, "a form of the calculus's own", "shared forms"),
        ("mean eta[l] e => eta[l] e", 1, "a meaning with an own form", ""),
        ("mean eta[l] e => e if l <= l", 1, "a meaning has no guard", "by the reductions"),
        (
            "type all a. t\nrule App\n  e : all a. t\n  ---\n  e [s] : t[a := s]",
            5,
            "rules of System F",
            "`reduce",
        ),
        ("predicate p\n  t is p if t is p", 2, "this may never end", "a part of its type"),
        (&qualifier("+t@-k"), 1, "a qualifier is covariant", "`type +t@+k qualifier`"),
        (&qualifier("t@k"), 1, "a qualifier is covariant", ""),
        (&format!("{}\n{on_protect}", qualifier("+t@+k")), 11, "looks for an elimination", ""),
    ];
    let mut wrong = Vec::new();
    for &(lines, line, message, help) in table {
        let text = format!("{BASE}{lines}");
        let error = calculus(&text, None).expect_err(lines);
        let found =
            1 + text[BASE.len()..error.span().unwrap().start as usize].matches('\n').count();
        let advice = error.help.as_deref().unwrap_or_default();
        if found != line || !error.message.contains(message) || !advice.contains(help) {
            wrong.push(format!("{lines}\n{found}: {error}\n{advice}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
fn a_metavariable_may_be_a_word_where_it_is_plainly_no_typo() {
    for sound in [rule("", "fail : tau"), rule("", "fail : A1"), rule("e : elem", "same e : elem")]
    {
        calculus(&format!("{BASE}{sound}"), None).expect(&sound);
    }
}
