//! Whether patterns take every value, and the term that they stand for.

use std::sync::Arc;

use sealc_ir::sugar::{Patterns, SugarId};
use sealc_ir::{Budget, Code, Diagnostic, Span, TermId, work_spent};
use sealc_print::Spelled;
use sealc_surface::patterns::{Coverage, Filling, Matrix, Plan, Scrutinee, Subject};

use crate::{Elaborate, Elaborator};

/// The patterns of one `case` may take this share of the work limit.
const SHARE: u64 = 10;

/// A `case`, or a binder that is a pattern.
pub(super) struct Case {
    pub patterns: Arc<Patterns>,
    pub filling: Filling,
    /// Each number whose width was not known where it stood, with its type and its place.
    pub numbers: Vec<(u128, Spelled, Span)>,
    /// That of the scrutinee's type.
    pub spelling: SugarId,
    pub span: Span,
}

impl Case {
    /// The same, once each term has moved to its `image`.
    pub fn renumbered(mut self, image: impl Fn(TermId) -> TermId) -> Case {
        self.filling.bodies.iter_mut().for_each(|body| *body = image(*body));
        if let Scrutinee::Term(term) = &mut self.filling.scrutinee {
            *term = image(*term);
        }
        self
    }
}

impl Elaborator<'_> {
    pub(super) fn require_pattern_widths(&mut self, case: &Case) -> Elaborate<()> {
        case.numbers
            .iter()
            .try_for_each(|&(value, ty, span)| self.width_for(value, ty, span).map(drop))
    }

    /// The term for `case`, whose types are known.
    pub(super) fn expand_case(&mut self, case: &Case) -> Elaborate<TermId> {
        let mut limits = self.reader.limits;
        limits.work /= SHARE;
        let (mut budget, nodes) = (Budget::new(&limits), case.patterns.nodes.len());
        self.require_within_width(case.span)?;
        let term = self.expand_within(case, &mut budget);
        self.spend_on_patterns(work_spent(&budget), nodes, case.span).and(term)
    }

    fn expand_within(&mut self, case: &Case, budget: &mut Budget) -> Elaborate<TermId> {
        let limit = self.reader.limits.work / SHARE;
        let too_wide = || {
            let message =
                format!("these patterns take more than the limit of {limit} steps to check");
            Diagnostic::error(Code::Limit, message).with_label(case.span, "here").with_help(
                "split the `case`, or raise `--max-work`, of which this limit is a tenth",
            )
        };
        let ty = case.filling.scrutinee.ty(&self.module);
        let matrix = Matrix::new(
            (&self.module, &self.speller.sugars),
            &case.patterns,
            ty,
            &|_, _| true,
            budget,
        )
        .map_err(|_| too_wide())?;
        let coverage = Coverage::of(&matrix, budget).map_err(|_| too_wide())?;
        let arm = |arm: usize| case.patterns.nodes[case.patterns.arms[arm]].1;
        if let Some(value) = coverage.missing(
            &matrix,
            (&self.module, &self.parser.names),
            &mut self.speller,
            case.spelling,
        ) {
            return Err(match case.filling.scrutinee {
                Scrutinee::Term(scrutinee) => {
                    Diagnostic::error(Code::MissingCase, format!("no arm takes `{value}`"))
                        .with_label(
                            Span { end: self.module[scrutinee].span.end, ..case.span },
                            "this `case` must take every value",
                        )
                        .with_help(format!("add an arm `| {value} => …`"))
                }
                Scrutinee::Variable(_) => Diagnostic::error(
                    Code::MissingCase,
                    format!("this pattern does not take `{value}`"),
                )
                .with_label(arm(0), "the pattern of a binder cannot fail")
                .with_help("bind a name here, and use `case` on that"),
            }
            .into());
        }
        self.surface.current.warnings.extend(coverage.unreachable().map(|unreached| {
            Diagnostic::warning(Code::UnreachableArm, "this arm is never reached")
                .with_label(arm(unreached), "the arms above take every value that it would")
        }));
        let subject = case.filling.scrutinee.var().map_or(Subject::Term, |_| Subject::Variable);
        let plan = Plan::of(&matrix, subject, budget).map_err(|_| too_wide())?;
        self.exchange();
        let term = plan.build(&mut self.module, &case.filling, case.span);
        self.exchange();
        term.map_err(|error| self.ill_typed(error, None))
    }
}
