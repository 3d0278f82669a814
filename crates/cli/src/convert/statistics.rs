//! `--time-passes` and `--stats`: the time, the size and the counters of each stage.

use std::fmt::Write;
use std::time::Duration;

use sealc_driver::{CheckDetails, Checked};
use sealc_pipeline::{Observer, Outcome, Stage};
use sealc_print::clean;

#[derive(clap::Args, Clone, Copy)]
#[command(next_help_heading = "Looking inside")]
pub(super) struct StatisticsOptions {
    /// Show the time and node count of each stage, and separately the time to verify it
    #[arg(long)]
    time_passes: bool,
    /// Show the node count of each stage, and each pass's own counters
    #[arg(long)]
    stats: bool,
}

#[derive(Default)]
struct Row {
    name: &'static str,
    nodes: Option<u64>,
    run_time: Duration,
    check_time: Option<Duration>,
    counters: Vec<(&'static str, u64)>,
}

pub(super) struct Statistics {
    options: StatisticsOptions,
    /// One row for each stage, or none if neither flag was given.
    rows: Vec<Row>,
}

impl Statistics {
    pub fn new(options: StatisticsOptions, input: &Checked, elapsed: Duration) -> Statistics {
        let flow_time = CheckDetails::of(input).flow_time;
        let read = || Row {
            name: "read",
            nodes: Some(input.module.size()),
            run_time: elapsed.saturating_sub(flow_time),
            check_time: Some(flow_time),
            counters: Vec::new(),
        };
        Statistics {
            options,
            rows: Vec::from_iter((options.time_passes || options.stats).then(read)),
        }
    }

    /// Returns the tables for `file`. `write_time` is how long the result took to print and write.
    pub fn finish(mut self, file: &str, write_time: Duration) -> String {
        let mut text = String::new();
        let width = self.rows.iter().map(|row| row.name.len()).max().unwrap_or(0).max(8);
        let number = |nodes: Option<u64>| nodes.map_or(String::new(), |nodes| nodes.to_string());
        if self.options.stats {
            _ = writeln!(
                text,
                "statistics for {}\n{:width$} {:>10}",
                clean(file),
                "stage",
                "nodes"
            );
            for row in &self.rows {
                _ = writeln!(text, "{:width$} {:>10}", row.name, number(row.nodes));
                row.counters
                    .iter()
                    .for_each(|(name, count)| _ = writeln!(text, "    {name}: {count}"));
            }
        }
        if self.options.time_passes {
            self.rows.push(Row { name: "write", run_time: write_time, ..Row::default() });
            let run_time = self.rows.iter().map(|row| row.run_time).sum();
            let check_time = Some(self.rows.iter().filter_map(|row| row.check_time).sum());
            self.rows.push(Row { name: "total", run_time, check_time, ..Row::default() });
            _ = writeln!(
                text,
                "times for {}\n{:width$} {:>10} {:>12} {:>12}",
                clean(file),
                "stage",
                "nodes",
                "run",
                "checking"
            );
            let time = |time: Option<Duration>| {
                time.map_or(String::new(), |time| format!("{:.3} ms", time.as_secs_f64() * 1e3))
            };
            for row in &self.rows {
                let line = format!(
                    "{:width$} {:>10} {:>12} {:>12}",
                    row.name,
                    number(row.nodes),
                    time(Some(row.run_time)),
                    time(row.check_time)
                );
                _ = writeln!(text, "{}", line.trim_end());
            }
        }
        text
    }
}

impl Observer for Statistics {
    fn after(&mut self, stage: &Stage<'_>) -> Outcome<()> {
        if !self.rows.is_empty() {
            self.rows.push(Row {
                name: stage.pass.name,
                nodes: Some(stage.output.size()),
                run_time: stage.run_time,
                check_time: stage.verify_time,
                counters: stage.counters.to_vec(),
            });
        }
        Ok(())
    }
}
