//! Offers `infer` and `repair` where they would succeed: in the help of an error, and as quick fixes.

use std::borrow::Cow;
use std::collections::BTreeSet;

use sealc_elaborate::Frontend;
use sealc_infer::Goal;
use sealc_ir::{Diagnostic, LabelForms, Span};
use sealc_syntax::ast::encloses;
use sealc_syntax::{Files, Source};

use super::Rewritten;
use super::revision::{Original, Position};
use crate::accepted::errors_by_declaration;
use crate::{Checked, Driver, Fix, ReadOptions, Renderer};

/// A program that has more bytes than this gets no offer, since a trial reads it several times.
const MAX_TEXT: usize = 500_000;
/// The work limit of a trial.
const MAX_WORK: u64 = 2_000_000;
/// The limit on the searches of a trial, which the definitions that it tries share equally.
const MAX_SEARCH: u64 = 4_000_000;

/// Runs `job` on the program that was `checked`, under limits that keep a trial of `count`
/// definitions short. It does not run if the program is too large or its calculus is unsuitable.
fn trial<T>(
    driver: &Driver,
    (source, observer, checked): (&Source, Option<&[String]>, &Checked),
    count: usize,
    job: impl FnOnce(&Driver, &Original<'_>) -> Option<T>,
) -> Option<T> {
    let dialect = checked.module.dialect();
    let forms =
        LabelForms::of(dialect).filter(|_| count > 0 && Files(source).text().len() <= MAX_TEXT)?;
    let mut limits = driver.limits;
    (limits.work, limits.search) =
        (limits.work.min(MAX_WORK), limits.search.min(MAX_SEARCH / count as u64));
    let frontend = Frontend { limits, ..Frontend::new(dialect) };
    let original = Original { source, frontend, observer, forms, checked: Cow::Borrowed(checked) };
    job(&Driver { limits, ..driver.clone() }, &original)
}

/// Returns the definitions that have a `wanted` error, and break only conditions on levels.
fn candidates(checked: &Checked, is_wanted: impl Fn(&Diagnostic) -> bool) -> BTreeSet<Position> {
    let all = errors_by_declaration(checked).into_iter().zip(crate::declarations(checked)).zip(0..);
    let wanted = all.filter(|((errors, it), _)| !it.is_faulty && errors.iter().any(&is_wanted));
    wanted.map(|it| it.1).take(Renderer::default().max_shown).collect()
}

/// Repairs those of the `wanted` definitions that can be, if any can.
fn repaired(
    driver: &Driver,
    original: &Original<'_>,
    wanted: &BTreeSet<Position>,
) -> Option<Rewritten> {
    let (texts, _) = original.repairs(driver, wanted).ok().filter(|it| !it.0.is_empty())?;
    original.confirm(&original.checked, original.revised(&texts).ok()?, Goal::SameType).ok()
}

/// The definitions that `repair` is known to mend, each with its name and its span.
#[derive(Default)]
pub struct Repairable(Vec<(String, Span)>);

impl Repairable {
    /// Returns the name of the definition that holds `error`, if `repair` mends it.
    pub fn definition_of(&self, error: &Diagnostic) -> Option<&str> {
        let holds = |span| error.span().is_some_and(|it| encloses(span, it));
        self.0.iter().find(|it| holds(it.1)).map(|it| &*it.0)
    }
}

impl Driver {
    /// Tries `repair` on the definitions of `checked` whose errors are shown by default. `checked`
    /// must be the result of reading `source` with `options`.
    pub fn repairable(
        &self,
        (source, options): (&Source, &ReadOptions),
        checked: &Checked,
    ) -> Repairable {
        if checked.flow_errors.is_empty() {
            return Repairable::default();
        }
        let wanted = candidates(checked, |_| true);
        let job = |driver: &Driver, original: &Original<'_>| repaired(driver, original, &wanted);
        let program = (source, options.observer.as_deref(), checked);
        let mended = trial(self, program, wanted.len(), job).into_iter().flat_map(|rewritten| {
            rewritten.changed.into_iter().zip(rewritten.edits.into_iter().map(|it| it.span))
        });
        Repairable(mended.collect())
    }

    /// Returns the quick fixes by `repair` and `infer` for the `wanted` errors of `checked`, each
    /// with the errors that it removes. `infer` is offered only for an error that `repair` leaves.
    pub fn rewriting_fixes(
        &self,
        (source, checked): (&Source, &Checked),
        is_wanted: impl Fn(&Diagnostic) -> bool,
    ) -> Vec<(Vec<Diagnostic>, Fix)> {
        let (mut errors, wanted) = (checked.errors(), candidates(checked, &is_wanted));
        errors.retain(is_wanted);
        let repair = |driver: &Driver, original: &Original<'_>| repaired(driver, original, &wanted);
        let infer = |_: &Driver, original: &Original<'_>| {
            let plain = original.erased();
            original.inferred(&plain, original.labelled_texts(&plain).0).ok()
        };
        let program = (source, None, checked);
        let repair = trial(self, program, wanted.len(), repair)
            .and_then(|it| offer("Repair", it, &mut errors));
        let infer = trial(self, program, usize::from(!errors.is_empty()), infer);
        let infer = infer.and_then(|it| offer("Infer the labels of", it, &mut errors));
        repair.into_iter().chain(infer).collect()
    }
}

/// Makes a quick fix of `rewritten`, if that removes any of `errors`, and takes those out of `errors`.
fn offer(
    verb: &str,
    rewritten: Rewritten,
    errors: &mut Vec<Diagnostic>,
) -> Option<(Vec<Diagnostic>, Fix)> {
    let Rewritten { changed, edits, .. } = rewritten;
    let is_inside = |error: &mut Diagnostic| {
        edits.iter().any(|edit| error.span().is_some_and(|it| encloses(edit.span, it)))
    };
    let removed = Vec::from_iter(errors.extract_if(.., is_inside));
    let title = format!("{verb} {}", crate::list_names(changed.iter().map(String::as_str))?);
    (!removed.is_empty()).then(|| (removed, Fix::titled(title, edits)))
}
