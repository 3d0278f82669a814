//! `sealc passes`

use std::fmt::Write;

use sealc_driver::Driver;
use sealc_pipeline::{Registry, Route};

use super::options::OutputOptions;
use super::{Console, Run};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Print the pass graph for Graphviz
    #[arg(long)]
    dot: bool,
    #[command(flatten)]
    output: OutputOptions,
}

pub(super) fn run(arguments: &Arguments, driver: &Driver, console: &mut Console) -> Run {
    let registry = &driver.registry;
    arguments
        .output
        .claim(console)?
        .write(console, &if arguments.dot { registry.dot() } else { table(registry) })
}

fn table(registry: &Registry) -> String {
    let width = registry.passes().map(|pass| pass.name.len()).max().unwrap_or(0);
    let mut text = "Calculi:\n".to_owned();
    for dialect in registry.calculi() {
        _ = writeln!(text, "  {:width$}  {}", dialect.name, dialect.about);
    }
    text.push_str("\nPasses:\n");
    for pass in registry.passes() {
        let edge = format!("{} -> {}", pass.from.name, pass.to.name);
        let note = if pass.route == Route::OnRequest { " (only with --passes)" } else { "" };
        _ = writeln!(text, "  {:width$}  {edge:14}  {}{note}", pass.name, pass.about);
    }
    text
}
