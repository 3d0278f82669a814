//! Certificates. This module says why a translation gets none: it differs, or no proof was found.

pub use sealc_certify::{Certificate, certify_leak, require_covered};
use sealc_certify::{Refusal, Unproved};
use sealc_equiv::Verdict;
use sealc_grammar::Spelling;
use sealc_ir::{Code, Diagnostic, LevelSets, Module, ObserverUse};

use crate::{Driver, Error, error_of, questions};

/// Writes the certificate of the well-typed `source`, and of its well-typed translation `target`.
pub fn certify(
    driver: &Driver,
    source: &Module,
    target: Option<&Module>,
) -> Result<Certificate, Error> {
    match (sealc_certify::certify(source, target, &driver.limits), target) {
        (Ok(certificate), _) => Ok(certificate),
        (Err(Refusal::Unfit(error)), _) => Err(error.into()),
        (Err(Refusal::Unproved(unproved)), Some(target)) => {
            Err(explain(driver, [source, target], &unproved))
        }
        (Err(Refusal::Unproved(_)), None) => unreachable!("only a translation needs a search"),
    }
}

/// Returns the error for the first of `unproved` that differs from its translation. If the solver
/// finds no difference, it returns one error for each of them.
fn explain(driver: &Driver, [source, target]: [&Module; 2], unproved: &[Unproved]) -> Error {
    let (all_seeing, mut errors) = (with_every_level_visible(driver, source), Vec::new());
    for &Unproved { definition, limit } in unproved {
        let name = source.name(definition);
        let answer = questions::compare_across(driver, (&all_seeing, name), (target, name)).ok();
        let at_definition = |code, message| {
            Diagnostic::error(code, message).with_label(source[definition].span, "defined here")
        };
        let reason = match answer.as_ref().map(|answer| (answer, &answer.verdict)) {
            Some((answer, Verdict::Apart(_))) => {
                let text = answer.explain(Spelling::Ascii);
                let evidence =
                    text.split_once('\n').map_or("", |(_, evidence)| evidence.trim_end());
                let message = format!("the translation of `{name}` differs from it");
                let error = at_definition(Code::Mistranslated, message).with_help(evidence);
                return error
                    .with_help("`left` runs the source, and `right` the translation")
                    .into();
            }
            Some((_, Verdict::Alike)) => "`sealc equiv` finds the two equivalent",
            Some((_, Verdict::Unknown(_))) | None => {
                "`sealc equiv` cannot tell whether the two differ"
            }
        };
        let message = format!("sealc has no proof that `{name}` and its translation mean the same");
        let error = at_definition(Code::Limit, message).with_help(reason);
        errors.push(match limit.map(Diagnostic::from) {
            Some(Diagnostic { message, help, .. }) => {
                [message].into_iter().chain(help).fold(error, Diagnostic::with_help)
            }
            None => error.with_help(
                "a proof uses β, η and cases, and never looks inside an operator on numbers",
            ),
        });
    }
    error_of(errors)
}

/// Returns `program` with the observer who sees every level. In STLC, the observer is a matter of
/// keys, so such a program is first converted to a calculus that declares one.
fn with_every_level_visible(driver: &Driver, program: &Module) -> Module {
    let host = questions::nearest(driver, program, |it| it.observer != ObserverUse::Absent);
    let converted = host.and_then(|host| driver.convert(program.clone(), host).ok());
    let Some(mut program) = converted else { return program.clone() };
    let sets = LevelSets::new(&program.levels);
    program.observer = sets.maximal(sets.all()).collect();
    program
}
