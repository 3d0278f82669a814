//! A reduction as text: each term with its redex marked, then the rule, and last the normal form.

use std::fmt::Write;
use std::ops::Range;

use sealc_eval::Halt;
use sealc_eval::step::Stepper;
use sealc_grammar::Spelling;
use sealc_ir::sugar::SugarId;
use sealc_ir::{Budget, Diagnostic, Limits, Module, TermId, Var};
use sealc_print::{print_marked, print_value};
use unicode_width::UnicodeWidthStr;

/// The text of a reduction, one step at a time. It ends with the normal form, or with an error.
pub(crate) struct Steps<'m> {
    program: &'m Module,
    start: TermId,
    /// How its type is spelled.
    ty: SugarId,
    limits: Limits,
    spelling: Spelling,
    has_colour: bool,
    state: State<'m>,
    /// The bytes that may still be printed.
    output: Budget,
}

enum State<'m> {
    Fresh,
    /// Its current term is printed.
    Running(Box<Stepper<'m>>),
    Ended,
}

impl<'m> Steps<'m> {
    /// The steps of `term`, which is the body of the definition `var`.
    pub fn new(
        program: &'m Module,
        (var, term): (Var, TermId),
        limits: &Limits,
        spelling: Spelling,
        has_colour: bool,
    ) -> Self {
        let (state, output) = (State::Fresh, Budget::new(limits));
        Steps {
            program,
            start: term,
            ty: sealc_surface::of_var(program, var),
            limits: *limits,
            spelling,
            has_colour,
            state,
            output,
        }
    }

    fn advance(&mut self, previous: Option<Box<Stepper<'m>>>) -> Result<String, Halt> {
        let stepper = match previous {
            Some(mut stepper) => stepper.step().map(|()| stepper)?,
            None => Box::new(Stepper::new(self.program, self.start, &self.limits)?),
        };
        let Some(redex) = stepper.redex() else {
            // Both reducers reach one term, but each may order its new aliases in its own way.
            let (module, term) = sealc_eval::normal_form(self.program, self.start, &self.limits)?;
            return Ok(print_value(&module, (term, self.ty), self.spelling));
        };
        let (text, range) =
            print_marked(stepper.module(), (stepper.term(), self.ty), redex.at, self.spelling);
        let mut text = mark(&text, range.unwrap_or_default(), self.has_colour);
        let arrow = if self.spelling == Spelling::Unicode { "⟶" } else { "-->" };
        let [on, off] = if self.has_colour { [RULE, PLAIN] } else { [""; 2] };
        _ = writeln!(text, "{on}{arrow} {}{off}", redex.rule.name(stepper.module()));
        self.output.spend(text.len() as u64)?;
        self.state = State::Running(stepper);
        Ok(text)
    }
}

impl Iterator for Steps<'_> {
    type Item = Result<String, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        let previous = match std::mem::replace(&mut self.state, State::Ended) {
            State::Fresh => None,
            State::Running(stepper) => Some(stepper),
            State::Ended => return None,
        };
        Some(self.advance(previous).map_err(Diagnostic::from))
    }
}

const REDEX: &str = "\x1B[1;4;33m";
const RULE: &str = "\x1B[36m";
const PLAIN: &str = "\x1B[0m";

/// `text` with `range` in colour, or else with carets under it.
fn mark(text: &str, range: Range<usize>, has_colour: bool) -> String {
    let (mut out, mut offset) = (String::new(), 0);
    for line in text.lines() {
        let indent = line.len() - line.trim_start().len();
        let within = |at: usize| at.saturating_sub(offset).clamp(indent, line.len());
        let (start, end) = (within(range.start), within(range.end));
        let (before, marked, after) = (&line[..start], &line[start..end], &line[end..]);
        offset += line.len() + 1;
        if marked.is_empty() {
            out.extend([line, "\n"]);
        } else if has_colour {
            out.extend([before, REDEX, marked, PLAIN, after, "\n"]);
        } else {
            out.extend([
                line,
                "\n",
                &" ".repeat(before.width()),
                &"^".repeat(marked.width()),
                "\n",
            ]);
        }
    }
    out
}
