//! The benchmark. It times whole processes of sealc and of a comparable tool, its *peer*, and
//! reports their ratios.

mod arithmetic;
mod loaded;
mod measure;
mod ocaml;
mod redex;
mod words;
mod workloads;

use std::fs;

use clap::ValueEnum;
use sealc::{Compiler, Spelling, print};
use sealc_tests::circuits::{self, Problem};
use sealc_tests::shapes::{self, Shape};

use crate::Result;
use measure::{Runner, Sample};

#[derive(clap::Args)]
pub struct Arguments {
    /// The comparisons to run [default: all but the shapes]
    only: Vec<Comparison>,
    /// How often each process runs. The median time is reported
    #[arg(long, default_value_t = 5)]
    runs: usize,
    /// How deep or wide the larger shapes are
    #[arg(long, default_value_t = LARGE)]
    depth: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Comparison {
    Ocaml,
    Mlir,
    Wc,
    Coq,
    /// A loop on `u32` beside OCaml's bytecode interpreter
    Arithmetic,
    Z3,
    /// Sums, comparisons and products beside z3's bit-vectors
    Words,
    Scaling,
    /// `simplify` on several inputs beside the cheapest pass
    Simplify,
    /// A long program with numbers and records
    Ledger,
    /// Calculi from files beside a built-in one
    Loaded,
    /// A calculus file beside a PLT Redex model, at typing and at finding planted faults
    Redex,
    Parallel,
    /// Every awkward shape at two sizes. It is slow, and runs only when named
    Shapes,
}

const SMALL: usize = 100_000;
const LARGE: usize = 1_000_000;

pub fn run(arguments: &Arguments) -> Result {
    crate::succeed(&mut crate::cargo("build --release --package sealc"))?;
    let runner =
        Runner::new(crate::scratch("bench")?, crate::scratch("release")?.join("sealc"), arguments);
    for nodes in [SMALL, LARGE] {
        let program = workloads::program("dcc", nodes, 1)?;
        runner.write(&format!("{nodes}.dcc"), &print(&program, Spelling::Ascii))?;
        runner.write(&format!("erased{nodes}.ml"), &ocaml::erased(&program))?;
    }
    println!("| Work | Measured | Peer | Measured | Ratio | Target |\n|---|---|---|---|---|---|");
    let wanted =
        |comparison: &&Comparison| arguments.only.is_empty() || arguments.only.contains(comparison);
    Comparison::value_variants().iter().filter(wanted).try_for_each(|comparison| match comparison {
        Comparison::Ocaml => against_ocaml(&runner),
        Comparison::Mlir => against_mlir(&runner),
        Comparison::Wc => against_wc(&runner),
        Comparison::Coq => against_coq(&runner),
        Comparison::Arithmetic => arithmetic::compare(&runner),
        Comparison::Z3 => against_z3(&runner, "", circuits::all(), "1×, under a second"),
        Comparison::Words => [32, 64].into_iter().try_for_each(|width| {
            against_z3(&runner, &format!("`u{width}`, "), words::all(width), "1×")
        }),
        Comparison::Ledger => ledger(&runner),
        Comparison::Loaded => loaded::compare(&runner),
        Comparison::Redex => redex::compare(&runner),
        Comparison::Scaling => scaling(&runner),
        Comparison::Simplify => simplify(&runner),
        Comparison::Parallel => parallel(&runner),
        Comparison::Shapes if arguments.only.is_empty() => Ok(()),
        Comparison::Shapes => awkward_shapes(&runner, arguments.depth),
    })
}

fn row(work: &str, ours: &Sample, peer: &str, theirs: &Sample, ratio: &str, target: &str) {
    println!("| {work} | {ours} | {peer} | {theirs} | {ratio} | {target} |");
}

fn as_fast(ours: &Sample, theirs: &Sample) -> String {
    format!("{:.1}× as fast", theirs.seconds / ours.seconds)
}

fn conversion(nodes: usize) -> String {
    format!("sealc convert {nodes}.dcc --to stlc -o out.stlc")
}

fn against_ocaml(runner: &Runner) -> Result {
    let Some(ocamlc) = runner.peer(&["ocamlc"]) else { return Ok(()) };
    for nodes in [SMALL, LARGE] {
        let [ours, theirs] = runner.alternately([
            &conversion(nodes),
            &format!("{ocamlc} -w -a -stop-after typing -c erased{nodes}.ml"),
        ])?;
        row(
            &format!("DCC → STLC, {nodes} nodes"),
            &ours,
            "`ocamlc -stop-after typing`",
            &theirs,
            &as_fast(&ours, &theirs),
            "10×",
        );
    }
    Ok(())
}

fn against_mlir(runner: &Runner) -> Result {
    let Some(mlir_opt) = runner.peer(&["mlir-opt-22", "mlir-opt"]) else { return Ok(()) };
    runner.write("arith.mlir", &workloads::arith(LARGE))?;
    let [ours, theirs] =
        runner.alternately([&conversion(LARGE), &format!("{mlir_opt} arith.mlir -o out.mlir")])?;
    let memory = ours
        .memory_ratio(&theirs)
        .map_or(String::new(), |ratio| format!(", in {ratio:.2}× the memory"));
    row(
        &format!("DCC → STLC, {LARGE} nodes"),
        &ours,
        "`mlir-opt`",
        &theirs,
        &(as_fast(&ours, &theirs) + &memory),
        "10×, in 0.5×",
    );
    Ok(())
}

fn against_wc(runner: &Runner) -> Result {
    let Some(wc) = runner.peer(&["wc"]) else { return Ok(()) };
    let [ours, theirs] = runner
        .alternately([&format!("sealc check -q {LARGE}.dcc"), &format!("{wc} -w {LARGE}.dcc")])?;
    let ratio = format!("{:.1}× the time", ours.seconds / theirs.seconds);
    row(&format!("`check -q`, {LARGE} nodes"), &ours, "`wc -w`", &theirs, &ratio, "at most 2×");
    Ok(())
}

fn against_coq(runner: &Runner) -> Result {
    let Some(coqc) = runner.peer(&["coqc"]) else { return Ok(()) };
    for (name, file, church, target) in [
        ("numeral 5,000,000", "numeral", workloads::NUMERAL, "8× in every run"),
        ("tree of depth 20", "tree", workloads::TREE, "5×"),
    ] {
        runner.write(&format!("{file}.stlc"), &workloads::church_in_stlc(church))?;
        runner.write(&format!("{file}.v"), &workloads::church_in_coq(church))?;
        let eval = format!("sealc eval {file}.stlc -o out.txt");
        let [ours, theirs] = runner.alternately([&eval, &format!("{coqc} {file}.v")])?;
        let least = ours.least_speedup_over(&theirs);
        let ratio = format!("{}, and {least:.1}× in the worst run", as_fast(&ours, &theirs));
        row(&format!("`eval`, {name}"), &ours, "`coqc`", &theirs, &ratio, target);
    }
    Ok(())
}

fn against_z3(
    runner: &Runner,
    prefix: &str,
    problems: impl IntoIterator<Item = Problem>,
    target: &str,
) -> Result {
    let Some(z3) = runner.peer(&["z3"]) else { return Ok(()) };
    for problem in problems {
        runner.write("circuit.seal", &problem.program)?;
        runner.write("circuit.smt2", &problem.smt)?;
        let question =
            format!("sealc {} circuit.seal {}", problem.command, problem.definitions.join(" "));
        let [ours, theirs] = runner.alternately([&question, &format!("{z3} -T:5 circuit.smt2")])?;
        let gave_up = theirs.starts_with("timeout").is_ok();
        let is_unknown = ours.starts_with("error[limit]").is_ok();
        if !is_unknown {
            ours.starts_with(problem.verdict)?;
        }
        theirs.starts_with(if gave_up { "timeout" } else { problem.smt_verdict })?;
        let (peer, bound) = if gave_up { ("`z3`, stopped", "over ") } else { ("`z3`", "") };
        let ratio = match is_unknown {
            true => "`unknown`, at `--max-search`".to_owned(),
            false => format!("{bound}{}", as_fast(&ours, &theirs)),
        };
        let work = format!("`{}`, {prefix}{}", problem.command, problem.name);
        row(&work, &ours, peer, &theirs, &ratio, target);
    }
    Ok(())
}

fn scaling(runner: &Runner) -> Result {
    let compiler = Compiler::new();
    for nodes in [SMALL, LARGE] {
        for calculus in ["slam", "sdcc", "lsec"] {
            let program = workloads::program(calculus, nodes, 1)?;
            runner.write(&format!("{nodes}.{calculus}"), &print(&program, Spelling::Ascii))?;
        }
        for calculus in ["dccpc", "seal", "stlc", "dccfix"] {
            runner.once(&format!(
                "sealc convert {nodes}.dcc --to {calculus} -o {nodes}.{calculus}"
            ))?;
        }
    }
    for pass in compiler.registry().passes() {
        let calculus = if pass.is_generic() { "seal" } else { pass.from.name };
        let [small, large] = [SMALL, LARGE].map(|nodes| {
            format!("sealc convert {nodes}.{calculus} --passes {} -o out.txt", pass.name)
        });
        let [large, small] = runner.alternately([&large, &small])?;
        let ratio = growth(&large, &small);
        row(
            &format!("`{}`", pass.name),
            &large,
            "a tenth of the input",
            &small,
            &ratio,
            "at most 12×",
        );
    }
    Ok(())
}

/// Times `simplify` on a random program, on its translations, and on its round trip.
fn simplify(runner: &Runner) -> Result {
    let peer = format!("sealc convert {LARGE}.dcc --passes dcc-to-dccpc -o out.txt");
    let mut previous = format!("{LARGE}.dcc");
    for (input, target) in [
        ("a DCC program", "dcc"),
        ("its image in the sealing calculus", "seal"),
        ("its image in STLC", "stlc"),
        ("its round trip through STLC", "dcc"),
    ] {
        let file = format!("unsimplified.{target}");
        runner.once(&format!("sealc convert {previous} --to {target} -o {file}"))?;
        let command = format!("sealc convert {file} --passes simplify -o out.txt");
        let [ours, theirs] = runner.alternately([&command, &peer])?;
        let ratio = format!("{:.1}× the time", ours.seconds / theirs.seconds);
        row(
            &format!("`simplify`, {input}"),
            &ours,
            "`dcc-to-dccpc`",
            &theirs,
            &ratio,
            "at most 2×",
        );
        previous = file;
    }
    Ok(())
}

fn ledger(runner: &Runner) -> Result {
    const LINES: usize = 100_000;
    runner.write("long.dcc", &workloads::ledger(LINES))?;
    runner.write("short.dcc", &workloads::ledger(LINES / 10))?;
    let [long, short] =
        ["long", "short"].map(|name| format!("sealc convert {name}.dcc --to stlc -o out.stlc"));
    let [long, short] = runner.alternately([&long, &short])?;
    let work = format!("DCC → STLC, {LINES} lines with numbers and records");
    row(&work, &long, "a tenth of the input", &short, &growth(&long, &short), "at most 11×");
    Ok(())
}

fn parallel(runner: &Runner) -> Result {
    const FILES: u64 = 1000;
    const NODES: usize = 2000;
    fs::create_dir_all(runner.path("many"))?;
    for seed in 0..FILES {
        runner.write(
            &format!("many/{seed}.dcc"),
            &print(&workloads::program("dcc", NODES, seed)?, Spelling::Ascii),
        )?;
    }
    let (many, target) = (format!("{FILES} files of {NODES} nodes"), "1.7× on two cores");
    for (work, command, target) in [
        (format!("`check`, {many}"), "sealc check many/*.dcc", target),
        (
            format!("`convert`, {many}"),
            "sealc convert many/*.dcc --to stlc --out-dir converted",
            target,
        ),
        (format!("`check -q`, {LARGE} nodes"), &format!("sealc check -q {LARGE}.dcc"), "none"),
        (format!("DCC → STLC, {LARGE} nodes"), &conversion(LARGE), "none"),
    ] {
        let [all, one] = runner.alternately([command, &format!("{command} --jobs 1")])?;
        row(&work, &all, "`--jobs 1`", &one, &as_fast(&all, &one), target);
    }
    Ok(())
}

fn awkward_shapes(runner: &Runner, depth: usize) -> Result {
    let all_commands = |shape: &Shape| {
        runner.write(shape.file, &shape.text)?;
        let samples =
            shape.commands().into_iter().map(|command| runner.once(&format!("sealc {command}")));
        samples.reduce(|all, next| Ok(all?.then(next?))).ok_or("no command")?
    };
    let of_size = |n: usize, bits| {
        [shapes::deep(n), shapes::wide(n), shapes::abbreviated(n / 8), shapes::many_levels(bits)]
            .into_iter()
            .flatten()
    };
    for (large, small) in of_size(depth, 12).zip(of_size(depth / 8, 9)) {
        let (name, large, small) = (large.file, all_commands(&large)?, all_commands(&small)?);
        row(
            &format!("every command on {name}"),
            &large,
            "an eighth of the input",
            &small,
            &growth(&large, &small),
            "about 8×",
        );
    }
    Ok(())
}

fn growth(large: &Sample, small: &Sample) -> String {
    let memory = large
        .memory_ratio(small)
        .map_or(String::new(), |ratio| format!(", {ratio:.1}× the memory"));
    format!("{:.1}× the time{memory}", large.seconds / small.seconds)
}
