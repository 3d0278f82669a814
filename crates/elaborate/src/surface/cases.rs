//! Whether patterns take every value, and the term that they stand for.

use std::sync::Arc;

use sealc_ir::sugar::{Patterns, SugarId};
use sealc_ir::{Budget, Code, Diagnostic, Span, Term, TermId, work_spent};
use sealc_print::Spelled;
use sealc_surface::patterns::{Coverage, Filling, Matrix, Plan, Scrutinee, ScrutineeKind};

use crate::{Elaborator, Failure, Fallible};

/// The patterns of one `case` may take this share of the work limit.
const SHARE: u64 = 10;

/// A `case`, or a binder that is a pattern.
pub(super) struct Case {
    pub patterns: Arc<Patterns>,
    pub filling: Filling,
    /// Each number whose width was not known where it stood, with its type and its place.
    pub numbers: Vec<(u128, Spelled, Span)>,
    /// Whether a pattern has an error.
    pub has_errors: bool,
    /// The spelling of the scrutinee's type.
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
    /// Returns the term for `case`, whose types are known, or an error term.
    pub(super) fn expand_case(&mut self, case: &Case) -> TermId {
        let mut limits = self.frontend.limits;
        limits.work /= SHARE;
        let (mut budget, nodes) = (Budget::new(&limits), case.patterns.nodes.len());
        let is_known = !self.has_error(case.filling.scrutinee.ty(&self.module));
        let term = match is_known && !case.has_errors && !self.faults.is_abandoned {
            true => self.expand_within(case, &mut budget),
            false => Err(Failure::Echo),
        };
        self.spend_on_patterns(work_spent(&budget), nodes, case.span);
        term.unwrap_or_else(|failure| self.faulty_case(failure, case))
    }

    /// Reports `failure`, and returns an error term that holds the parts and the variables of `case`.
    fn faulty_case(&mut self, failure: Failure, Case { filling, span, .. }: &Case) -> TermId {
        let bodies = self.error_term(failure, &filling.bodies, *span);
        let bind = |body, &var| self.untyped(Term::Lam(var, body), *span);
        let arms = filling.variables.iter().rfold(bodies, bind);
        let parts = Vec::from_iter(filling.scrutinee.term().into_iter().chain([arms]));
        self.error_term(Failure::Echo, &parts, *span)
    }

    fn expand_within(&mut self, case: &Case, budget: &mut Budget) -> Fallible<TermId> {
        let limit = self.frontend.limits.work / SHARE;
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
        let subject =
            case.filling.scrutinee.var().map_or(ScrutineeKind::Term, |_| ScrutineeKind::Variable);
        let plan = Plan::of(&matrix, subject, budget).map_err(|_| too_wide())?;
        let build = |this: &mut Self, filling: &Filling| {
            this.with_whole_module(|module, _| plan.build(module, filling, case.span))
        };
        if let Ok(term) = build(self, &case.filling) {
            return Ok(term);
        }
        // Under subtyping the arms have not been compared yet, and several may differ from the first.
        let (mut filling, first) = (case.filling.clone(), self.of_term(case.filling.bodies[0]));
        filling.bodies.iter_mut().for_each(|body| *body = self.fit_alike(*body, first));
        build(self, &filling).map_err(|error| self.ill_typed(error, None))
    }
}
