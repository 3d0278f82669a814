//! `sealc test`: runs the expectations in files, and prints each that fails.
//!
//! An expectation is a comment `--> COMMAND ARGS => RESULT`. `line.rs` parses it, `call.rs` runs
//! `sealc COMMAND FILE ARGS` in this process, and `judge.rs` compares the results.

mod call;
mod expectation;
mod judge;
mod likeness;
mod line;

use std::path::{Path, PathBuf};

use sealc_driver::{Driver, Error};
use serde_json::{Value, json};

use super::files::Ledger;
use super::{Console, Exit, Run, batch};
pub use expectation::{Expectation, test};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The programs and calculus files, each with at least one expectation
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,
}

type Tested = Result<Vec<Expectation>, Error>;

pub(super) fn run(arguments: &Arguments, driver: &Driver, console: &mut Console) -> Run {
    Ledger::protect(&arguments.files, console)?;
    let mut tally = Tally::default();
    let work = |path, driver: &Driver, _: &mut Console| (path, test(driver, path));
    let paths = arguments.files.iter().map(PathBuf::as_path).collect();
    let outcome = batch::run(paths, driver, console, work, |(path, tested), console| {
        let exit = tally.add(&tested);
        match tested {
            _ if arguments.json => console.print(&format!("{}\n", to_json(path, &tested)))?,
            Err(error) => _ = console.fail(error),
            Ok(lines) => {
                let mut failures = lines.iter().filter(|line| !line.holds());
                failures.try_for_each(|line| console.print(&format!("{line}\n\n")))?;
            }
        }
        exit.map_or(Ok(()), Err)
    });
    if !arguments.json {
        console.print(&tally.summary())?;
    }
    outcome
}

fn to_json(path: &Path, tested: &Tested) -> Value {
    let lines = tested.as_deref().unwrap_or_default();
    json!({
        "file": path.to_string_lossy(),
        "ok": tested.is_ok() && lines.iter().all(Expectation::holds),
        "error": tested.as_ref().err().map(Error::to_string),
        "expectations": Vec::from_iter(lines.iter().map(Expectation::to_json)),
    })
}

/// The number of expectations with each outcome, and of files that could not be tested.
#[derive(Default)]
struct Tally {
    passed: usize,
    failed: usize,
    malformed: usize,
    untested_files: usize,
}

impl Tally {
    /// Counts the outcomes of one file, and returns its exit code.
    fn add(&mut self, tested: &Tested) -> Option<Exit> {
        let lines = match tested {
            Ok(lines) => lines,
            Err(error) => {
                self.untested_files += 1;
                return Exit::of(error.diagnostics()).max(Some(Exit::WrongCall));
            }
        };
        for line in lines {
            match line.exit() {
                None => self.passed += 1,
                Some(Exit::Rejected) => self.failed += 1,
                Some(_) => self.malformed += 1,
            }
        }
        lines.iter().filter_map(Expectation::exit).max()
    }

    fn summary(&self) -> String {
        let Tally { passed, failed, malformed, untested_files } = *self;
        let mut parts = vec![format!("{passed} passed"), format!("{failed} failed")];
        parts.extend((malformed > 0).then(|| format!("{malformed} malformed")));
        let files = if untested_files == 1 { "file" } else { "files" };
        parts.extend((untested_files > 0).then(|| format!("{untested_files} {files} not tested")));
        parts.join(", ") + "\n"
    }
}
