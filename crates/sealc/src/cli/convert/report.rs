//! `--report`: the observer that keeps every stage, and writes them as one page.

use std::path::{Path, PathBuf};

use sealc_ir::{Diagnostic, Module};
use sealc_pipeline::{Observer, Outcome, PassInfo, Stage};
use sealc_report::Report;
use sealc_syntax::{Source, Spelling};

use super::Job;
use crate::cli::options::OutputOptions;
use crate::cli::{Console, Exit, Run, files};
use crate::compiler::usage;
use crate::{Compiler, Error};

#[derive(clap::Args)]
#[command(next_help_heading = "Looking inside")]
pub(super) struct ReportOptions {
    /// Write one self-contained HTML page that shows every stage, also when the conversion fails
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

impl ReportOptions {
    /// Refuses several inputs, since a page shows one conversion.
    pub fn check_inputs(&self, inputs: &[PathBuf]) -> Result<(), Diagnostic> {
        match (&self.report, inputs.len()) {
            (Some(_), count @ 2..) => {
                Err(usage(format!("`--report` shows one conversion, but {count} files are given")))
            }
            _ => Ok(()),
        }
    }

    /// Refuses a page that would take the place of the input or the result of `job`.
    fn check_place(&self, job: &Job<'_>) -> Result<(), Diagnostic> {
        let Some(page) = &self.report else { return Ok(()) };
        if files::is_standard(page) {
            let clash = "the report and the result cannot share standard output";
            return job
                .output
                .file()
                .map(drop)
                .ok_or_else(|| usage(clash).with_help("add `-o FILE`"));
        }
        let others = [("input", Some(job.input)), ("result", job.output.file())];
        match others.iter().find(|(_, path)| path.is_some_and(|path| is_same_file(path, page))) {
            Some((role, _)) => {
                Err(usage(format!("the report would overwrite the {role}, {}", page.display())))
            }
            None => Ok(()),
        }
    }
}

/// Whether two paths lead to one file that can be overwritten, whether or not it exists yet.
fn is_same_file(a: &Path, b: &Path) -> bool {
    let resolve = |path: &Path| match path.canonicalize() {
        Ok(path) => path.is_file().then_some(path),
        Err(_) => {
            let path = std::path::absolute(path).ok()?;
            Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
        }
    };
    resolve(a).is_some_and(|a| Some(a) == resolve(b))
}

/// Keeps the report if one is asked for, and else does nothing.
pub(super) struct Reporter<'a> {
    options: &'a ReportOptions,
    report: Option<Report>,
}

impl<'a> Reporter<'a> {
    pub fn new(options: &'a ReportOptions, job: &Job<'_>) -> Result<Self, Diagnostic> {
        options.check_place(job)?;
        let unread = |_| Report::new(Source::new(files::name(job.input), ""));
        Ok(Reporter { options, report: options.report.as_ref().map(unread) })
    }

    pub fn record(&mut self, event: impl FnOnce(&mut Report)) {
        if let Some(report) = &mut self.report {
            event(report);
        }
    }

    /// Shows an error that keeps the input from being checked. A wrong call leaves no page.
    pub fn refuse(
        &mut self,
        source: Option<&Source>,
        error: impl Into<Error>,
        console: &mut Console,
    ) -> Exit {
        let error = error.into();
        self.record(|report| report.fail(error.diagnostics()));
        let exit = console.fail_in(source, error);
        self.report.take_if(|_| exit == Exit::WrongCall);
        exit
    }

    pub fn write(self, compiler: &Compiler, spelling: Spelling, console: &mut Console) -> Run {
        let Some(report) = self.report else { return Ok(()) };
        let page = OutputOptions { output: self.options.report.clone() };
        page.write(console, &report.html(compiler.registry(), spelling))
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
