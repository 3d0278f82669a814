//! `sealc passes`: lists the calculi and the passes between them.

use std::fmt::Write;

use sealc_driver::Driver;
use sealc_loader::{Purpose, Request};
use sealc_pipeline::{PassInfo, Registry, Route};
use sealc_print::clean;

use super::files::{FileUse, Ledger};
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
    let request = Request { purpose: Purpose::List, ..Request::default() };
    let (ledger, Driver { registry, .. }) = &Ledger::open_here(&request, driver, console)?;
    let output = ledger.claim(FileUse::Result, arguments.output.path());
    output
        .map_err(|error| console.fail(error))?
        .write(console, &if arguments.dot { registry.dot() } else { table(registry) })
}

fn table(registry: &Registry) -> String {
    let edge = |pass: &PassInfo| format!("{} -> {}", pass.from.name, pass.to.name);
    let names = registry.passes().map(|it| it.name).chain(registry.calculi().map(|it| it.name));
    let width = names.map(|name| name.chars().count()).max().unwrap_or(0);
    let span = registry.passes().map(|pass| edge(pass).chars().count()).max().unwrap_or(0);
    let mut text = "Calculi:\n".to_owned();
    for dialect in registry.calculi() {
        _ = writeln!(text, "  {:width$}  {}", dialect.name, clean(dialect.about));
    }
    text.push_str("\nPasses:\n");
    for pass in registry.passes() {
        let note = if pass.route == Route::OnRequest { " (only with --passes)" } else { "" };
        _ = writeln!(
            text,
            "  {:width$}  {:span$}  {}{note}",
            pass.name,
            edge(pass),
            clean(pass.about)
        );
    }
    text
}
