//! Recognises the tests that a number pattern expands to, so that a word can fail them in one step.
//!
//! The pattern `2 : u3` tests one bit after another, and each failure makes the same jump:
//!
//! ```text
//! if fst n then otherwise () else
//! let part = snd n in if fst part then … else otherwise ()
//! ```

use cranelift_entity::entity_impl;
use sealc_ir::{Module, Side, Term, TermId, Var};
use sealc_surface::numbers::Width;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct BitTestsId(u32);
entity_impl!(BitTestsId);

/// A run of tests on the highest bits of a number.
#[derive(Clone, Copy)]
pub(crate) struct BitTests {
    /// The variable that holds the number, as a term.
    pub subject: TermId,
    /// The term that the run evaluates to if any of its tests fails.
    pub on_failure: TermId,
    /// The bits that pass every test.
    expected: u64,
    /// How many of the number's lowest bits the run leaves untested.
    untested: u8,
}

impl BitTests {
    /// Reads the term `id` as a run of two or more tests, on a number that fits in a word.
    pub fn of(module: &Module, id: TermId) -> Option<BitTests> {
        let (subject, _) = first_bit_test(module, id)?;
        let width = Width::of(&module.types, module[subject].ty)?.bits();
        (width <= u64::BITS as usize).then_some(())?;
        [Side::Left, Side::Right].into_iter().find_map(|failing| {
            let on_failure = failing.pick(first_bit_test(module, id)?.1);
            let (mut expected, mut count, mut next) = (0, 0, Some(id));
            while let Some((number, branches)) = next.and_then(|it| first_bit_test(module, it))
                && let Some(failed) =
                    branches.iter().position(|&it| is_same_jump(module, it, on_failure))
            {
                // The first branch is for the bit 1, so a test that fails there expects a 0.
                (expected, count) = (expected << 1 | failed as u64, count + 1);
                next = next_bit_test(module, number, branches[1 - failed]);
            }
            let untested = (width - count) as u8;
            (count >= 2).then_some(BitTests { subject, on_failure, expected, untested })
        })
    }

    /// Whether the number with these `bits` fails one of the tests.
    pub fn rejects(self, bits: u64) -> bool {
        bits >> self.untested != self.expected
    }
}

/// Reads the term `id` as `if fst n then a else b` for a variable `n`, and returns `n`, `a` and `b`.
fn first_bit_test(module: &Module, id: TermId) -> Option<(TermId, [TermId; 2])> {
    let Term::Case(bit, arms) = module[id].term else { return None };
    let Term::Project(Side::Left, number) = module[bit].term else { return None };
    variable(module, number).map(|_| (number, arms.map(|arm| arm.body)))
}

/// Reads the term `id` as `let part = snd number in test`, where `test` is on the first bit of
/// `part`, and returns `test`.
fn next_bit_test(module: &Module, number: TermId, id: TermId) -> Option<TermId> {
    let Term::Let(part, rest, test) = module[id].term else { return None };
    let Term::Project(Side::Right, whole) = module[rest].term else { return None };
    let (tested, _) = first_bit_test(module, test)?;
    (module[whole].term == module[number].term && variable(module, tested) == Some(part))
        .then_some(test)
}

/// Whether `a` and `b` are the same call `f x`, where `f` is a variable and `x` is a variable or `()`.
fn is_same_jump(module: &Module, a: TermId, b: TermId) -> bool {
    let jump = |id: TermId| match module[id].term {
        Term::App(function, argument) => match [function, argument].map(|it| module[it].term) {
            parts @ [Term::Var(_), Term::Var(_) | Term::Unit] => Some(parts),
            _ => None,
        },
        _ => None,
    };
    jump(a).is_some() && jump(a) == jump(b)
}

fn variable(module: &Module, id: TermId) -> Option<Var> {
    if let Term::Var(var) = module[id].term { Some(var) } else { None }
}
