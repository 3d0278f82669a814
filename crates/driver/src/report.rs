//! A conversion that is recorded stage by stage, as an HTML page.

use std::time::Duration;

use sealc_grammar::Spelling;
use sealc_ir::Diagnostic;
use sealc_pipeline::{Manager, PassInfo, Verify};
use sealc_report::Report;
use sealc_syntax::Source;

use crate::{CheckDetails, Checked, Driver, Error, ReadOptions, unused_generics};

/// The conversion that a report shows.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReportOptions {
    /// How the program is read.
    pub read: ReadOptions,
    /// The names of the passes to run first, in order.
    pub passes: Vec<String>,
    /// The calculus to reach after the `passes`, by the cheapest route.
    pub to: Option<String>,
    /// What is checked after each pass.
    pub verify: Verify,
    /// The spelling of symbols in the output of each pass.
    pub spelling: Spelling,
}

impl Driver {
    /// Returns the passes that take `source` through the named `passes` and on to the calculus
    /// `to`.
    pub fn plan(
        &self,
        (source, options): (&Source, &ReadOptions),
        passes: &[String],
        to: Option<&str>,
    ) -> Result<Vec<PassInfo>, Error> {
        let from = self.calculus_of(source, options)?;
        let to = to.map(|name| self.calculus(name)).transpose()?;
        Ok(self.registry.plan(from, passes, to)?)
    }

    /// Converts `source`, and returns the page that shows each stage, up to any that fails.
    pub fn report(&self, source: &Source, options: &ReportOptions) -> Result<String, Error> {
        let plan = self.plan((source, &options.read), &options.passes, options.to.as_deref())?;
        let checked = self.read(source, &options.read)?;
        let mut report = Report::new(source.clone());
        report.plan(&plan, options.verify);
        let messages = [checked.errors(), checked.warnings.clone()].concat();
        record_input(&mut report, (source, &checked), &messages, None);
        if checked.is_ok() {
            let manager = Manager::new(options.verify, self.limits);
            if let Err(failure) = manager.run(checked.module, &plan, &mut [&mut report]) {
                report.fail(&[*failure.fault.diagnostic]);
            }
        }
        Ok(report.html(&self.registry, options.spelling))
    }
}

/// Records the first stage of `report`: the program, with the errors and warnings in `messages`.
///
/// `elapsed` is how long the program took to read and check, if the caller has a clock.
pub fn record_input(
    report: &mut Report,
    (source, checked): (&Source, &Checked),
    messages: &[Diagnostic],
    elapsed: Option<Duration>,
) {
    let flow_time = CheckDetails::of(checked).flow_time;
    report.input(&checked.module, elapsed.map(|it| it.saturating_sub(flow_time)), flow_time);
    report.add_input_messages(messages);
    if checked.is_ok() {
        report.add_input_messages(&unused_generics(&checked.module, source));
    }
}
