//! Tests that call-by-value substitutes only values, and that all strategies give one result.

use sealc::ir::{Term, TermId};
use sealc::testkit::{Generator, Keys, canonical};
use sealc::{Limits, Module};
use sealc_eval::step::{Order, Rule, Stepper, Strategy};
use sealc_ir::{definitions_using, rule_set};
use sealc_tests::{at_least, further};

use crate::text;

/// Returns the normal form of `body`, and calls `visit` before each step.
fn reduce(
    strategy: Strategy,
    (program, body): (&Module, TermId),
    mut visit: impl FnMut(&Stepper<'_>),
) -> String {
    let mut stepper = Stepper::with_strategy(strategy, program, body, &Limits::default()).unwrap();
    while stepper.redex().is_some() {
        visit(&stepper);
        stepper.step().unwrap();
    }
    canonical(stepper.module(), stepper.term(), Keys::Exact)
}

#[test]
fn without_recursion_every_strategy_gives_the_same_result() {
    let (mut other_ways, mut calls) = (0, 0);
    for dialect in further::compiler().registry().calculi() {
        for program in (0..20).map(|seed| Generator::new(dialect).program(seed)) {
            let recursive = definitions_using(&program, |op| rule_set(&program).may_recurse(op));
            let all = Vec::from_iter(program.definitions().map(|(var, _)| var));
            for (_, body) in program.definitions().filter(|&(var, _)| !recursive.contains(var)) {
                let run = |order, skipped: &[_]| {
                    let (strategy, mut rules) =
                        (Strategy { order, skipped: skipped.to_vec() }, Vec::new());
                    let note = |it: &Stepper<'_>| rules.extend(it.redex().map(|it| it.rule));
                    (reduce(strategy, (&program, body), note), rules)
                };
                let (normal, by_value) = (run(Order::Normal, &[]), run(Order::ByValue, &[]));
                assert_eq!(by_value.0, normal.0, "{}", text(&program));
                other_ways += usize::from(by_value.1 != normal.1);
                for (result, rules) in [Order::Normal, Order::ByValue].map(|it| run(it, &all)) {
                    assert_eq!(result, normal.0, "{}", text(&program));
                    assert!(!rules.iter().any(|it| matches!(it, Rule::Unfold(_))));
                    calls += rules.iter().filter(|it| matches!(it, Rule::Call(_))).count();
                }
            }
        }
    }
    at_least(200, other_ways);
    at_least(200, calls);
}

/// Whether the term is a value or is stuck. This covers only the calculi that have no figure.
fn is_value(program: &Module, module: &Module, id: TermId) -> bool {
    let value = |id| is_value(program, module, id);
    let is_stuck = |id: TermId| {
        let term = module[id].term;
        value(id) && (matches!(term, Term::Var(_)) || module.dialect().principal(term).is_some())
    };
    match module[id].term {
        Term::Var(var) => program.definitions().all(|(it, _)| it != var),
        Term::Unit | Term::Lam(..) | Term::Generic(..) => true,
        Term::Let(..) | Term::Ascribe(..) => false,
        Term::Pair(first, second) => value(first) && value(second),
        Term::App(function, argument) => is_stuck(function) && value(argument),
        term @ (Term::Inject(.., content) | Term::Unary(.., content)) => {
            module.dialect().principal(term).map_or_else(|| value(content), is_stuck)
        }
        term => module.dialect().principal(term).is_some_and(is_stuck),
    }
}

#[test]
fn by_value_a_redex_has_only_values_outside_its_binders() {
    let mut operands = [0; 2];
    for calculus in ["dcc", "seal", "stlc", "sysf", "slam"] {
        for program in crate::programs(calculus, 30, |_| {}) {
            for (_, body) in program.definitions() {
                for order in [Order::ByValue, Order::Normal] {
                    reduce(Strategy { order, skipped: Vec::new() }, (&program, body), |stepper| {
                        let (module, at) = (stepper.module(), stepper.redex().unwrap().at);
                        module[at].term.for_each_child(|bound, child| {
                            let is_ready = bound.is_some() || is_value(&program, module, child);
                            assert!(is_ready || order == Order::Normal, "{}", text(&program));
                            operands[usize::from(is_ready)] += 1;
                        });
                    });
                }
            }
        }
    }
    // Normal order must meet non-values too, which shows that `is_value` can be false.
    operands.into_iter().for_each(|count| at_least(300, count));
}
