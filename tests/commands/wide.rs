//! Tests that elaborating many generic definitions, many instances or wide data types takes either
//! linear work, or work that the limit counts.

use sealc::ir::Code;
use sealc::{Checked, Compiler, Limits, ReadOptions, Source};

fn read(text: &str, work: u64) -> Checked {
    let mut limits = Limits::default();
    limits.work = work;
    let compiler = Compiler::new().with_limits(limits);
    compiler.read(&Source::new("a.dcc", text), &ReadOptions::default()).unwrap()
}

/// Joins `part(0)` to `part(count - 1)` with `separator`.
fn repeated(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(part)).join(separator)
}

#[test]
fn the_uses_of_a_wide_type_count_against_the_limit() {
    let variant = format!("type W = {}", repeated(400, " | ", |it| format!("C{it}")));
    let record = format!("type W = {{{}}}", repeated(400, ", ", |it| format!("x{it} : bool")));
    let generic = variant.replace("W = C0", "W a = C0 of a");
    for (declaration, usage) in [
        (&variant, "= C399"),
        (&generic, "= C0 true"),
        (&record, "(r : W) = r.x399"),
        (&variant, "(w : W) = case w of Other => true"),
    ] {
        let program = |uses| {
            format!("{declaration} {}", repeated(uses, " ", |it| format!("def d{it} {usage}")))
        };
        assert_eq!(read(&program(10), 20_000).errors(), [], "{usage}");
        let errors = read(&program(100), 20_000).errors();
        let [error] = &errors[..] else { panic!("{usage}: {errors:?}") };
        assert!(error.code == Code::Limit && error.help.as_ref().unwrap().contains("--max-work"));
    }
}

#[test]
fn each_copy_of_a_wide_type_and_each_circuit_that_compares_one_counts() {
    let variant = format!("type W = {}", repeated(1000, " | ", |it| format!("C{it}")));
    let generic = |it| format!("def d{it} [a] (x : a) (w : W) = x");
    let comparison = |it| format!("def d{it} (w : W * u{}) = w == w", it + 1);
    for text in [repeated(60, " ", generic), repeated(8, " ", comparison)] {
        let errors = read(&format!("{variant} {text}"), 20_000).errors();
        assert!(errors.len() == 1 && errors[0].message.contains("wide data types"), "{errors:?}");
    }
    let same = repeated(60, " ", |it| format!("def d{it} (w : W) = w == w"));
    assert_eq!(read(&format!("{variant} {same}"), 20_000).errors(), []);
}

#[test]
fn the_patterns_of_all_cases_count_together() {
    let variant = format!("type W = {}", repeated(1500, " | ", |it| format!("C{it}")));
    let case = |it| format!("def d{it} (w : W) = case w of C1499 => true | _ => false");
    let program = |cases| format!("{variant} {}", repeated(cases, " ", case));
    assert_eq!(read(&program(2), 300_000).errors(), []);
    let errors = read(&program(30), 300_000).errors();
    assert!(errors.len() == 1 && errors[0].message.contains("wide data types"), "{errors:?}");
}

#[test]
fn a_low_limit_leaves_narrow_types_alone() {
    let variant = format!("type W = {}", repeated(100, " | ", |it| format!("C{it}")));
    let uses = repeated(100, " ", |it| format!("def d{it} = C{it}"));
    assert_eq!(read(&format!("{variant} {uses}"), 10).errors(), []);
}

#[test]
fn a_message_lists_only_the_first_fields_of_a_wide_record() {
    let record = format!("type W = {{{}}}", repeated(400, ", ", |it| format!("x{it} : bool")));
    let errors =
        read(&format!("{record}  def a = {{x0 = true}}  def f (r : W) = r.y"), 1 << 20).errors();
    assert!(errors[0].message.ends_with("`x24` and more"), "{}", errors[0].message);
    assert!(errors[1].help.as_ref().unwrap().ends_with("`x23` and more"));
}

#[test]
fn generic_definitions_whose_brackets_differ_only_in_names_build_one_poset() {
    // A poset of these 513 levels takes 2,056 units of work to build, and 513 to reuse.
    let levels = format!("levels powerset {{{}}}", repeated(9, ", ", |it| format!("P{it}")));
    let program = |brackets: fn(usize) -> String| {
        let definition = |it| format!("def f{it} [{}] (x : T[l{it}] bool) = x", brackets(it));
        format!("{levels} {}", repeated(9, " ", definition))
    };
    assert_eq!(read(&program(|it| format!("l{it}")), 7000).errors(), []);
    assert_eq!(read(&program(|it| format!("l{it} < P{it}")), 7000).errors()[0].code, Code::Limit);
    assert_eq!(read(&program(|it| format!("l{it} < P{it}")), 20_000).errors(), []);
}

#[test]
fn each_of_many_types_of_one_shape_has_one_instance() {
    let uses =
        |it| format!("type R{it} = A{it} | B{it}  def a{it} = id A{it}  def b{it} = id B{it}");
    let checked = read(&format!("def id [a] (x : a) = x {}", repeated(100, " ", uses)), 1 << 20);
    let module = &checked.module;
    let instances = module.definitions().filter(|&(var, _)| module.name(var).starts_with("_id"));
    assert_eq!((checked.errors().len(), instances.count()), (0, 100));
}
