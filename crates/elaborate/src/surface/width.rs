//! The limit on what wide data types and their patterns may cost in one program.
//!
//! A variant is a nest of sums and a record a nest of pairs. So each use of the last of n members
//! expands to n nodes, and the expanded program can be quadratic in the size of its text.

use sealc_ir::{Code, Diagnostic, Module, Span};

use crate::Elaborator;

/// The steps of each use that are not counted. Such work is linear in the text, and leaving it out
/// keeps a low `--max-work`, meant for reduction, from refusing an ordinary program.
const FREE_STEPS: u64 = 128;

impl Elaborator<'_> {
    /// Counts the `steps` that one use of a constructor or a field takes at `span`.
    pub(super) fn spend_on_member(&mut self, steps: usize, span: Span) {
        self.spend_on_width((steps as u64).saturating_sub(FREE_STEPS), span)
    }

    /// Counts the `steps` that compiling one `case` took, whose patterns have `nodes` nodes.
    pub(super) fn spend_on_patterns(&mut self, steps: u64, nodes: usize, span: Span) {
        // A pattern is traversed several times, and a number has up to 128 bits.
        self.spend_on_width(steps.saturating_sub(16 * FREE_STEPS * nodes as u64), span)
    }

    /// Counts the `nodes` of the circuit that compares two values of one type.
    pub(super) fn spend_on_equality(&mut self, nodes: usize, span: Span) {
        self.spend_on_width((nodes as u64).saturating_sub(64 * FREE_STEPS), span)
    }

    /// Counts the types in the `template` of a generic definition, which has its own copy of each.
    pub(super) fn spend_on_template(&mut self, template: &Module, span: Span) {
        let free = 4 * FREE_STEPS + template.nodes().len() as u64;
        self.spend_on_width((template.types.iter().len() as u64).saturating_sub(free), span)
    }

    /// Counts `work`, and abandons the declaration if the program has passed the limit.
    /// [`Elaborator::width_limit_error`] gives the error at the end.
    fn spend_on_width(&mut self, work: u64, span: Span) {
        self.surface.width_work = self.surface.width_work.saturating_add(work);
        if self.surface.width_work > self.frontend.limits.work {
            self.surface.too_wide_at.get_or_insert(span);
            self.abandon();
        }
    }

    /// Returns the only error to report, if wide data types have passed the work limit.
    pub(crate) fn width_limit_error(&self) -> Option<Diagnostic> {
        let (span, limit) = (self.surface.too_wide_at?, self.frontend.limits.work);
        let message = format!("wide data types and their patterns pass the work limit of {limit}");
        let help = "a use of a variant or a record can take a step for each of its members; \
                    nest smaller types, or raise the limit with `--max-work`";
        let error = Diagnostic::error(Code::Limit, message);
        Some(error.with_label(span, "the limit is reached here").with_help(help))
    }
}
