//! Times DCC as a calculus file against DCC as a PLT Redex model, at typing a program and at
//! finding planted faults.

mod faults;
mod terms;

use std::time::Duration;

use sealc::{Compiler, Module, Source, Spelling, print};

use super::measure::{Runner, STOPPED, Sample};
use super::{as_fast, row, workloads};
use crate::Result;
use faults::{Edit, FAULTS, Fault};

const MODEL: &str = include_str!("dcc.rkt");
/// Under another name, sealc treats the file of the built-in DCC as it does any user's file.
const RENAMING: Edit = Edit { old: "calculus dcc\n", new: "calculus mine\n" };

/// The folders that hold the two statements of DCC, without a fault and with one.
const SOUND: &str = "redex/sound";
const FAULTY: &str = "redex/faulty";

const NODES: usize = 10_000;
/// The time after which a search for a fault is stopped.
const LIMIT: Duration = Duration::from_secs(10);
/// A number of test cases that neither tool finishes within [`LIMIT`].
const ENDLESS: u64 = 1_000_000_000;

pub fn compare(runner: &Runner) -> Result {
    if runner.peer(&["racket"]).is_none() {
        return Ok(());
    }
    let file = sealc_tests::root().join("crates/calculi/rules/dcc.calculus");
    let file = RENAMING.apply(&std::fs::read_to_string(file)?)?;
    install(runner, SOUND, &file, MODEL)?;
    both_reject_a_leak(runner)?;
    both_find_no_fault(runner)?;

    let compiler = Compiler::new().with_rules(&[Source::new("mine.calculus", file.clone())])?;
    let least = Source::new("least.mine", "levels L < H  def main = eta[H] ()");
    time_typing(
        runner,
        "Start-up: `check -q`, `dcc` from its file, 2 nodes",
        &compiler.check(&least)?,
    )?;
    let dialect = compiler.registry().calculus("mine")?;
    let mut programs = (0..1000).map(|seed| workloads::program_of(dialect, NODES, seed));
    let program = programs.find(terms::has_levels_of_model).ok_or("no program has two levels")?;
    time_typing(runner, &format!("`check -q`, `dcc` from its file, {NODES} nodes"), &program)?;

    FAULTS.iter().try_for_each(|fault| {
        install(runner, FAULTY, &fault.in_file.apply(&file)?, &fault.in_model.apply(MODEL)?)?;
        time_search(runner, fault)
    })
}

/// Writes the calculus `file` and the `model` into `folder`, and compiles the Racket code.
fn install(runner: &Runner, folder: &str, file: &str, model: &str) -> Result {
    // Racket compares time stamps in whole seconds, so it could keep the code of an earlier model.
    if runner.path(folder).exists() {
        std::fs::remove_dir_all(runner.path(folder))?;
    }
    std::fs::create_dir_all(runner.path(folder))?;
    for (name, text) in [
        ("mine.calculus", file),
        ("dcc.rkt", model),
        ("check.rkt", include_str!("check.rkt")),
        ("laws.rkt", include_str!("laws.rkt")),
    ] {
        runner.write(&format!("{folder}/{name}"), text)?;
    }
    runner.once(&format!("raco make {folder}/check.rkt {folder}/laws.rkt")).map(drop)
}

/// Writes one program in the notation of each tool, and returns the two commands that type it.
fn typing_commands(runner: &Runner, ours: &str, theirs: &str) -> Result<[String; 2]> {
    runner.write(&format!("{SOUND}/program.mine"), ours)?;
    runner.write(&format!("{SOUND}/program.rktd"), theirs)?;
    Ok([
        format!("sealc check -q {SOUND}/program.mine"),
        format!("racket {SOUND}/check.rkt {SOUND}/program.rktd"),
    ])
}

/// Returns the two commands that test the laws of the rules in `folder`.
fn search_commands(folder: &str, seed: usize, cases: u64) -> [String; 2] {
    [
        format!("sealc laws {folder}/mine.calculus --seed {seed} --cases {cases}"),
        format!("racket {folder}/laws.rkt {seed} {cases}"),
    ]
}

