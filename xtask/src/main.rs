//! Chores of the workspace, run as `cargo xtask CHORE`.

mod bench;
mod fuzz;
mod playground;
mod tidy;
mod toolchain;

use std::process::{Command, ExitCode};

use clap::Parser;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(Parser)]
enum Chore {
    /// Check the layers of crates and modules, the shape of each file, and what each package holds
    Tidy,
    /// Rewrite the transcripts beside the fixtures; read the diff before you commit it
    Bless,
    /// Run the tests of the commands and the theorems on their full-sized inputs
    Sweep,
    /// Redraw the graph of calculi in the docs; needs Graphviz
    Picture,
    /// Build the playground in target/playground; needs Node.js, and adds Rust's wasm32 target
    Playground(playground::Arguments),
    /// Print the folder of a Rust toolchain for these targets, and install one if there is none
    Toolchain { targets: Vec<String> },
    /// Time sealc beside its peers
    Bench(bench::Arguments),
    /// Drive the front end with arbitrary bytes and the pipeline with generated programs
    Fuzz(fuzz::Arguments),
}

fn main() -> ExitCode {
    let outcome = match Chore::parse() {
        Chore::Tidy => tidy::run(),
        Chore::Bless => {
            succeed(cargo("test --package sealc-tests --test fixtures").env("SEALC_BLESS", "1"))
        }
        Chore::Sweep => succeed(
            cargo("test --workspace --test commands --test theorems").env("SEALC_SWEEP", "1"),
        ),
        Chore::Picture => picture(),
        Chore::Playground(arguments) => playground::run(&arguments),
        Chore::Toolchain { targets } => {
            let folder = toolchain::with_targets(&Vec::from_iter(targets.iter().map(|it| &**it)));
            folder.map(|folder| println!("{}", folder.display()))
        }
        Chore::Bench(arguments) => bench::run(&arguments),
        Chore::Fuzz(arguments) => fuzz::run(&arguments),
    };
    outcome
        .map_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn picture() -> Result {
    let graph = scratch("picture")?.join("calculi.dot");
    std::fs::write(&graph, sealc::Compiler::new().registry().dot())?;
    let style = ["-Nfontname=Helvetica", "-Efontname=Helvetica", "-Efontsize=10", "-Gpad=0.2"];
    let out = sealc_tests::root().join("docs/calculi.svg");
    succeed(Command::new("dot").arg("-Tsvg").args(style).arg(graph).arg("-o").arg(out))
}

fn cargo(arguments: &str) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.args(arguments.split(' ')).current_dir(sealc_tests::root());
    command
}

fn succeed(command: &mut Command) -> Result {
    let status = command.status()?;
    if status.success() { Ok(()) } else { Err(format!("{command:?} failed: {status}").into()) }
}

/// Returns the output of `cargo metadata` for the workspace's own packages.
fn metadata() -> Result<serde_json::Value> {
    Ok(serde_json::from_slice(&cargo("metadata --no-deps --format-version 1").output()?.stdout)?)
}

/// Creates the directory under `target` in which `chore` keeps its files, and returns its path.
fn scratch(chore: &str) -> Result<std::path::PathBuf> {
    let directory = std::path::Path::new(
        metadata()?["target_directory"].as_str().ok_or("no target directory")?,
    )
    .join(chore);
    std::fs::create_dir_all(&directory)?;
    Ok(directory)
}
