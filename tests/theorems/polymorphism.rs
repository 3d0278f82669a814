//! Tests that `equiv --with` and `--verify meaning` agree with `eval` on System F.

use sealc::equiv::{self, Answer, Verdict};
use sealc::ir::{Code, Term, TypeId};
use sealc::testkit::Generator;
use sealc::{Compiler, Limits, Module, Source, Spelling};

use crate::text;

/// Generates closed programs in which some type variable stands for data.
fn programs(seeds: u64) -> impl Iterator<Item = Module> {
    let mut generator = Generator::new(Compiler::new().registry().calculus("sysf").unwrap());
    (generator.assumptions, generator.definitions) = (0, 8);
    let generate = move |seed| {
        generator.type_depth = 1 + seed as usize % 3;
        generator.program(seed)
    };
    let is_at_data = |term| matches!(term, Term::Instance(_, _, ty) if ty != TypeId::UNIT);
    (0..seeds).map(generate).filter(move |it| it.nodes().any(|(_, node)| is_at_data(node.term)))
}

fn eval(module: &Module, name: &str) -> String {
    Compiler::new().eval(module, Some(name), Spelling::Ascii).unwrap()
}

/// Returns a program of the sealing calculus with the levels of `module`, and with those of its
/// normal forms that have no polymorphism left.
fn normal_forms(module: &Module) -> Module {
    let compiler = Compiler::new();
    let normal = text(&compiler.run_passes(module.clone(), &["normalize"]).unwrap());
    let source = Source::new("p", normal.replacen("calculus sysf", "calculus seal", 1));
    let read = compiler.read(&source, &Default::default()).unwrap();
    read.module
}

#[track_caller]
fn is_alike(answer: &Answer, module: &Module) -> bool {
    match &answer.verdict {
        Verdict::Unknown(reason) => panic!("{reason}\n{}", text(module)),
        verdict => matches!(verdict, Verdict::Alike),
    }
}

#[test]
fn a_definition_corresponds_to_just_what_its_value_is_equivalent_to() {
    let (compiler, mut counts) = (Compiler::new(), [0; 2]);
    for module in programs(600) {
        let values = normal_forms(&module);
        for (a, _) in values.definitions() {
            for (b, _) in values.definitions().filter(|&(b, _)| values[a].ty == values[b].ty) {
                let [a, b] = [a, b].map(|var| values.name(var));
                let expected =
                    is_alike(&equiv::compare(&compiler, &values, a, b).unwrap(), &values);
                let found = equiv::compare_across(&compiler, (&values, a), (&module, b)).unwrap();
                assert_eq!(is_alike(&found, &module), expected, "{a}, {b} in\n{}", text(&module));
                counts[usize::from(expected)] += 1;
            }
        }
    }
    assert!(counts.iter().all(|&count| count >= 200), "only {counts:?} cases");
}

/// Returns random copies of the program, each with one `true` or `false` negated.
fn mutants(module: &Module, rng: &mut fastrand::Rng) -> Vec<Module> {
    let program = text(module);
    let places = program.match_indices("true").chain(program.match_indices("false"));
    let mutate = |(at, old): (usize, &str)| {
        let mut mutant = program.clone();
        mutant.replace_range(at..at + old.len(), if old == "true" { "false" } else { "true" });
        Compiler::new().check(&Source::new("p", mutant)).unwrap()
    };
    rng.choose_multiple(places, 4).into_iter().map(mutate).collect()
}

#[test]
fn meaning_is_kept_just_where_values_are() {
    let (mut rng, mut kept, mut changed) = (fastrand::Rng::with_seed(1), 0, 0);
    for module in programs(300) {
        let names = || module.definitions().map(|(var, _)| module.name(var));
        let booleans =
            || names().filter(|it| module[module.definition(it).unwrap().0].ty == TypeId::BOOL);
        for mutant in mutants(&module, &mut rng) {
            let differs = |name: &str| eval(&module, name) != eval(&mutant, name);
            let both = || format!("{}\n{}", text(&module), text(&mutant));
            match equiv::keeps_meaning(&module, &mutant, &Limits::default()) {
                Ok(()) => {
                    assert!(!booleans().any(differs), "{}", both());
                    kept += 1;
                }
                Err(error) if error.code == Code::Internal => {
                    let blamed = error.message.split('`').nth(1).unwrap();
                    assert!(differs(blamed), "{error}\n{}", both());
                    changed += 1;
                }
                // The check may leave a polymorphic definition undecided, but never a boolean one.
                Err(error) => assert!(!booleans().any(differs), "{error}\n{}", both()),
            }
        }
    }
    assert!(kept >= 200 && changed >= 100, "only {kept} kept and {changed} changed");
}

#[test]
fn reduction_is_found_to_keep_meaning() {
    let (compiler, mut count) = (Compiler::new(), 0);
    for module in programs(300) {
        for pass in ["normalize", "simplify"] {
            let reduced = compiler.run_passes(module.clone(), &[pass]).unwrap();
            if let Err(error) = equiv::keeps_meaning(&module, &reduced, &Limits::default()) {
                panic!("{pass}: {error}\n{}", text(&module));
            }
            count += 1;
        }
    }
    assert!(count >= 400, "only {count} cases");
}
