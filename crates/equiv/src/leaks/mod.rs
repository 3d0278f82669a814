//! Leaks: two runs of one definition, on inputs that look alike, whose results do not.

mod claim;
mod excerpt;
mod probing;
mod search;

use std::cell::LazyCell;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{Code, Diagnostic, Level, Limits, Module, Var, rule_breakers, sugar};

use crate::answer::{Question, with_foreign_evidence, with_note};
use crate::denotation::{Denotation, Purpose};
use crate::shape::Shapes;
use crate::standard::{self, Need};
use crate::subject::{self, Authority, Subject};
use crate::translated::Translated;
use crate::{Answer, Verdict, sense};
pub use claim::test_claim;
pub use excerpt::Excerpts;
use probing::Probes;
use search::Found;

/// Decides whether a definition of a simply typed program leaks, to the program's observer or to
/// one above it.
///
/// # Errors
/// If the calculus has no equivalence.
pub fn leaks(module: &Module, target: Var, limits: &Limits) -> Result<Answer, Diagnostic> {
    let mut answers = Vec::new();
    each_answer(module, &[target], Trust::Search, limits, &mut |_, answer| answers.push(answer))?;
    Ok(answers.remove(0))
}

/// Decides whether each of `targets` leaks, and lets `hear` know, in their order. Only the first
/// witness is sure to hold the whole program.
///
/// # Errors
/// If the calculus has no equivalence.
pub fn all_leaks(
    module: &Module,
    targets: &[Var],
    limits: &Limits,
    hear: &mut dyn FnMut(Var, Answer),
) -> Result<(), Diagnostic> {
    each_answer(module, targets, Trust::Theorem, limits, hear)
}

/// An answer that needed no search, to the question whether the definition called `name` leaks.
pub fn leak_answer(module: &Module, observer: &[Level], name: &str, verdict: Verdict) -> Answer {
    Answer::new(Question::Leak(format!("`{name}`")), verdict, module, observer)
}

/// Whether no well-typed program leaks, in the calculus of `module`.
pub fn has_noninterference(module: &Module) -> bool {
    subject::is_secure(module.dialect()) && standard::is_decidable(module)
}

fn each_answer(
    module: &Module,
    targets: &[Var],
    trust: Trust,
    limits: &Limits,
    hear: &mut dyn FnMut(Var, Answer),
) -> Result<(), Diagnostic> {
    subject::require_equivalence(module.dialect())?;
    if let Some(translation) = Translated::of(module, limits) {
        let images: Vec<_> = targets.iter().map(|&target| translation.image(target)).collect();
        let (found, mut answers) =
            (Vec::from_iter(images.iter().flatten().map(|it| it.1)), Vec::new());
        if let Some((image, _)) = images.iter().flatten().next() {
            each_answer(image, &found, trust, limits, &mut |_, answer| answers.push(answer))?;
        }
        let mut answers = answers.into_iter();
        for (&target, image) in targets.iter().zip(images) {
            let answer = image.and_then(|_| answers.next().ok_or_else(String::new));
            hear(target, translation.judge(question(module, target), &[target], answer));
        }
    } else if let Err(reason) = standard::require(module, Need::Contexts) {
        targets.iter().for_each(|&target| {
            hear(target, Answer::unknown(question(module, target), module, reason.clone()))
        });
    } else {
        search_each(module, targets, trust, limits, hear);
    }
    Ok(())
}

fn question(module: &Module, target: Var) -> Question {
    Question::Leak(format!("`{}`", module.name(target)))
}

