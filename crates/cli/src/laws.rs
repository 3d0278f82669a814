//! `sealc laws`: tests a calculus and its passes on generated programs.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use sealc_driver::Driver;
use sealc_grammar::Spelling;
use sealc_ir::{Code, Diagnostic, Dialect, Rules, Security};
use sealc_pipeline::PassInfo;
use sealc_print::{escape_controls, print};
use sealc_testkit::{Counterexample, PassTally, Search, Tally, UntestedClaim};
use web_time::Instant;

use super::files::{self, FileUse, Ledger, Output};
use super::hints::{load_flags, shell_quote};
use super::{Console, Exit, Run};

/// How often a line of progress is printed when there is no terminal to draw a bar on.
const PROGRESS_INTERVAL: Duration = Duration::from_secs(10);

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The name of a calculus, or a calculus file; `-` is standard input
    #[arg(value_name = "NAME|FILE")]
    calculus: PathBuf,
    /// Generate other programs. The same seed gives the same programs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many cases to run. Each is a random program, and a few that are aimed at the rules
    #[arg(long, value_name = "N", default_value_t = 400)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    cases: u64,
    /// Write the program that breaks a law to this file, if one is found
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn run(arguments: &Arguments, driver: &Driver, console: &mut Console) -> Run {
    let (ledger, driver, dialect) = Ledger::open_calculus(&arguments.calculus, driver, console)?;
    let saved = arguments.output.as_deref().filter(|path| !files::is_standard(path));
    let saved = saved.map(|path| ledger.claim(FileUse::Result, path)).transpose();
    let saved = saved.map_err(|error| console.fail(error))?;
    let mut search = Search::new(&driver.registry, dialect);
    (search.seed, search.cases) = (arguments.seed, arguments.cases);
    search.other_passes = other_passes(&driver, dialect);
    match run_with_progress(&search, console) {
        Ok(tally) => conclude(&tally, dialect, arguments.seed, console),
        Err(found) => {
            let report =
                CounterexampleReport { found: &found, dialect, arguments, driver: &driver };
            report.print(saved.as_ref(), console)?;
            Err(Exit::Rejected)
        }
    }
}

/// Returns the passes that do not accept `dialect` as input, but either produce it or are stated in
/// its calculus file.
fn other_passes(driver: &Driver, dialect: &'static Dialect) -> Vec<PassInfo> {
    let stated = sealc_rules::passes(dialect, &|name| driver.registry.calculus(name).ok());
    let stated = stated.unwrap_or_default();
    let is_wanted = |pass: &&PassInfo| {
        pass.target(dialect).is_none()
            && (pass.to == dialect || stated.iter().any(|it| it.name == pass.name))
    };
    driver.registry.passes().filter(is_wanted).copied().collect()
}

fn run_with_progress(search: &Search, console: &mut Console) -> Result<Tally, Box<Counterexample>> {
    if let Some(on_progress) = console.on_progress {
        let mut done = 0;
        return search.run(&mut || {
            done += 1;
            on_progress(done, search.cases);
        });
    }
    // indicatif draws nothing unless standard error is a terminal.
    let style = ProgressStyle::with_template("{bar:40} {pos}/{len} cases")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let (bar, mut last_line) = (ProgressBar::new(search.cases).with_style(style), Instant::now());
    let outcome = search.run(&mut || {
        bar.inc(1);
        if bar.is_hidden() && last_line.elapsed() >= PROGRESS_INTERVAL {
            console.note(&format!("{}/{} cases\n", bar.position(), search.cases));
            last_line = Instant::now();
        }
    });
    bar.finish_and_clear();
    outcome
}

/// Writes a count such as "1 case" or "3 cases".
fn count(number: impl TryInto<u64>, noun: &str) -> String {
    match number.try_into().unwrap_or(u64::MAX) {
        1 => format!("1 {noun}"),
        number => format!("{number} {noun}s"),
    }
}

