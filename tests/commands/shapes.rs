//! Deep, wide and heavily shared programs, and the limits. `cargo xtask bench shapes` times them.

use rayon::prelude::*;
use sealc_tests::Sandbox;
use sealc_tests::shapes::{self, Shape};

/// Far past what a call stack holds.
const DEPTH: usize = 40_000;

/// Runs every command, reads each converted program back, and gives the size of the largest output.
fn largest_output(shape: &Shape) -> usize {
    let sandbox = Sandbox::with(shape.file, &shape.text);
    let sizes = shape.commands().into_iter().map(|command| {
        println!("{command}");
        sandbox.sealc(&command).exits(0);
        if command.starts_with("convert") {
            sandbox.sealc("check -q out.txt").exits(0);
        }
        sandbox.read("out.txt").len()
    });
    sizes.max().unwrap_or(0)
}

#[test]
fn deep_and_wide_programs_give_output_in_proportion() {
    let [small, large] =
        [DEPTH / 10, DEPTH].map(|n| shapes::deep(n).into_iter().chain(shapes::wide(n)));
    // This is most of the suite's time, so it gets every core.
    Vec::from_iter(small.zip(large)).par_iter().for_each(|(small, large)| {
        assert!(largest_output(large) <= 12 * largest_output(small), "{}", large.file);
    });
}

#[test]
fn so_do_abbreviations() {
    let [small, large] = [DEPTH / 40, DEPTH / 4].map(shapes::abbreviated);
    small.par_iter().zip(&large).for_each(|(small, large)| {
        assert!(largest_output(large) <= 12 * largest_output(small), "{}", large.file);
    });
}

#[test]
fn shared_types_stay_shared() {
    for shape in shapes::shared() {
        assert!(largest_output(&shape) < 100_000, "{}", shape.file);
    }
}

#[test]
fn many_levels() {
    for shape in shapes::many_levels(7) {
        assert!(largest_output(&shape) < 1_000_000, "{}", shape.file);
    }
    let chain = &shapes::many_levels(12)[0];
    Sandbox::with(chain.file, &chain.text).sealc("convert chain.dcc --to stlc").exits(0);
}

#[test]
fn dumps_of_a_deep_program() {
    let sandbox =
        Sandbox::with("a.dcc", format!("levels H def main = {}()", "eta[H] ".repeat(DEPTH)));
    for flags in
        ["--dump-format arena", "--dump-format json", "--dump-format dot", "--print-changed"]
    {
        let output =
            sandbox.sealc(&format!("convert a.dcc --to seal --print-after-all {flags}")).exits(0);
        assert!((DEPTH..2000 * DEPTH).contains(&output.stderr.len()), "{flags}");
    }
}

#[test]
fn an_error_in_a_huge_line_or_type_is_short() {
    let line = format!("def main = ({} true ())", "(), ".repeat(300_000));
    let output =
        Sandbox::with("a.dcc", &line).sealc("check a.dcc").exits(1).says("a.dcc:1:1200014");
    assert!(output.stderr.len() < 2000);
    let huge = &shapes::shared()[1];
    let output = Sandbox::with("a.dcc", format!("{}\ndef bad : bool = big", huge.text))
        .sealc("check -q a.dcc")
        .exits(1);
    assert!(output.stderr.len() < 2000);
}

#[test]
fn the_first_errors_are_shown_and_the_rest_counted() {
    let program: String = (0..100_000).map(|i| format!("def d{i} = missing{i} ")).collect();
    let output =
        Sandbox::with("a.dcc", program).sealc("check a.dcc").exits(1).says("99980 more errors");
    assert_eq!(output.stderr.matches("error[unknown-name]").count(), 20);
}

#[test]
fn a_huge_normal_form_is_refused_under_a_cap_on_memory() {
    for node in ["f z", "\\x. f x x", "\\x. f x z", "\\x. g (\\u. x)", "\\x. if z then x else z"] {
        let sandbox = Sandbox::with("a.stlc", shapes::explosion(node));
        let output =
            sandbox.shell("ulimit -v 4194304; \"$SEALC\" eval a.stlc").exits(3).says("--max-work");
        assert_eq!(output.stdout, "");
    }
}

#[test]
fn normalising_a_chain_of_functions_takes_linear_work() {
    let chain = &shapes::wide(DEPTH)[0];
    Sandbox::with(chain.file, &chain.text)
        .sealc(&format!("convert {} --passes normalize --max-work {}", chain.file, 10 * DEPTH))
        .exits(0);
}

#[test]
fn a_junk_pair_is_reduced_once_however_often_it_is_used() {
    let doublings = "let p = if b then p else p in ".repeat(60);
    let program =
        format!("levels H def main (b : bool) (k : alpha[H]) = let p = (b, k) in {doublings}fst p");
    assert!(
        Sandbox::with("a.stlc", program).sealc("convert a.stlc --to seal").succeeds().len() < 3000
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_level_of_nesting_takes_little_stack() {
    let shape = shapes::deep(200_000).into_iter().find(|it| it.file == "stamps.slam").unwrap();
    let sandbox = Sandbox::with(shape.file, shape.text);
    sandbox.shell("ulimit -v 750000; \"$SEALC\" check -q stamps.slam").exits(0);
}

#[test]
fn each_limit_names_its_flag() {
    let sandbox = Sandbox::with("a.seal", "levels A, B, C\ndef main = (\\x. (x, x)) true");
    for (command, flag, too_little, enough) in [
        ("check", "--max-file-size", 10, 100),
        ("check", "--max-levels", 2, 3),
        ("eval", "--max-work", 3, 100),
        ("convert --passes normalize", "--max-work", 3, 100),
    ] {
        sandbox.sealc(&format!("{command} a.seal {flag} {too_little}")).exits(3).says(flag);
        sandbox.sealc(&format!("{command} a.seal {flag} {enough}")).exits(0);
    }
    sandbox.shell("yes | \"$SEALC\" check - --from dcc --max-file-size 1000").exits(3);
}

#[test]
fn only_the_first_rejected_generic_definitions_copy_the_aliases() {
    let definition = |i| format!("def d{i} [l] (s : T[l] Two) = bind x = s in x\n");
    let definitions = String::from_iter((0..200).map(definition));
    let text = format!("levels L < H  type Two = bool * bool\n{definitions}");
    let json = Sandbox::with("a.dcc", text).sealc("check a.dcc --json").exits(1).json();
    let message = |index: usize| json["diagnostics"][index]["message"].as_str().unwrap();
    assert!(message(0).contains("at level l here: the result type `Two`"));
    assert!(message(199).contains("at level l here: the result type `bool * bool`"));
}
