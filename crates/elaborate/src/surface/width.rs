//! The limit on what wide data types and their patterns may cost in one program.
//!
//! A variant is a nest of sums and a record a nest of pairs. So the last of n members stands for n
//! nodes wherever it is used, and a program can need quadratically more than its text has.

use sealc_ir::{Code, Diagnostic, Module, Span};

use crate::Elaborator;

/// Each use may take this many steps for nothing. Work of that size grows only as the text does, so
/// a low limit that is meant for reduction does not keep an ordinary program from being read.
const FREE_STEPS: u64 = 128;

impl Elaborator<'_> {
    /// Counts the `steps` that one use of a constructor or a field takes at `span`.
    pub(super) fn spend_on_member(&mut self, steps: usize, span: Span) {
        self.spend_on_width((steps as u64).saturating_sub(FREE_STEPS), span)
    }

    /// Counts the `steps` that the patterns of one `case` took, which have so many `nodes`.
    pub(super) fn spend_on_patterns(&mut self, steps: u64, nodes: usize, span: Span) {
        // A pattern is gone through several times, and a number has up to 128 bits.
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

    /// Counts `work`, and abandons the declaration if the program has passed the limit. The error is
    /// that of [`Elaborator::excess_of_width`].
    fn spend_on_width(&mut self, work: u64, span: Span) {
        self.surface.width_work = self.surface.width_work.saturating_add(work);
        if self.surface.width_work > self.frontend.limits.work {
            self.surface.too_wide_at.get_or_insert(span);
            self.abandon();
        }
    }

    /// The one error of a program that has passed the limit.
    pub(crate) fn excess_of_width(&self) -> Option<Diagnostic> {
        let (span, limit) = (self.surface.too_wide_at?, self.frontend.limits.work);
        let message = format!("wide data types and their patterns pass the work limit of {limit}");
        let help = "a use of a variant or a record can take a step for each of its members; \
                    nest smaller types, or raise the limit with `--max-work`";
        let error = Diagnostic::error(Code::Limit, message);
        Some(error.with_label(span, "the limit is reached here").with_help(help))
    }
}
