//! The HTML report of a conversion: one self-contained page, with a column for each stage.
//!
//! A [`Report`] watches the pass manager and keeps a copy of each stage. It draws them only at the
//! end, so that drawing disturbs no timing and an excerpt can show the place of a later failure.
//! Pointing at a term lights up its counterparts in the other columns. They are matched by their
//! source spans, so a new calculus or pass needs no code here.
//!
//! Read `page.rs` first, then `column.rs` for one stage and `code.rs` for its program. The page's
//! styles are in `assets`, and its script is in `script`. So that this crate builds with Rust alone,
//! the compiled script is kept in `assets/page.js`, and `npm run report` in the playground renews it.
//!
//! ```
//! use sealc_ir::{Code, Diagnostic};
//! use sealc_report::Report;
//! use sealc_syntax::Source;
//!
//! let mut report = Report::new(Source::new("a.dcc", "def main = ("));
//! report.fail(&[Diagnostic::error(Code::Syntax, "expected a term")]);
//! let page = report.html(&Default::default(), Default::default());
//! assert!(page.contains("<b>Rejected</b> with 1 error"));
//! ```

mod code;
mod column;
mod excerpt;
mod graph;
mod html;
mod inspector;
mod instances;
mod messages;
mod page;
mod regions;
mod style;

use std::time::Duration;

use sealc_grammar::Spelling;
use sealc_ir::{Diagnostic, Fault, Module};
use sealc_pipeline::{Observer, Outcome, PassInfo, Registry, Stage, Verify};
use sealc_syntax::Source;

pub use style::{StyledText, styled};

/// The record of one conversion, as far as it got.
#[derive(Debug)]
pub struct Report {
    source: Source,
    plan: Vec<PassInfo>,
    verify: Verify,
    /// The input, and then each pass that started.
    stages: Vec<StageRecord>,
    /// Why the result could not be written, if it could not.
    write_error: Option<Diagnostic>,
}

/// The record of one stage: the input, or one run of a pass.
#[derive(Debug, Default)]
struct StageRecord {
    pass: Option<PassInfo>,
    module: Option<Module>,
    run_time: Option<Duration>,
    check_time: Option<Duration>,
    counters: Vec<(&'static str, u64)>,
    fault: Option<Fault>,
    diagnostics: Vec<Diagnostic>,
}

impl StageRecord {
    fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error())
    }

    fn warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|diagnostic| !diagnostic.is_error())
    }

    fn has_failed(&self) -> bool {
        self.errors().next().is_some()
    }
}

impl Report {
    /// Starts a report on `source`, with nothing recorded yet.
    pub fn new(source: Source) -> Report {
        let diagnostics = Vec::from_iter(source.warning().cloned());
        let stages = vec![StageRecord { diagnostics, ..StageRecord::default() }];
        Report { source, plan: Vec::new(), verify: Verify::None, stages, write_error: None }
    }

    /// Records the passes that are to run, and what is checked after each.
    pub fn plan(&mut self, plan: &[PassInfo], verify: Verify) {
        (self.plan, self.verify) = (plan.to_vec(), verify);
    }

    /// Records the program that was read, accepted or not, and how long reading and checking took.
    pub fn input(&mut self, module: &Module, read_time: Option<Duration>, check_time: Duration) {
        let input = &mut self.stages[0];
        input.module = Some(module.clone());
        (input.run_time, input.check_time) = (read_time, Some(check_time));
    }

    /// Records the `errors` that stopped the conversion at its latest stage, unless the verifier's
    /// fault is recorded there already.
    pub fn fail(&mut self, errors: &[Diagnostic]) {
        let stage = self.latest();
        if stage.fault.is_none() {
            stage.diagnostics.extend_from_slice(errors);
        }
    }

    /// Records errors and warnings about the input.
    pub fn add_input_messages(&mut self, diagnostics: &[Diagnostic]) {
        self.stages[0].diagnostics.extend_from_slice(diagnostics);
    }

    /// Records why the result of a finished conversion could not be written.
    pub fn fail_to_write(&mut self, error: &Diagnostic) {
        self.write_error = Some(error.clone());
    }

    /// Applies `shown` to the output of each pass, as `--core` does to remove sugar. It must keep
    /// the ids of terms, since a fault refers to them.
    pub fn restyle(&mut self, shown: impl Fn(Module) -> Module) {
        self.stages[1..]
            .iter_mut()
            .for_each(|stage| stage.module = stage.module.take().map(&shown));
    }

    /// Writes each `(\x. b) a` of a finished conversion's result as a `let`, as `--simplify` prints it.
    pub fn write_redexes_as_lets(&mut self) {
        self.latest().module.iter_mut().for_each(sealc_surface::write_redexes_as_lets);
    }

    /// Draws the page, with the route marked on the pass graph of `registry`.
    pub fn html(&self, registry: &Registry, spelling: Spelling) -> String {
        page::draw(self, registry, spelling)
    }

    /// Returns the CSS class that says whether the stage `number` ran, failed or was only planned.
    fn state_of(&self, number: usize) -> &'static str {
        match self.stages.get(number) {
            Some(stage) if stage.has_failed() => "failed",
            Some(_) => "taken",
            None => "planned",
        }
    }

    /// Returns the attribute that links to the column of the stage `number`, or else a remark that
    /// there is no such column.
    fn link_to(&self, number: usize) -> (String, &'static str) {
        match number < self.stages.len() {
            true => (format!(" href=\"#stage-{number}\""), ""),
            false => (String::new(), " did not run"),
        }
    }

    fn latest(&mut self) -> &mut StageRecord {
        self.stages.last_mut().expect("the input is always a stage")
    }
}

impl Observer for Report {
    fn before(&mut self, _: usize, pass: &PassInfo, _: &Module) -> Outcome<()> {
        self.stages.push(StageRecord { pass: Some(*pass), ..StageRecord::default() });
        Ok(())
    }

    fn after(&mut self, stage: &Stage<'_>) -> Outcome<()> {
        let error = stage.fault.map(|fault| &*fault.diagnostic);
        *self.latest() = StageRecord {
            pass: Some(*stage.pass),
            module: Some(stage.output.clone()),
            run_time: Some(stage.run_time),
            check_time: stage.verify_time,
            counters: stage.counters.to_vec(),
            fault: stage.fault.cloned(),
            diagnostics: error.into_iter().chain(stage.warnings).cloned().collect(),
        };
        Ok(())
    }
}
