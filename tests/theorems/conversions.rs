//! Tests that `equiv --with` finds every program equivalent to its conversion, in either order.

use sealc::ir::ObserverUse;
use sealc::{Compiler, Module, Source, equiv};
use sealc_tests::{at_least, converted};

use crate::{programs, text};

/// Prints `module` and checks the text. A System F program thereby forgets its original levels.
fn reread(module: &Module) -> Module {
    Compiler::new().check(&Source::new("printed", text(module))).unwrap()
}

#[test]
fn a_program_is_equivalent_to_its_conversion_along_every_route() {
    let (compiler, mut routes, mut decided) =
        (Compiler::new(), std::collections::HashSet::new(), 0);
    let calculi = Vec::from_iter(compiler.registry().calculi().map(|dialect| dialect.name));
    for &from in &calculi {
        for mut module in programs(from, 6, |it| it.definitions = 2) {
            if module.dialect().observer == ObserverUse::Declared {
                module.observer = module.levels.iter().collect();
            }
            let module = reread(&module);
            for &to in calculi.iter().filter(|&&to| to != from) {
                let Some(image) = converted(&module, to).map(|it| reread(&it)) else { continue };
                for [a, b] in [[&module, &image], [&image, &module]] {
                    let case = || format!("{}\n{}", text(a), text(b));
                    let answer = equiv::compare_across(&compiler, (a, "d1"), (b, "d1"));
                    let answer = answer.unwrap_or_else(|error| panic!("{error}\n{}", case()));
                    // An input of a lifted type may be a loop, which the solver does not model.
                    let may_be_unknown = text(&module).contains("Lift");
                    let is_right = answer.word() == "equivalent"
                        || (answer.word() == "unknown" && may_be_unknown);
                    let is_misplaced =
                        answer.note.as_ref().is_some_and(|it| it.contains("same places"));
                    assert!(
                        is_right && !is_misplaced,
                        "{}\n{}",
                        answer.explain(sealc::Spelling::Ascii),
                        case()
                    );
                    if answer.word() == "equivalent" {
                        routes.insert([from, to]);
                        decided += 1;
                    }
                }
            }
        }
    }
    assert_eq!(routes.len(), 50);
    at_least(450, decided);
}
