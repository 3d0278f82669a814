//! The solver's algebra agrees with brute force at narrow widths, and with z3 at every width.

mod terms;

use std::collections::HashMap;

use fastrand::Rng;
use sealc::equiv::{LeakOptions, compare, leaks_with};
use sealc::{Compiler, Limits, Module, ReadOptions, Source};
use sealc_tests::{Sandbox, at_least, quick_or_full, tool};
use terms::{Term, VARIABLES, largest, number};

/// A search limit that leaves little room for SAT solving on wide numbers.
const SHORT_SEARCH: u64 = 300_000;

fn read(text: &str) -> Module {
    let checked =
        Compiler::new().read(&Source::new("p.seal", text), &ReadOptions::default()).unwrap();
    assert!(checked.type_errors.is_empty(), "{:?} in\n{text}", checked.type_errors);
    checked.module
}

/// Two terms of one width, which a rewriting made equal or nearly so.
struct Pair {
    width: u32,
    terms: [Term; 2],
}

impl Pair {
    fn equal(rng: &mut Rng, width: u32) -> Pair {
        let term = Term::random(rng, width, 3);
        Pair { width, terms: [(); 2].map(|()| term.rewritten(rng, width)) }
    }

    fn nearly_equal(rng: &mut Rng, width: u32) -> Pair {
        let term = Term::random(rng, width, 3);
        Pair { width, terms: [term.mistaken(rng, width).rewritten(rng, width), term] }
    }

    fn program(&self) -> String {
        let (width, [a, b]) = (self.width, self.terms.each_ref().map(|it| it.text(self.width)));
        let parameters = VARIABLES.map(|name| format!("({name} : u{width})")).join(" ");
        format!("def a {parameters} = {a}\ndef b {parameters} = {b}\n")
    }

    fn verdict(&self, search: u64) -> &'static str {
        let mut limits = Limits::default();
        limits.search = search;
        let compiler = Compiler::new().with_limits(limits);
        compare(&compiler, &read(&self.program()), "a", "b").unwrap().word()
    }

    fn agrees_on(&self, inputs: [u128; 3]) -> bool {
        self.terms[0].value(self.width, inputs) == self.terms[1].value(self.width, inputs)
    }

    /// Asks z3 whether the terms differ. Its limit counts steps, so the answer is always the same.
    fn query(&self) -> String {
        let (width, [a, b]) = (self.width, self.terms.each_ref().map(|it| it.smt(self.width)));
        let declare = |name| format!("(declare-const {name} (_ BitVec {width}))");
        format!(
            "(reset) (set-option :rlimit 100000) {} (assert (distinct {a} {b}))
             (check-sat-using (then (using-params simplify :som true) qfbv))\n",
            VARIABLES.map(declare).concat()
        )
    }
}

fn all_inputs(width: u32) -> impl Iterator<Item = [u128; 3]> {
    (0..1 << (3 * width))
        .map(move |all: u128| [0, 1, 2].map(|index| all >> (index * width) & largest(width)))
}

#[test]
fn narrow_equivalence_agrees_with_brute_force() {
    let (mut rng, cases, mut different) = (Rng::with_seed(1), quick_or_full(300, 2000), 0);
    for case in 0..cases {
        let make = if case % 3 == 0 { Pair::equal } else { Pair::nearly_equal };
        let pair = make(&mut rng, 1 + case as u32 % 4);
        let agree = all_inputs(pair.width).all(|inputs| pair.agrees_on(inputs));
        let expected = if agree { "equivalent" } else { "different" };
        assert_eq!(pair.verdict(Limits::default().search), expected, "{}", pair.program());
        different += usize::from(!agree);
    }
    at_least(cases / 5, different.min(cases - different));
}