fn both_reject_a_leak(runner: &Runner) -> Result {
    let commands = typing_commands(
        runner,
        "levels L < H  def leak (s : T[H] bool) : T[L] bool = bind x = s in eta[L] x",
        "(def leak ((T H (unit + unit)) -> (T L (unit + unit)))
           (λ s (T H (unit + unit)) (bind x s (eta L x))))",
    )?;
    let mut answers = commands.iter().zip(["error[not-protected]", "ill typed: leak"]);
    answers.try_for_each(|(command, answer)| runner.attempt(command, None)?.0.starts_with(answer))
}

fn both_find_no_fault(runner: &Runner) -> Result {
    let [ours, theirs] = search_commands(SOUND, 0, 50);
    runner.once(&ours)?.starts_with("mine: no counterexample")?;
    runner.once(&theirs)?.starts_with("no counterexample")
}

fn time_typing(runner: &Runner, work: &str, program: &Module) -> Result {
    let terms = terms::program(program)?;
    let [ours, theirs] = typing_commands(runner, &print(program, Spelling::Ascii), &terms)?;
    let [ours, theirs] = runner.alternately([&ours, &theirs])?;
    theirs.starts_with(&format!("{} well typed", terms.lines().count()))?;
    row(work, &ours, "Redex, `judgment-holds`", &theirs, &as_fast(&ours, &theirs), "none");
    Ok(())
}

/// The runs of one tool's search for one fault.
#[derive(Default)]
struct Searches {
    samples: Vec<Sample>,
    /// How many runs reached [`LIMIT`].
    stopped: usize,
}

impl Searches {
    /// Runs `command`, which must either report that `law` fails or reach [`LIMIT`].
    fn run(&mut self, runner: &Runner, command: &str, law: &str) -> Result {
        let (sample, status) = runner.attempt(command, Some(LIMIT))?;
        match status.code() {
            Some(STOPPED) => self.stopped += 1,
            // Both tools name the law on the line after the one that reports a failure.
            Some(1) => sample.contains(&format!("\n  {law}:"))?,
            _ => return Err(format!("`{command}` ended with {status}").into()),
        }
        self.samples.push(sample);
        Ok(())
    }

    /// Returns whether the run with the median time found the fault.
    fn has_median(&self) -> bool {
        2 * self.stopped < self.samples.len()
    }

    /// Says in how many runs `tool` missed the fault, if it ever did.
    fn misses(&self, tool: &str) -> Option<String> {
        let (stopped, runs, limit) = (self.stopped, self.samples.len(), LIMIT.as_secs());
        (stopped > 0)
            .then(|| format!("not found in {limit} s by {tool} in {stopped} of {runs} runs"))
    }
}

/// Times both searches for the `fault` that is installed in [`FAULTY`], with a new seed each run.
fn time_search(runner: &Runner, fault: &Fault) -> Result {
    let mut tools = <[Searches; 2]>::default();
    for seed in 0..runner.runs() {
        for (searches, command) in tools.iter_mut().zip(search_commands(FAULTY, seed, ENDLESS)) {
            searches.run(runner, &command, fault.law)?;
        }
    }
    let bound = match tools.each_ref().map(Searches::has_median) {
        [true, true] => Some(""),
        [true, false] => Some("over "),
        [false, true] => Some("under "),
        [false, false] => None,
    };
    let misses = [tools[0].misses("sealc"), tools[1].misses("Redex")];
    let [ours, theirs] = tools.map(|searches| Sample::of_runs(searches.samples));
    let ratio = bound.map(|bound| format!("{bound}{}", as_fast(&ours, &theirs)));
    let outcome = Vec::from_iter(ratio.into_iter().chain(misses.into_iter().flatten())).join("; ");
    row(&format!("`laws`, {}", fault.name), &ours, "`redex-check`", &theirs, &outcome, "none");
    Ok(())
}
