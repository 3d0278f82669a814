//! `--report`: records every stage of a conversion, and writes them as one HTML page.

use std::path::PathBuf;

use sealc_driver::{Driver, Error, RULES_EXTENSION, self_contained_diagnostics, usage};

use sealc_ir::{Diagnostic, Module};
use sealc_pipeline::{Observer, Outcome, PassInfo, Registry, Stage};
use sealc_report::Report;
use sealc_syntax::Source;

use super::Job;
use crate::files::{FileUse, Ledger, Output};
use crate::options::SpellingOptions;
use crate::{Console, Exit, Run, files};

#[derive(clap::Args)]
#[command(next_help_heading = "Looking inside")]
pub(super) struct ReportFlags {
    /// Write one self-contained HTML page that shows every stage, also when the conversion fails
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

impl ReportFlags {
    /// Refuses several inputs, since a page shows one conversion.
    pub fn check_inputs(&self, inputs: &[PathBuf]) -> Result<(), Diagnostic> {
        match (&self.report, inputs.len()) {
            (Some(_), count @ 2..) => {
                Err(usage(format!("`--report` shows one conversion, but {count} files are given")))
            }
            _ => Ok(()),
        }
    }

    /// Refuses to write the page over a program, as `--report a.dcc b.dcc` would if the user forgot
    /// the name of the page.
    pub fn check_name(&self, registry: &Registry) -> Result<(), Diagnostic> {
        let is_program = |path: &&PathBuf| {
            let extension = path.extension().unwrap_or_default().to_string_lossy();
            (registry.calculus(&extension).is_ok() || extension == RULES_EXTENSION)
                && path.is_file()
        };
        self.report.as_ref().filter(is_program).map_or(Ok(()), |path| {
            let error = usage(format!("the report would overwrite the program {}", path.display()));
            Err(error.with_help("`--report` takes the name of the page, such as `page.html`"))
        })
    }

    /// Claims the file for the page, if `--report` was given.
    pub fn claim(&self, result: &Output, ledger: &Ledger) -> Result<Option<Output>, Diagnostic> {
        let page = self.report.as_ref().map(|it| ledger.claim(FileUse::Report, it)).transpose()?;
        if page.as_ref().is_some_and(|page| page.shares_stream(result)) {
            let stream = if result.is_standard() { "standard output" } else { "a descriptor" };
            let clash = usage(format!("the report and the result cannot share {stream}"));
            return Err(clash.with_help("write the result to a file, with `-o FILE`"));
        }
        Ok(page)
    }
}

/// The report of one conversion and its output. Without `--report`, it records nothing.
pub(super) struct Reporter<'a> {
    page: Option<&'a Output>,
    report: Option<Report>,
}

impl<'a> Reporter<'a> {
    pub fn new(job: &'a Job<'_>) -> Self {
        let unread = |_| Report::new(Source::new(files::name(job.input), ""));
        Reporter { page: job.report.as_ref(), report: job.report.as_ref().map(unread) }
    }

    /// Lets `event` add to the report, if there is one.
    pub fn record(&mut self, event: impl FnOnce(&mut Report)) {
        if let Some(report) = &mut self.report {
            event(report);
        }
    }

    /// Shows and records an error that stops the conversion before any pass runs. If the error is a
    /// wrong call (exit 2), no page will be written.
    pub fn refuse(
        &mut self,
        source: Option<&Source>,
        error: impl Into<Error>,
        console: &mut Console,
    ) -> Exit {
        let error = error.into();
        self.record(|report| report.fail(&self_contained_diagnostics(&error)));
        let exit = console.fail_in(source, error);
        self.report.take_if(|_| exit == Exit::WrongCall);
        exit
    }

    /// Writes the page, with all that has been recorded so far.
    pub fn write(
        &mut self,
        driver: &Driver,
        spelling: SpellingOptions,
        console: &mut Console,
    ) -> Run {
        let Some((page, report)) = self.page.zip(self.report.as_mut()) else { return Ok(()) };
        report.restyle(|stage| spelling.shown(stage));
        page.write(console, &report.html(&driver.registry, spelling.get()))
    }

    /// Writes the page of a finished conversion, and calls `write_result`. If the result cannot be
    /// written, the page says so.
    pub fn write_with_result(
        mut self,
        (driver, spelling): (&Driver, SpellingOptions),
        console: &mut Console,
        write_result: impl FnOnce(&mut Console) -> Result<(), Diagnostic>,
    ) -> Run {
        // The page goes first, so that the result's file is untouched if the page fails. But a
        // stream can take only one page, so there it must wait to learn how the result fared.
        let is_first = self.page.is_some_and(Output::is_replaceable);
        if is_first {
            self.write(driver, spelling, console)?;
        }
        let written = write_result(console).map_err(|error| {
            self.record(|report| report.fail_to_write(&error));
            console.fail(error)
        });
        if !is_first || written.is_err() {
            self.write(driver, spelling, console)?;
        }
        written
    }
}

impl Observer for Reporter<'_> {
    fn before(&mut self, number: usize, pass: &PassInfo, input: &Module) -> Outcome<()> {
        self.report.as_mut().map_or(Ok(()), |report| report.before(number, pass, input))
    }

    fn after(&mut self, stage: &Stage<'_>) -> Outcome<()> {
        self.report.as_mut().map_or(Ok(()), |report| report.after(stage))
    }
}
