//! The order in which the methods of deciding a leak are tried on each definition.
//!
//! First comes the noninterference theorem or a quick proof, then the search for a leak, and last a
//! proof with the whole limit.

use std::cell::LazyCell;

use sealc_ir::{EntitySet, Limits, Module, Var};

use super::probing::Probes;
use super::search::SearchOutcome;
use super::{Analysis, Excerpts, Trust, question, reduction};
use crate::answer::with_note;
use crate::denotation::{Denotation, Gap, Purpose};
use crate::quantifiers::QuantifierCheck;
use crate::witness::Subject;
use crate::{Answer, Verdict};

/// The definitions share one limit for normalisation, and one that needs more is retried alone.
/// Retries stop after this many have failed, as those of looping definitions do.
const MAX_FAILED_RETRIES: usize = 16;

/// Decides whether each of `targets` leaks, and passes the answers to `report` in order. The
/// calculus must be one that the solver knows.
pub(super) fn ask_each(
    module: &Module,
    targets: &[Var],
    trust: Trust,
    limits: &Limits,
    report: &mut dyn FnMut(Var, Answer),
) {
    let denotation = Denotation::of(module, targets.iter().copied(), Purpose::Witness, limits);
    let (analysis, quantified) =
        (Analysis::new(module, &denotation.module), QuantifierCheck::of(module));
    let is_described = |var| denotation.gap(var).is_none() && quantified.reason(var).is_none();
    let proved = match trust {
        Trust::Theorem => EntitySet::new(),
        Trust::Search => analysis.prove_quickly(targets, is_described, limits),
    };
    let is_proved = |var| match trust {
        Trust::Theorem => is_described(var) && !analysis.rejected.contains(&var),
        Trust::Search => proved.contains(var),
    };
    let answer = |target, verdict| {
        Answer::new(question(module, target), verdict, module, &analysis.observer)
    };

    // All targets are probed in one program, so that the total time stays linear.
    let probes = LazyCell::new(|| Probes::new(&analysis.program, &analysis.shapes, targets));
    let meaning = LazyCell::new(|| {
        Denotation::of(&probes.module, probes.of.values().copied(), Purpose::Witness, limits)
    });
    let probing = LazyCell::new(|| Analysis::new(&probes.module, &meaning.module));
    let is_worth_a_probe = |target| {
        let leaks = |&probe| matches!(probing.search(probe, limits).verdict, Verdict::Apart(_));
        targets.len() == 1 || probes.of.get(&target).is_some_and(leaks)
    };

    let mut excerpts = LazyCell::new(|| Excerpts::new(module, limits));
    let (mut has_witness, mut failed_retries) = (false, 0);
    for &target in targets {
        if let Some(reason) = quantified.reason(target) {
            report(target, answer(target, Verdict::unknown(reason)));
            continue;
        }
        let retries = denotation.is_cut_short(target) && failed_retries < MAX_FAILED_RETRIES;
        let mut found = if is_proved(target) {
            answer(target, Verdict::Alike)
        } else if retries || has_witness {
            match LazyCell::force_mut(&mut excerpts).of(target) {
                Ok((excerpt, its)) if retries => ask_alone(&excerpt, its, trust, limits),
                Ok((excerpt, its)) => search_alone(&excerpt, its, limits),
                Err(limit) => answer(target, Verdict::Unknown(limit)),
            }
        } else {
            search(&analysis, &denotation, target, is_worth_a_probe, limits)
        };
        if matches!(found.verdict, Verdict::Unknown(_)) {
            failed_retries += usize::from(retries);
            let may_prove = trust == Trust::Search && is_described(target);
            if may_prove && analysis.prove(target, &proved, limits) == Ok(true) {
                found = answer(target, Verdict::Alike);
            } else if matches!(denotation.gap(target), Some(Gap::Term(_)))
                && reduction::secret_boolean(module, target).is_some()
                && let Ok((excerpt, its)) = LazyCell::force_mut(&mut excerpts).of(target)
                && let Some(leak) = reduction::leak(&excerpt, its, limits)
            {
                let whole = (!has_witness).then(|| reduction::leak(module, target, limits));
                found = whole.flatten().unwrap_or(leak);
            }
        }
        has_witness |= found.witness().is_some();
        let is_unremarked_no_leak = matches!(found.verdict, Verdict::Alike) && found.note.is_none();
        report(
            target,
            with_note(found, analysis.note_on_constants(target).filter(|_| is_unremarked_no_leak)),
        );
    }
}

fn ask_alone(module: &Module, target: Var, trust: Trust, limits: &Limits) -> Answer {
    let mut answers = Vec::new();
    ask_each(module, &[target], trust, limits, &mut |_, answer| answers.push(answer));
    answers.remove(0)
}

fn search_alone(module: &Module, target: Var, limits: &Limits) -> Answer {
    let denotation = Denotation::of(module, [target], Purpose::Witness, limits);
    search(&Analysis::new(module, &denotation.module), &denotation, target, |_| true, limits)
}

/// Searches `target` for a leak. If that is inconclusive and the target `is_worth_a_probe`,
/// searches its probe too.
fn search(
    analysis: &Analysis<'_>,
    denotation: &Denotation<'_>,
    target: Var,
    is_worth_a_probe: impl Fn(Var) -> bool,
    limits: &Limits,
) -> Answer {
    let module = analysis.program.module;
    let SearchOutcome { verdict, observer, unwitnessed } = analysis.search(target, limits);
    let with_subject = |mut answer: Answer| {
        if let Verdict::Apart(witness) = &mut answer.verdict {
            let (program, observer) = (module.decls.clone(), analysis.observer.clone());
            witness.subject = Some(Subject { definition: target, program, observer });
        }
        answer
    };
    if matches!(verdict, Verdict::Unknown(_))
        && analysis.input_order(target) > 1
        && is_worth_a_probe(target)
        && let Some(leak) = probe(analysis, target, limits)
    {
        return with_subject(leak);
    }
    let mut answer =
        with_subject(Answer::new(question(module, target), verdict, module, &observer));
    answer.unwitnessed = unwitnessed.map(|observer| module.levels.show(&observer));
    answer.unless_incomplete(denotation.gap(target).map(|gap| gap.explain(module)))
}

/// Searches `target` for a leak that shows only on inputs which call their function arguments.
fn probe(analysis: &Analysis<'_>, target: Var, limits: &Limits) -> Option<Answer> {
    let Probes { module, of } = Probes::new(&analysis.program, &analysis.shapes, &[target]);
    let (probe, question) = (*of.get(&target)?, question(&module, target));
    let denotation = Denotation::of(&module, [probe], Purpose::Witness, limits);
    let SearchOutcome { verdict, observer, .. } =
        Analysis::new(&module, &denotation.module).search(probe, limits);
    let [target, probe] = [target, probe].map(|var| module.name(var));
    let note =
        format!("`{probe}` is `{target}` on inputs that call the functions which they are given");
    matches!(verdict, Verdict::Apart(_))
        .then(|| with_note(Answer::new(question, verdict, &module, &observer), Some(note)))
}
