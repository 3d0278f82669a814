//! The laws that every calculus and pass must keep.
//!
//! `search` generates the programs. `checks` puts one to each law, by the modules `text`, `results`,
//! `steps`, `security` and `passes`. `finding` makes a counterexample small, and `tally` and `coverage` count
//! what was tested.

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
use law::Source;
pub use law::{Counterexample, Law, Replay};
pub use search::Search;
pub use tally::{Doubt, PassTally, Tally};

/// The standard laws for one calculus of a registry, and for every pass that takes it.
///
/// - Printing and then reading gives the same program, in ASCII and in Unicode.
/// - Each step of reduction keeps the type and the side conditions, and the steps end where `eval` does.
/// - A closed term does not get stuck, and only an unfolding loops.
/// - The meanings that a figure states are well typed, and agree with its reductions.
/// - If the calculus claims noninterference, no definition leaks.
/// - Each pass gives a well-typed program, with the types that it promises, which round-trips too.
/// - Each pass keeps the result of every definition that is closed data.
#[derive(Clone, Debug)]
pub struct Laws<'a> {
    registry: &'a Registry,
    calculus: &'a str,
    programs: u64,
    examples: Vec<&'a str>,
}

impl<'a> Laws<'a> {
    /// The laws for the calculus of that name, over 200 generated programs.
    pub fn new(registry: &'a Registry, calculus: &'a str) -> Self {
        Laws { registry, calculus, programs: 200, examples: Vec::new() }
    }

    /// Changes how many programs are generated. Their seeds count from 0. With each come a few more,
    /// of very short definitions that are aimed at the rules.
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
    /// With the law and a program that breaks it, shrunk. Also if something was never put to the test:
    /// a form, a reduction, the claim of noninterference, or a pass's results.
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

    /// Checks the laws on one program. Gives how many results were compared for each pass.
    ///
    /// # Errors
    /// The law that it breaks.
    pub fn check_program(&self, module: &Module) -> Result<Vec<usize>, String> {
        let checks = Checks::all(self.registry, module.dialect());
        let mut tally = Tally::new(module.dialect(), checks.passes());
        if let Some((_, broken)) = checks.first_failure(module, Source::Written, &mut tally) {
            return Err(broken.why);
        }
        Ok(tally.passes.iter().map(|pass| pass.results).collect())
    }
}
