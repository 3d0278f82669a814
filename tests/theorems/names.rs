//! Tests that no pass depends on the names of bound variables.

use std::collections::HashMap;

use sealc::ir::{Term, Visit};
use sealc::pipeline::{Manager, Verify};
use sealc::testkit::{Keys, canonical};
use sealc::{Compiler, Limits, Module, Source, Spelling};
use sealc_tests::{at_least, converted};

use crate::{programs, text};

/// Returns `module` with each local variable renamed to `prefix` and a number from 1,000 on.
fn renamed(module: &Module, prefix: &str) -> Module {
    let listing = sealc_print::listing(module, Spelling::Ascii);
    let is_local = |var| module.decls.iter().all(|decl| decl.var != var);
    let binders = listing.binders.iter().filter(|it| is_local(it.1)).cloned();
    let mut places = Vec::from_iter(binders);
    let numbers = HashMap::<_, _>::from_iter(places.iter().map(|it| it.1).zip(1000..));
    places.extend(listing.terms.iter().filter_map(|(range, id)| match module[*id].term {
        Term::Var(var) if numbers.contains_key(&var) => Some((range.clone(), var)),
        _ => None,
    }));
    places.sort_by_key(|(range, _)| range.start);
    let mut text = listing.text;
    for (range, var) in places.into_iter().rev() {
        text.replace_range(range, &format!("{prefix}{}", numbers[&var]));
    }
    Compiler::new()
        .check(&Source::new("renamed", &text))
        .unwrap_or_else(|it| panic!("{it}\n{text}"))
}

/// Returns each definition up to its bound names, followed by the digits in each of those names.
fn outline(module: &Module) -> Vec<String> {
    let mut lines = Vec::new();
    for (_, body) in module.definitions() {
        lines.push(canonical(module, body, Keys::Exact));
        module.walk(body, |visit| {
            if let Visit::Enter(var) = visit {
                lines.push(module.name(var).chars().filter(char::is_ascii_digit).collect());
            }
        });
    }
    lines
}

/// Asserts that each applicable pass treats three renamings of `module` alike, and returns the
/// number of such passes.
fn compare_renamings(module: &Module) -> usize {
    let (compiler, renamings) = (Compiler::new(), ["v", "x", "_"].map(|it| renamed(module, it)));
    let passes = compiler.registry().passes().filter(|it| it.target(module.dialect()).is_some());
    let compare = |pass: &&_| {
        let [first, others @ ..] = renamings.each_ref().map(|module| {
            let manager = Manager::new(Verify::None, Limits::default());
            manager
                .run(module.clone(), std::slice::from_ref(*pass), &mut [])
                .ok()
                .map(|it| outline(&it))
        });
        assert!(others.iter().all(|it| *it == first), "{pass:?} on\n{}", text(&renamings[0]));
    };
    passes.inspect(compare).count()
}

#[test]
fn renaming_bound_variables_changes_only_their_names() {
    let calculi = ["dcc", "dccpc", "seal", "stlc", "slam", "sdcc", "lsec", "dccfix"];
    let all = calculi.into_iter().flat_map(|it| programs(it, 10, |_| {}));
    let no_loop = all.filter(|module| !text(module).contains("fix "));
    at_least(200, no_loop.map(|module| compare_renamings(&module)).sum());
}

/// These programs have `let`s and redexes that only rename a variable, which `simplify` looks for.
#[test]
fn renaming_changes_only_names_after_a_round_trip() {
    let written = "levels H  def f (s : T[H] bool) = bind a = s in let b = a in eta[H] (b, b)
        def g (s : T[H] bool) = bind a = s in (\\b. eta[H] (b, b)) a";
    let written = Compiler::new().check(&Source::new("a.dcc", written)).unwrap();
    let mut compared = compare_renamings(&written);
    for module in programs("dcc", 10, |_| {}) {
        for stop in ["seal", "sdcc"] {
            compared +=
                compare_renamings(&converted(&converted(&module, stop).unwrap(), "dcc").unwrap());
        }
    }
    at_least(100, compared);
}
