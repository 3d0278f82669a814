//! The column of one stage: its figures, its verdict, its messages and its program.

use std::fmt::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

use sealc_grammar::Spelling;
use sealc_ir::{Code as ErrorCode, Flows, Module, Span};
use sealc_pipeline::Verify;
use sealc_print::listing;
use sealc_syntax::Files;

use crate::code::{Annotated, Code, Mark};
use crate::facts::Facts;
use crate::html::{self, Text};
use crate::instances::Instances;
use crate::messages::{self, MOST_LABELS, MOST_MESSAGES};
use crate::regions::{self, Region, Subject};
use crate::{Report, Step};

/// This many columns fit side by side on a laptop. With more, one that changes nothing starts folded.
const COMFORTABLE: usize = 3;

/// The columns of `report`, in order.
pub(crate) fn draw_all(report: &Report, spelling: Spelling) -> String {
    let mut previous = Previous::default();
    let instances = &report.steps[0].module.as_ref().map(Instances::of).unwrap_or_default();
    let draw =
        |(number, step)| Column { report, instances, step, number, spelling }.draw(&mut previous);
    report.steps.iter().enumerate().map(draw).collect()
}

/// What a column is compared with.
#[derive(Default)]
struct Previous {
    nodes: Option<u64>,
    text: String,
}

struct Column<'r> {
    report: &'r Report,
    instances: &'r Instances,
    step: &'r Step,
    number: usize,
    spelling: Spelling,
}

