//! `sealc fmt`

use std::path::{Path, PathBuf};

use sealc_driver::{Driver, Error, usage};
use sealc_editor::{format, to_unicode};
use sealc_ir::{Code, Diagnostic};
use sealc_print::clean;
use sealc_syntax::Source;

use super::files::{self, Ledger, Output};
use super::options::{InputOptions, OutputOptions};
use super::{Console, Exit, Run, batch};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The programs; `-` is standard input, whose result goes to standard output
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Change nothing: name each file that would change, and exit with 1 if there is one
    #[arg(long, conflicts_with = "output")]
    check: bool,
    /// Also respell tokens with λ, → and the paper's other symbols
    #[arg(long)]
    unicode: bool,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    output: OutputOptions,
}

/// An input, and where its text goes unless it is only checked.
type Job<'a> = (&'a Path, Option<Output>);

/// What is left to do for a file, in the order of the files.
enum Outcome {
    Done,
    WouldChange(String),
    Print(Vec<u8>),
}

pub(super) fn run(arguments: &Arguments, driver: &Driver, console: &mut Console) -> Run {
    if arguments.output.output.is_some() && arguments.files.len() > 1 {
        return Err(console.fail(usage("`--output` takes the result of one file")));
    }
    let jobs = arguments.jobs().map_err(|error| console.fail(error))?;
    let work = |job: &Job<'_>, driver: &Driver, console: &mut Console| {
        arguments.format(job, driver, console)
    };
    batch::run(&jobs, driver, console, work, |outcome, console| match outcome? {
        Outcome::Done => Ok(()),
        Outcome::WouldChange(place) => console.print(&place).and(Err(Exit::Rejected)),
        Outcome::Print(bytes) => console.print(&bytes),
    })
}

impl Arguments {
    /// One job for each file, however often and by whichever names it is given.
    fn jobs(&self) -> Result<Vec<Job<'_>>, Diagnostic> {
        let (inputs, mut jobs) = (self.files.iter().map(PathBuf::as_path), Vec::new());
        let ledger = Ledger::new(inputs.clone());
        for path in inputs.filter(|path| !ledger.has_result_at(path)) {
            let target = self.output.output.clone().unwrap_or_else(|| files::rewriting(path));
            jobs.push((
                path,
                (!self.check).then(|| ledger.result(&target, Some(path))).transpose()?,
            ));
        }
        Ok(jobs)
    }

    fn format(
        &self,
        (path, output): &Job<'_>,
        driver: &Driver,
        console: &mut Console,
    ) -> Run<Outcome> {
        let source = InputOptions::source(path, driver, console)?;
        let text =
            self.formatted(&source, driver).map_err(|error| console.fail_in(&source, error))?;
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
        let bytes = source.encoding().store(&text).map_err(|why| {
            let message = format!("cannot format {}: {why}", source.name());
            console.fail(Diagnostic::error(Code::Io, message).with_help("save the file as UTF-8"))
        })?;
        if output.is_standard() {
            return Ok(Outcome::Print(bytes));
        }
        output.write(console, &bytes).map(|()| Outcome::Done)
    }

    fn formatted(&self, source: &Source, driver: &Driver) -> Result<String, Error> {
        let options = self.input.read_options();
        if options.observer.is_some() {
            // The observer changes no layout, but a wrong one is a wrong call here as elsewhere.
            driver.read(source, &options)?;
        }
        let dialect = driver.calculus_of(source, &options)?;
        let lay_out =
            |text: &str| format(text, dialect, &driver.calculi()).map_err(sealc_driver::error_of);
        // The text as written goes first, so that an error has its true place.
        let text = lay_out(source.text())?;
        if self.unicode { lay_out(&to_unicode(&text, dialect)) } else { Ok(text) }
    }
}
