//! The search for a program that breaks a law.

use sealc_ir::{Dialect, Module, Rules, Security};
use sealc_pipeline::{PassInfo, Registry};

use super::checks::{Check, Checks};
use super::finding::Finding;
use super::law::{Counterexample, Provenance};
use super::tally::Tally;
use crate::{Generator, aimed_at_rules, likely_leak};

/// How many extra programs in each test case are checked only for leaks. Leaks are rarer than other
/// failures, and cheaper to look for.
const LEAK_PROBES: u64 = 4;
/// The distance between the program seeds of searches with consecutive seeds, so that they do not
/// overlap.
const STRIDE: u64 = 1 << 32;

/// A test of the laws of one calculus, and of each pass that accepts it.
pub struct Search<'a> {
    registry: &'a Registry,
    dialect: &'static Dialect,
    /// The seed from which all the programs are generated.
    pub seed: u64,
    /// The number of test cases. Each is one random program and a few that exercise the typing
    /// rules.
    pub cases: u64,
    /// Passes from other calculi. Each test case tests one of them, on programs of its source.
    pub other_passes: Vec<PassInfo>,
    /// Well-typed programs, which are tested after the generated ones.
    pub examples: Vec<Module>,
}

impl<'a> Search<'a> {
    /// Creates a search with no test cases. Set `cases` before running it.
    pub fn new(registry: &'a Registry, dialect: &'static Dialect) -> Self {
        let (other_passes, examples) = Default::default();
        Search { registry, dialect, seed: 0, cases: 0, other_passes, examples }
    }

    /// Runs the test cases, and calls `tick` after each. Returns a tally of what was tested.
    ///
    /// # Errors
    /// Returns a small counterexample as soon as a program breaks a law.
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
            test(&checks, example, Provenance::Written, &mut tally)?;
        }
        Ok(tally)
    }

    fn case(&self, case: u64, all: &Checks, tally: &mut Tally) -> Result<(), Box<Counterexample>> {
        let seed =
            self.seed.wrapping_mul(STRIDE).wrapping_add(self.seed / STRIDE).wrapping_add(case);
        for program in programs(self.dialect, seed) {
            test(all, &program, Provenance::Generated, tally)?;
        }
        if Rules(self.dialect).security() != Security::Unclaimed {
            let seeds =
                (0..LEAK_PROBES).map(|probe| !seed.wrapping_mul(LEAK_PROBES).wrapping_add(probe));
            for program in seeds.map(|seed| likely_leak(self.dialect, seed)) {
                // The full checks run only on a program that leaks, to build its counterexample.
                if all.one(Check::Claim, &program, Provenance::Generated, tally).is_err() {
                    test(all, &program, Provenance::Generated, tally)?;
                }
            }
        }
        let turns = self.other_passes.len() as u64;
        if let Some(turn) = case.checked_rem(turns) {
            let pass = self.other_passes[turn as usize];
            for program in programs(pass.from, seed.wrapping_sub(case).wrapping_add(case / turns)) {
                test(&all.only(Check::Pass(pass)), &program, Provenance::Generated, tally)?;
            }
        }
        Ok(())
    }
}

/// Generates the two programs of the test case `seed` on which every law is checked.
fn programs(dialect: &'static Dialect, seed: u64) -> [Module; 2] {
    let mut random = Generator::new(dialect);
    random.assumptions = if seed.is_multiple_of(2) { 0 } else { 2 };
    [random.program(seed), aimed_at_rules(dialect).program(seed)]
}

/// Runs `checks` on `program`. On a failure, returns the simplest counterexample that can be found.
fn test(
    checks: &Checks,
    program: &Module,
    provenance: Provenance,
    tally: &mut Tally,
) -> Result<(), Box<Counterexample>> {
    let Some((check, broken)) = checks.first_failure(program, provenance, tally) else {
        return Ok(());
    };
    let found = Finding { check, broken, provenance, program: program.clone() };
    Err(Box::new(found.simplest(checks, tally)))
}
