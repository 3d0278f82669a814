//! Checks that patterns are exhaustive and reachable, and compiles them into core terms.

use std::sync::Arc;

use sealc_ir::sugar::{Patterns, SugarId};
use sealc_ir::{Budget, Code, Diagnostic, Span, Term, TermId, work_spent};
use sealc_print::Spelled;
use sealc_surface::patterns::{Coverage, Filling, Matrix, Plan, Scrutinee, ScrutineeKind};

use crate::{Elaborator, Failure, Fallible};

/// The patterns of one `case` may take the work limit divided by this number.
const WORK_DIVISOR: u64 = 10;

/// A `case` with patterns, or a binder that is a pattern, before it is expanded.
pub(super) struct Case {
    pub patterns: Arc<Patterns>,
    pub filling: Filling,
    /// The number patterns whose widths were not known at first, each with its type and span.
    pub numbers: Vec<(u128, Spelled, Span)>,
    /// Whether a pattern has an error.
    pub has_errors: bool,
    /// The spelling of the scrutinee's type.
    pub spelling: SugarId,
    pub span: Span,
}

impl Case {
    /// Replaces the scrutinee and the body of each arm by its `image`.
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
        limits.work /= WORK_DIVISOR;
        let (mut budget, nodes) = (Budget::new(&limits), case.patterns.nodes.len());
        let is_known = !self.has_error(case.filling.scrutinee.ty(&self.module));
        let term = match is_known && !case.has_errors && !self.faults.is_abandoned {
            true => self.try_expand_case(case, &mut budget),
            false => Err(Failure::Echo),
        };
        self.spend_on_patterns(work_spent(&budget), nodes, case.span);
        term.unwrap_or_else(|failure| self.faulty_case(failure, case))
    }

    /// Reports `failure`, and returns an error term with the subterms and variables of the `case`.
    fn faulty_case(&mut self, failure: Failure, Case { filling, span, .. }: &Case) -> TermId {
        let bodies = self.error_term(failure, &filling.bodies, *span);
        let bind = |body, &var| self.untyped(Term::Lam(var, body), *span);
        let arms = filling.variables.iter().rfold(bodies, bind);
        let parts = Vec::from_iter(filling.scrutinee.term().into_iter().chain([arms]));
        self.error_term(Failure::Echo, &parts, *span)
    }

    fn try_expand_case(&mut self, case: &Case, budget: &mut Budget) -> Fallible<TermId> {
        let limit = self.frontend.limits.work / WORK_DIVISOR;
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
        // Under subtyping the arms have not been compared yet, so report each that differs from the
        // first.
        let (mut filling, first) = (case.filling.clone(), self.of_term(case.filling.bodies[0]));
        filling.bodies.iter_mut().for_each(|body| *body = self.fit_unqualified(*body, first));
        build(self, &filling).map_err(|error| self.ill_typed(error, None))
    }
}
