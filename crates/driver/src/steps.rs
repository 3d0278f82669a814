//! A reduction, step by step: each term with its redex marked, and the rule that contracts it.

use std::fmt::Write;
use std::ops::Range;

use sealc_derivation::{LatexSteps, Wrapping, columns_in};
use sealc_eval::Halt;
use sealc_eval::step::{self, Stepper, Strategy};
use sealc_grammar::{Spelling, canonical_name};
use sealc_ir::sugar::SugarId;
use sealc_ir::{Budget, Diagnostic, Limits, Module, TermId, Var, rule_set, sugar};
use sealc_print::{print_marked, print_value};
use unicode_width::UnicodeWidthStr;

use crate::{Driver, FigureOptions, definition};

/// Which steps a reduction takes, and how it is set.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct StepOptions {
    /// Which redex each step contracts.
    pub order: Order,
    /// The names of the definitions whose calls go to their result in one step.
    pub skip: Vec<String>,
    /// The format and the width.
    pub figure: FigureOptions,
    /// The spelling of symbols in plain text.
    pub spelling: Spelling,
}

/// The order of reduction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// The leftmost, outermost redex comes first.
    #[default]
    Normal,
    /// An operand is reduced to a value before it is used.
    CallByValue,
}

/// The text of a reduction, in pieces: one for each step of plain text, or one for all the LaTeX.
///
/// The last piece holds the normal form, or is an error.
pub struct Steps<'m> {
    program: &'m Module,
    start: TermId,
    /// The spelling of the type of `start`.
    ty: SugarId,
    strategy: Strategy,
    figure: FigureOptions,
    limits: Limits,
    spelling: Spelling,
    has_colour: bool,
    state: State<'m>,
    /// The bytes that may still be printed.
    output: Budget,
}

enum State<'m> {
    Fresh,
    /// The stepper's current term has been printed.
    Running(Box<Stepper<'m>>),
    Ended,
}

/// One term of a reduction.
struct PrintedTerm {
    text: String,
    /// The range of the redex in `text`, and the name of its rule. A normal form has no redex.
    redex: Option<(Range<usize>, String)>,
}

impl Driver {
    /// Starts to reduce `body`, which is the body of the definition `var`.
    pub fn steps<'m>(
        &self,
        program: &'m Module,
        (var, body): (Var, TermId),
        options: &StepOptions,
    ) -> Result<Steps<'m>, Diagnostic> {
        let order = match options.order {
            Order::Normal => step::Order::Normal,
            Order::CallByValue => step::Order::ByValue,
        };
        let skipped = options.skip.iter().map(|name| definitions_called(program, name));
        let skipped = skipped.collect::<Result<Vec<_>, _>>()?.concat();
        Ok(Steps {
            program,
            start: body,
            ty: sealc_surface::of_var(program, var),
            strategy: Strategy { order, skipped },
            figure: options.figure,
            limits: self.limits,
            spelling: options.spelling,
            has_colour: false,
            state: State::Fresh,
            output: Budget::new(&self.limits),
        })
    }
}

/// Returns the definition called `name`, or every instance of it if it is generic.
fn definitions_called(module: &Module, name: &str) -> Result<Vec<Var>, Diagnostic> {
    let mut generics = sugar(module).generics.values().map(|it| it.var);
    let Some(generic) = generics.find(|&var| module.name(var) == canonical_name(name)) else {
        return definition(module, Some(name)).map(|(var, _)| vec![var]);
    };
    let definitions = module.definitions().map(|(var, _)| var);
    Ok(definitions.filter(|&var| sugar(module).generic_of(var) == Some(generic)).collect())
}

impl Steps<'_> {
    /// Marks each redex of plain text by a terminal's colours if `has_colour`, and not by carets.
    pub fn with_colour(self, has_colour: bool) -> Self {
        Steps { has_colour, ..self }
    }

    /// Sets all the steps as one figure.
    fn latex(&mut self, wrapping: Wrapping) -> Result<String, Halt> {
        let width = self.figure.width;
        let mut figure = LatexSteps::new(self.program.dialect(), wrapping, width);
        self.spelling = Spelling::Unicode;
        while let Some(PrintedTerm { text, redex }) =
            self.advance(width.map(LatexSteps::columns))?
        {
            let redex = redex.as_ref().map(|(place, rule)| (place.clone(), rule.as_str()));
            self.output.spend(figure.term(&text, redex) as u64)?;
        }
        Ok(figure.finish())
    }

    /// Takes a step, unless this is the first call, and prints the term in `columns`.
    fn advance(&mut self, columns: Option<usize>) -> Result<Option<PrintedTerm>, Halt> {
        let stepper = match std::mem::replace(&mut self.state, State::Ended) {
            State::Fresh => Box::new(Stepper::with_strategy(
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
            if self.strategy != Strategy::default()
                && rule_set(self.program).reduction_depends_on_place()
            {
                return Ok(Some(PrintedTerm { text: print(module, term, term).0, redex: None }));
            }
            // The last term must be what `eval` prints, which may differ from the stepper's in its
            // names and sugar.
            let (module, term) = sealc_eval::normal_form(self.program, self.start, &self.limits)?;
            let text = match columns {
                Some(_) => print(&module, term, term).0,
                None => print_value(&module, (term, self.ty), self.spelling),
            };
            return Ok(Some(PrintedTerm { text, redex: None }));
        };
        let (text, place) = print(module, term, redex.at);
        let redex = Some((place.unwrap_or_default(), redex.rule.name(module).into_owned()));
        self.state = State::Running(stepper);
        Ok(Some(PrintedTerm { text, redex }))
    }

    fn as_text(&mut self, PrintedTerm { text, redex }: PrintedTerm) -> Result<String, Halt> {
        let Some((place, rule)) = redex else { return Ok(text) };
        let mut text = mark(&text, place, self.has_colour);
        let arrow = if self.spelling == Spelling::Unicode { "⟶" } else { "-->" };
        let [on, off] = if self.has_colour { [RULE, PLAIN] } else { [""; 2] };
        _ = writeln!(text, "{on}{arrow} {rule}{off}");
        self.output.spend(text.len() as u64)?;
        Ok(text)
    }
}

impl Iterator for Steps<'_> {
    type Item = Result<String, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        let piece = match (&self.state, self.figure.format.latex()) {
            (State::Ended, _) => return None,
            (_, Some(wrapping)) => self.latex(wrapping),
            (_, None) => {
                let term = self.advance(self.figure.width.map(columns_in)).transpose()?;
                term.and_then(|term| self.as_text(term))
            }
        };
        Some(piece.inspect_err(|_| self.state = State::Ended).map_err(Diagnostic::from))
    }
}

const REDEX: &str = "\x1B[1;4;33m";
const RULE: &str = "\x1B[36m";
const PLAIN: &str = "\x1B[0m";

/// Returns `text` with `range` in colour, or else with carets under it.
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
