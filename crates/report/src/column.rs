//! The column of one stage: its size and times, its verdict, its messages and its program.

use std::fmt::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

use sealc_grammar::Spelling;
use sealc_ir::{Code, Flows, Module, Span};
use sealc_pipeline::Verify;
use sealc_print::listing;
use sealc_syntax::Files;

use crate::code::{Annotated, DrawnCode, Mark};
use crate::html::{self, Text};
use crate::inspector::Inspector;
use crate::instances::Instances;
use crate::messages::{self, MAX_LABELS, MAX_MESSAGES};
use crate::regions::{self, IrNode, Region};
use crate::{Report, StageRecord};

/// How many columns fit side by side on a laptop. If there are more, the column of a pass that
/// changes nothing starts folded.
const COLUMNS_THAT_FIT: usize = 3;

/// Draws the columns of `report`, in order.
pub(crate) fn draw_all(report: &Report, spelling: Spelling) -> String {
    let mut previous = Previous::default();
    let instances = &report.stages[0].module.as_ref().map(Instances::of).unwrap_or_default();
    let draw =
        |(number, stage)| Column { report, instances, stage, number, spelling }.draw(&mut previous);
    report.stages.iter().enumerate().map(draw).collect()
}

/// The size and the text of the previous stage, which a column is compared with.
#[derive(Default)]
struct Previous {
    nodes: Option<u64>,
    text: String,
}

struct Column<'r> {
    report: &'r Report,
    instances: &'r Instances,
    stage: &'r StageRecord,
    number: usize,
    spelling: Spelling,
}

