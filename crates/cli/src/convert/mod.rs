//! `sealc convert`: runs passes on programs, with any dumps, statistics and report.

mod dump_directory;
mod dump_format;
mod dumps;
mod fault;
mod names;
mod report;
mod statistics;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use sealc_driver::{
    AcceptedPart, Checked, Driver, Error, Require, Typesetter, record_input, unused_generics, usage,
};
use sealc_ir::{BackgroundJob, Diagnostic, Module, Threads};
use sealc_loader::Request;
use sealc_pipeline::{Manager, Observer, PassInfo, Stage, Verify, run_ahead};
use sealc_report::Report;
use sealc_syntax::Source;
use web_time::Instant;

use super::figure::FigureFlags;
use super::files::{FileUse, Input, Ledger, Output};
use super::load::RejectionOptions;
use super::options::{InputOptions, OutputOptions, SpellingOptions};
use super::{Console, Run, batch, files};
use dump_directory::DumpDirectory;
use dumps::{DumpOptions, Dumper};
use report::{ReportFlags, Reporter};
use statistics::{Statistics, StatisticsOptions};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The programs; `-` is standard input. More than one needs --out-dir
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Take the cheapest route to this calculus, after any --passes; `sealc passes` lists both
    #[arg(long, value_name = "CALCULUS", required_unless_present_any = ["passes", "simplify"])]
    to: Option<String>,
    /// Run these passes in order
    #[arg(long, value_name = "A,B,C", value_delimiter = ',')]
    passes: Vec<String>,
    /// Simplify the result, and write `(\x. b) a` as a `let`
    #[arg(long)]
    simplify: bool,
    /// What to check after each pass
    #[arg(long, value_name = "WHAT", default_value = "types")]
    verify: Verification,
    #[command(flatten)]
    rejection: RejectionOptions,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    output: OutputOptions,
    /// Write each result into this directory, named after its input
    #[arg(long, value_name = "DIR", conflicts_with = "output")]
    out_dir: Option<PathBuf>,
    #[command(flatten)]
    spelling: SpellingOptions,
    #[command(flatten)]
    figure: FigureFlags,
    /// In LaTeX, show the input too, with an arrow to the result that names the passes
    #[arg(long)]
    with_input: bool,
    #[command(flatten)]
    dumps: DumpOptions,
    #[command(flatten)]
    statistics: StatisticsOptions,
    #[command(flatten)]
    report: ReportFlags,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Verification {
    /// Nothing
    None,
    /// Scopes, types and flows, and that each definition has its promised type
    Types,
    /// Also that each definition means the same to the observer who sees every level
    Meaning,
}

/// The conversion of one input, with the outputs that were claimed for it.
struct Job<'a> {
    input: &'a Path,
    output: Output,
    report: Option<Output>,
    dump_dir: Option<PathBuf>,
    /// The calculus files that the input is read with.
    calculi: Vec<PathBuf>,
    ledger: &'a Ledger,
}

pub(super) fn run(arguments: &Arguments, driver: &Driver, console: &mut Console) -> Run {
    let request = arguments.request();
    arguments.check(&request, driver).map_err(|error| console.fail(error))?;
    let paths = arguments.files.iter().map(PathBuf::as_path);
    let (ledger, inputs) = Ledger::open(paths, &request, driver, console)?;
    let jobs = arguments.jobs(&inputs, &ledger, driver).map_err(|error| console.fail(error))?;
    let convert =
        |job, driver: &Driver, console: &mut Console| convert(job, arguments, driver, console);
    batch::run(jobs.iter().zip(inputs).collect(), driver, console, convert, |outcome, _| outcome)
}

impl Arguments {
    /// Refuses arguments that are wrong whatever the files hold. This runs before any file is read,
    /// since reading standard input may block.
    fn check(&self, request: &Request, driver: &Driver) -> Result<(), Diagnostic> {
        self.check_names_early(request, driver)?;
        self.report.check_inputs(&self.files)?;
        self.figure.for_fixed_text()?;
        if self.with_input && !self.figure.is_latex() {
            return Err(usage("`--with-input` applies only to `--latex`"));
        }
        match self.out_dir {
            None if self.files.len() > 1 => {
                Err(usage("converting several files needs `--out-dir`"))
            }
            Some(_) if self.files.iter().any(|it| files::is_standard(it)) => {
                Err(usage("standard input has no name to take in `--out-dir`"))
            }
            _ => Ok(()),
        }
    }

