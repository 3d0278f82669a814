//! The worked example of `docs/solver.md`.

use bumpalo::Bump;
use sealc_calculi::Seal;
use sealc_elaborate::Frontend;
use sealc_ir::{Dialect, Limits};
use sealc_syntax::Source;

use super::difference;
use crate::circuit::Bit;
use crate::fuel::Fuel;
use crate::machine::Machine;
use crate::program::ShapedProgram;
use crate::setting::{ProgramId, Setting};
use crate::shape::Shapes;

const GATE: &str = "
    levels L < H
    assume check : bool -> bool
    def once (pin : [bool]_H) = [check pin^H]_H
    def twice (pin : [bool]_H) = [check (check pin^H)]_H
    def thrice (pin : [bool]_H) = [check (check (check pin^H))]_H";

#[derive(Debug, PartialEq)]
enum Outcome {
    /// The circuit is constant, so the solver never runs.
    NothingToSolve,
    /// The circuit has this many inputs, and no model satisfies both it and the lemmas.
    Unsatisfiable(usize),
    /// The circuit has this many inputs, and a model.
    Model(usize),
}

fn compare_with_once(name: &str, observer: &str) -> Outcome {
    let module = Frontend::new(Dialect::of::<Seal>()).elaborate(&Source::new("", GATE)).module;
    let (mut shapes, arena) = (Shapes::new(), Bump::new());
    let program = ShapedProgram::new(&module, &mut shapes);
    let observer = &[module.levels.find(observer).unwrap()];
    let setting = Setting { observer, ..Setting::new(&shapes, [&program; 2]) };
    let mut machine = Machine::new(setting, &arena, Fuel::new(&Limits::default()));

    let both = ["once", name].map(|name| module.definition(name).unwrap().0);
    let values = both.map(|var| machine.global(ProgramId::First, var).unwrap());
    let comparison = machine.comparison(values, program.shape_of(both[0]));
    if machine.differ(comparison).unwrap() == Bit::FALSE {
        return Outcome::NothingToSolve;
    }
    let inputs = machine.unknowns.calls.len();
    match difference(&mut machine, comparison).unwrap() {
        None => Outcome::Unsatisfiable(inputs),
        Some(_) => Outcome::Model(inputs),
    }
}

#[test]
fn the_example_goes_as_the_page_says() {
    assert_eq!(compare_with_once("twice", "L"), Outcome::NothingToSolve);
    assert_eq!(compare_with_once("thrice", "H"), Outcome::Unsatisfiable(4));
    assert_eq!(compare_with_once("twice", "H"), Outcome::Model(3));
}
