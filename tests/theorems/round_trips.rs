//! Simplifying after a trip through another calculus gives what simplifying gives without one.

use rayon::prelude::*;
use sealc::testkit::{Keys, canonical};
use sealc::{Compiler, Module, Source};
use sealc_tests::at_least;

use crate::{programs, text};

const STOPS: [&str; 3] = ["seal", "stlc", "sdcc"];

fn reread(module: &Module) -> Module {
    let text = text(module);
    Compiler::new().check(&Source::new("printed", &text)).unwrap_or_else(|it| panic!("{it}\n{text}"))
}

fn simplified(module: &Module) -> Module {
    let result = Compiler::new().run_passes(module.clone(), &["simplify"]);
    result.unwrap_or_else(|error| panic!("{error}\n{}", text(module)))
}

/// `module` there and back, by way of its text each time.
fn after_trip(module: &Module, stop: &str) -> Module {
    let convert = |module: &Module, to| reread(&Compiler::new().convert(module.clone(), to).unwrap());
    convert(&convert(module, stop), module.dialect().name)
}

/// The declarations by name, with each definition up to its bound names.
fn outline(module: &Module) -> Vec<String> {
    let module = reread(module);
    let terms = module.definitions().map(|(_, body)| canonical(&module, body, Keys::Exact));
    module.decls.iter().map(|decl| module.name(decl.var).to_owned()).chain(terms).collect()
}

#[track_caller]
fn assert_comes_home(module: &Module) {
    let home = simplified(module);
    for stop in STOPS {
        let (once, start) = (after_trip(module, stop), text(module));
        let back = simplified(&once);
        assert!(outline(&back) == outline(&home), "{stop}\n{start}\n{}\n{}", text(&home), text(&back));
        let again = simplified(&after_trip(&back, stop));
        assert!(text(&again) == text(&back), "{stop} again\n{}\n{}", text(&back), text(&again));
        let twice = simplified(&after_trip(&once, stop));
        assert!(outline(&twice) == outline(&home), "{stop} twice\n{start}");
        sealc_equiv::keeps_meaning(&once, &back, &Default::default())
            .unwrap_or_else(|change| panic!("{change}\n{start}"));
    }
}

#[test]
fn generated_programs_come_home() {
    let n: u64 = std::env::var("N").map_or(200, |it| it.parse().unwrap());
    let all = Vec::from_iter(programs("dcc", n, |_| {}).chain(programs("dcc", n / 2, |it| (it.size, it.follows_secrets) = (30, true))));
    let bad = all.par_iter().filter(|module| std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| assert_comes_home(&reread(module)))).is_err()).count();
    assert_eq!(bad, 0);
    at_least(100, all.len());
}
