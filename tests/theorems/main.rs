//! The paper's theorems, and the project's own, as seeded property tests.

mod algebra;
mod certificates;
mod chosen_rules;
mod claims;
mod conditions;
mod conversions;
mod derivations;
mod equivalence;
mod figures;
mod flows;
mod formatting;
mod generator;
mod independence;
mod laws;
mod laziness;
mod leak_sizes;
mod mistakes;
mod names;
mod outside;
mod polymorphism;
mod printed;
mod reduction;
mod rejections;
mod rewriting;
mod round_trips;
mod strategies;
mod surface;
mod translations;
mod written_passes;

use sealc::testkit::Generator;
use sealc::{Compiler, Module, Spelling};

/// The first `count` generated programs of `calculus`.
fn programs(
    calculus: &str,
    count: u64,
    adjust: fn(&mut Generator),
) -> impl Iterator<Item = Module> + use<> {
    let mut generator = Generator::new(Compiler::new().registry().calculus(calculus).unwrap());
    adjust(&mut generator);
    (0..count).map(move |seed| generator.program(seed)).inspect(|module| {
        assert!(module.definitions().next().is_some(), "a case without a definition checks nothing")
    })
}

fn text(module: &Module) -> String {
    sealc::print(module, Spelling::Ascii)
}