    /// Claims the outputs of each of the `inputs`. It fails if one would overwrite another input or
    /// output.
    fn jobs<'a>(
        &'a self,
        inputs: &[Input],
        ledger: &'a Ledger,
        driver: &Driver,
    ) -> Result<Vec<Job<'a>>, Error> {
        // Under `--skip-rejected` the result must not replace its input, or the rejected
        // definitions would be lost. Nor may LaTeX, which is no program.
        let keeps_input = self.rejection.skip_rejected || self.figure.is_latex();
        let file_use = if keeps_input { FileUse::Result } else { FileUse::Conversion };
        let job = |input: &'a Path, file: &Input, output: &Path, dump_dir: Option<PathBuf>| {
            let output = ledger.claim_for(input, file_use, output)?;
            let report = self.report.claim(&output, ledger)?;
            self.report.check_name(&file.calculi.driver.as_ref().unwrap_or(driver).registry)?;
            dump_dir.as_ref().map(|it| ledger.claim(FileUse::DumpDirectory, it)).transpose()?;
            let calculi = file.calculi.loaded.clone();
            Ok::<_, Error>(Job { input, output, report, dump_dir, calculi, ledger })
        };
        let Some(directory) = &self.out_dir else {
            return Ok(vec![job(
                &self.files[0],
                &inputs[0],
                self.output.path(),
                self.dumps.dump_dir.clone(),
            )?]);
        };

        let mut jobs = Vec::new();
        for (input, file) in self.files.iter().zip(inputs) {
            let mut name = input.file_stem().unwrap_or_default().to_owned();
            name.push(format!(".{}", self.extension(file)));
            let dump_dir = self.dumps.dump_dir.as_ref().map(|dumps| dumps.join(&name));
            jobs.push(job(input, file, &directory.join(name), dump_dir)?);
        }
        files::create_directory(directory)?;
        Ok(jobs)
    }

    /// Returns the extension of the result of `file`, which is `tex` or the name of its final
    /// calculus. If that is unknown, any extension will do, since the job will fail before it writes.
    fn extension(&self, file: &Input) -> &'static str {
        if self.figure.is_latex() {
            return "tex";
        }
        let last = |driver: &Driver| {
            let passes = self.passes.iter().filter_map(|name| driver.registry.pass(name).ok());
            let own =
                || driver.calculus_of(file.text.as_ref().ok()?, &self.input.read_options()).ok();
            match &self.to {
                Some(to) => driver.calculus(to).ok(),
                None => {
                    passes.rev().find(|pass| !pass.is_generic()).map(|pass| pass.to).or_else(own)
                }
            }
        };
        file.calculi.driver.as_ref().ok().and_then(last).map_or("unread", |dialect| dialect.name)
    }

    /// Reads and checks `source`. Under `--skip-rejected`, it returns only the accepted part.
    fn read(&self, source: &Source, driver: &Driver) -> Result<Checked, Error> {
        let options = self.input.read_options();
        let whole = driver.read(source, &options)?;
        let accepted = (self.rejection.skip_rejected && !whole.is_ok())
            .then(|| AcceptedPart::of(&whole, Require::WellTyped));
        let Some(accepted) = accepted.flatten() else { return Ok(whole) };
        let (omissions, mut rest) = (accepted.omissions(), accepted.checked);
        rest.warnings.extend(omissions);
        Ok(rest)
    }

    /// Returns the passes to run on `source`.
    fn plan(&self, source: &Source, driver: &Driver) -> Result<Vec<PassInfo>, Error> {
        self.check_names(driver)?;
        let options = self.input.read_options();
        let mut plan = driver.plan((source, &options), &self.passes, self.to.as_deref())?;
        plan.extend(self.simplify.then(|| driver.registry.pass("simplify")).transpose()?);
        Ok(plan)
    }

    /// Returns the function that prints the result of running `plan` on `input`. It may run on
    /// another thread.
    fn printer(
        &self,
        (input, plan): (&Module, &[PassInfo]),
        threads: Threads,
    ) -> impl FnOnce(Arc<Module>) -> Printed + Clone + use<> {
        let Arguments { simplify, spelling, .. } = *self;
        let mut typesetter = self.figure.options().ok().and_then(Typesetter::new);
        if self.with_input {
            let passes = Vec::from_iter(plan.iter().map(|pass| pass.name));
            typesetter =
                typesetter.map(|it| it.program(&spelling.shown_copy(input)).arrow(&passes));
        }
        move |mut module| {
            let start = Instant::now();
            if simplify {
                sealc_surface::write_redexes_as_lets(Arc::make_mut(&mut module));
            }
            let shown = spelling.shown_copy(&module);
            let text = match typesetter {
                Some(typesetter) => typesetter.program(&shown).finish(),
                None => sealc_print::print_on(threads, &shown, spelling.get()),
            };
            (text, start.elapsed())
        }
    }

    fn verify(&self) -> Verify {
        match self.verify {
            Verification::None => Verify::None,
            Verification::Types => Verify::Types,
            Verification::Meaning => Verify::Meaning(sealc_equiv::keeps_meaning),
        }
    }
}

