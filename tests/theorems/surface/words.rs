//! Tests that an operator on machine words gives just what its circuit gives, labels included.

use fastrand::Rng;
use rayon::prelude::*;
use sealc::{Limits, Module};
use sealc_ir::Term;
use sealc_surface::operators::intact;
use sealc_surface::without_sugar;
use sealc_tests::surface::{ARITHMETIC, COMPARISONS, number};
use sealc_tests::{at_least, quick_or_full};

use super::checked;

/// A generator of closed terms on numbers.
struct Terms {
    rng: Rng,
    /// Whether the calculus is SLam, in which any number may have a level.
    has_levels: bool,
}

impl Terms {
    fn ty(&self, width: u32) -> String {
        format!("u{width}{}", if self.has_levels { "@H" } else { "" })
    }

    /// Returns a constant, which is often zero or near the ends of its range. It is a literal, or
    /// its highest bit is put there by hand.
    fn constant(&mut self, width: u32) -> String {
        let value = if self.rng.u8(..6) == 0 { 0 } else { number(width, &mut self.rng) };
        let term = match width - 1 {
            rest if rest > 0 && self.rng.u8(..4) == 0 => {
                format!("(fst ({}, ()), ({} : u{rest}))", value >> rest == 1, value & !(1 << rest))
            }
            _ => format!("({value} : u{width})"),
        };
        match self.rng.choice(["L", "M", "H"]).filter(|_| self.has_levels) {
            Some(level) => format!("(protect[{level}] {term})"),
            None => term,
        }
    }

    fn operation(&mut self, operator: &str, width: u32, depth: u32) -> String {
        format!("({} {operator} {})", self.number(width, depth), self.number(width, depth))
    }

    fn number(&mut self, width: u32, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else { return self.constant(width) };
        let (ty, operator) = (self.ty(width), self.rng.choice(ARITHMETIC).unwrap());
        match self.rng.u8(..7) {
            0 => self.constant(width),
            1 => {
                let from = self.rng.u32(1..=128);
                format!("(resize {} : {ty})", self.number(from, depth))
            }
            2 => {
                let [yes, no] = [(); 2].map(|()| self.number(width, depth));
                format!("(if {} then {yes} else {no})", self.condition(width, depth))
            }
            3 => {
                let [argument, other] = [(); 2].map(|()| self.number(width, depth));
                format!("((\\x : {ty}. {other} {operator} x) {argument})")
            }
            4 if width > 1 && !self.has_levels => {
                format!("(let x = {} in (not (fst x), snd x))", self.number(width, depth))
            }
            _ => self.operation(operator, width, depth),
        }
    }

    fn condition(&mut self, width: u32, depth: u32) -> String {
        let operator = self.rng.choice(COMPARISONS).unwrap();
        match self.rng.u8(..4) {
            0 => format!("(not {})", self.operation(operator, width, depth)),
            1 => {
                let [a, b, other] = [(); 3].map(|()| self.constant(width));
                let (last, operator) =
                    (self.rng.choice([&b, &other]), self.rng.choice(["==", "!="]));
                format!("(({a}, (), {b}) {} ({a}, (), {}))", operator.unwrap(), last.unwrap())
            }
            _ => self.operation(operator, width, depth),
        }
    }
}

/// Returns the constructors and labels of the normal form of the definition `name`, in preorder.
fn value(module: &Module, name: &str) -> Vec<String> {
    let (_, body) = module.definition(name).unwrap();
    let (result, term) = sealc_eval::normal_form(module, body, &Limits::default()).unwrap();
    let (mut pending, mut forms) = (vec![term], Vec::new());
    while let Some(id) = pending.pop() {
        match result[id].term {
            Term::Unit | Term::Pair(..) => {}
            Term::Inject(side, ..) => forms.push(format!("{side:?}")),
            Term::Unary(_, level, _) => forms.push(format!("{level:?}")),
            other => panic!("{other:?} is not data"),
        }
        result[id].term.for_each_child(|_, child| pending.push(child));
    }
    forms
}

/// Asserts that each of `terms` has the same value by words and by gates, and counts them.
fn assert_agreement(calculus: &str, terms: &[String]) -> usize {
    let definitions = String::from_iter(terms.iter().map(|term| format!("{term}, ")));
    let program =
        |terms| checked(&format!("calculus {calculus} levels L < M < H def main = ({terms}())"));
    let agrees = |words: Module| {
        let gates = without_sugar(words.clone());
        assert!(intact(&gates).is_empty(), "the gates must run with no primitive");
        value(&words, "main") == value(&gates, "main")
    };
    if !agrees(program(definitions)) {
        let culprit = terms.iter().find(|term| !agrees(program(format!("{term}, "))));
        panic!("words and gates differ in {calculus}, on {culprit:?}");
    }
    terms.len()
}

#[test]
fn words_agree_with_gates_on_generated_terms() {
    let around_machine_words = (1..=9).chain([32, 63, 64, 65, 128]).collect();
    let widths = quick_or_full::<Vec<u32>>(around_machine_words, (1..=128).collect());
    let cases = widths.into_par_iter().map(|width| {
        let in_calculus = |calculus| {
            let rng = Rng::with_seed(width.into());
            let mut terms = Terms { rng, has_levels: calculus == "slam" };
            let operators = ARITHMETIC.into_iter().chain(COMPARISONS);
            let mut all = Vec::from_iter(operators.map(|it| terms.operation(it, width, 0)));
            for operator in ["*", "/", "%"] {
                all.push(format!("({} {operator} (0 : u{width}))", terms.constant(width)));
            }
            // A circuit that multiplies or divides grows with the square of the width.
            for _ in 0..1 + 32 / width {
                all.extend([terms.number(width, 3), terms.condition(width, 1)]);
            }
            assert_agreement(calculus, &all)
        };
        ["stlc", "slam"].map(in_calculus).iter().sum::<usize>()
    });
    at_least(700, cases.sum());
}

#[test]
fn a_result_has_the_levels_that_its_circuit_gives_it() {
    let mut terms = Vec::new();
    for (width, operator) in (1..=2)
        .flat_map(|width| ARITHMETIC.into_iter().chain(COMPARISONS).map(move |it| (width, it)))
    {
        for (a, b) in (0..1 << width).flat_map(|a| (0..1 << width).map(move |b| (a, b))) {
            for [k, l] in [["H", "M"], ["M", "H"]] {
                let [a, b] = [(k, a), (l, b)]
                    .map(|(level, it)| format!("(protect[{level}] ({it} : u{width}))"));
                terms.push(format!("{a} {operator} {b}"));
            }
        }
    }
    terms.push("(protect[H] ()) == ()".into());
    at_least(400, assert_agreement("slam", &terms));
}
