//! The HTML report of a conversion: one page, with a column for each stage, that needs no other file.
//!
//! A [`Report`] observes the pass manager and keeps each stage. It draws them only at the end, so it
//! disturbs no timing, and an excerpt can show the place of a later failure. Terms of different stages
//! are linked by their source spans, so a new calculus or pass needs nothing here.

mod code;
mod column;
mod excerpt;
mod facts;
mod graph;
mod html;
mod ink;
mod instances;
mod messages;
mod page;
mod regions;

use std::time::Duration;

use sealc_grammar::Spelling;
use sealc_ir::{Diagnostic, Fault, Module};
use sealc_pipeline::{Observer, Outcome, PassInfo, Registry, Stage, Verify};
use sealc_syntax::Source;

/// The record of one conversion, as far as it got.
#[derive(Debug)]
pub struct Report {
    source: Source,
    plan: Vec<PassInfo>,
    verify: Verify,
    /// The input, and then each pass that started.
    steps: Vec<Step>,
    /// Why the result could not be written, if it could not.
    write_error: Option<Diagnostic>,
}

/// What is known of the input, or of one run of a pass.
#[derive(Debug, Default)]
struct Step {
    pass: Option<PassInfo>,
    module: Option<Module>,
    run_time: Option<Duration>,
    check_time: Option<Duration>,
    counters: Vec<(&'static str, u64)>,
    fault: Option<Fault>,
    diagnostics: Vec<Diagnostic>,
}

impl Step {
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
    /// A report on `source`, of which nothing else is known yet.
    pub fn new(source: Source) -> Report {
        let diagnostics = Vec::from_iter(source.warning().cloned());
        let steps = vec![Step { diagnostics, ..Step::default() }];
        Report { source, plan: Vec::new(), verify: Verify::None, steps, write_error: None }
    }

    /// Records the passes that are to run, and what is checked after each.
    pub fn plan(&mut self, plan: &[PassInfo], verify: Verify) {
        (self.plan, self.verify) = (plan.to_vec(), verify);
    }

    /// Records what was read from the source, accepted or not, and how long reading and checking took.
    pub fn input(&mut self, module: &Module, read_time: Option<Duration>, check_time: Duration) {
        let input = &mut self.steps[0];
        input.module = Some(module.clone());
        (input.run_time, input.check_time) = (read_time, Some(check_time));
    }

    /// Records why the conversion stopped at its latest stage, unless the verifier has already said so.
    pub fn fail(&mut self, errors: &[Diagnostic]) {
        let step = self.latest();
        if step.fault.is_none() {
            step.diagnostics.extend_from_slice(errors);
        }
    }

    /// Records errors and warnings about the input.
    pub fn remark_on_input(&mut self, diagnostics: &[Diagnostic]) {
        self.steps[0].diagnostics.extend_from_slice(diagnostics);
    }

    /// Records why the result of a finished conversion could not be written.
    pub fn fail_to_write(&mut self, error: &Diagnostic) {
        self.write_error = Some(error.clone());
    }

    /// Replaces the output of each pass by what `shown` makes of it, which has the same terms.
    pub fn restyle(&mut self, shown: impl Fn(Module) -> Module) {
        self.steps[1..].iter_mut().for_each(|step| step.module = step.module.take().map(&shown));
    }

    /// The page. It shows the route through the pass graph of `registry`.
    pub fn html(&self, registry: &Registry, spelling: Spelling) -> String {
        page::draw(self, registry, spelling)
    }

    fn latest(&mut self) -> &mut Step {
        self.steps.last_mut().expect("the input is always a step")
    }
}

impl Observer for Report {
    fn before(&mut self, _: usize, pass: &PassInfo, _: &Module) -> Outcome<()> {
        self.steps.push(Step { pass: Some(*pass), ..Step::default() });
        Ok(())
    }

    fn after(&mut self, stage: &Stage<'_>) -> Outcome<()> {
        let error = stage.fault.map(|fault| &*fault.diagnostic);
        *self.latest() = Step {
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
