//! From the first program that breaks a law to the one that shows the fault best.
//!
//! The shrinker only cuts a program down, so its types and levels stay as large as they were drawn. But
//! once a fault is known to be there, some very short definition most often shows it too.

use sealc_grammar::Spelling;
use sealc_ir::{Module, Rules, Security};
use sealc_print::print;

use super::checks::{Check, Checks};
use super::law::{Broken, Counterexample, Law, Source};
use super::tally::Tally;
use crate::{aimed_at_rules, shrink, suspect};

/// How many very short programs are tried for a plainer fault.
const PROGRAMS: u64 = 600;
/// How many programs are searched for a leak.
const SUSPECTS: u64 = 200;
/// How many of the very short programs that fail are shrunk.
const RIVALS: usize = 6;

/// A program that fails a check.
pub(super) struct Finding {
    pub check: Check,
    pub broken: Broken,
    pub source: Source,
    pub program: Module,
}

impl Finding {
    /// The shortest counterexample that is found. A leak that has a witness says most, so it is
    /// preferred to any other fault. A pass, or a leak that has no witness, is reported only if the
    /// calculus seems sound by the other `checks`.
    pub fn plainest(mut self, checks: &Checks, tally: &mut Tally) -> Counterexample {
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
        let mut rivals = self.others(&alone, RIVALS, tally);
        rivals.retain(|rival| rival.broken.can_stand_for(&self.broken));
        let mut best = self.shrunk(&alone, tally);
        for rival in rivals.into_iter().map(|it| it.shrunk(&alone, tally)) {
            if rival.length() < best.length() {
                best = rival;
            }
        }
        let Broken { law, why, replay } = best.broken;
        let (why, cases) = (why.trim_end().to_owned(), tally.cases);
        Counterexample { law, why, replay, program: best.program, cases }
    }

    fn length(&self) -> usize {
        print(&self.program, Spelling::Ascii).len()
    }

    /// A leak that has a witness and refutes the `claim`: in this program, or else in a short one.
    fn leak(&self, claim: &Checks, tally: &mut Tally) -> Option<Finding> {
        let (dialect, source) = (self.program.dialect(), Source::Generated);
        (Rules(dialect).security() != Security::Unclaimed).then_some(())?;
        let suspects = (0..SUSPECTS).map(|seed| suspect(dialect, seed));
        [self.program.clone()].into_iter().chain(suspects).find_map(|program| {
            claim.one(Check::Claim, &program, source, tally).err()?;
            let (check, broken) = claim.first_failure(&program, source, tally)?;
            (broken.law == Law::Noninterference).then_some(Finding {
                check,
                broken,
                source,
                program,
            })
        })
    }

    /// At `most` this many very short programs of the same calculus that fail `checks`.
    fn others(&self, checks: &Checks, most: usize, tally: &mut Tally) -> Vec<Finding> {
        let mut generator = aimed_at_rules(self.program.dialect());
        let seeds = 0..if checks.list.is_empty() { 0 } else { PROGRAMS };
        let failing = seeds.filter_map(|seed| {
            (generator.definitions, generator.size) = (1, 2 + (3 * seed / PROGRAMS) as usize);
            let (program, source) = (generator.program(seed), Source::Generated);
            let (check, broken) = checks.first_failure(&program, source, tally)?;
            Some(Finding { check, broken, source, program })
        });
        failing.take(most).collect()
    }

    /// This finding with as little of its program as fails `checks` in the same way.
    fn shrunk(mut self, checks: &Checks, tally: &mut Tally) -> Finding {
        let mut fails = |smaller: &Module| match checks.first_failure(smaller, self.source, tally) {
            Some((_, again)) if again.can_stand_for(&self.broken) => {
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