impl Column<'_> {
    fn draw(&self, previous: &mut Previous) -> String {
        let Column { report, step, number, .. } = *self;
        // A faulty pass may give a program that is too broken even to print.
        let nodes = step.module.as_ref().and_then(|module| unless_broken(|| module.size()));
        let (code, text) = unless_broken(|| self.code()).flatten().unzip();
        let text = text.unwrap_or_default();
        let is_unchanged = !text.is_empty() && declarations(&text) == declarations(&previous.text);
        let is_folded = is_unchanged
            && step.diagnostics.is_empty()
            && report.steps.len() > COMFORTABLE.max(number + 1);

        let mut figures = self.figures(nodes, previous.nodes);
        figures.extend(is_unchanged.then(|| "same terms".to_owned()));
        if let warnings @ 1.. = step.warnings().count() as u64 {
            figures.push(format!(
                "<b class=\"caution\">{}</b>",
                html::count(warnings, "warning", "warnings")
            ));
        }
        let write_error = report.write_error.iter().filter(|_| number + 1 == report.steps.len());
        let diagnostics = Vec::from_iter(write_error.chain(&step.diagnostics));
        *previous = Previous { nodes, text };
        let (tone, verdict) = self.verdict();
        let calculus = step.module.as_ref().map(Module::dialect);
        let excerpt = code.as_ref().and_then(|code| code.excerpt);
        let absence = match step.module {
            Some(_) => "The result is too broken to print.",
            None => "The pass gave no program.",
        };
        format!(
            include_str!("../assets/column.html"),
            number = number,
            classes = if is_folded { "stage folded" } else { "stage" },
            is_open = !is_folded,
            tone = tone,
            name = Text(step.pass.map_or("input", |pass| pass.name)),
            about = Text(step.pass.map_or("the program as it is written", |pass| pass.about)),
            calculus = Text(calculus.map_or("", |dialect| dialect.name)),
            verdict = verdict,
            figures = figures.iter().map(|it| format!("<li>{it}</li>")).collect::<String>(),
            counters = self.counters(),
            excerpt = excerpt.map(excerpt_notice).unwrap_or_default(),
            messages = messages::draw(&diagnostics, &report.source),
            code = code.map_or(format!("<p class=\"absent\">{absence}</p>"), |code| code.html),
        )
    }

    fn figures(&self, nodes: Option<u64>, before: Option<u64>) -> Vec<String> {
        let size = |nodes: u64| {
            let mut size = format!("<b>{}</b>", html::count(nodes, "node", "nodes"));
            if let Some(before) = before.filter(|&before| before != nodes) {
                let sign = if nodes > before { '+' } else { '−' };
                _ = write!(size, " {sign}{}", html::number(nodes.abs_diff(before)));
            }
            size
        };
        let verb = if self.step.pass.is_some() { "run" } else { "read" };
        let times = [(verb, self.step.run_time), ("check", self.step.check_time)].into_iter();
        let times = times.filter_map(|(verb, time)| Some(format!("{verb} {}", html::time(time?))));
        nodes.map(size).into_iter().chain(times).collect()
    }

    fn counters(&self) -> String {
        let counter = |(name, count): &(&str, u64)| {
            format!("<li>{} <b>{}</b></li>", Text(name), html::number(*count))
        };
        self.step.counters.iter().map(counter).collect()
    }

    /// What the checker or the verifier made of the stage, and the class that colours it.
    fn verdict(&self) -> (&'static str, &'static str) {
        let step = self.step;
        let has = |code| step.errors().any(|error| error.code == code);
        match (step.pass, &step.module, &step.fault) {
            (Some(_), _, Some(_)) if has(ErrorCode::Limit) => ("unsure", "meaning unknown"),
            _ if has(ErrorCode::Limit) => ("unsure", "limit reached"),
            (Some(_), _, Some(_)) => ("bad", "verifier fault"),
            (Some(_), None, _) if has(ErrorCode::Internal) => ("bad", "faulty pass"),
            (Some(_), None, _) => ("bad", "refused"),
            (None, ..) if step.has_failed() => ("bad", "rejected"),
            (None, ..) => ("good", "well typed"),
            (Some(_), Some(_), None) => match self.report.verify {
                Verify::None => ("unchecked", "not verified"),
                Verify::Meaning(_) => ("good", "meaning verified"),
                _ => ("good", "types verified"),
            },
        }
    }

    /// The drawn program, and its text as the printer gives it.
    fn code(&self) -> Option<(Code, String)> {
        let source = &self.report.source;
        let Some(module) = &self.step.module else {
            let marks = &self.source_marks();
            let unread = Annotated {
                text: Files(source).text(),
                is_source: true,
                regions: &[],
                marks,
                facts: None,
            };
            return self.step.pass.is_none().then(|| (unread.draw(source), String::new()));
        };
        let mut flows = Flows::of(module);
        let draw = |text: &str, regions: &[Region], marks: &[Mark], flows| {
            Annotated {
                text,
                is_source: self.step.pass.is_none(),
                regions,
                marks,
                facts: Some(Facts::new(module, flows, self.instances, self.spelling)),
            }
            .draw(source)
        };
        if self.step.pass.is_none() {
            let regions = regions::in_source(module, &mut flows, self.instances);
            let code = draw(Files(source).text(), &regions, &self.source_marks(), flows);
            let printed =
                (self.report.steps.len() > 1).then(|| sealc_print::print(module, self.spelling));
            return Some((code, printed.unwrap_or_default()));
        }
        let listing = listing(module, self.spelling);
        let regions = regions::in_listing(module, &mut flows, self.instances, &listing);
        let culprit = self.culprit(module, &regions);
        let mark = culprit.map(|region| Mark { range: region.range.clone(), is_error: true });
        Some((draw(&listing.text, &regions, mark.as_slice(), flows), listing.text))
    }

    /// The places in the source that the messages of all stages are about, errors first.
    fn source_marks(&self) -> Vec<Mark> {
        let steps = self.report.steps.iter();
        let shown = steps.flat_map(|step| step.diagnostics.iter().take(MOST_MESSAGES));
        let mut marks = Vec::new();
        for diagnostic in shown {
            let (labels, is_error) = (diagnostic.labels.iter(), diagnostic.is_error());
            let mark = |(span, _): &(Span, _)| Mark { range: span.range(), is_error };
            marks.extend(labels.take(MOST_LABELS).map(mark));
        }
        marks.sort_by_key(|mark| !mark.is_error);
        marks
    }

    /// The term of this stage that the conversion failed at, here or later.
    fn culprit<'a>(&self, module: &Module, regions: &'a [Region]) -> Option<&'a Region> {
        if let Some(fault) = &self.step.fault {
            let term = regions.iter().find(
                |region| matches!(region.subject, Subject::Term(id, _) if Some(id) == fault.at),
            );
            let name = fault.declaration.map(Subject::Binder);
            return term.or_else(|| regions.iter().find(|region| Some(region.subject) == name));
        }
        let place = self.report.steps.last()?.errors().next()?.span()?;
        let holds_place = |span: Span| span.start <= place.start && place.end <= span.end;
        let holders = regions.iter().filter(|region| holds_place(region.subject.span(module)));
        holders.min_by_key(|region| region.subject.span(module).range().len())
    }
}

/// A printed program without its `calculus` line.
fn declarations(text: &str) -> &str {
    text.split_once('\n').map_or("", |(_, rest)| rest)
}

fn excerpt_notice((shown, all): (usize, usize)) -> String {
    format!(
        "<p class=\"excerpt\"><b>Excerpt</b> {} of {} bytes. \
         <code>--dump-dir</code> saves every stage whole.</p>",
        html::number(shown as u64),
        html::number(all as u64)
    )
}

fn unless_broken<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}
