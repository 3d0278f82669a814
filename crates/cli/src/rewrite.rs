//! `sealc infer` and `sealc repair`: print a program with its rejected definitions rewritten.

use std::path::{Path, PathBuf};

use sealc_driver::{Driver, Error, FigureOptions, Repair, Rewritten, Typesetter, list_names};
use sealc_ir::{Code, Diagnostic};
use sealc_loader::Request;
use sealc_syntax::Source;
use serde_json::json;

use super::answer::{AnswerWriter, at_least_wrong_call};
use super::figure::{FigureFlags, LATEX_FLAGS};
use super::files::{FileUse, Ledger, Output};
use super::options::{InputOptions, OutputOptions};
use super::{Console, Exit, Run};

#[derive(clap::Args)]
pub(super) struct InferArguments {
    /// The program, whose code may leave out its labels; `-` is standard input
    file: PathBuf,
    #[command(flatten)]
    options: Options,
}

#[derive(clap::Args)]
pub(super) struct RepairArguments {
    /// The program, which need only be simply typed; `-` is standard input
    file: PathBuf,
    /// The definition, with those that it uses [default: every rejected one]
    name: Option<String>,
    #[command(flatten)]
    options: Options,
}

#[derive(clap::Args)]
struct Options {
    /// Convert the result to this calculus, and simplify it
    #[arg(long, value_name = "CALCULUS")]
    to: Option<String>,
    /// Print the verdict, the names that changed and the program as one JSON object
    #[arg(long, conflicts_with_all = LATEX_FLAGS)]
    json: bool,
    #[command(flatten)]
    figure: FigureFlags,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    output: OutputOptions,
}

/// A program that has been read, with the place and the form of its result.
struct Job<'a> {
    options: &'a Options,
    driver: Driver,
    source: Source,
    ledger: Ledger,
    output: Output,
    figure: FigureOptions,
}

pub(super) fn infer(arguments: &InferArguments, driver: &Driver, console: &mut Console) -> Run {
    let job = arguments.options.open(&arguments.file, driver, console)?;
    match job.driver.infer(&job.source, &job.options.input.read_options()) {
        Ok(rewritten) => job.print(rewritten, console),
        Err(error) => Err(job.fail(error, console)?),
    }
}

pub(super) fn repair(arguments: &RepairArguments, driver: &Driver, console: &mut Console) -> Run {
    let RepairArguments { file, name, options } = arguments;
    let job = options.open(file, driver, console).map_err(at_least_wrong_call)?;
    match job.driver.repair(&job.source, &options.input.read_options(), name.as_deref()) {
        Ok(Repair::Done(rewritten)) => job.print(*rewritten, console).map_err(at_least_wrong_call),
        Ok(Repair::Leak(answer)) => {
            // The evidence must not take the place of a program, which may be the input.
            let output = match options.is_program() && !job.output.is_standard() {
                true => job
                    .ledger
                    .claim(FileUse::Result, "-".as_ref())
                    .map_err(|it| console.fail(it))?,
                false => job.output,
            };
            AnswerWriter::to(output, options.json, job.figure).print(&answer, &job.source, console)
        }
        Ok(other) => unreachable!("the command does not print {other:?}"),
        Err(error) => Err(at_least_wrong_call(job.fail(error, console)?)),
    }
}

impl Options {
    /// Whether the result is the text of a program, which may replace the input.
    fn is_program(&self) -> bool {
        !self.json && !self.figure.is_latex()
    }

    fn open(&self, file: &Path, driver: &Driver, console: &mut Console) -> Run<Job<'_>> {
        let figure = self.figure.for_fixed_text().map_err(|error| console.fail(error))?;
        let request = Request { calculi: Vec::from_iter(self.to.clone()), ..self.input.request() };
        let (ledger, input) = Ledger::open_one(file, &request, driver, console)?;
        let output = match self.is_program() {
            true => ledger.claim_for(file, FileUse::Conversion, self.output.path()),
            false => ledger.claim(FileUse::Result, self.output.path()),
        };
        let (output, driver) =
            (output.map_err(|error| console.fail(error))?, input.driver(driver, console)?);
        self.to
            .iter()
            .try_for_each(|it| driver.calculus(it).map(drop))
            .map_err(|error| console.fail(error))?;
        let source = input.open(&driver.limits, console)?;
        Ok(Job { options: self, driver, source, ledger, output, figure })
    }
}

impl Job<'_> {
    fn print(&self, rewritten: Rewritten, console: &mut Console) -> Run {
        let rewritten = match &self.options.to {
            None => rewritten,
            Some(to) => match self.driver.convert_rewritten(rewritten, to) {
                Ok(converted) => converted,
                Err(error) => return Err(self.fail(error, console)?),
            },
        };
        let Rewritten { text, changed, checked, .. } = &rewritten;
        let rejected =
            checked.flow_errors.iter().map(|it| it.0).filter(|&it| !checked.module.is_private(it));
        if let Some(names) = list_names(rejected.map(|it| checked.module.name(it))) {
            console.report(
                None,
                &[Diagnostic::warning(
                    Code::Usage,
                    format!("the result still has errors in {names}"),
                )
                .with_help("without a name, `repair` tries every definition")],
            )?;
        }
        if self.options.json {
            let object = json!({"verdict": "accepted", "changed": changed, "program": text});
            return self.output.write(console, &format!("{object}\n"));
        }
        match Typesetter::new(self.figure) {
            Some(figure) => self
                .output
                .write(console, &figure.declarations(text, checked.module.dialect()).finish()),
            // A file gets the encoding and the line ends of the input, unless those cannot hold it.
            None if !self.output.is_standard()
                && let Ok(bytes) = self.source.encoding().store(text) =>
            {
                self.output.write(console, &bytes)
            }
            None => self.output.write(console, text),
        }
    }

    /// Shows `error`, and returns its exit code.
    fn fail(&self, error: Error, console: &mut Console) -> Run<Exit> {
        let (reason, exit) = (error.to_string(), console.fail_in(&self.source, error));
        if self.options.json {
            let verdict = if exit == Exit::Unknown { "unknown" } else { "rejected" };
            self.output
                .write(console, &format!("{}\n", json!({"verdict": verdict, "reason": reason})))?;
        }
        Ok(exit)
    }
}
