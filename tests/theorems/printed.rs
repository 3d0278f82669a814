//! Tests that a built-in calculus, printed and loaded under another name, behaves as the original.

use sealc::testkit::Generator;
use sealc::{Compiler, Module, ReadOptions, Source, Spelling};
use sealc_ir::Rules;
use sealc_testkit::aimed_at_rules;
use sealc_tests::{at_least, quick_or_full};

use crate::text;

/// Returns `text` with the name on its `calculus` line changed from `from` to `to`.
fn renamed(text: &str, from: &str, to: &str) -> String {
    let line = format!("calculus {from}\n");
    assert!(text.contains(&line), "{text}");
    text.replacen(&line, &format!("calculus {to}\n"), 1)
}

/// Returns what `check` and `eval` say of `program`, apart from the wording of errors, and whether
/// it is accepted.
fn behaviour(compiler: &Compiler, program: &str) -> (Vec<String>, bool) {
    let checked = compiler.read(&Source::new("p", program), &ReadOptions::default()).unwrap();
    let (module, name) = (&checked.module, checked.module.dialect().name);
    let header = program.find('\n').unwrap();
    let errors = checked.errors().into_iter().map(|error| {
        format!("{:?} at {:?}", error.code, error.span().map(|it| it.start as usize - header))
    });
    let mut facts = Vec::from_iter(errors);
    facts.push(format!("{:?}", checked.least_observer));
    if checked.type_errors.is_empty() {
        for spelling in [Spelling::Ascii, Spelling::Unicode] {
            facts.push(renamed(&sealc::print(module, spelling), name, "_"));
        }
        facts.extend(module.definitions().map(|(var, _)| {
            let result = compiler.eval(module, Some(module.name(var)), Spelling::Ascii);
            result.unwrap_or_else(|error| format!("{:?}", error.diagnostics()[0].code))
        }));
    }
    (facts, checked.is_ok())
}

/// Returns the text of `module`, with the first level in its last definition changed to another.
fn with_a_wrong_level(module: &Module) -> Option<String> {
    let (text, levels) = (text(module), &module.levels);
    let start = text.rfind("\ndef ")?;
    let place = start + text[start..].find(|c: char| levels.find(&c.to_string()).is_some())?;
    let other = levels.iter().map(|it| levels.name(it)).find(|&it| it != &text[place..=place])?;
    Some(format!("{}{other}{}", &text[..place], &text[place + 1..]))
}

/// Compares `calculus` with its copy, and returns the numbers of accepted and rejected programs.
fn compare(calculus: &str) -> [usize; 2] {
    let dialect = Compiler::new().registry().calculus(calculus).unwrap();
    let rules = renamed(Rules(dialect).written().unwrap().text, calculus, "copy");
    let mut limits = *Compiler::new().limits();
    limits.work = 20_000;
    let compiler = Compiler::new().with_rules(&[Source::new("copy.calculus", rules)]).unwrap();
    let (compiler, mut counts) = (compiler.with_limits(limits), [0; 2]);
    let mut careless = Generator::new(dialect);
    careless.obeys_levels = false;
    for seed in 0..quick_or_full(40, 400) {
        for generator in [Generator::new(dialect), careless, aimed_at_rules(dialect)] {
            let module = generator.program(seed);
            for program in [text(&module)].into_iter().chain(with_a_wrong_level(&module)) {
                let original = behaviour(&compiler, &program);
                let copy = behaviour(&compiler, &renamed(&program, calculus, "copy"));
                assert_eq!(original, copy, "{program}");
                counts[usize::from(!original.1)] += 1;
            }
        }
    }
    counts
}

macro_rules! copies {
    ($($calculus:ident: $rejected:literal,)*) => {$(
        #[test]
        fn $calculus() {
            let [accepted, rejected] = compare(stringify!($calculus));
            at_least(80, accepted);
            at_least($rejected, rejected);
        }
    )*};
}

// System F has no levels to get wrong.
copies! { dcc: 20, dccpc: 20, seal: 20, stlc: 10, sysf: 0, slam: 10, sdcc: 20, lsec: 20, dccfix: 20, }
