//! Words against gates: an operator gives the literals of the circuit that it abbreviates.

use bumpalo::Bump;
use sealc_calculi::Seal;
use sealc_elaborate::Frontend;
use sealc_grammar::Spelling;
use sealc_ir::{Dialect, Limits, Module};
use sealc_surface::without_sugar;
use sealc_syntax::Source;

use super::Machine;
use crate::circuit::Bit;
use crate::fuel::Fuel;

use crate::program::ShapedProgram;
use crate::setting::{ProgramId, Setting};
use crate::shape::Shapes;

fn read(text: &str) -> Module {
    Frontend::new(Dialect::of::<Seal>()).elaborate(&Source::new("", text)).module
}

/// Returns `module` with its operators written out as ordinary definitions, under other names.
fn unfolded(module: &Module) -> Module {
    let core = sealc_print::print(&without_sugar(module.clone()), Spelling::Ascii);
    let operators = module.definitions().map(|(var, _)| module.name(var));
    read(&operators.filter(|&it| it != "f").fold(core, |text, it| text.replace(it, "circuit")))
}

/// Asserts that `term`, over the numbers `x` and `y`, has the same literals as its circuit.
fn check(term: &str, width: u32) {
    let module = read(&format!("def f (x : u{width}) (y : u{width}) = {term}"));
    let (core, mut shapes, arena) = (unfolded(&module), Shapes::new(), Bump::new());
    let [words, gates] = [&module, &core].map(|it| ShapedProgram::new(it, &mut shapes));
    let operators = |it: &ShapedProgram<'_>| {
        it.module.definitions().filter(|&(var, _)| it.operator(var).is_some()).count()
    };
    assert_eq!([&words, &gates].map(operators), [1, 0], "{term} at u{width}");

    let setting = Setting::new(&shapes, [&words, &gates]);
    let mut machine = Machine::new(setting, &arena, Fuel::new(&Limits::default()));
    let [ours, theirs] = [&module, &core].map(|it| it.definition("f").unwrap().0);
    let values = [(ProgramId::First, ours), (ProgramId::Second, theirs)]
        .map(|(program, var)| machine.global(program, var).unwrap());
    let comparison = machine.comparison(values, words.shape_of(ours));
    assert_eq!(machine.differ(comparison), Ok(Bit::FALSE), "{term} at u{width}");
}

#[test]
fn each_operator_has_the_literals_of_its_circuit() {
    for width in [2, 3, 8, 21] {
        for operator in ["+", "-", "*", "/", "%", "<", "<=", ">", ">=", "==", "!="] {
            for [a, b] in [["x", "y"], ["x", "3"], ["3", "y"], ["x", "0"]] {
                check(&format!("{a} {operator} {b}"), width);
            }
        }
        for to in [2, 7, 128] {
            check(&format!("(resize x : u{to})"), width);
        }
    }
}
