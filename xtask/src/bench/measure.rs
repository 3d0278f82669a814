//! Runs shell commands, and measures their wall time and peak memory.

use std::fmt;
use std::path::PathBuf;
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

use crate::Result;

/// GNU time, which measures peak memory. The peak of a process that xtask started directly would
/// include xtask's own memory.
const TIME: &str = "/usr/bin/time";

/// The exit code of `timeout` when it has stopped its command.
pub const STOPPED: i32 = 124;

/// The measurements of one command, over one or more runs.
pub struct Sample {
    /// The median of the `runs`.
    pub seconds: f64,
    runs: Vec<f64>,
    kibibytes: Option<f64>,
    /// The standard error and output of each run.
    outputs: Vec<String>,
}

impl Sample {
    /// Combines the samples of single runs, of which there must be at least one.
    pub fn of_runs(taken: Vec<Sample>) -> Sample {
        Sample {
            seconds: median(taken.iter().map(|sample| sample.seconds).collect()),
            runs: taken.iter().map(|sample| sample.seconds).collect(),
            kibibytes: taken.iter().filter_map(|sample| sample.kibibytes).reduce(f64::max),
            outputs: taken.into_iter().flat_map(|sample| sample.outputs).collect(),
        }
    }

    /// Checks that the output of every run starts with `answer`.
    pub fn starts_with(&self, answer: &str) -> Result {
        self.expect(answer, |output| output.starts_with(answer))
    }

    /// Checks that the output of every run contains `answer`.
    pub fn contains(&self, answer: &str) -> Result {
        self.expect(answer, |output| output.contains(answer))
    }

    fn expect(&self, answer: &str, is_right: impl Fn(&str) -> bool) -> Result {
        let wrong = self.outputs.iter().find(|output| !is_right(output));
        wrong.map_or(Ok(()), |output| Err(format!("expected `{answer}`, found:\n{output}").into()))
    }

    /// Combines two samples as if their commands ran one after the other.
    pub fn then(self, next: Sample) -> Sample {
        let kibibytes = self.kibibytes.zip(next.kibibytes).map(|(a, b)| a.max(b));
        let seconds = self.seconds + next.seconds;
        Sample { seconds, runs: vec![seconds], kibibytes, outputs: Vec::new() }
    }

    pub fn memory_ratio(&self, other: &Sample) -> Option<f64> {
        Some(self.kibibytes? / other.kibibytes?)
    }

    /// Returns the least speedup over `peer` in any one pair of runs.
    pub fn least_speedup_over(&self, peer: &Sample) -> f64 {
        let ratios = self.runs.iter().zip(&peer.runs).map(|(ours, theirs)| theirs / ours);
        ratios.fold(f64::INFINITY, f64::min)
    }
}

impl fmt::Display for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.*} ms", if self.seconds < 0.01 { 2 } else { 0 }, self.seconds * 1e3)?;
        self.kibibytes.map_or(Ok(()), |kibibytes| write!(f, ", {:.0} MiB", kibibytes / 1024.0))
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Runs the benchmark's commands in a scratch directory.
pub struct Runner {
    directory: PathBuf,
    sealc: PathBuf,
    runs: usize,
}

impl Runner {
    pub fn new(directory: PathBuf, sealc: PathBuf, arguments: &super::Arguments) -> Runner {
        if !std::path::Path::new(TIME).exists() {
            eprintln!("GNU time is not installed, so memory is not measured");
        }
        Runner { directory, sealc, runs: arguments.runs.max(1) }
    }

    /// Returns how often each timed command runs.
    pub fn runs(&self) -> usize {
        self.runs
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.directory.join(name)
    }

    pub fn write(&self, name: &str, text: &str) -> Result {
        Ok(std::fs::write(self.path(name), text)?)
    }

    /// Returns the first of `names` that is an installed program. If none is, prints a row that
    /// says that the comparison was skipped.
    pub fn peer(&self, names: &[&'static str]) -> Option<&'static str> {
        let found = names.iter().copied().find(|name| sealc_tests::find_program(name).is_some());
        if found.is_none() {
            println!("| skipped | | `{}` is not installed | | | |", names[0]);
        }
        found
    }

    /// Runs `command` once, and returns an error if it fails.
    pub fn once(&self, command: &str) -> Result<Sample> {
        let (sample, status) = self.attempt(command, None)?;
        // For `equiv` and `leaks`, exit 1 is the answer no, and exit 3 is `unknown`.
        let is_question =
            ["sealc equiv", "sealc leaks"].iter().any(|question| command.starts_with(question));
        if !(status.success() || is_question && matches!(status.code(), Some(1 | 3))) {
            return Err(format!("`{command}` failed: {status}\n{}", sample.outputs.concat()).into());
        }
        Ok(sample)
    }

    /// Runs `command` once in a shell. If it outlasts `limit`, it is stopped, and its exit code is
    /// [`STOPPED`]. A peer gets an unlimited stack, and sealc the default one.
    pub fn attempt(&self, command: &str, limit: Option<Duration>) -> Result<(Sample, ExitStatus)> {
        let has_time = std::path::Path::new(TIME).exists();
        let timer = if has_time { format!("{TIME} -q -f %M -o memory.txt") } else { String::new() };
        let timeout = limit.map_or(String::new(), |it| format!("timeout {}", it.as_secs_f64()));
        let script = match command.strip_prefix("sealc ") {
            Some(arguments) => format!("exec {timer} {timeout} \"$SEALC\" {arguments}"),
            None => format!("ulimit -s unlimited; exec {timer} {timeout} {command}"),
        };
        let mut shell = Command::new("sh");
        shell
            .args(["-c", &script])
            .current_dir(&self.directory)
            .env("SEALC", &self.sealc)
            .env("LC_ALL", "C.UTF-8");
        let start = Instant::now();
        let output = shell.output()?;
        let seconds = start.elapsed().as_secs_f64();
        let text = String::from_utf8_lossy(&[output.stderr, output.stdout].concat()).into_owned();
        let memory = std::fs::read_to_string(self.path("memory.txt")).ok().filter(|_| has_time);
        let sample = Sample {
            seconds,
            runs: vec![seconds],
            kibibytes: memory.and_then(|text| text.trim().parse().ok()),
            outputs: vec![text],
        };
        Ok((sample, output.status))
    }

    /// Runs the commands alternately, so that a change in the machine's load affects them equally.
    pub fn alternately<const N: usize>(&self, commands: [&str; N]) -> Result<[Sample; N]> {
        let mut samples = commands.map(|_| Vec::new());
        for _ in 0..self.runs {
            for (command, taken) in commands.iter().zip(&mut samples) {
                taken.push(self.once(command)?);
            }
        }
        Ok(samples.map(Sample::of_runs))
    }
}
