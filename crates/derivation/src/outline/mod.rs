//! What a figure shows of a derivation: a tree of claims, which text and LaTeX then lay out.

mod predicates;
mod protection;

use std::ops::Range;

use sealc_ir::{Connective, Level, Side, SideCondition, TypeId};

use crate::{Condition, Derivation, Inference, Rule};

/// In a derivation that fails, a subtree that holds is left out if it has more rules than this.
const MAX_RULES_BESIDE_FAILURE: usize = 8;
/// The most premises that a run of routine rules may have when it is merged into one rule.
const MAX_PREMISES: usize = 4;

/// How much of a derivation is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// Every rule, with its context.
    Full,
    /// No contexts, and only as many of the shared rules as are needed to connect the other rules.
    Brief,
}

/// A [`Derivation`] as it is shown.
pub struct Outline<'d> {
    pub(crate) derivation: &'d Derivation<'d>,
    pub(crate) detail: Detail,
    /// The root comes first, and each line before its premises.
    pub(crate) lines: Vec<Line<'d>>,
    /// The side conditions that [`Claim::OfCase`] refers to.
    pub(crate) of_cases: Vec<SideCondition>,
}

/// One node of the outline: a claim, and how it is justified.
pub(crate) struct Line<'d> {
    pub claim: Claim<'d>,
    pub justification: Justification,
    /// The lines of the premises. Side conditions come last.
    pub premises: Range<usize>,
}

/// What a line asserts.
#[derive(Clone, Copy)]
pub(crate) enum Claim<'d> {
    /// The conclusion of an inference.
    Typing(Inference<'d>),
    /// A side condition of an inference.
    Condition(Inference<'d>, Condition<'d>),
    /// A condition of a case of a predicate, by its index in [`Outline::of_cases`].
    OfCase(usize),
    /// `level ⪯ ty`, where `ty` is the component at `place` of the type in the line `whole`.
    Component { level: Level, ty: TypeId, whole: usize, place: (Connective, Side) },
}