/// The same, where the solver knows the calculus.
fn search_each(
    module: &Module,
    targets: &[Var],
    trust: Trust,
    limits: &Limits,
    hear: &mut dyn FnMut(Var, Answer),
) {
    let denotation = Denotation::of(module, targets.iter().copied(), Purpose::Witness, limits);
    let analysis = Analysis::new(module, &denotation.module);
    // All targets are probed in one program, so that asking about each stays linear.
    let probes = LazyCell::new(|| Probes::new(&analysis.subject, &analysis.shapes, targets));
    let meaning = LazyCell::new(|| {
        Denotation::of(&probes.module, probes.of.values().copied(), Purpose::Witness, limits)
    });
    let probing = LazyCell::new(|| Analysis::new(&probes.module, &meaning.module));
    // They are made from the first leak on.
    let mut excerpts = None::<Excerpts<'_>>;
    for &target in targets {
        let gap = denotation.gap(target).map(|gap| gap.explain(module));
        let trust = if gap.is_some() && trust == Trust::Theorem { Trust::Search } else { trust };
        if let Some(excerpts) = &mut excerpts
            && (trust != Trust::Theorem || analysis.suspects.contains(&target))
        {
            match excerpts.of(target) {
                Ok((excerpt, its)) => {
                    search_each(&excerpt, &[its], trust, limits, &mut |_, answer| {
                        hear(target, answer)
                    })
                }
                Err(limit) => hear(
                    target,
                    Answer::new(
                        question(module, target),
                        Verdict::Unknown(limit),
                        module,
                        &analysis.observer,
                    ),
                ),
            }
            continue;
        }
        let answer = analysis.ask(question(module, target), target, trust, limits);
        let leak = (matches!(answer.verdict, Verdict::Unknown(_)) && trust != Trust::Nothing)
            .then(|| probes.of.get(&target))
            .flatten()
            .filter(|&&probe| {
                targets.len() == 1
                    || matches!(probing.search(probe, limits).verdict, Verdict::Apart(_))
            })
            .and_then(|_| analysis.probe(question(module, target), target, limits));
        let answer = leak.unwrap_or_else(|| answer.unless_incomplete(gap));
        if answer.witness().is_some() && targets.len() > 1 {
            excerpts.get_or_insert_with(|| Excerpts::new(module, limits));
        }
        hear(target, answer);
    }
}

/// The `answer` about the image of a program with qualifiers, put in that program's own terms.
///
/// What a context may do with qualifiers is left to the translation. But inputs that are only data
/// need no context, so their evidence can be written for the definition `target` itself.
pub fn with_own_evidence(
    mut answer: Answer,
    module: &Module,
    target: Var,
    limits: &Limits,
) -> Answer {
    if answer.witness().is_none() {
        return answer;
    }
    let mut module = module.clone();
    module.observer = answer.observer.iter().filter_map(|name| module.levels.find(name)).collect();
    let is_plain = !sense::departs(&module);
    match is_plain.then(|| Analysis::new(&module, &module).search_on_data(target, limits)).flatten()
    {
        Some(witness) => {
            answer.verdict = Verdict::Apart(Box::new(witness));
            answer
        }
        None => with_foreign_evidence(answer, module.dialect()),
    }
}

/// The definitions of which the noninterference theorem says nothing, in order: each breaks a level
/// condition or uses one that does, or uses an assumption that may forge a key; or the calculus
/// claims no such theorem. Those assumptions are listed too.
pub fn suspects(module: &Module) -> Vec<Var> {
    let declared = module.assumptions().chain(module.definitions().map(|(var, _)| var));
    if let Some(translation) = Translated::of(module, &Limits::default()) {
        let in_image: FxHashSet<_> = translation.module().into_iter().flat_map(suspects).collect();
        let is_suspect = |&var: &Var| {
            translation.image(var).ok().is_none_or(|(_, image)| in_image.contains(&image))
        };
        return declared.filter(is_suspect).collect();
    }
    let analysis = Analysis::new(module, module);
    declared.filter(|var| analysis.suspects.contains(var)).collect()
}

/// What settles a definition that keeps the rules.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Trust {
    /// The search, and the noninterference theorem where that gives out.
    Search,
    /// The theorem at once, which keeps a question about all definitions linear.
    Theorem,
    /// The search alone, to test the calculus's claim of that theorem.
    Nothing,
}

/// What is known of a program before any search.
struct Analysis<'m> {
    subject: Subject<'m>,
    /// What the machine runs.
    denotation: Subject<'m>,
    shapes: Shapes,
    observer: Vec<Level>,
    suspects: FxHashSet<Var>,
    /// For a definition, the first labelled constant that it uses.
    sealed_constants: FxHashMap<Var, Var>,
}

