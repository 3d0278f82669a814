//! `infer` keeps the meaning of plain code, and gives each part of its result the least label.

use sealc::ir::{Code, Type, TypeId};
use sealc::{Compiler, Module, Source};
use sealc_tests::{at_least, quick_or_full};

use super::plain::{Generator, Secrets, Shape};
use super::{CALCULI, assert_computes, preamble};
use crate::{programs, text};

/// Returns the secrets that protect each tag of `ty`, which has the type `shape` under `outer`.
fn labels(module: &Module, ty: TypeId, shape: &Shape, outer: Secrets) -> Shape {
    match (module.types.view(ty), shape) {
        (Type::Labelled(_, level, content), _) => {
            let name = module.levels.name(level);
            labels(
                module,
                content,
                shape,
                outer | u8::from(name.contains('A')) | u8::from(name.contains('B')) << 1,
            )
        }
        (Type::Pair(a, b), Shape::Pair(both)) => Shape::Pair(
            [labels(module, a, &both[0], outer), labels(module, b, &both[1], outer)].into(),
        ),
        (Type::Sum(_, some), Shape::Option(_, content)) => {
            Shape::Option(outer, labels(module, some, content, outer).into())
        }
        (Type::Pair(TypeId::BOOL, TypeId::BOOL), Shape::Number(_)) => Shape::Number(outer),
        (Type::Sum(TypeId::UNIT, TypeId::UNIT), Shape::Bool(_)) => Shape::Bool(outer),
        (found, _) => panic!("{found:?} is not {shape:?}"),
    }
}

#[test]
fn plain_code_gets_the_least_labels_and_keeps_its_results() {
    let (compiler, mut changed) = (Compiler::new(), 0);
    for seed in 0..quick_or_full(180, 3000) {
        let mut generator = Generator::new(seed, false);
        let shape = Shape::random(&mut generator.rng, 2);
        let term = generator.term(&shape, 3, 3);
        let levels = ["Low < powerset {A, B}", "A, B"][seed as usize % 2];
        let source =
            Source::new("plain", preamble(CALCULI[seed as usize % 3], levels) + &term.text);
        let inferred = compiler.infer(&source, &Default::default());
        let inferred =
            inferred.unwrap_or_else(|it| panic!("{}\n{}", it.render(&source), source.text()));
        let module = compiler.check(&Source::new("inferred", &inferred.text)).unwrap();
        let parameter = |ty, _| module.types.view(ty).parts().next_back().unwrap();
        let result = (0..4).fold(module[module.definition("f").unwrap().0].ty, parameter);
        assert_eq!(
            labels(&module, result, &shape, 0),
            term.shape,
            "{}\n{}",
            source.text(),
            inferred.text
        );
        assert_computes(&module, |it| (term.value)(it));
        changed += inferred.changed.len();
    }
    at_least(140, changed);
}

/// Removes each `eta[l]`, `bind`, seal and unseal from the terms of `program`, and leaves its types.
fn without_label_terms(program: &str) -> String {
    let mut text = program.replace("bind ", "let ");
    for (start, end) in [("eta[", "]"), ("^", "")] {
        while let Some(at) = text.find(start) {
            let rest = text[at + start.len()..].trim_start_matches(char::is_alphanumeric);
            text = format!("{}{}", &text[..at], rest.strip_prefix(end).unwrap());
        }
    }
    text
}

/// The programs have functions of any order. DCC has no type for some functions that inference would
/// need, and inference does not see that a labelled `unit` holds no secret. So it may refuse a flow.
#[test]
fn a_program_that_has_lost_its_openings_gets_them_back() {
    let (compiler, mut changed) = (Compiler::new(), 0);
    for calculus in CALCULI {
        for module in programs(calculus, quick_or_full(60, 1500), |it| it.definitions = 2) {
            let source = Source::new("plain", without_label_terms(&text(&module)));
            match compiler.infer(&source, &Default::default()) {
                Ok(inferred) => changed += inferred.changed.len(),
                Err(error) => {
                    let is_named = |code| [Code::NotProtected, Code::NotVisible].contains(&code);
                    assert!(
                        error.diagnostics().iter().all(|it| is_named(it.code)),
                        "{}\n{}",
                        error.render(&source),
                        source.text()
                    );
                }
            }
        }
    }
    at_least(100, changed);
}
