//! Turns the first program that breaks a law into the clearest counterexample that can be found.
//!
//! The shrinker only removes parts of a program, and leaves its types and levels as large as they
//! were generated. But once a bug is known to exist, some very short definition usually shows it
//! too, so such definitions are searched as well.

use sealc_grammar::Spelling;
use sealc_ir::{Module, Rules, Security};
use sealc_print::print;

use super::checks::{Check, Checks};
use super::law::{BrokenLaw, Counterexample, Law, Provenance};
use super::tally::Tally;
use crate::{aimed_at_rules, likely_leak, shrink};

/// How many very short programs are searched for a simpler counterexample.
const PROGRAMS: u64 = 600;
/// How many programs are searched for a leak.
const LEAK_CANDIDATES: u64 = 200;
/// How many of the very short programs that fail are shrunk.
const ALTERNATIVES: usize = 6;

/// A program that fails a check.
pub(super) struct Finding {
    pub check: Check,
    pub broken: BrokenLaw,
    pub provenance: Provenance,
    pub program: Module,
}

impl Finding {
    /// Returns the shortest counterexample that can be found, starting from this one.
    ///
    /// A leak with a witness is the most informative, so it is preferred to any other failure. A
    /// faulty pass, or a leak without a witness, is reported only if the calculus passes its other
    /// `checks`.
    pub fn simplest(mut self, checks: &Checks, tally: &mut Tally) -> Counterexample {
        let is_claim = |check: &Check| matches!(check, Check::Claim);
        if self.broken.law != Law::Noninterference && checks.list.iter().any(is_claim) {
            self = self.leak(&checks.only(Check::Claim), tally).unwrap_or(self);
        }
        let is_basic = |check: &Check| !matches!(check, Check::Pass(_) | Check::Claim);
        let list = checks.list.iter().copied().filter(is_basic).collect();
        let basic = Checks { registry: checks.registry, list };
        if !is_basic(&self.check) && self.broken.law != Law::Noninterference {
            self = self.others(&basic, 1, tally).pop().unwrap_or(self);
        }
        let alone = checks.only(self.check);
        let mut alternatives = self.others(&alone, ALTERNATIVES, tally);
        alternatives.retain(|alternative| alternative.broken.can_replace(&self.broken));
        let mut best = self.shrunk(&alone, tally);
        for alternative in alternatives.into_iter().map(|it| it.shrunk(&alone, tally)) {
            if alternative.length() < best.length() {
                best = alternative;
            }
        }
        let BrokenLaw { law, why, replay } = best.broken;
        let (why, cases) = (why.trim_end().to_owned(), tally.cases);
        Counterexample { law, why, replay, program: best.program, cases }
    }

    fn length(&self) -> usize {
        print(&self.program, Spelling::Ascii).len()
    }

    /// Searches this program, and then some short ones, for a leak with a witness that refutes
    /// `claim`.
    fn leak(&self, claim: &Checks, tally: &mut Tally) -> Option<Finding> {
        let (dialect, provenance) = (self.program.dialect(), Provenance::Generated);
        (Rules(dialect).security() != Security::Unclaimed).then_some(())?;
        let candidates = (0..LEAK_CANDIDATES).map(|seed| likely_leak(dialect, seed));
        [self.program.clone()].into_iter().chain(candidates).find_map(|program| {
            claim.one(Check::Claim, &program, provenance, tally).err()?;
            let (check, broken) = claim.first_failure(&program, provenance, tally)?;
            (broken.law == Law::Noninterference).then_some(Finding {
                check,
                broken,
                provenance,
                program,
            })
        })
    }

    /// Finds up to `most` very short programs of the same calculus that fail `checks`.
    fn others(&self, checks: &Checks, most: usize, tally: &mut Tally) -> Vec<Finding> {
        let mut generator = aimed_at_rules(self.program.dialect());
        let seeds = 0..if checks.list.is_empty() { 0 } else { PROGRAMS };
        let failing = seeds.filter_map(|seed| {
            (generator.definitions, generator.size) = (1, 2 + (3 * seed / PROGRAMS) as usize);
            let (program, provenance) = (generator.program(seed), Provenance::Generated);
            let (check, broken) = checks.first_failure(&program, provenance, tally)?;
            Some(Finding { check, broken, provenance, program })
        });
        failing.take(most).collect()
    }

    /// Shrinks the program as far as it still fails `checks` in the same way.
    fn shrunk(mut self, checks: &Checks, tally: &mut Tally) -> Finding {
        let mut fails =
            |smaller: &Module| match checks.first_failure(smaller, self.provenance, tally) {
                Some((_, again)) if again.can_replace(&self.broken) => {
                    self.broken = again;
                    true
                }
                _ => false,
            };
        self.program = shrink(&self.program, &mut fails);
        let mut unobserved = self.program.clone();
        unobserved.observer.clear();
        if fails(&unobserved) {
            self.program = unobserved;
        }
        self
    }
}