impl Column<'_> {
    fn draw(&self, previous: &mut Previous) -> String {
        let Column { report, stage, number, .. } = *self;
        // A faulty pass may give a program that is too broken even to print.
        let nodes = stage.module.as_ref().and_then(|module| unless_broken(|| module.size()));
        let (code, text) = unless_broken(|| self.code()).flatten().unzip();
        let text = text.unwrap_or_default();
        let is_unchanged = !text.is_empty() && declarations(&text) == declarations(&previous.text);
        let is_folded = is_unchanged
            && stage.diagnostics.is_empty()
            && report.stages.len() > COLUMNS_THAT_FIT.max(number + 1);

        let mut figures = self.figures(nodes, previous.nodes);
        figures.extend(is_unchanged.then(|| "same terms".to_owned()));
        if let warnings @ 1.. = stage.warnings().count() as u64 {
            figures.push(format!(
                "<b class=\"caution\">{}</b>",
                html::count(warnings, "warning", "warnings")
            ));
        }
        let write_error = report.write_error.iter().filter(|_| number + 1 == report.stages.len());
        let diagnostics = Vec::from_iter(write_error.chain(&stage.diagnostics));
        *previous = Previous { nodes, text };
        let (tone, verdict) = self.verdict();
        let calculus = stage.module.as_ref().map(Module::dialect);
        let excerpt = code.as_ref().and_then(|code| code.excerpt);
        let absence = match stage.module {
            Some(_) => "The result is too broken to print.",
            None => "The pass gave no program.",
        };
        format!(
            include_str!("../assets/column.html"),
            number = number,
            classes = if is_folded { "stage folded" } else { "stage" },
            is_open = !is_folded,
            tone = tone,
            name = Text(stage.pass.map_or("input", |pass| pass.name)),
            about = Text(stage.pass.map_or("the program as it is written", |pass| pass.about)),
            calculus = Text(calculus.map_or("", |dialect| dialect.name)),
            verdict = verdict,
            figures = figures.iter().map(|it| format!("<li>{it}</li>")).collect::<String>(),
            counters = self.counters(),
            excerpt = excerpt.map(excerpt_notice).unwrap_or_default(),
            messages = messages::draw(&diagnostics, &report.source),
            code = code.map_or(format!("<p class=\"absent\">{absence}</p>"), |code| code.html),
        )
    }

    /// Returns the node count, with its change from `before`, and the times of the stage.
    fn figures(&self, nodes: Option<u64>, before: Option<u64>) -> Vec<String> {
        let size = |nodes: u64| {
            let mut size = format!("<b>{}</b>", html::count(nodes, "node", "nodes"));
            if let Some(before) = before.filter(|&before| before != nodes) {
                let sign = if nodes > before { '+' } else { '−' };
                _ = write!(size, " {sign}{}", html::number(nodes.abs_diff(before)));
            }
            size
        };
        let verb = if self.stage.pass.is_some() { "run" } else { "read" };
        let times = [(verb, self.stage.run_time), ("check", self.stage.check_time)].into_iter();
        let times = times.filter_map(|(verb, time)| Some(format!("{verb} {}", html::time(time?))));
        nodes.map(size).into_iter().chain(times).collect()
    }

    fn counters(&self) -> String {
        let counter = |(name, count): &(&str, u64)| {
            format!("<li>{} <b>{}</b></li>", Text(name), html::number(*count))
        };
        self.stage.counters.iter().map(counter).collect()
    }

    /// Returns the CSS class and the words for the verdict of the checker or the verifier.
    fn verdict(&self) -> (&'static str, &'static str) {
        let stage = self.stage;
        let has = |code| stage.errors().any(|error| error.code == code);
        match (stage.pass, &stage.module, &stage.fault) {
            (Some(_), _, Some(_)) if has(Code::Limit) => ("unsure", "meaning unknown"),
            _ if has(Code::Limit) => ("unsure", "limit reached"),
            (Some(_), _, Some(_)) => ("bad", "verifier fault"),
            (Some(_), None, _) if has(Code::Internal) => ("bad", "faulty pass"),
            (Some(_), None, _) => ("bad", "refused"),
            (None, ..) if stage.has_failed() => ("bad", "rejected"),
            (None, ..) => ("good", "well typed"),
            (Some(_), Some(_), None) => match self.report.verify {
                Verify::None => ("unchecked", "not verified"),
                Verify::Meaning(_) => ("good", "meaning verified"),
                _ => ("good", "types verified"),
            },
        }
    }

    /// Draws the stage's program, and returns it with its printed text, for comparison with the
    /// next stage.
    fn code(&self) -> Option<(DrawnCode, String)> {
        let source = &self.report.source;
        let Some(module) = &self.stage.module else {
            let marks = &self.source_marks();
            let unread = Annotated {
                text: Files(source).text(),
                is_source: true,
                regions: &[],
                marks,
                inspector: None,
            };
            return self.stage.pass.is_none().then(|| (unread.draw(source), String::new()));
        };
        let mut flows = Flows::of(module);
        let draw = |text: &str, regions: &[Region], marks: &[Mark], flows| {
            Annotated {
                text,
                is_source: self.stage.pass.is_none(),
                regions,
                marks,
                inspector: Some(Inspector::new(module, flows, self.instances, self.spelling)),
            }
            .draw(source)
        };
        if self.stage.pass.is_none() {
            let regions = regions::in_source(module, &mut flows, self.instances);
            let code = draw(Files(source).text(), &regions, &self.source_marks(), flows);
            let printed =
                (self.report.stages.len() > 1).then(|| sealc_print::print(module, self.spelling));
            return Some((code, printed.unwrap_or_default()));
        }
        let listing = listing(module, self.spelling);
        let regions = regions::in_listing(module, &mut flows, self.instances, &listing);
        let failing_region = self.failing_region(module, &regions);
        let mark =
            failing_region.map(|region| Mark { range: region.range.clone(), is_error: true });
        Some((draw(&listing.text, &regions, mark.as_slice(), flows), listing.text))
    }

    /// Returns the places in the source that the messages of all stages point to, errors first.
    fn source_marks(&self) -> Vec<Mark> {
        let stages = self.report.stages.iter();
        let shown = stages.flat_map(|stage| stage.diagnostics.iter().take(MAX_MESSAGES));
        let mut marks = Vec::new();
        for diagnostic in shown {
            let (labels, is_error) = (diagnostic.labels.iter(), diagnostic.is_error());
            let mark = |(span, _): &(Span, _)| Mark { range: span.range(), is_error };
            marks.extend(labels.take(MAX_LABELS).map(mark));
        }
        marks.sort_by_key(|mark| !mark.is_error);
        marks
    }

    /// Returns the region to mark as wrong: the verifier's fault in this stage, or else the
    /// smallest term whose source span covers the error that stopped the conversion.
    fn failing_region<'a>(&self, module: &Module, regions: &'a [Region]) -> Option<&'a Region> {
        if let Some(fault) = &self.stage.fault {
            let term = regions
                .iter()
                .find(|region| matches!(region.node, IrNode::Term(id, _) if Some(id) == fault.at));
            let name = fault.declaration.map(IrNode::Binder);
            return term.or_else(|| regions.iter().find(|region| Some(region.node) == name));
        }
        let place = self.report.stages.last()?.errors().next()?.span()?;
        let holds_place = |span: Span| span.start <= place.start && place.end <= span.end;
        let holders = regions.iter().filter(|region| holds_place(region.node.span(module)));
        holders.min_by_key(|region| region.node.span(module).range().len())
    }
}

/// Returns a printed program without its `calculus` line.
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

/// Runs `work` on a program that may be ill formed, and returns `None` if it panics.
fn unless_broken<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}
