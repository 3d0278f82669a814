//! Tests of the unifier.
//!
//! Types are written in prefix notation: `> a b` is a function, `*` a pair and `+` a sum. `1` is
//! `unit`, `H t` and `L t` are labelled types, and `? t` is labelled with an unknown level. `0` is
//! a free de Bruijn index, and any other letter is an inference variable.

use rustc_hash::FxHashMap;

use crate::form::Checksum;
use crate::{EntityRef, Level, Op, Type, TypeId, Types, Unsolved};

const LABEL: Op = Op { index: 0, checksum: Checksum([0, 0]) };

#[derive(Default)]
struct Problem {
    types: Types,
    variables: FxHashMap<char, TypeId>,
}

impl Problem {
    fn ty(&mut self, text: &str) -> TypeId {
        self.next(&mut text.chars().filter(|&c| c != ' '))
    }

    fn next(&mut self, text: &mut impl Iterator<Item = char>) -> TypeId {
        let ty = match text.next().unwrap() {
            '1' => Type::Unit,
            '0' => Type::Bound(0),
            '>' => Type::Fun(self.next(text), self.next(text)),
            '*' => Type::Pair(self.next(text), self.next(text)),
            '+' => Type::Sum(self.next(text), self.next(text)),
            'L' => Type::Labelled(LABEL, Level::new(0), self.next(text)),
            'H' => Type::Labelled(LABEL, Level::new(1), self.next(text)),
            '?' => {
                let content = self.next(text);
                let level = self.types.fresh_level();
                return self.types.at_level(LABEL, level, content);
            }
            name => return *self.variables.entry(name).or_insert_with(|| self.types.fresh_type()),
        };
        self.types.intern(ty)
    }
}

#[test]
fn types_that_unify_become_one() {
    for (a, b, expected) in [
        ("1", "1", Ok("1")),
        ("a", "+11", Ok("+11")),
        ("> a +11", "> 1 b", Ok("> 1 +11")),
        ("* a * b c", "* b * c H1", Ok("* H1 * H1 H1")),
        ("* a a", "* >b1 >1c", Ok("* >11 >11")),
        ("? a", "H 1", Ok("H 1")),
        ("* ?a a", "* ?1 b", Err(Unsolved::Level)),
        ("> a 1", "> b 1", Err(Unsolved::Type)),
        ("a", "> a 1", Err(Unsolved::Cycle)),
        ("* a b", "* >b1 >a1", Err(Unsolved::Cycle)),
    ] {
        for (first, second) in [(a, b), (b, a)] {
            let mut problem = Problem::default();
            let (both, expected) =
                ([first, second].map(|it| problem.ty(it)), expected.map(|it| problem.ty(it)));
            assert!(problem.types.unify(both[0], both[1]), "{first} with {second}");
            assert_eq!(
                both.map(|ty| problem.types.solve(ty, None)),
                [expected; 2],
                "{first} with {second}"
            );
        }
    }
}

#[test]
fn a_failure_leaves_every_variable_unsolved() {
    for (a, b) in [
        ("1", "+11"),
        ("> a b", "* a b"),
        ("H a", "L a"),
        ("? a", "* a a"),
        ("* a a", "* 1 +11"),
        ("* a * b 1", "* 1 * a H1"),
        ("a", "0"),
    ] {
        for (first, second) in [(a, b), (b, a)] {
            let mut problem = Problem::default();
            let both = [first, second].map(|it| problem.ty(it));
            assert!(!problem.types.unify(both[0], both[1]), "{first} with {second}");
            let is_open = |&variable| problem.types.resolve(variable) == variable;
            assert!(problem.variables.values().all(is_open), "{first} with {second}");
        }
    }
}

#[test]
fn an_unsolved_variable_takes_the_default() {
    let mut problem = Problem::default();
    let (open, closed) = (problem.ty("> a +1b"), problem.ty("> 1 +11"));
    assert_eq!(problem.types.solve(open, Some(TypeId::UNIT)), Ok(closed));
}