impl<'m> Analysis<'m> {
    fn new(module: &'m Module, denotation: &'m Module) -> Self {
        let mut shapes = Shapes::new();
        let [subject, denotation] = [module, denotation].map(|it| Subject::new(it, &mut shapes));
        let forges = |&var: &Var| match Authority::of(module, var) {
            Some(authority) => authority.is_forged(module),
            None => shapes.facts(subject.shape_of(var)).has_bare_key,
        };
        let unclaimed = module
            .definitions()
            .map(|(var, _)| var)
            .filter(|_| !subject::is_secure(module.dialect()));
        let breaks_a_rule = rule_breakers(module).chain(unclaimed);
        let mut suspects: FxHashSet<_> =
            module.assumptions().filter(forges).chain(breaks_a_rule).collect();
        let mut open: FxHashSet<_> = subject::inputs(module).collect();
        let mut sealed_constants = FxHashMap::default();
        for (var, _) in module.definitions() {
            let (uses, facts) = (subject.uses(var), shapes.facts(subject.shape_of(var)));
            for set in [&mut suspects, &mut open] {
                set.extend(uses.iter().any(|used| set.contains(used)).then_some(var));
            }
            let is_sealed = facts.has_label && facts.order == 0 && !facts.is_singleton;
            let inherited =
                uses.iter().filter_map(|used| sealed_constants.get(used).copied()).min();
            let own = (is_sealed && !open.contains(&var)).then_some(var);
            sealed_constants.extend(inherited.or(own).map(|constant| (var, constant)));
        }
        Analysis {
            subject,
            shapes,
            denotation,
            observer: subject::observer(module),
            suspects,
            sealed_constants,
        }
    }

    fn ask(&self, question: Question, target: Var, trust: Trust, limits: &Limits) -> Answer {
        let module = self.subject.module;
        let keeps_the_rules = trust != Trust::Nothing && !self.suspects.contains(&target);
        let Found { verdict, observer, unwritten } = match (keeps_the_rules, trust) {
            (true, Trust::Theorem) => {
                Found { verdict: Verdict::Alike, observer: self.observer.clone(), unwritten: None }
            }
            _ => self.search(target, limits),
        };
        if trust == Trust::Nothing
            && let Some(observer) = unwritten
        {
            let (name, seer) = (module.name(target), module.levels.show(&observer));
            let why = format!("by the stated meanings, `{name}` leaks to the observer {seer}");
            return Answer::new(
                question,
                Verdict::Unknown(Diagnostic::error(Code::Internal, why)),
                module,
                &observer,
            );
        }
        // The noninterference theorem.
        let is_tight = keeps_the_rules && matches!(verdict, Verdict::Unknown(_));
        let verdict = if is_tight { Verdict::Alike } else { verdict };
        let constant =
            self.sealed_constants.get(&target).filter(|_| matches!(verdict, Verdict::Alike));
        let note = constant.map(|&var| {
            let name = module.name(sugar(module).generic_of(var).unwrap_or(var));
            format!(
                "`{name}` is a definition, and so no secret; to make it one, declare it with `assume`"
            )
        });
        with_note(Answer::new(question, verdict, module, &observer), note)
    }

    /// A leak that shows on inputs which call their arguments.
    fn probe(&self, question: Question, target: Var, limits: &Limits) -> Option<Answer> {
        let Probes { module, of } = Probes::new(&self.subject, &self.shapes, &[target]);
        let probe = *of.get(&target)?;
        let denotation = Denotation::of(&module, [probe], Purpose::Witness, limits);
        let Found { verdict, observer, .. } =
            Analysis::new(&module, &denotation.module).search(probe, limits);
        let [target, probe] = [target, probe].map(|var| module.name(var));
        let note = format!(
            "`{probe}` is `{target}` on inputs that call the functions which they are given"
        );
        matches!(verdict, Verdict::Apart(_))
            .then(|| with_note(Answer::new(question, verdict, &module, &observer), Some(note)))
    }
}
