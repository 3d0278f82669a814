//! The generator reaches what the other properties are about.

use sealc::ir::{FlowRule, Flows, LevelSet, Term, Visit};
use sealc::pipeline::{Manager, Stage};
use sealc::{Compiler, Module};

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
