//! The search for a program that breaks a law.

use sealc_ir::{Dialect, Module, Rules, Security};
use sealc_pipeline::{PassInfo, Registry};

use super::checks::{Check, Checks};
use super::finding::Finding;
use super::law::{Counterexample, Source};
use super::tally::Tally;
use crate::{Generator, aimed_at_rules, suspect};

/// How many programs of each case are searched only for a leak, which is rarer than other faults and
/// cheaper to look for.
const HUNTS: u64 = 4;
/// The seeds of two searches lie this far apart for each step between their own, and so do not meet.
const STRIDE: u64 = 1 << 32;

/// A test of the laws of one calculus, and of each pass that takes it.
pub struct Search<'a> {
    registry: &'a Registry,
    dialect: &'static Dialect,
    /// What the programs are drawn from.
    pub seed: u64,
    /// How many cases there are. Each is a random program and a few that are aimed at the rules.
    pub cases: u64,
    /// Passes from other calculi. The cases take turns to test them, on programs of those calculi.
    pub other_passes: Vec<PassInfo>,
    /// Well-typed programs, which are tested after the generated ones.
    pub examples: Vec<Module>,
}

impl<'a> Search<'a> {
    /// A search of no cases.
    pub fn new(registry: &'a Registry, dialect: &'static Dialect) -> Self {
        let (other_passes, examples) = Default::default();
        Search { registry, dialect, seed: 0, cases: 0, other_passes, examples }
    }

    /// Runs the cases, and calls `tick` after each. Gives what they have tested.
    ///
    /// # Errors
    /// The first program that breaks a law, shrunk.
    pub fn run(&self, tick: &mut dyn FnMut()) -> Result<Tally, Box<Counterexample>> {
        let checks = Checks::all(self.registry, self.dialect);
        let passes = checks.passes().chain(self.other_passes.iter().copied());
        let mut tally = Tally::new(self.dialect, passes);
        for case in 0..self.cases {
            tally.cases += 1;
            self.case(case, &checks, &mut tally)?;
            tick();
        }
        for example in &self.examples {
            test(&checks, example, Source::Written, &mut tally)?;
        }
        Ok(tally)
    }

    fn case(&self, case: u64, all: &Checks, tally: &mut Tally) -> Result<(), Box<Counterexample>> {
        let seed =
            self.seed.wrapping_mul(STRIDE).wrapping_add(self.seed / STRIDE).wrapping_add(case);
        for program in programs(self.dialect, seed) {
            test(all, &program, Source::Generated, tally)?;
        }
        if Rules(self.dialect).security() != Security::Unclaimed {
            let seeds = (0..HUNTS).map(|hunt| !seed.wrapping_mul(HUNTS).wrapping_add(hunt));
            for program in seeds.map(|seed| suspect(self.dialect, seed)) {
                // The other laws are of interest only where there is a leak.
                if all.one(Check::Claim, &program, Source::Generated, tally).is_err() {
                    test(all, &program, Source::Generated, tally)?;
                }
            }
        }
        let turns = self.other_passes.len() as u64;
        if let Some(turn) = case.checked_rem(turns) {
            let pass = self.other_passes[turn as usize];
            for program in programs(pass.from, seed.wrapping_sub(case).wrapping_add(case / turns)) {
                test(&all.only(Check::Pass(pass)), &program, Source::Generated, tally)?;
            }
        }
        Ok(())
    }
}

/// The programs of the case `seed` that are put to every law.
fn programs(dialect: &'static Dialect, seed: u64) -> [Module; 2] {
    let mut random = Generator::new(dialect);
    random.assumptions = if seed.is_multiple_of(2) { 0 } else { 2 };
    [random.program(seed), aimed_at_rules(dialect).program(seed)]
}

/// Runs `checks` on `program`. An error has the plainest fault that is found.
fn test(
    checks: &Checks,
    program: &Module,
    source: Source,
    tally: &mut Tally,
) -> Result<(), Box<Counterexample>> {
    let Some((check, broken)) = checks.first_failure(program, source, tally) else { return Ok(()) };
    let found = Finding { check, broken, source, program: program.clone() };
    Err(Box::new(found.plainest(checks, tally)))
}
