//! Tests a calculus's claim of noninterference, by searching well-typed definitions for leaks.

use sealc_grammar::Spelling;
use sealc_ir::{Limits, Module, relaxed};

use super::{Analysis, Trust, all_leaks};
use crate::{Answer, Verdict};

/// A counterexample to a claim of noninterference, as text for the user.
#[derive(Debug)]
pub enum Refutation {
    /// A definition leaks, and two runs of it show that.
    Witnessed(String),
    /// A definition leaks according to the stated meanings, but no witness of it could be written.
    ByMeaning(String),
}

/// Searches each well-typed definition that assumes no forged key for a leak. Returns how many
/// definitions were shown not to leak.
///
/// # Errors
/// Fails with the first leak that has a witness, or else with the first that has none.
pub fn test_claim(module: &Module, limits: &Limits) -> Result<usize, Refutation> {
    // The command `leaks` also reads programs in this relaxed way, so it can reproduce any finding.
    let module = &relaxed(module.clone());
    let rejected = Analysis::new(module, module).rejected;
    let targets: Vec<_> =
        module.definitions().map(|(var, _)| var).filter(|var| !rejected.contains(var)).collect();
    let (mut proved, mut witnessed, mut by_meaning) = (0, None, None);
    let mut report = |target, answer: Answer| match (&answer.verdict, &answer.unwitnessed) {
        (Verdict::Alike, _) => proved += 1,
        (Verdict::Apart(_), _) => {
            witnessed.get_or_insert_with(|| answer.evidence(Spelling::Ascii));
        }
        (Verdict::Unknown(_), Some(observer)) => {
            let name = module.name(target);
            by_meaning.get_or_insert(format!(
                "By the stated meanings, `{name}` leaks to the observer {observer}. No inputs \
                 could be written that show it, so either a rule or a meaning is wrong."
            ));
        }
        (Verdict::Unknown(_), None) => {}
    };
    // The only error is that the calculus has no equivalence, and then the count stays at zero.
    _ = all_leaks(module, &targets, Trust::Search, limits, &mut report);
    let refutation = witnessed.map(Refutation::Witnessed).or(by_meaning.map(Refutation::ByMeaning));
    refutation.map_or(Ok(proved), Err)
}