/// Why the claim of a line holds, or that it does not.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Justification {
    /// The claim holds, and needs no derivation.
    Evident,
    /// The claim holds, by a derivation that is left out.
    Omitted,
    /// The claim follows by this typing rule.
    Rule(Rule),
    /// The claim follows by this rule and further routine rules, which are merged into it.
    Routine(Rule),
    /// The claim follows by the rule of protection with this name.
    Protection(&'static str),
    /// The claim follows by a case of the predicate with this name. Cases are counted from 1.
    Case(&'static str, usize),
    /// The claim does not hold. A premise, if there is one, says what holds instead.
    Fails,
}

/// Facts about the subtree that ends in one inference.
#[derive(Clone, Copy, Default)]
struct Summary {
    rules: usize,
    /// Whether the subtree has a rule that is not routine.
    is_notable: bool,
    fails: bool,
}

impl<'d> Outline<'d> {
    pub(crate) fn new(derivation: &'d Derivation<'d>, detail: Detail) -> Self {
        let (mut outline, summaries) = (
            Outline { derivation, detail, lines: Vec::new(), of_cases: Vec::new() },
            summaries(derivation),
        );
        outline.add(Claim::Typing(derivation.root()), Justification::Evident);
        let mut next = 0;
        while let Some(line) = outline.lines.get(next) {
            if let Claim::Typing(inference) = line.claim {
                let first = outline.lines.len();
                outline.lines[next].justification = outline.derive(inference, &summaries);
                outline.lines[next].premises = first..outline.lines.len();
            }
            next += 1;
        }
        outline
    }

    fn add(&mut self, claim: Claim<'d>, justification: Justification) {
        self.lines.push(Line { claim, justification, premises: 0..0 });
    }

    /// Adds the lines that stand above the conclusion of `inference`, and returns its
    /// justification.
    fn derive(&mut self, inference: Inference<'d>, summaries: &[Summary]) -> Justification {
        let (summary, is_brief) = (summaries[inference.index], self.detail == Detail::Brief);
        if is_brief && !summary.is_notable && inference.index > 0 {
            return Justification::Evident;
        }
        if summaries[0].fails && !summary.fails && summary.rules > MAX_RULES_BESIDE_FAILURE {
            return Justification::Omitted;
        }
        let (mut premises, mut justification) = match inference.rule() {
            Rule::Mismatch => (Vec::from_iter(inference.premises()), Justification::Fails),
            rule => (Vec::from_iter(inference.premises()), Justification::Rule(rule)),
        };
        if is_brief && summary.is_notable && is_routine(inference) {
            let notable = notable_above(inference, summaries);
            if !notable.iter().map(|it| it.index).eq(premises.iter().map(|it| it.index)) {
                (premises, justification) = (notable, Justification::Routine(inference.rule()));
            }
        }
        premises.into_iter().for_each(|it| self.add(Claim::Typing(it), Justification::Evident));
        for condition in inference.conditions() {
            let justification = if inference.meets(condition) {
                Justification::Evident
            } else {
                Justification::Fails
            };
            self.add(Claim::Condition(inference, condition), justification);
        }
        justification
    }

    /// The name of the rule that gives `line`, if one is shown.
    pub(crate) fn rule_name(&self, line: usize) -> Option<String> {
        let (dialect, Line { justification, premises, .. }) =
            (self.derivation.module.dialect(), &self.lines[line]);
        match justification {
            Justification::Rule(rule) => Some(rule.name(dialect)),
            Justification::Routine(rule) => Some(rule.name(dialect) + "*"),
            Justification::Protection(name) => Some((*name).to_owned()),
            Justification::Case(predicate, number) => Some(format!("{predicate}-{number}")),
            Justification::Fails if !premises.is_empty() => Some(Rule::Mismatch.name(dialect)),
            Justification::Fails | Justification::Evident | Justification::Omitted => None,
        }
    }

    /// Splits the premises of `line` in two: those that get their own line, and the side conditions
    /// that simply hold.
    pub(crate) fn above(&self, line: usize) -> (Vec<usize>, Vec<usize>) {
        self.lines[line].premises.clone().partition(|&premise| {
            let Line { claim, justification, .. } = &self.lines[premise];
            matches!(claim, Claim::Typing(_)) || *justification != Justification::Evident
        })
    }
}

/// Whether `inference` is routine: its rule is shared by all calculi, applies, and has no side
/// condition in this calculus.
fn is_routine(inference: Inference<'_>) -> bool {
    matches!(inference.rule(), Rule::Shared(_))
        && inference.applies()
        && inference.conditions().is_empty()
}

/// Summarises the subtree of each inference, by the inference's index.
fn summaries(derivation: &Derivation<'_>) -> Vec<Summary> {
    let mut summaries = vec![Summary::default(); derivation.steps.len()];
    for index in (0..summaries.len()).rev() {
        let inference = Inference { derivation, index };
        let own =
            Summary { rules: 1, is_notable: !is_routine(inference), fails: !inference.applies() };
        summaries[index] =
            inference.premises().map(|it| summaries[it.index]).fold(own, |all, it| Summary {
                rules: all.rules + it.rules,
                is_notable: all.is_notable || it.is_notable,
                fails: all.fails || it.fails,
            });
    }
    summaries
}

/// The nearest inferences above `inference` that are not routine. A routine inference is kept in
/// their place where there would be too many.
fn notable_above<'d>(inference: Inference<'d>, summaries: &[Summary]) -> Vec<Inference<'d>> {
    let leads = |it: Inference<'d>| it.premises().filter(|it| summaries[it.index].is_notable);
    let (mut later, mut found) = (Vec::from_iter(leads(inference).rev()), Vec::new());
    while let Some(next) = later.pop() {
        if is_routine(next) && found.len() + later.len() + leads(next).count() <= MAX_PREMISES {
            later.extend(leads(next).rev());
        } else {
            found.push(next);
        }
    }
    found
}