/// Prints what was tested, when no counterexample was found. A rule that no case used is only a
/// warning, since more cases may reach it.
fn conclude(tally: &Tally, dialect: &Dialect, seed: u64, console: &mut Console) -> Run {
    let programs = [count(tally.programs, "program"), count(tally.definitions, "definition")];
    let mut rows = vec![
        ("reading back", programs.join(" with ")),
        ("reduction", format!("{} verified", count(tally.steps, "step"))),
    ];
    let values = Vec::from_iter(tally.value_forms().iter().map(|form| format!("`{form}`")));
    rows.extend((!values.is_empty()).then(|| ("own values", values.join(", "))));
    if Rules(dialect).security() != Security::Unclaimed {
        let (cleared, undecided) = (count(tally.cleared, "definition"), tally.undecided);
        rows.push((
            "noninterference",
            format!("{cleared} shown not to leak, {undecided} undecided"),
        ));
    }
    rows.extend(tally.passes.iter().map(|it| (it.pass.name, describe_pass(it))));
    let (name, cases) = (dialect.name, count(tally.cases, "case"));
    let mut text = format!("{name}: no counterexample in {cases}, from seed {seed}\n");
    let width = rows.iter().map(|(law, _)| law.chars().count()).max().unwrap_or(0);
    rows.iter().for_each(|(law, tested)| _ = writeln!(text, "  {law:width$}  {tested}"));
    let unused = tally.unused();
    if !unused.is_empty() {
        text.push_str("warning: no case used these, so no law was tested on them\n");
        unused.iter().for_each(|rule| _ = writeln!(text, "  {rule}"));
        text.push_str("See whether each can apply at all, or raise `--cases`.\n");
    }
    console.print(&*escape_controls(&text))?;
    tally.untested_claim().map_or(Ok(()), |untested| {
        let (code, exit) = match untested {
            UntestedClaim::Undecided => (Code::Limit, Exit::Unknown),
            UntestedClaim::Vacuous(_) => (Code::BrokenLaw, Exit::Rejected),
        };
        console.fail(Diagnostic::error(code, untested.to_string()));
        Err(exit)
    })
}

/// Describes what was tested of one pass.
fn describe_pass(tally: &PassTally) -> String {
    let mut parts = vec![format!("{} verified", count(tally.programs, "program"))];
    parts.extend((tally.meanings > 0).then(|| format!("{} also by meaning", tally.meanings)));
    parts.push(format!("{} compared", count(tally.results, "result")));
    parts.extend(
        (tally.refused > 0).then(|| format!("{} refused", count(tally.refused, "program"))),
    );
    parts.join(", ")
}

/// A counterexample to a law, with what is needed to say how to reproduce it.
struct CounterexampleReport<'a> {
    found: &'a Counterexample,
    dialect: &'static Dialect,
    arguments: &'a Arguments,
    driver: &'a Driver,
}

impl CounterexampleReport<'_> {
    /// Prints the report, and writes the counterexample to `saved` if `-o` was given.
    fn print(&self, saved: Option<&Output>, console: &mut Console) -> Run {
        let Counterexample { law, why, program, cases, .. } = self.found;
        let (name, seed) = (self.dialect.name, self.arguments.seed);
        let unsaved = PathBuf::from(format!("counterexample.{}", program.dialect().name));
        let path = saved.map_or(&*unsaved, Output::path);
        let (text, command) = (print(program, Spelling::Ascii), self.command(path));
        let where_it_is = match saved {
            Some(_) => format!("It is saved as {}. To see the fault:", path.display()),
            None => format!("Save it as {}, or use `-o FILE`. To see the fault:", path.display()),
        };
        let report = format!(
            "{name}: a law fails in case {cases}, from seed {seed}\n  {law}\n\n\
             This program breaks it:\n\n{}\n{}\n\n{where_it_is}\n\n    {command}\n",
            indented(&text),
            capitalized(why),
        );
        saved.map_or(Ok(()), |output| output.write(console, &text))?;
        console.print(&*escape_controls(&report))
    }

    /// Returns the command that shows the fault, once the counterexample is saved at `path`.
    fn command(&self, path: &Path) -> String {
        let (replay, search) = (&self.found.replay, &self.driver.search);
        let file = match path.to_string_lossy() {
            name if name.starts_with('-') => format!("./{name}"),
            name => name.into_owned(),
        };
        // The counterexample may be saved in any folder, so the command loads each calculus file by
        // its path.
        let mut loads = search.loads.clone();
        let given = &self.arguments.calculus;
        if Rules(self.dialect).is_loaded() && !files::is_standard(given) {
            let beside = PathBuf::from(format!("{}.calculus", given.display()));
            let file = [given.clone(), beside].into_iter().find(|path| path.is_file());
            loads.extend(file.filter(|file| !loads.contains(file)));
        }
        let words = ["sealc", replay.command, &file].into_iter();
        let words = words.chain(replay.arguments.iter().map(String::as_str)).map(shell_quote);
        Vec::from_iter(words.chain(load_flags(&loads))).join(" ")
    }
}

fn indented(text: &str) -> String {
    let indent =
        |line: &str| if line.is_empty() { "\n".to_owned() } else { format!("    {line}\n") };
    text.lines().map(indent).collect()
}

fn capitalized(why: &str) -> String {
    let mut characters = why.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}
