//! Tests that the operators agree with Rust's own arithmetic.

use fastrand::Rng;
use rayon::prelude::*;
use sealc::{Compiler, Module};
use sealc_surface::without_sugar;
use sealc_tests::quick_or_full;
use sealc_tests::surface::{ARITHMETIC, COMPARISONS, Value, largest, number, operate};

use super::{checked, result};

/// Holds terms, each with the width and the value of its result.
#[derive(Default)]
struct Cases(Vec<(String, u32, u128)>);

impl Cases {
    fn add(&mut self, a: u128, operator: &str, b: u128, width: u32) {
        let term = format!("({a} : u{width}) {operator} {b}");
        self.0.push(match operate(a, operator, b, width) {
            Value::Number(value) => (term, width, value),
            truth => (term, 1, u128::from(truth == true.into())),
        });
    }

    /// Returns a program whose `main` is the tuple of all the terms.
    fn module(&self, calculus: &str) -> Module {
        let terms = self.0.iter().map(|(term, width, _)| format!("({term} : u{width})"));
        checked(&format!(
            "calculus {calculus} levels L < H def main = ({})",
            Vec::from_iter(terms).join(", ")
        ))
    }

    /// Asserts that each term has its value, both with sugar, where an operator takes one step, and
    /// as the circuit that passes and the solver see.
    fn assert_values(&self, calculus: &str) {
        let module = self.module(calculus);
        let (numbers, bits) = (result(&module, "main"), result(&without_sugar(module), "main"));
        let (mut numbers, mut bits) = (numbers.split(','), bits.split(','));
        for &(ref term, width, value) in &self.0 {
            assert_eq!(numbers.next(), Some(&*value.to_string()), "{term}");
            let bit = |number: u128, bit| number << 1 | u128::from(bit == "true");
            assert_eq!(bits.by_ref().take(width as usize).fold(0, bit), value, "{term}");
        }
    }
}

#[test]
fn every_operator_at_every_width() {
    // A circuit that multiplies or divides grows with the square of the width.
    let around_machine_words = (1..=17).chain([31, 32, 33, 63, 64, 65, 128]).collect();
    quick_or_full::<Vec<u32>>(around_machine_words, (1..=128).collect()).into_par_iter().for_each(
        |width| {
            let (mut rng, mut cases) = (Rng::with_seed(width.into()), Cases::default());
            for operator in ARITHMETIC.into_iter().chain(COMPARISONS) {
                let (a, b) = (number(width, &mut rng), number(width, &mut rng));
                cases.add(a, operator, b, width);
                cases.add(a, operator, if rng.bool() { a } else { 0 }, width);
            }
            let (a, to) = (number(width, &mut rng), rng.u32(1..=128));
            cases.0.push((format!("resize ({a:#x} : u{width})"), to, a & largest(to)));
            cases.assert_values("stlc");
        },
    );
}

#[test]
fn every_pair_of_small_numbers() {
    for (calculus, width) in [("stlc", 1), ("stlc", 2), ("stlc", 3), ("slam", 2)] {
        let mut cases = Cases::default();
        for operator in ARITHMETIC.into_iter().chain(COMPARISONS) {
            for a in 0..=largest(width) {
                (0..=largest(width)).for_each(|b| cases.add(a, operator, b, width));
            }
        }
        cases.assert_values(calculus);
    }
}

#[test]
fn the_solver_proves_the_laws_of_arithmetic() {
    let laws = [
        ("u32", "x + y - y", "x"),
        ("u64", "x + y", "y + x"),
        ("u32", "x * 5", "x + x + x + x + x"),
        ("u5", "x / y * y + x % y", "x"),
        ("u64", "x < y", "not (x >= y)"),
        ("u64", "x <= y", "x < y || x == y"),
        ("u16", "(resize (resize x : u64) : u16)", "x"),
    ];
    for (ty, left, right) in laws {
        let define = |name, body| format!("def {name} (x : {ty}) (y : {ty}) = {body}\n");
        let module = checked(&(define("a", left) + &define("b", right)));
        let answer = sealc::equiv::compare(&Compiler::new(), &module, "a", "b").unwrap();
        assert_eq!(answer.word(), "equivalent", "{left}");
    }
}

#[test]
fn a_number_and_its_pattern_take_few_nodes_after_any_pass() {
    let text = "calculus dcc levels L < H
        def main (x : u64) : T[H] u64 = case x of | 7 => eta[H] 1234567 | _ => eta[H] x";
    for calculus in ["dcc", "dccpc", "seal", "stlc"] {
        let module = sealc_tests::converted(&checked(text), calculus).unwrap();
        // Written out, each bit takes three nodes in the number and nine in the pattern.
        assert!(module.size() > 11 * 64, "{calculus}: {}", module.size());
        assert!(module.nodes().len() < 7 * 64, "{calculus}: {}", module.nodes().len());
    }
}
