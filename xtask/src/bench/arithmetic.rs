//! Times a million rounds of `u32` arithmetic with a branch, beside OCaml's bytecode interpreter.

use super::measure::Runner;
use super::row;
use crate::Result;

const ROUNDS: u32 = 1_000_000;

const STEP: &str =
    "def step (x : u32) = if x < 2147483648 then x * 1664525 + 1013904223 else x / 3 + 7";
const STEP_IN_OCAML: &str =
    "let step x = if x < 2147483648 then (x * 1664525 + 1013904223) land 0xFFFFFFFF else x / 3 + 7";

/// One way to write the loop, after the definition of `step`.
struct Loop {
    name: &'static str,
    file: &'static str,
    ours: String,
    theirs: String,
    /// What sealc prints before the number.
    prefix: &'static str,
}

fn step(x: u32) -> u32 {
    if x < 1 << 31 { x.wrapping_mul(1_664_525).wrapping_add(1_013_904_223) } else { x / 3 + 7 }
}

fn loops() -> [Loop; 2] {
    let repeat = |function: &str, times: u32, argument: &str| {
        (0..times).fold(argument.to_owned(), |inner, _| format!("{function} ({inner})"))
    };
    let (ten, all) = (repeat("f", 10, "x"), repeat("ten", ROUNDS.ilog10(), "step"));
    let iterated = Loop {
        name: "by iteration",
        file: "rounds.dcc",
        ours: format!("def ten (f : u32 -> u32) (x : u32) = {ten}\ndef main = {all} 1"),
        theirs: format!("let ten f x = {ten}\nlet () = print_int ({all} 1)"),
        prefix: "",
    };
    let recursive = Loop {
        name: "by `fix`",
        file: "rounds.dccfix",
        ours: format!(
            "def loop = fix f : u32 -> u32 -> Lift u32. \\n : u32. \\x : u32.
               if n == 0 then lift x else f (n - 1) (step x)
             def main = loop {ROUNDS} 1"
        ),
        theirs: format!(
            "let rec loop n x = if n = 0 then x else loop (n - 1) (step x)
             let () = print_int (loop {ROUNDS} 1)"
        ),
        prefix: "lift ",
    };
    [iterated, recursive]
}

pub fn compare(runner: &Runner) -> Result {
    let Some(ocaml) = runner.peer(&["ocaml"]) else { return Ok(()) };
    let answer = (0..ROUNDS).fold(1, |x, _| step(x));
    for Loop { name, file, ours, theirs, prefix } in loops() {
        runner.write(file, &format!("{STEP}\n{ours}\n"))?;
        runner.write("rounds.ml", &format!("{STEP_IN_OCAML}\n{theirs}; print_newline ()\n"))?;
        let [ours, theirs] =
            runner.alternately([&format!("sealc eval {file}"), &format!("{ocaml} rounds.ml")])?;
        ours.starts_with(&format!("{prefix}{answer}\n"))?;
        theirs.starts_with(&format!("{answer}\n"))?;
        let work = format!("`eval`, {ROUNDS} rounds on `u32` {name}");
        let ratio = format!("{:.1}× the time", ours.seconds / theirs.seconds);
        row(&work, &ours, "`ocaml`", &theirs, &ratio, "at most 5×, in 256 MB");
    }
    Ok(())
}