/// Converts one input, and writes its result, its report and its statistics.
fn convert(
    (job, file): (&Job<'_>, Input),
    arguments: &Arguments,
    driver: &Driver,
    console: &mut Console,
) -> Run {
    let spelling = arguments.spelling;
    let mut reporter = Reporter::new(job);
    console.report(None, &file.calculi.warnings)?;
    let driver = &file.try_driver(driver).map_err(|error| {
        let exit = reporter.refuse(None, error, console);
        reporter.write(driver, spelling, console).err().unwrap_or(exit).max(exit)
    })?;
    let outcome = translate((job, file), arguments, driver, &mut reporter, console);
    let (printing, statistics) = outcome.map_err(|exit| {
        reporter.write(driver, spelling, console).err().unwrap_or(exit).max(exit)
    })?;

    let (text, mut output_time) = printing.finish();
    if arguments.simplify {
        reporter.record(Report::write_redexes_as_lets);
    }
    reporter.write_with_result((driver, spelling), console, |console| {
        let start = Instant::now();
        let written = job.output.try_write(console, text.as_bytes());
        output_time += start.elapsed();
        written
    })?;
    console.note(&statistics.finish(&files::name(job.input), output_time));
    Ok(())
}

/// The text of a result, and the time that printing it took.
type Printed = (String, Duration);

/// Reads and checks the input of `job`, runs the passes on it, and starts to print the result.
fn translate(
    (job, file): (&Job<'_>, Input),
    arguments: &Arguments,
    driver: &Driver,
    reporter: &mut Reporter<'_>,
    console: &mut Console,
) -> Run<(BackgroundJob<Printed>, Statistics)> {
    let start = Instant::now();
    let source =
        file.with_imports(&driver.limits).map_err(|error| reporter.refuse(None, error, console))?;
    console.warn_of_encoding(&source);
    reporter.record(|report| *report = Report::new(source.clone()));
    let mut refuse = |error: Error| reporter.refuse(Some(&source), error, console);
    let plan = arguments.plan(&source, driver).map_err(&mut refuse)?;
    let checked = arguments.read(&source, driver).map_err(&mut refuse)?;
    let directory = job.dump_dir.as_deref().map(|path| {
        let format = arguments.dumps.dump_format;
        DumpDirectory::claim(path, checked.module.dialect(), &plan, format, job.ledger)
    });
    let mut directory = directory.transpose().map_err(|error| refuse(error.into()))?;
    let (elapsed, errors) =
        (start.elapsed(), arguments.input.invocation(&source, driver).messages(&checked));
    reporter.record(|report| {
        report.plan(&plan, arguments.verify());
        record_input(report, (&source, &checked), &errors, Some(elapsed));
    });
    // The dumps of an earlier run are removed even if this run fails.
    let remove_stale = |directory: Option<DumpDirectory>| {
        directory.map_or(Ok(()), |it| it.remove_stale(&driver.registry, job.ledger))
    };
    if let Err(exit) = console.report(Some(&source), &errors) {
        return Err(remove_stale(directory).map_or_else(|error| console.fail(error), |()| exit));
    }
    let mut statistics = Statistics::new(arguments.statistics, &checked, elapsed);

    let (mut warnings, spelling) = (unused_generics(&checked.module, &source), arguments.spelling);
    let mut dumper = Dumper::new(&arguments.dumps, directory.as_mut(), &source, spelling, console);
    let manager = Manager::new(arguments.verify(), driver.limits);
    let outcome = dumper.input(&checked.module, &plan).map(|()| {
        let mut gather = |stage: &Stage<'_>| warnings.extend_from_slice(stage.warnings);

        let observers: &mut [&mut dyn Observer] =
            &mut [reporter, &mut statistics, &mut dumper, &mut gather];
        let print = arguments.printer((&checked.module, &plan), driver.threads);
        run_ahead((&manager, driver.threads), checked.module, &plan, observers, print)
    });
    let removed = remove_stale(directory);
    console.report(Some(&source), &warnings)?;
    let failure = match outcome.map_err(|error| reporter.refuse(None, *error, console))? {
        Ok(printing) => {
            return removed.map(|()| (printing, statistics)).map_err(|error| {
                reporter.record(|report| report.fail_to_write(&error));
                console.fail(error)
            });
        }
        Err(failure) => failure,
    };
    reporter.record(|report| report.fail(std::slice::from_ref(&failure.fault.diagnostic)));
    Err(match failure.is_internal {
        true => fault::report(&failure, (arguments.verify, manager), job, console),
        false => console.fail_in(&source, failure),
    })
}
