//! What a figure shows of a derivation: a tree of claims, which text and LaTeX then lay out.

mod predicates;
mod protection;

use std::ops::Range;

use sealc_ir::{Connective, Level, Side, SideCondition, TypeId};

use crate::{Condition, Derivation, Inference, Rule};

/// Beside the way to a failure, a premise with more rules than this is not derived.
const MOST_RULES_ASIDE: usize = 8;
/// Routine rules become one only as long as that has no more premises than this.
const MOST_PREMISES: usize = 4;

/// How much of a derivation is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// Every rule, with its context.
    Full,
    /// No context, and of the rules that all calculi share only what connects the others.
    Brief,
}

/// A [`Derivation`] as it is shown.
pub struct Outline<'d> {
    pub(crate) derivation: &'d Derivation<'d>,
    pub(crate) detail: Detail,
    /// The root comes first, and each line before its premises.
    pub(crate) lines: Vec<Line<'d>>,
    /// The conditions of each case of a predicate that is derived.
    pub(crate) of_cases: Vec<SideCondition>,
}

/// A claim, and what it rests on.
pub(crate) struct Line<'d> {
    pub claim: Claim<'d>,
    pub ground: Ground,
    /// Side conditions come last.
    pub premises: Range<usize>,
}

#[derive(Clone, Copy)]
pub(crate) enum Claim<'d> {
    /// The conclusion of an inference.
    Typing(Inference<'d>),
    /// A side condition of one.
    Condition(Inference<'d>, Condition<'d>),
    /// A condition of a case of a predicate, by its place in [`Outline::of_cases`].
    OfCase(usize),
    /// `level ⪯ ty`, where that is a part of the type in the line `whole`.
    Part { level: Level, ty: TypeId, whole: usize, place: (Connective, Side) },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ground {
    /// It holds, and needs no derivation.
    Evident,
    /// It holds, by a derivation that is left out.
    Omitted,
    Rule(Rule),
    /// This rule, and further routine ones.
    Routine(Rule),
    /// A rule of protection, by name.
    Protection(&'static str),
    /// The case with this number, counted from 1, of the predicate with this name.
    Case(&'static str, usize),
    /// No rule gives it. A premise tells what holds instead.
    Fails,
}

/// What the tree of one inference has in it.
#[derive(Clone, Copy, Default)]
struct Summary {
    rules: usize,
    is_notable: bool,
    fails: bool,
}

impl<'d> Outline<'d> {
    pub(crate) fn new(derivation: &'d Derivation<'d>, detail: Detail) -> Self {
        let (mut outline, summaries) = (
            Outline { derivation, detail, lines: Vec::new(), of_cases: Vec::new() },
            summaries(derivation),
        );
        outline.add(Claim::Typing(derivation.root()), Ground::Evident);
        let mut next = 0;
        while let Some(line) = outline.lines.get(next) {
            if let Claim::Typing(inference) = line.claim {
                let first = outline.lines.len();
                outline.lines[next].ground = outline.derive(inference, &summaries);
                outline.lines[next].premises = first..outline.lines.len();
            }
            next += 1;
        }
        outline
    }

    fn add(&mut self, claim: Claim<'d>, ground: Ground) {
        self.lines.push(Line { claim, ground, premises: 0..0 });
    }

    /// Adds the lines that stand above the conclusion of `inference`.
    fn derive(&mut self, inference: Inference<'d>, summaries: &[Summary]) -> Ground {
        let (summary, is_brief) = (summaries[inference.index], self.detail == Detail::Brief);
        if is_brief && !summary.is_notable && inference.index > 0 {
            return Ground::Evident;
        }
        if summaries[0].fails && !summary.fails && summary.rules > MOST_RULES_ASIDE {
            return Ground::Omitted;
        }
        let (mut premises, mut ground) = match inference.rule() {
            Rule::Mismatch => (Vec::from_iter(inference.premises()), Ground::Fails),
            rule => (Vec::from_iter(inference.premises()), Ground::Rule(rule)),
        };
        if is_brief && summary.is_notable && is_routine(inference) {
            let notable = notable_above(inference, summaries);
            if !notable.iter().map(|it| it.index).eq(premises.iter().map(|it| it.index)) {
                (premises, ground) = (notable, Ground::Routine(inference.rule()));
            }
        }
        premises.into_iter().for_each(|it| self.add(Claim::Typing(it), Ground::Evident));
        for condition in inference.conditions() {
            let ground = if inference.meets(condition) { Ground::Evident } else { Ground::Fails };
            self.add(Claim::Condition(inference, condition), ground);
        }
        ground
    }

    /// The name of the rule that gives `line`, if one is shown.
    pub(crate) fn rule_name(&self, line: usize) -> Option<String> {
        let (dialect, Line { ground, premises, .. }) =
            (self.derivation.module.dialect(), &self.lines[line]);
        match ground {
            Ground::Rule(rule) => Some(rule.name(dialect)),
            Ground::Routine(rule) => Some(rule.name(dialect) + "*"),
            Ground::Protection(name) => Some((*name).to_owned()),
            Ground::Case(predicate, number) => Some(format!("{predicate}-{number}")),
            Ground::Fails if !premises.is_empty() => Some(Rule::Mismatch.name(dialect)),
            Ground::Fails | Ground::Evident | Ground::Omitted => None,
        }
    }

    /// The premises of `line`, apart from the side conditions that simply hold; and those.
    pub(crate) fn above(&self, line: usize) -> (Vec<usize>, Vec<usize>) {
        self.lines[line].premises.clone().partition(|&premise| {
            let Line { claim, ground, .. } = &self.lines[premise];
            matches!(claim, Claim::Typing(_)) || *ground != Ground::Evident
        })
    }
}

/// Whether `inference` uses a rule that all calculi share, and that this one adds no condition to.
fn is_routine(inference: Inference<'_>) -> bool {
    matches!(inference.rule(), Rule::Shared(_))
        && inference.applies()
        && inference.conditions().is_empty()
}

/// By the index of each inference.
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

/// The nearest inferences above `inference` that are not routine, or else that lead to several.
fn notable_above<'d>(inference: Inference<'d>, summaries: &[Summary]) -> Vec<Inference<'d>> {
    let leads = |it: Inference<'d>| it.premises().filter(|it| summaries[it.index].is_notable);
    let (mut later, mut found) = (Vec::from_iter(leads(inference).rev()), Vec::new());
    while let Some(next) = later.pop() {
        if is_routine(next) && found.len() + later.len() + leads(next).count() <= MOST_PREMISES {
            later.extend(leads(next).rev());
        } else {
            found.push(next);
        }
    }
    found
}
