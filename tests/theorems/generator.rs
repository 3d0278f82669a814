//! Tests that generated programs have the features that the other properties are about.

use sealc::ir::{FlowRule, Flows, LevelSet, Op, Term, Visit};
use sealc::pipeline::{Manager, Stage};
use sealc::testkit::{Generator, Laws};
use sealc::{Compiler, Module, Source};
use sealc_testkit::aimed_at_rules;
use sealc_tests::{EXAMPLE_CALCULI, at_least, calculus_files, fixture, quick_or_full};

use crate::{programs, text};

/// Asserts that at least a tenth of the programs of `calculus` have the feature.
#[track_caller]
fn often(calculus: &str, has_feature: impl Fn(&Module) -> bool) {
    let count = programs(calculus, 200, |_| {}).filter(has_feature).count();
    assert!(count >= 20, "only {count} of 200");
}

fn has_term(module: &Module, is_wanted: impl Fn(Term) -> bool) -> bool {
    let mut found = false;
    for (_, body) in module.definitions() {
        module.walk(body, |visit| {
            found |= matches!(visit, Visit::Term(id) if is_wanted(module[id].term))
        });
    }
    found
}

#[test]
fn programs_bind_unseal_and_instantiate() {
    often("dcc", |module| has_term(module, |term| matches!(term, Term::Binding(..))));
    often("seal", |module| text(module).contains('^'));
    often("sysf", |module| has_term(module, |term| matches!(term, Term::Instance(..))));
    often("slam", |module| text(module).contains("protect["));
}

#[test]
fn levels_are_incomparable_and_names_would_be_captured() {
    often("seal", |module| module.levels.missing_join().is_some());
    often("seal", |module| {
        ["y'", "z'", "f'", "x2"].iter().any(|renamed| text(module).contains(renamed))
    });
}

#[test]
fn dccpc_programs_need_d_protected() {
    often("dccpc", |module| {
        let mut without = Flows::by_rule(module, FlowRule::Visible);
        let mut flows = Flows::of(module);
        let is_raised_off_a_bind = |(id, node): (_, &sealc::ir::Node)| {
            !matches!(node.term, Term::Binding(..))
                && flows.raised_at(id, LevelSet::EMPTY).is_some()
        };
        module.nodes().any(is_raised_off_a_bind) && !without.violations().is_empty()
    });
}

#[test]
fn stlc_programs_hold_junk() {
    let pass = Compiler::new().registry().pass("stlc-to-seal").unwrap();
    often("stlc", |module| {
        let mut has_junk = false;
        let mut look = |stage: &Stage<'_>| {
            has_junk = stage.counters.iter().any(|(name, _)| name.starts_with("junk"))
        };
        Manager::default().run(module.clone(), &[pass], &mut [&mut look]).unwrap();
        has_junk
    });
}

/// Returns a compiler with the example calculi and those in `tests/theorems/calculi`, each of which
/// is hard for the generator in a different way.
fn unusual_compiler() -> Compiler {
    let files = [EXAMPLE_CALCULI, "tests/theorems/calculi"].map(calculus_files).concat();
    Compiler::new().with_rules(&Vec::from_iter(files.iter().map(|it| fixture(it)))).unwrap()
}

fn unusual_programs(calculus: &str, count: u64) -> Vec<Module> {
    let generator = Generator::new(unusual_compiler().registry().calculus(calculus).unwrap());
    (0..count).map(|seed| generator.program(seed)).collect()
}

#[test]
fn programs_of_any_calculus_are_well_typed() {
    let compiler = unusual_compiler();
    for dialect in compiler.registry().calculi() {
        for generator in [Generator::new(dialect), aimed_at_rules(dialect)] {
            for seed in 0..quick_or_full(4, 200) {
                let module = generator.program(seed);
                let source = Source::new("p", text(&module));
                if let Err(error) = compiler.check(&source) {
                    panic!("{}\n{}", error.render(&source), text(&module));
                }
                let expected = if dialect.name == "mute" { 0..=0 } else { 3..=8 };
                assert!(expected.contains(&module.definitions().count()), "{}", text(&module));
            }
        }
    }
}

#[test]
fn unusual_calculi_keep_the_laws_and_use_each_form() {
    let compiler = unusual_compiler();
    for calculus in [
        "recursive",
        "raising",
        "strict",
        "variant",
        "shared",
        "pinned",
        "sealed",
        "later",
        "arrow",
    ] {
        Laws::new(compiler.registry(), calculus).programs(quick_or_full(20, 400)).check();
    }
}

#[test]
fn a_variable_is_used_where_only_an_index_allows_it() {
    for (calculus, form) in [("sdc", "bind "), ("circle", "prev "), ("modal", "unbox ")] {
        let uses_it = |module: &&Module| {
            let is_bound_variable =
                |term| matches!(term, Term::Var(var) if !module.name(var).starts_with(['a', 'd']));
            text(module).contains(form) && has_term(module, is_bound_variable)
        };
        at_least(20, unusual_programs(calculus, 60).iter().filter(uses_it).count());
    }
}

#[test]
fn subsumption_goes_both_ways() {
    let (mut raised, mut lowered) = (0, 0);
    for module in unusual_programs("cg", 200) {
        let bound_and_taint =
            |ty| module.types.own::<Op>(module.types.view(ty)).map(|it| it.levels);
        for (_, node) in module.nodes() {
            if let Term::Ascribe(term, ty) = node.term
                && let Some((smaller, larger)) =
                    bound_and_taint(module[term].ty).zip(bound_and_taint(ty))
                && let (&[p, l], &[q, m]) = (&smaller[..], &larger[..])
            {
                assert!(module.levels.is_below(q, p) && module.levels.is_below(l, m));
                lowered += usize::from(p != q);
                raised += usize::from(l != m);
            }
        }
    }
    at_least(20, raised);
    at_least(20, lowered);
}
