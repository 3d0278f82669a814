//! The laws that every calculus and pass must satisfy.
//!
//! `search` generates programs. `checks` tests each law on one program, through the modules `text`,
//! `results`, `steps`, `security` and `passes`. `finding` minimises a counterexample, and `tally`
//! and `coverage` record what was tested.

mod checks;
mod coverage;
mod finding;
mod law;
mod passes;
mod results;
mod search;
mod security;
mod steps;
mod tally;
mod text;

use sealc_grammar::Spelling;
use sealc_ir::Module;
use sealc_pipeline::Registry;
use sealc_print::print;

use checks::Checks;
use law::Provenance;
pub use law::{Counterexample, Law, Replay};
pub use search::Search;
pub use tally::{PassTally, Tally, UntestedClaim};

/// A test of the standard laws, for one calculus of a registry and every pass that accepts it.
///
/// - Printing and then reading gives the same program, in ASCII and in Unicode.
/// - Each reduction step preserves the type and the side conditions, and the steps reach the same
///   normal form as `eval`.
/// - A closed term does not get stuck, and only the unfolding of a recursion loops.
/// - The meanings that a figure states are well typed, and agree with its reductions.
/// - If the calculus claims noninterference, no definition leaks.
/// - Each pass gives a well-typed program, which has the promised types and also reads back.
/// - Each pass preserves the value of every definition that is closed data.
#[derive(Clone, Debug)]
pub struct Laws<'a> {
    registry: &'a Registry,
    calculus: &'a str,
    programs: u64,
    examples: Vec<&'a str>,
}

impl<'a> Laws<'a> {
    /// Creates a test of the calculus named `calculus`, on 200 generated programs.
    pub fn new(registry: &'a Registry, calculus: &'a str) -> Self {
        Laws { registry, calculus, programs: 200, examples: Vec::new() }
    }

    /// Sets how many random programs are generated. Their seeds count from 0. Each comes with a few
    /// extra programs of very short definitions, which exercise the typing rules.
    pub fn programs(self, programs: u64) -> Self {
        Laws { programs, ..self }
    }

    /// Adds the text of a well-typed program of your own.
    pub fn example(mut self, text: &'a str) -> Self {
        self.examples.push(text);
        self
    }

    /// Checks the laws.
    ///
    /// # Panics
    /// Panics if a law is broken, and shows a shrunk program that breaks it. Also panics if
    /// something was never tested: a form, a reduction, the claim of noninterference, or a pass's
    /// results.
    #[track_caller]
    pub fn check(&self) {
        let dialect =
            self.registry.calculus(self.calculus).unwrap_or_else(|error| panic!("{error}"));
        let read = |text: &&str| text::read(dialect, text).unwrap_or_else(|why| panic!("{why}"));
        let mut search = Search::new(self.registry, dialect);
        (search.cases, search.examples) = (self.programs, self.examples.iter().map(read).collect());
        match search.run(&mut || ()) {
            Err(found) => {
                let claim = match found.law {
                    Law::Noninterference => {
                        "the calculus claims noninterference, but there is a leak\n"
                    }
                    _ => "",
                };
                panic!("{claim}{}\n\nin\n\n{}", found.why, print(&found.program, Spelling::Ascii))
            }
            Ok(tally) => tally.require_complete().unwrap_or_else(|untested| panic!("{untested}")),
        }
    }

    /// Checks the laws on one program. Returns how many results were compared for each pass.
    ///
    /// # Errors
    /// Returns an explanation of the first law that `module` breaks.
    pub fn check_program(&self, module: &Module) -> Result<Vec<usize>, String> {
        let checks = Checks::all(self.registry, module.dialect());
        let mut tally = Tally::new(module.dialect(), checks.passes());
        if let Some((_, broken)) = checks.first_failure(module, Provenance::Written, &mut tally) {
            return Err(broken.why);
        }
        Ok(tally.passes.iter().map(|pass| pass.results).collect())
    }
}
