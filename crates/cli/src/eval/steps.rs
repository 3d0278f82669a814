//! A reduction as text or LaTeX: each term with its redex marked, then the rule, and last the normal form.

use std::fmt::Write;
use std::ops::Range;

use sealc_derivation::{LatexSteps, Width, Wrapping};
use sealc_eval::Halt;
use sealc_eval::step::{Stepper, Strategy};
use sealc_grammar::Spelling;
use sealc_ir::sugar::SugarId;
use sealc_ir::{Budget, Diagnostic, Limits, Module, TermId, Var, rule_set};
use sealc_print::{print_marked, print_value};
use unicode_width::UnicodeWidthStr;

use crate::{Console, Run};

/// The text of a reduction, one step at a time. It ends with the normal form, or with an error.
pub(crate) struct Steps<'m> {
    program: &'m Module,
    start: TermId,
    /// How its type is spelled.
    ty: SugarId,
    strategy: Strategy,
    width: Option<Width>,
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

/// One term of a reduction.
struct Stage {
    text: String,
    /// The place of its redex in the text, and the name of the rule.
    redex: Option<(Range<usize>, String)>,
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
            strategy: Strategy::default(),
            width: None,
            limits: *limits,
            spelling,
            has_colour,
            state,
            output,
        }
    }

    /// The same by another `strategy`, and in `width` if that is given.
    pub fn by(self, strategy: Strategy, width: Option<Width>) -> Self {
        Steps { strategy, width, ..self }
    }

    /// Prints each step as it comes, for as long as anyone reads.
    pub fn stream(self, console: &mut Console) -> Run {
        for step in self {
            let text = step.map_err(|error| console.fail(error))?;
            console.print(&text)?;
            if console.is_closed {
                break;
            }
        }
        Ok(())
    }

    /// All the steps as one figure.
    pub fn latex(mut self, wrapping: Wrapping) -> Result<String, Diagnostic> {
        let mut figure = LatexSteps::new(self.program.dialect(), wrapping, self.width);
        self.spelling = Spelling::Unicode;
        while let Some(Stage { text, redex }) = self.advance(self.width.map(LatexSteps::columns))? {
            let redex = redex.as_ref().map(|(place, rule)| (place.clone(), rule.as_str()));
            self.output.spend(figure.term(&text, redex) as u64)?;
        }
        Ok(figure.finish())
    }

    fn advance(&mut self, columns: Option<usize>) -> Result<Option<Stage>, Halt> {
        let stepper = match std::mem::replace(&mut self.state, State::Ended) {
            State::Fresh => Box::new(Stepper::by(
                self.strategy.clone(),
                self.program,
                self.start,
                &self.limits,
            )?),
            State::Running(mut stepper) => stepper.step().map(|()| stepper)?,
            State::Ended => return Ok(None),
        };
        let print = |module, term, marked| {
            print_marked(module, (term, self.ty), marked, self.spelling, columns)
        };
        let (module, term) = (stepper.module(), stepper.term());
        let Some(redex) = stepper.redex() else {
            // With recursion or frozen code, another strategy may end at another term.
            if self.strategy != Strategy::default() && rule_set(self.program).depends_on_place() {
                return Ok(Some(Stage { text: print(module, term, term).0, redex: None }));
            }
            // Both reducers reach one term, but each may spell it in its own way.
            let (module, term) = sealc_eval::normal_form(self.program, self.start, &self.limits)?;
            let text = match columns {
                Some(_) => print(&module, term, term).0,
                None => print_value(&module, (term, self.ty), self.spelling),
            };
            return Ok(Some(Stage { text, redex: None }));
        };
        let (text, place) = print(module, term, redex.at);
        let redex = Some((place.unwrap_or_default(), redex.rule.name(module).into_owned()));
        self.state = State::Running(stepper);
        Ok(Some(Stage { text, redex }))
    }

    fn as_text(&mut self, Stage { text, redex }: Stage) -> Result<String, Halt> {
        let Some((place, rule)) = redex else { return Ok(text) };
        let mut text = mark(&text, place, self.has_colour);
        let arrow = if self.spelling == Spelling::Unicode { "⟶" } else { "-->" };
        let [on, off] = if self.has_colour { [RULE, PLAIN] } else { [""; 2] };
        _ = writeln!(text, "{on}{arrow} {rule}{off}");
        self.output.spend(text.len() as u64).inspect_err(|_| self.state = State::Ended)?;
        Ok(text)
    }
}

impl Iterator for Steps<'_> {
    type Item = Result<String, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        let stage = self.advance(self.width.map(Width::columns)).transpose()?;
        Some(stage.and_then(|stage| self.as_text(stage)).map_err(Diagnostic::from))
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
