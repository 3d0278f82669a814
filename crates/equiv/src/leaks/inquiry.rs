//! The questions that go beyond whether a definition leaks: does it leak more than its policies
//! release, and how much?
//!
//! The first is delimited release (Sabelfeld and Myers, 2003). It is the search for a leak, kept to
//! the pairs of inputs on which each policy gives one value.

use sealc_ir::{Diagnostic, Limits, Module, Var, sugar};

use super::measure::Measurement;
use super::search::SearchOutcome;
use super::{Analysis, Trust, leaks, question};
use crate::answer::with_note;
use crate::calculus::is_decidable;
use crate::count::Measure;
use crate::denotation::{Denotation, Purpose};
use crate::quantifiers::QuantifierCheck;
use crate::translated::Translated;
use crate::{Answer, Verdict};

/// What is asked about a definition, besides whether it leaks.
#[derive(Clone, Copy, Default)]
pub struct Inquiry<'a> {
    /// The definitions whose values may be released.
    pub policies: &'a [Var],
    /// Whether to count the results that an observer can tell apart.
    pub is_measured: bool,
}

/// Decides whether the definition `target` of a simply typed program leaks more than the policies
/// of `inquiry` release, and measures that leak if `inquiry` asks for it.
///
/// # Errors
/// Fails if the calculus has no equivalence of its own, or if a policy does not fit `target`.
pub fn inquire(
    module: &Module,
    target: Var,
    inquiry: Inquiry<'_>,
    trust: Trust,
    limits: &Limits,
) -> Result<Answer, Diagnostic> {
    let Inquiry { policies, is_measured } = inquiry;
    let mut answer = if policies.is_empty() && !is_measured {
        leaks(module, target, trust, limits)?
    } else if let Some(translation) = Translated::of(module, limits) {
        let images = [&target].into_iter().chain(policies).map(|&it| translation.image(it));
        let answer = match Result::<Vec<_>, _>::from_iter(images) {
            Ok(images) => {
                let policies = &Vec::from_iter(images[1..].iter().map(|&(_, var)| var));
                let ((image, its), trust) = (images[0], trust.within(module));
                Ok(inquire(image, its, Inquiry { policies, is_measured }, trust, limits)?)
            }
            Err(reason) => Err(reason),
        };
        translation.transfer_answer(question(module, target), &[target], answer)
    } else if is_decidable(module) {
        inquire_directly(module, target, inquiry, trust, limits)?
    } else {
        leaks(module, target, trust, limits)?
    };
    answer.policies = policies.iter().map(|&policy| module.name(policy).to_owned()).collect();
    Ok(if is_measured { measured_by_verdict(answer) } else { answer })
}

/// Answers `inquiry` in a calculus whose meanings the solver knows.
fn inquire_directly(
    module: &Module,
    target: Var,
    Inquiry { policies, is_measured }: Inquiry<'_>,
    trust: Trust,
    limits: &Limits,
) -> Result<Answer, Diagnostic> {
    let roots = [&[target], policies].concat();
    let denotation = Denotation::of(module, roots.iter().copied(), Purpose::Witness, limits);
    let analysis = Analysis::new(module, &denotation.module).releasing(policies);
    policies.iter().try_for_each(|&policy| analysis.check_policy(policy, target))?;
    let quantified = QuantifierCheck::of(module);
    let gap = roots.iter().find_map(|&var| denotation.gap(var)).map(|it| it.explain(module));
    // What does not leak at all keeps every policy, and often its typing shows that.
    let mut answer = leaks(module, target, trust, limits)?;
    if !policies.is_empty() && !matches!(answer.verdict, Verdict::Alike) {
        answer = match roots.iter().find_map(|&var| quantified.reason(var)) {
            Some(reason) => Answer::unknown(question(module, target), module, reason),
            None => analysis.search_beyond_policies(target, limits).unless_incomplete(gap.clone()),
        };
    }
    if is_measured && answer.witness().is_some() {
        let Measurement { measure, observer, obstacle } = match gap {
            Some(_) => Measurement { obstacle: gap, ..Measurement::of_leak() },
            None => analysis.measure(target, limits),
        };
        answer.measure = Some(measure);
        let observer = observer.map(|it| sugar(module).shared.joins.show_set(&module.levels, &it));
        let other = observer.filter(|it| *it != format!("{{{}}}", answer.observer.join(", ")));
        answer =
            with_note(answer, other.map(|it| format!("the count is that of the observer {it}")));
        answer = with_note(answer, obstacle.map(|why| format!("the count is not exact: {why}")));
    }
    Ok(answer)
}

/// Returns `answer` with the bounds that its verdict alone implies, unless it has a measure
/// already.
pub fn measured_by_verdict(mut answer: Answer) -> Answer {
    answer.measure.get_or_insert(match answer.verdict {
        Verdict::Alike => Measure::exactly(1),
        Verdict::Apart(_) => Measure::at_least(2),
        Verdict::Unknown(_) => Measure::at_least(1),
    });
    answer
}

impl Analysis<'_> {
    fn search_beyond_policies(&self, target: Var, limits: &Limits) -> Answer {
        let SearchOutcome { mut verdict, observer, .. } = self.search(target, limits);
        if let Verdict::Unknown(reason) = &mut verdict {
            let input =
                self.find_input(target, |it| it.order > 1).map(|it| it + " takes a function");
            let key =
                || self.find_input(target, |it| it.has_bare_key).map(|it| it + " holds a key");
            reason.message.extend(input.or_else(key).map(|input| format!("; {input}")));
        }
        let module = self.program.module;
        let note = self.note_on_constants(target).filter(|_| matches!(verdict, Verdict::Alike));
        with_note(Answer::new(question(module, target), verdict, module, &observer), note)
    }
}
