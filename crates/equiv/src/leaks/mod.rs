//! Leaks: two runs of a definition whose inputs look alike to an observer but whose results differ.

mod analysis;
mod claim;
mod excerpt;
mod inquiry;
mod measure;
mod observers;
mod policy;
mod probing;
mod proof;
mod reduction;
mod search;
mod strategy;

use rustc_hash::FxHashSet;
use sealc_ir::{Diagnostic, Dialect, Level, Limits, Module, Rules, Var};

use crate::answer::{Question, with_foreign_evidence};
use crate::calculus::{self, SemanticsNeeded};
use crate::denotation::{Denotation, Purpose};
use crate::quantifiers::QuantifierCheck;
use crate::translated::Translated;
use crate::{Answer, Verdict, semantics};
use analysis::Analysis;
pub use claim::{Refutation, test_claim};
pub use excerpt::Excerpts;
pub use inquiry::{Inquiry, inquire, measured_by_verdict};

/// What is accepted as proof that a well-typed definition does not leak.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trust {
    /// The noninterference theorem, which holds for each built-in calculus.
    Theorem,
    /// Only a proof by the solver. The claim of a calculus that is not built in is never trusted.
    Search,
}

impl Trust {
    /// Returns what to trust for a program that was written in `dialect`, even after passes have
    /// converted it.
    pub fn of(dialect: &Dialect) -> Trust {
        if Rules(dialect).is_built_in() { Trust::Theorem } else { Trust::Search }
    }

    /// Lowers this trust to `Search` if the calculus of `module` is not built in.
    fn within(self, module: &Module) -> Trust {
        if self == Trust::Theorem { Trust::of(module.dialect()) } else { self }
    }
}

/// Decides whether the definition `target` of a simply typed program leaks, to the program's
/// observer or to a higher one.
///
/// # Errors
/// Fails if the calculus has no equivalence of its own.
pub fn leaks(
    module: &Module,
    target: Var,
    trust: Trust,
    limits: &Limits,
) -> Result<Answer, Diagnostic> {
    let mut answers = Vec::new();
    all_leaks(module, &[target], trust, limits, &mut |_, answer| answers.push(answer))?;
    Ok(answers.remove(0))
}

/// Decides whether each of `targets` leaks, and passes the answers to `report` in order. Only the
/// first witness is sure to hold the whole program; later ones may hold an excerpt.
///
/// # Errors
/// Fails if the calculus has no equivalence of its own.
pub fn all_leaks(
    module: &Module,
    targets: &[Var],
    trust: Trust,
    limits: &Limits,
    report: &mut dyn FnMut(Var, Answer),
) -> Result<(), Diagnostic> {
    calculus::require_equivalence(module.dialect())?;
    let trust = trust.within(module);
    if let Some(translation) = Translated::of(module, limits) {
        let images: Vec<_> = targets.iter().map(|&target| translation.image(target)).collect();
        let (found, mut answers) =
            (Vec::from_iter(images.iter().flatten().map(|it| it.1)), Vec::new());
        if let Some((image, _)) = images.iter().flatten().next() {
            all_leaks(image, &found, trust, limits, &mut |_, answer| answers.push(answer))?;
        }
        let mut answers = answers.into_iter();
        for (&target, image) in targets.iter().zip(images) {
            let answer = image.and_then(|_| answers.next().ok_or_else(String::new));
            report(
                target,
                translation.transfer_answer(question(module, target), &[target], answer),
            );
        }
    } else if let Err(reason) = calculus::require(module, SemanticsNeeded::Contexts) {
        targets.iter().for_each(|&target| {
            report(target, Answer::unknown(question(module, target), module, reason.clone()))
        });
    } else {
        strategy::ask_each(module, targets, trust, limits, report);
    }
    Ok(())
}

/// Makes the answer to whether the definition `name` leaks, from a `verdict` that needed no search.
pub fn leak_answer(module: &Module, observer: &[Level], name: &str, verdict: Verdict) -> Answer {
    Answer::new(Question::Leak(format!("`{name}`")), verdict, module, observer)
}

fn question(module: &Module, target: Var) -> Question {
    Question::Leak(format!("`{}`", module.name(target)))
}

/// Takes an `answer` about the translation of a program with qualifiers, and rewrites its witness
/// for the original definition `target` and its `policies` if it can. Otherwise it adds a note that
/// names the witness's calculus.
///
/// Only the translation says what a context may do with qualifiers. But inputs that are plain data
/// need no context, so for those a witness can be written in the original calculus.
pub fn with_own_evidence(
    mut answer: Answer,
    module: &Module,
    target: Var,
    policies: &[Var],
    limits: &Limits,
) -> Answer {
    if answer.witness().is_none() {
        return answer;
    }
    let mut module = module.clone();
    module.observer = answer.observer.iter().filter_map(|name| module.levels.find(name)).collect();
    let is_plain = !semantics::has_nonstandard_forms(&module);
    let search =
        || Analysis::new(&module, &module).releasing(policies).search_on_data(target, limits);
    match is_plain.then(search).flatten() {
        Some(witness) => {
            answer.verdict = Verdict::Apart(Box::new(witness));
            answer
        }
        None => with_foreign_evidence(answer, module.dialect()),
    }
}

/// Returns the definitions that only a full search could show not to leak, and the assumptions that
/// may forge a key.
///
/// A definition is listed if it breaks a level rule, or depends on a declaration that does or that
/// may forge a key. Under [`Trust::Search`], so is each definition that has no quick proof.
pub fn suspects(module: &Module, trust: Trust, limits: &Limits) -> Vec<Var> {
    let definitions = Vec::from_iter(module.definitions().map(|(var, _)| var));
    let (declared, trust) =
        (module.assumptions().chain(definitions.iter().copied()), trust.within(module));
    if let Some(translation) = Translated::of(module, limits) {
        let image = translation.module().into_iter();
        let in_image = FxHashSet::from_iter(image.flat_map(|it| suspects(it, trust, limits)));
        let is_suspect = |&var: &Var| {
            translation.image(var).ok().is_none_or(|(_, image)| in_image.contains(&image))
        };
        return declared.filter(is_suspect).collect();
    }
    if trust == Trust::Theorem {
        let rejected = Analysis::new(module, module).rejected;
        return declared.filter(|var| rejected.contains(var)).collect();
    }
    if !calculus::is_decidable(module) {
        return definitions;
    }
    let denotation = Denotation::of(module, definitions.iter().copied(), Purpose::Proof, limits);
    let (analysis, quantified) =
        (Analysis::new(module, &denotation.module), QuantifierCheck::of(module));
    let is_described = |var| denotation.gap(var).is_none() && quantified.reason(var).is_none();
    let proved = analysis.prove_quickly(&definitions, is_described, limits);
    let forgers = module.assumptions().filter(|var| analysis.rejected.contains(var));
    forgers.chain(definitions.iter().copied().filter(|&var| !proved.contains(var))).collect()
}
