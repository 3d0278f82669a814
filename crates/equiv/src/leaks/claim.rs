//! Puts a calculus's claim of noninterference to the test, by searching what it clears.

use sealc_grammar::Spelling;
use sealc_ir::{Limits, Module, relaxed};

use super::{Analysis, Trust, all_leaks};
use crate::{Answer, Verdict};

/// What speaks against a claim of noninterference, in a sentence or two.
#[derive(Debug)]
pub enum Refutation {
    /// A definition leaks, and two runs of it show that.
    Witnessed(String),
    /// The stated meaning of a definition leaks, but no two runs could be written that show it.
    ByMeaning(String),
}

/// Tests the claim on each well-typed definition that assumes no forged key. Gives how many were shown
/// not to leak.
///
/// # Errors
/// The first leak that has a witness, or else the first that has none.
pub fn test_claim(module: &Module, limits: &Limits) -> Result<usize, Refutation> {
    // `leaks` reads a program in this way too, so it finds whatever is found here.
    let module = &relaxed(module.clone());
    let rejected = Analysis::new(module, module).rejected;
    let targets: Vec<_> =
        module.definitions().map(|(var, _)| var).filter(|var| !rejected.contains(var)).collect();
    let (mut cleared, mut witnessed, mut by_meaning) = (0, None, None);
    let mut hear = |target, answer: Answer| match (&answer.verdict, &answer.unwritten) {
        (Verdict::Alike, _) => cleared += 1,
        (Verdict::Apart(_), _) => {
            witnessed.get_or_insert_with(|| answer.evidence(Spelling::Ascii));
        }
        (Verdict::Unknown(_), Some(observer)) => {
            let name = module.name(target);
            by_meaning.get_or_insert(format!(
                "By the stated meanings, `{name}` leaks to the observer {observer}. No inputs could be \
                 written that show it, so either a rule or a meaning is wrong."
            ));
        }
        (Verdict::Unknown(_), None) => {}
    };
    // A calculus that has no equivalence clears nothing.
    _ = all_leaks(module, &targets, Trust::Search, limits, &mut hear);
    let refutation = witnessed.map(Refutation::Witnessed).or(by_meaning.map(Refutation::ByMeaning));
    refutation.map_or(Ok(cleared), Err)
}
