//! Checks the laws on one program.

use sealc_ir::{Dialect, Limits, Module};
use sealc_pipeline::{PassInfo, Registry};

use super::law::{BrokenLaw, Law, Provenance, Replay};
use super::passes::NORMALIZE;
use super::tally::Tally;
use super::{passes, results, security, steps, text};

/// The work limit for one check. A generated program may loop or have a huge normal form.
const WORK: u64 = 200_000;

/// One test of a program, which covers one or more laws.
#[derive(Clone, Copy)]
pub(super) enum Check {
    Text,
    Results,
    Steps,
    Meanings,
    Claim,
    Pass(PassInfo),
}

/// The checks to run on the programs of one calculus.
pub(super) struct Checks<'a> {
    pub registry: &'a Registry,
    pub list: Vec<Check>,
}

impl<'a> Checks<'a> {
    /// Returns the checks for every law of `dialect`, and for each pass that accepts `dialect`.
    pub fn all(registry: &'a Registry, dialect: &'static Dialect) -> Self {
        use Check::{Claim, Meanings, Results, Steps, Text};
        let passes = registry.passes().filter(|pass| pass.target(dialect).is_some());
        let of_calculus = [Text, Results, Steps, Meanings, Claim].into_iter();
        Checks { registry, list: of_calculus.chain(passes.copied().map(Check::Pass)).collect() }
    }

    /// Returns a list with the same registry that holds only `check`.
    pub fn only(&self, check: Check) -> Self {
        Checks { registry: self.registry, list: vec![check] }
    }

    /// Returns the passes that are checked.
    pub fn passes(&self) -> impl Iterator<Item = PassInfo> {
        self.list
            .iter()
            .filter_map(|it| if let Check::Pass(pass) = it { Some(*pass) } else { None })
    }

    /// Prints `module`, reads it back, and runs the checks on the result. Returns the first check
    /// that fails, with its failure.
    pub fn first_failure(
        &self,
        module: &Module,
        provenance: Provenance,
        tally: &mut Tally,
    ) -> Option<(Check, BrokenLaw)> {
        let rejected =
            |law, why| (Check::Text, BrokenLaw { law, why, replay: Replay::new("check", &[]) });
        if let Err(fault) = sealc_pipeline::verify(module) {
            return Some(rejected(
                Law::Typing,
                format!("the program is ill typed: {}", fault.diagnostic),
            ));
        }
        let module = match text::round_trip(module) {
            Ok(module) => module,
            Err(why) => return Some(rejected(Law::Text, why)),
        };
        // The calculus's own checks and `normalize` run first: if the meanings and the reductions
        // disagree, another pass should not get the blame.
        let mut list = self.list.clone();
        list.sort_by_key(|it| matches!(it, Check::Pass(pass) if pass.name != NORMALIZE));
        list.into_iter()
            .find_map(|check| Some((check, self.one(check, &module, provenance, tally).err()?)))
    }

    /// Runs `check` on the well-typed `module`.
    pub fn one(
        &self,
        check: Check,
        module: &Module,
        provenance: Provenance,
        tally: &mut Tally,
    ) -> Result<(), BrokenLaw> {
        let mut limits = Limits::default();
        (limits.work, limits.search) = (WORK, WORK);
        match check {
            Check::Text => tally.note_program(module),
            Check::Results if provenance == Provenance::Written => {}
            Check::Results => results::check(module, &limits)?,
            Check::Steps => steps::check(module, provenance, &limits, tally)?,
            Check::Meanings => check_meanings(module)?,
            Check::Claim => {
                let cleared = security::check(self.registry, module, &limits)?;
                tally.cleared += cleared;
                tally.undecided += module.definitions().count().saturating_sub(cleared);
            }
            Check::Pass(pass) => passes::check(module, provenance, &limits, tally.of_pass(pass))?,
        }
        Ok(())
    }
}

fn check_meanings(module: &Module) -> Result<(), BrokenLaw> {
    let Some(op) = sealc_equiv::ill_typed_meaning(module) else { return Ok(()) };
    let why = format!(
        "the meaning of `{}` is ill typed, or one of its types has no meaning",
        module.dialect().form(op).sketch("l")
    );
    Err(BrokenLaw { law: Law::Meaning, why, replay: passes::by_meaning(NORMALIZE) })
}
