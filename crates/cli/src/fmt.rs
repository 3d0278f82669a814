//! `sealc fmt`: formats files in place, or checks that they are formatted.

use std::path::PathBuf;

use sealc_driver::{Driver, FigureOptions, FormatOptions, Symbols, usage};
use sealc_ir::{Code, Diagnostic};
use sealc_loader::{Loader, Purpose, Request};
use sealc_print::clean;

use super::figure::{FigureFlags, LATEX_FLAGS};
use super::files::{self, FileUse, Input, Ledger, Output};
use super::options::{InputOptions, OutputOptions};
use super::{Console, Exit, Run, batch};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The programs and calculus files; `-` is standard input, whose result goes to standard output
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Change nothing: name each file that would change, and exit with 1 if there is one
    #[arg(long, conflicts_with = "output", conflicts_with_all = LATEX_FLAGS)]
    check: bool,
    /// Also replace ASCII symbols with λ, → and the other Unicode symbols
    #[arg(long)]
    unicode: bool,
    #[command(flatten)]
    figure: FigureFlags,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    output: OutputOptions,
}

/// An input, and the output for its formatted text. Under `--check` there is no output.
type Job = (Input, Option<Output>);

/// What remains to be printed for a file. Jobs run in parallel, so they cannot print it themselves.
enum Outcome {
    Done,
    WouldChange(String),
    Print(Vec<u8>),
}

pub(super) fn run(arguments: &Arguments, driver: &Driver, console: &mut Console) -> Run {
    if arguments.output.output.is_some() && arguments.files.len() > 1 {
        return Err(console.fail(usage("`--output` takes the result of one file")));
    }
    let figure = arguments.figure.for_fixed_text().map_err(|error| console.fail(error))?;
    if arguments.figure.is_latex() && arguments.files.len() > 1 {
        return Err(console.fail(usage("`--latex` takes one file")));
    }
    let paths = arguments.files.iter().map(PathBuf::as_path);
    let request = Request { purpose: Purpose::Format, ..arguments.input.request() };
    let (ledger, inputs) = Ledger::open(paths, &request, driver, console)?;
    let jobs = arguments.jobs(inputs, &ledger).map_err(|error| console.fail(error))?;
    let work = |job, driver: &Driver, console: &mut Console| {
        arguments.format(job, figure, driver, console)
    };
    batch::run(jobs, driver, console, work, |outcome, console| match outcome? {
        Outcome::Done => Ok(()),
        Outcome::WouldChange(place) => console.print(&place).and(Err(Exit::Rejected)),
        Outcome::Print(bytes) => console.print(&bytes),
    })
}

impl Arguments {
    /// Returns one job for each file, even if the file is given twice or under two names.
    fn jobs(&self, inputs: Vec<Input>, ledger: &Ledger) -> Result<Vec<Job>, Diagnostic> {
        let mut jobs = Vec::new();
        for input in inputs.into_iter().filter(|input| !ledger.will_format(&input.path)) {
            let path = &input.path;
            let target = self.output.output.clone().unwrap_or_else(|| files::rewrite_target(path));
            let output = (!self.check).then(|| match self.figure.is_latex() {
                // LaTeX is no program, so it never takes the place of its input.
                true => ledger.claim(FileUse::Result, self.output.path()),
                false => ledger.claim_for(path, FileUse::Formatted, &target),
            });
            jobs.push((input, output.transpose()?));
        }
        Ok(jobs)
    }

    fn format(
        &self,
        (input, output): Job,
        figure: FigureOptions,
        driver: &Driver,
        console: &mut Console,
    ) -> Run<Outcome> {
        let (path, driver) = (&input.path, &input.driver(driver, console)?);
        let mut source = input.text.map_err(|error| console.fail(error))?;
        console.warn_of_encoding(&source);
        if self.input.observer.is_some() {
            // The observer does not affect the layout, but every command refuses a wrong one.
            source = Loader::new(&driver.limits).load(source, |_| files::search_base(path)).source;
            let checked = driver.read(&source, &self.input.read_options());
            checked.map_err(|error| console.fail_in(&source, error))?;
        }
        let text = driver
            .format(&source, &self.options(figure))
            .map_err(|error| console.fail_in(&source, error))?;
        let is_unchanged = text == source.text();
        if self.check && !is_unchanged {
            let same = text.bytes().zip(source.text().bytes()).take_while(|(a, b)| a == b).count();
            let (name, line) = (clean(source.name()), source.position(same as u32).line);
            return Ok(Outcome::WouldChange(format!("{name}:{line}: not formatted\n")));
        }
        let is_needed = |it: &&Output| {
            !is_unchanged
                || self.output.output.as_ref().is_some_and(|it| it != path)
                || it.is_standard()
        };
        let Some(output) = output.as_ref().filter(is_needed) else { return Ok(Outcome::Done) };
        if self.figure.is_latex() {
            return output.write(console, &text).map(|()| Outcome::Done);
        }
        let bytes = source.encoding().store(&text).map_err(|why| {
            let message = format!("cannot format {}: {why}", source.name());
            console.fail(Diagnostic::error(Code::Io, message).with_help("save the file as UTF-8"))
        })?;
        if output.is_standard() {
            return Ok(Outcome::Print(bytes));
        }
        output.write(console, &bytes).map(|()| Outcome::Done)
    }

    fn options(&self, figure: FigureOptions) -> FormatOptions {
        let mut options = FormatOptions::default();
        options.calculus.clone_from(&self.input.from);
        options.symbols = if self.unicode { Symbols::Unicode } else { Symbols::AsWritten };
        options.figure = figure;
        options
    }
}
