//! Tests deep, wide and heavily shared programs, and the limits. `cargo xtask bench shapes` times
//! the same programs.

mod results;

use rayon::prelude::*;
use sealc::{Compiler, Module, Repair, Source, Spelling};
use sealc_dump::Dump;
use sealc_tests::shapes::{self, Shape};
use sealc_tests::{Sandbox, quick_or_full};

/// The library is tested at this depth, far past what the stack of [`on_small_stack`] holds.
const DEPTH: usize = 2_000;
/// The command is tested at this depth, which exceeds its own stack and makes it start threads.
const COMMAND_DEPTH: usize = 40_000;

/// Runs `job` on a stack that is only a little larger than the room which `descend` keeps free.
///
/// A recursion that forgets `descend` then overflows within [`DEPTH`] levels, even at 170 bytes for
/// each. That aborts the tests, with a message that gives `name`.
fn on_small_stack<T: Send>(name: &str, job: impl FnOnce() -> T + Send) -> T {
    let thread = std::thread::Builder::new().name(name.to_owned()).stack_size(320 << 10);
    let outcome = std::thread::scope(|scope| thread.spawn_scoped(scope, job).unwrap().join());
    outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

#[test]
fn deep_programs_are_inferred_and_repaired() {
    let program = |body: String| {
        Source::new("a.dcc", format!("levels H  def f (s : T[H] bool) (p : bool) = {body}"))
    };
    let nested =
        |open: &str, core: &str| format!("{}{core}{}", open.repeat(DEPTH), ")".repeat(DEPTH));
    on_small_stack("rewriting", || {
        let (compiler, options) = (Compiler::new(), Default::default());
        for open in ["not (", "(p, ", "(let s = not s in ", "(if p then p else "] {
            let inferred = compiler.infer(&program(nested(open, "not s")), &options);
            assert!(inferred.unwrap().checked.is_ok(), "{open}");
        }
        for open in ["not (", "(p, ", "(let p = not p in "] {
            let body = format!("bind x = s in {}", nested(open, "if x then p else p"));
            let repaired = compiler.repair(&program(body), &options, None);
            assert!(matches!(repaired.unwrap(), Repair::Done(it) if it.checked.is_ok()), "{open}");
        }
    });
}

/// Holds the library's results for one shape.
struct Outputs {
    /// This is the type of the last definition.
    ty: String,
    /// This is the normal form of the last definition.
    value: String,
    /// This is the size of the largest text that was printed.
    largest: usize,
}

/// Checks and evaluates `shape`, and runs its conversions. Each result must read back.
fn outputs(shape: &Shape) -> Outputs {
    on_small_stack(shape.file, || {
        let compiler = Compiler::new();
        let check = |text: &str| {
            compiler.check(&Source::new(shape.file, text)).unwrap_or_else(|why| panic!("{why}"))
        };
        let module = check(&shape.text);
        let mut signatures = sealc_print::signatures(&module, Spelling::Ascii, |_| true);
        let value = compiler.eval(&module, None, Spelling::Ascii).unwrap();
        let mut largest = value.len().max(signatures.lines(|var| module.name(var)).len());
        for (passes, to) in shape.conversions() {
            let mut result = compiler.run_passes(module.clone(), passes).unwrap();
            if let Some(calculus) = to {
                result = compiler.convert(result, calculus).unwrap();
            }
            let text = sealc::print(&result, Spelling::Ascii);
            let again = sealc::print(&check(&text), Spelling::Ascii);
            assert!(again == text, "after {passes:?} to {to:?}, the text reads back as another");
            largest = largest.max(text.len());
        }
        Outputs { ty: signatures.types.pop().unwrap().1, value, largest }
    })
}

/// Asserts the type and the value of each shape at the size `n` and at a tenth of it, and that the
/// output grows in proportion.
fn assert_results(family: fn(usize) -> Vec<Shape>, n: usize) {
    let largest_output = |shape: &Shape, n| {
        let (found, expected) = (outputs(shape), results::of(shape.file, n));
        for (found, expected) in [found.ty, found.value].into_iter().zip(expected) {
            assert!(
                results::agree(&found, &expected),
                "{} gives {found:.200}, and not {expected:.200}",
                shape.file
            );
        }
        found.largest
    };
    family(n / 10).par_iter().zip(family(n)).for_each(|(small, large)| {
        let sizes = [largest_output(small, n / 10), largest_output(&large, n)];
        assert!(sizes[1] <= 12 * sizes[0], "{} gives {sizes:?} bytes", large.file);
    });
}

#[test]
fn deep_programs_give_their_results_in_proportion() {
    assert_results(shapes::deep, DEPTH);
}

#[test]
fn wide_programs_give_their_results_in_proportion() {
    assert_results(shapes::wide, DEPTH);
}

#[test]
fn abbreviations_give_their_results_in_proportion() {
    assert_results(shapes::abbreviated, DEPTH);
}

/// Runs every command, checks each converted program, and returns the size of the largest output.
fn largest_output_of_commands(shape: &Shape) -> usize {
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
fn the_command_takes_large_shapes_on_its_own_stack_and_threads() {
    let [small, large] = [COMMAND_DEPTH / 10, COMMAND_DEPTH].map(|n| {
        let all = [shapes::deep(n), shapes::wide(n), shapes::abbreviated(n / 4)];
        let is_wanted = |it: &Shape| quick_or_full(it.file == "seals.seal", true);
        Vec::from_iter(all.into_iter().flatten().filter(is_wanted))
    });
    assert!(!large.is_empty());
    small.par_iter().zip(&large).for_each(|(small, large)| {
        let sizes = [small, large].map(largest_output_of_commands);
        assert!(sizes[1] <= 12 * sizes[0], "{} gives {sizes:?} bytes", large.file);
    });
}

#[test]
fn shared_types_stay_shared() {
    for shape in shapes::shared() {
        assert!(largest_output_of_commands(&shape) < 100_000, "{}", shape.file);
    }
}

#[test]
fn many_levels() {
    for shape in shapes::many_levels(7) {
        let found = outputs(&shape);
        assert!(found.largest < 1_000_000, "{}", shape.file);
        let is_slam = shape.file.ends_with("slam");
        assert_eq!(found.ty, if is_slam { "bool -> bool@l127" } else { "T[l127] bool" });
    }
    let chain = &shapes::many_levels(12)[0];
    Sandbox::with(chain.file, &chain.text).sealc("convert chain.dcc --to stlc").exits(0);
}

fn nested_labels(depth: usize) -> String {
    format!("levels H def main = {}()", "eta[H] ".repeat(depth))
}

#[test]
fn each_dump_of_a_deep_program_has_every_node() {
    on_small_stack("dumps", || {
        let (compiler, source) = (Compiler::new(), Source::new("a.dcc", nested_labels(DEPTH)));
        let before = compiler.check(&source).unwrap();
        let after = compiler.convert(before.clone(), "seal").unwrap();
        let dump = Dump { module: &after, source: &source, stage: "last" };
        let listing = |module: &Module| sealc_print::listing(module, Spelling::Ascii);
        let diff = sealc_dump::diff(&listing(&before), &listing(&after), false);
        for (text, node) in [
            (sealc_dump::arena(&dump), "seal H"),
            (sealc_dump::dot(&dump), "seal H"),
            (sealc_dump::json(&dump), r#""form":"seal""#),
            (diff, "eta[H]"),
        ] {
            assert_eq!(text.matches(node).count(), DEPTH, "{text:.500}");
        }
    });
}

#[test]
fn the_command_prints_dumps_in_proportion() {
    let depth = quick_or_full(500, COMMAND_DEPTH);
    let sandbox = Sandbox::with("a.dcc", nested_labels(depth));
    for flags in
        ["--dump-format arena", "--dump-format json", "--dump-format dot", "--print-changed"]
    {
        let output =
            sandbox.sealc(&format!("convert a.dcc --to seal --print-after-all {flags}")).exits(0);
        assert!((depth..2000 * depth).contains(&output.stderr.len()), "{flags}");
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
        let output = sandbox.sealc_in_bounded_memory("eval a.stlc").exits(3).says("--max-work");
        assert_eq!(output.stdout, "");
    }
}

#[test]
fn normalising_a_chain_of_functions_takes_linear_work() {
    let chain = &shapes::wide(COMMAND_DEPTH)[0];
    Sandbox::with(chain.file, &chain.text)
        .sealc(&format!(
            "convert {} --passes normalize --max-work {}",
            chain.file,
            10 * COMMAND_DEPTH
        ))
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
