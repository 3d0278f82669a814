//! Tests that a program simplifies alike with and without a round trip through another calculus.

use rayon::prelude::*;
use sealc::equiv::keeps_meaning;
use sealc::testkit::{Keys, canonical};
use sealc::{Compiler, Limits, Module, Source};
use sealc_tests::{at_least, converted, quick_or_full, surface, well_typed_fixtures};

use crate::{programs, text};

const STOPS: [&str; 3] = ["seal", "stlc", "sdcc"];

fn reread(module: &Module) -> Module {
    let text = text(module);
    Compiler::new()
        .check(&Source::new("printed", &text))
        .unwrap_or_else(|it| panic!("{it}\n{text}"))
}

fn simplified(module: &Module) -> Module {
    let result = Compiler::new().run_passes(module.clone(), &["simplify"]);
    result.unwrap_or_else(|error| panic!("{error}\n{}", text(module)))
}

/// Converts `module` to the calculus `stop` and back, printing and checking it after each leg.
fn after_trip(module: &Module, stop: &str) -> Module {
    let convert =
        |module: &Module, to| reread(&Compiler::new().convert(module.clone(), to).unwrap());
    convert(&convert(module, stop), module.dialect().name)
}

/// Returns the names of the declarations, and each definition up to its bound names.
fn outline(module: &Module) -> Vec<String> {
    let module = reread(module);
    let terms = module.definitions().map(|(_, body)| canonical(&module, body, Keys::Exact));
    module.decls.iter().map(|decl| module.name(decl.var).to_owned()).chain(terms).collect()
}

/// Asserts that `module` simplifies to the same `view` after no round trip, after one, after two,
/// and after a round trip of the simplified result.
fn assert_round_trips(module: &Module, view: fn(&Module) -> Vec<String>) {
    let (module, start) = (reread(module), text(module));
    let direct = simplified(&module);
    for stop in STOPS {
        let once = after_trip(&module, stop);
        let back = simplified(&once);
        let again = simplified(&after_trip(&reread(&back), stop));
        for result in [&back, &again, &simplified(&after_trip(&once, stop))] {
            let [found, wanted] = [result, &direct].map(text);
            assert!(view(result) == view(&direct), "by {stop}:\n{start}\n{wanted}\n{found}");
        }
        keeps_meaning(&once, &back, &Limits::default())
            .unwrap_or_else(|change| panic!("{change}\n{start}"));
    }
}

#[test]
fn a_generated_program_round_trips() {
    let large = programs("dcc", quick_or_full(2, 6), |it| (it.size, it.type_depth) = (60, 5));
    let all = Vec::from_iter(large.chain(programs("dcc", quick_or_full(60, 150), |_| {})));
    all.par_iter().for_each(|module| assert_round_trips(module, outline));
}

#[test]
fn a_program_with_abbreviations_round_trips() {
    (0..30).into_par_iter().for_each(|seed| {
        let source = Source::new("generated", surface::program("dcc", seed).text);
        assert_round_trips(&Compiler::new().check(&source).unwrap(), outline);
    });
}

#[test]
fn every_fixture_round_trips_and_those_of_dcc_keep_their_names() {
    let lines = |module: &Module| text(module).lines().map(str::to_owned).collect();
    let fixtures = well_typed_fixtures();
    let trips = fixtures.par_iter().filter_map(|module| {
        let view = if module.dialect().name == "dcc" { lines } else { outline };
        converted(module, "dcc").map(|image| assert_round_trips(&image, view))
    });
    at_least(30, trips.count());
}

/// Each projection meets its pair only once the one inside it is gone.
#[test]
fn a_nest_of_projections_and_binds_round_trips() {
    let layers = 40;
    let inner = (0..layers).fold("s".to_owned(), |rest, _| format!("(bind v = s in ({rest}, s))"));
    let term = "fst (".repeat(layers) + &inner + &")".repeat(layers);
    let source = Source::new("a.dcc", format!("levels H  def f (s : T[H] bool) = {term}"));
    let module = Compiler::new().check(&source).unwrap();
    for stop in STOPS {
        assert_eq!(outline(&simplified(&after_trip(&module, stop))), outline(&simplified(&module)));
    }
}

/// The laws of `simplify` hold in every calculus with labels. The verifier checks each result.
#[test]
fn the_laws_keep_the_levels_and_leave_nothing_to_do() {
    let (compiler, mut count) = (Compiler::new(), 0);
    for (from, to) in [
        ("dcc", "dcc"),
        ("dcc", "sdcc"),
        ("dcc", "stlc"),
        ("dccpc", "dccpc"),
        ("dccpc", "seal"),
        ("seal", "seal"),
        ("seal", "dccpc"),
        ("sdcc", "sdcc"),
        ("sdcc", "dcc"),
        ("lsec", "lsec"),
        ("dccfix", "dccfix"),
    ] {
        for module in programs(from, 100, |it| it.size = 30) {
            let image = compiler.convert(module, to).unwrap();
            let (once, start) = (simplified(&image), text(&image));
            assert!(once.size() <= image.size(), "it grew:\n{start}");
            assert!(text(&simplified(&once)) == text(&once), "more to do:\n{}", text(&once));
            count += usize::from(once.size() < image.size());
        }
    }
    at_least(900, count);
}
