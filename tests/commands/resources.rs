//! Tests that memory use is proportional to the input, and that every run does the same work.

use sealc_tests::Sandbox;
#[cfg(target_os = "linux")]
use sealc_tests::quick_or_full;

/// Returns definitions after which `t{height} f x` applies `f` 2^height times.
#[cfg(target_os = "linux")]
fn tower(height: usize) -> String {
    let step = |n| format!("def t{} (f : bool -> bool) (x : bool) = t{n} f (t{n} f x)\n", n + 1);
    format!("def t0 (f : bool -> bool) = f\n{}", (0..height).map(step).collect::<String>())
}

#[test]
#[cfg(target_os = "linux")]
fn a_small_program_runs_in_little_memory() {
    let calls = format!("{}true{}", "not (".repeat(40_000), ")".repeat(40_000));
    let text = format!("def not (x : bool) = if x then false else true  def main = {calls}");
    let output = Sandbox::with("a.stlc", text).shell("ulimit -v 400000; \"$SEALC\" eval a.stlc");
    assert_eq!(output.succeeds(), "true\n");
}

#[test]
#[cfg(target_os = "linux")]
fn running_out_of_memory_is_a_limit_and_no_fault() {
    let sandbox = Sandbox::with("a.stlc", tower(40));
    sandbox.write("out", "precious");
    for kilobytes in (100_000..quick_or_full(150_000, 300_000)).step_by(40_000) {
        for call in ["eval a.stlc", "convert a.stlc --passes normalize"] {
            let output = sandbox.shell(&format!("ulimit -v {kilobytes}; \"$SEALC\" {call} -o out"));
            assert!(!output.exits(3).says("memory").stderr.contains("fault"));
        }
    }
    assert_eq!(sandbox.read("out"), "precious");
}

/// Counts the nodes built to normalise a tuple of calls that cycle through 3000 closures.
fn nodes_built(calls: usize) -> usize {
    let closure = |n| format!("def c{n} = (\\y : bool. \\x : bool. g (g x y) x) (g s s)\n");
    let closures: String = (0..3000).map(closure).collect();
    let tuple: String = (0..calls).map(|n| format!("c{} s, ", n % 3000)).collect();
    let text = format!(
        "assume s : bool  assume g : bool -> bool -> bool\n{closures}def main = ({tuple}())"
    );
    let output = Sandbox::with("a.stlc", text).sealc("convert a.stlc --passes normalize --stats");
    output.exits(0).stderr.split("nodes built: ").nth(1).unwrap().trim().parse().unwrap()
}

#[test]
fn every_run_builds_the_same_nodes() {
    // Each further call builds its six applications, and the pair that holds it.
    let once = nodes_built(3000);
    (0..5).for_each(|_| assert_eq!(nodes_built(6000), once + 7 * 3000));
}
