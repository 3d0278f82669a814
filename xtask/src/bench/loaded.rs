//! Times calculi that are loaded from files against the built-in DCC.

use sealc::{Compiler, Source, Spelling, print};

use super::measure::Runner;
use super::{LARGE, SMALL, growth, row, workloads};
use crate::Result;

const CALCULI: [&str; 5] = ["sdc", "cg", "circle", "pdcc", "graded"];

pub fn compare(runner: &Runner) -> Result {
    for name in CALCULI {
        let file = format!("{name}.calculus");
        let text =
            std::fs::read_to_string(sealc_tests::root().join("examples/calculi").join(&file))?;
        runner.write(&file, &text)?;
        let compiler = Compiler::new().with_rules(&[Source::new(file, text)])?;
        for nodes in [SMALL, LARGE] {
            let program = workloads::program_of(compiler.registry().calculus(name)?, nodes, 1);
            runner.write(&format!("{nodes}.{name}"), &print(&program, Spelling::Ascii))?;
        }
        let check = |nodes, calculus| format!("sealc check -q {nodes}.{calculus}");
        let [small, built_in, large] =
            runner.alternately([&check(SMALL, name), &check(SMALL, "dcc"), &check(LARGE, name)])?;
        let ratio = format!("{:.1}× the time", small.seconds / built_in.seconds);
        row(
            &format!("`check -q`, `{name}`, {SMALL} nodes"),
            &small,
            "`dcc`",
            &built_in,
            &ratio,
            "at most 2×",
        );
        let (work, ratio) =
            (format!("`check -q`, `{name}`, {LARGE} nodes"), growth(&large, &small));
        row(&work, &large, "a tenth of the input", &small, &ratio, "at most 12×");
    }
    Ok(())
}