#[test]
fn narrow_leaks_agree_with_brute_force() {
    /// Replaces each `x` in `term` by `policy`.
    fn through(term: &Term, policy: &Term) -> Term {
        if *term == Term::Variable(0) { policy.clone() } else { term.map(|it| through(it, policy)) }
    }
    let (mut rng, cases, mut leaks) = (Rng::with_seed(2), quick_or_full(300, 2000), 0);
    for case in 0..cases {
        // The secret `x` is used only through the policy, unless a mistake changes that.
        let (width, has_policy) = (2 + case as u32 % 2, rng.bool());
        let policy = if has_policy { Term::random(&mut rng, width, 2) } else { Term::Variable(1) };
        let mut term = through(&Term::random(&mut rng, width, 3), &policy);
        for _ in 0..rng.u32(..3) {
            term = term.rewritten(&mut rng, width).mistaken(&mut rng, width);
        }
        let mut seen = HashMap::new();
        let is_secure = all_inputs(width).all(|inputs @ [_, y, z]| {
            let [released, result] = [&policy, &term].map(|it| it.value(width, inputs));
            *seen.entry([y, z, released]).or_insert(result) == result
        });
        let define = |name, body: &Term| {
            let parameters = format!("(s : [u{width}]_H) (y : u{width}) (z : u{width})");
            format!("def {name} {parameters} = let x = s^H in {}\n", body.text(width))
        };
        let text = format!("levels H\n{}{}", define("p", &policy), define("f", &term));
        let mut options = LeakOptions::default();
        options.release.extend(has_policy.then(|| "p".to_owned()));
        let answer = leaks_with(&Compiler::new(), &read(&text), Some("f"), &options).unwrap();
        assert_eq!(answer.word(), if is_secure { "no-leak" } else { "leak" }, "{text}");
        leaks += usize::from(!is_secure);
    }
    at_least(cases / 10, leaks.min(cases - leaks));
}

#[test]
fn ring_rewriting_is_decided_at_every_width() {
    let (mut rng, cases, mut decided) = (Rng::with_seed(3), quick_or_full(128, 512), 0);
    for width in (1..=128).cycle().take(cases) {
        let pair = Pair::equal(&mut rng, width);
        let verdict = pair.verdict(Limits::default().search / 4);
        assert_ne!(verdict, "different", "{}", pair.program());
        decided += usize::from(verdict == "equivalent");
    }
    // A polynomial that is too large becomes an atom, which may leave a law to the SAT solver.
    at_least(cases * 98 / 100, decided);
}

#[test]
fn a_mistake_is_never_taken_for_a_law() {
    let (mut rng, cases, mut mistakes) = (Rng::with_seed(4), quick_or_full(128, 512), 0);
    for width in (1..=128).cycle().take(cases) {
        let pair = Pair::nearly_equal(&mut rng, width);
        if !(0..200).all(|_| pair.agrees_on([(); 3].map(|()| number(&mut rng, width)))) {
            assert_ne!(pair.verdict(SHORT_SEARCH), "equivalent", "{}", pair.program());
            mistakes += 1;
        }
    }
    at_least(cases / 2, mistakes);
}

#[test]
fn z3_agrees_at_every_width() {
    let Some(z3) = tool("z3") else { return };
    let (mut rng, rounds) = (Rng::with_seed(5), quick_or_full(1, 2));
    // Either solver decides a near miss far more often if it is narrow, so there are more of those.
    let widths = (0..rounds).flat_map(|_| (1..=128).step_by(quick_or_full(5, 1)).chain(2..=12));
    let pairs =
        widths.flat_map(|width| [Pair::equal, Pair::nearly_equal].map(|it| it(&mut rng, width)));
    let mut cases = Vec::from_iter(pairs.map(|pair| (pair.verdict(SHORT_SEARCH), pair)));
    cases.retain(|&(verdict, _)| verdict != "unknown");
    let queries = String::from_iter(cases.iter().map(|(_, pair)| pair.query()));
    let answers = Sandbox::default().run(&z3, ["-in"], &queries).succeeds();
    assert_eq!(answers.lines().count(), cases.len(), "{answers}");
    for ((verdict, pair), answer) in cases.iter().zip(answers.lines()) {
        let expected = if *verdict == "equivalent" { "unsat" } else { "sat" };
        assert!([expected, "unknown"].contains(&answer), "{answer}\n{}", pair.program());
    }
    at_least(15 * rounds, answers.lines().filter(|&it| it == "unsat").count());
    at_least(3 * rounds, answers.lines().filter(|&it| it == "sat").count());
}
