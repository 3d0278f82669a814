//! Puts one program to the laws.

use sealc_ir::{Dialect, Limits, Module};
use sealc_pipeline::{PassInfo, Registry};

use super::law::{Broken, Law, Replay, Source};
use super::passes::NORMALIZE;
use super::tally::Tally;
use super::{passes, results, security, steps, text};

/// A generated program may loop, or have a huge normal form. It is left after this much work.
const WORK: u64 = 200_000;

/// One piece of work on a program, which tests one or more laws.
#[derive(Clone, Copy)]
pub(super) enum Check {
    Text,
    Results,
    Steps,
    Meanings,
    Claim,
    Pass(PassInfo),
}

/// The checks that programs of one calculus are put to.
pub(super) struct Checks<'a> {
    pub registry: &'a Registry,
    pub list: Vec<Check>,
}

impl<'a> Checks<'a> {
    /// Every law of `dialect`, and those of each pass that takes it.
    pub fn all(registry: &'a Registry, dialect: &'static Dialect) -> Self {
        use Check::{Claim, Meanings, Results, Steps, Text};
        let passes = registry.passes().filter(|pass| pass.target(dialect).is_some());
        let of_calculus = [Text, Results, Steps, Meanings, Claim].into_iter();
        Checks { registry, list: of_calculus.chain(passes.copied().map(Check::Pass)).collect() }
    }

    /// Just this one `check`, on the same calculi and passes.
    pub fn only(&self, check: Check) -> Self {
        Checks { registry: self.registry, list: vec![check] }
    }

    /// The passes that are checked.
    pub fn passes(&self) -> impl Iterator<Item = PassInfo> {
        self.list
            .iter()
            .filter_map(|it| if let Check::Pass(pass) = it { Some(*pass) } else { None })
    }

    /// The first check that `module` fails, as it reads back, and how it does.
    pub fn first_failure(
        &self,
        module: &Module,
        source: Source,
        tally: &mut Tally,
    ) -> Option<(Check, Broken)> {
        let rejected =
            |law, why| (Check::Text, Broken { law, why, replay: Replay::new("check", &[]) });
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
        // Where the meanings and the reductions disagree, no other pass is to blame.
        let mut list = self.list.clone();
        list.sort_by_key(|it| matches!(it, Check::Pass(pass) if pass.name != NORMALIZE));
        list.into_iter()
            .find_map(|check| Some((check, self.one(check, &module, source, tally).err()?)))
    }

    /// Runs `check` on the well-typed `module`.
    pub fn one(
        &self,
        check: Check,
        module: &Module,
        source: Source,
        tally: &mut Tally,
    ) -> Result<(), Broken> {
        let mut limits = Limits::default();
        (limits.work, limits.search) = (WORK, WORK);
        match check {
            Check::Text => tally.note_program(module),
            Check::Results if source == Source::Written => {}
            Check::Results => results::check(module, &limits)?,
            Check::Steps => steps::check(module, source, &limits, tally)?,
            Check::Meanings => check_meanings(module)?,
            Check::Claim => {
                let cleared = security::check(self.registry, module, &limits)?;
                tally.cleared += cleared;
                tally.undecided += module.definitions().count().saturating_sub(cleared);
            }
            Check::Pass(pass) => passes::check(module, source, &limits, tally.of_pass(pass))?,
        }
        Ok(())
    }
}

fn check_meanings(module: &Module) -> Result<(), Broken> {
    let Some(op) = sealc_equiv::ill_typed_meaning(module) else { return Ok(()) };
    let why = format!(
        "the meaning of `{}` is ill typed, or one of its types has no meaning",
        module.dialect().form(op).sketch("l")
    );
    Err(Broken { law: Law::Meaning, why, replay: passes::by_meaning(NORMALIZE) })
}
